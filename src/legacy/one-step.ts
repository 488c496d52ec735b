/** ICCS or MCCC alone, from any pick header to any other, as the manual's scripts run them. */
import type { TimeWindow } from "../align/window.ts";
import { patchSac } from "../formats/sac/sac.ts";
import { stackFile } from "../formats/sac/stack-file.ts";
import { changed, type HeaderChanges, type Headers, numberHeader } from "../gather/headers.ts";
import { Measurement } from "../measurement/measurement.ts";
import { type Action, authored, setting } from "../measurement/recipe/actions.ts";
import { Decisions } from "../measurement/recipe/decisions.ts";
import { isSelectedIn, medianWindow } from "../measurement/recipe/input-decisions.ts";
import { Setup } from "../measurement/steps/setup.ts";
import { filterHeaders } from "../measurement/table/measured-headers.ts";
import { View } from "../measurement/view.ts";
import { mean } from "../signal/vectors.ts";

/** The header that a step starts from, and the one that it writes. */
export interface PickPair {
  from: string;
  to: string;
}

/** Of what the headers hold, only the filter and the selection bear on a single step. */
function carriedOver({ inputDecisions }: Measurement, all: boolean): Action[] {
  return inputDecisions.all.filter(({ set }) => set === "filter" || set === "selected" && !all);
}

/** Step a from `from`. With `all`, no trace starts deselected. */
export function iccsAlone(input: Measurement, { from, to }: PickPair, all: boolean): Measurement {
  const { gather, use } = input;
  // AIMBAT's own picks have no label: their phase is that of the starting pick.
  const phase = use.picks.includes(from) ? input.setup.phase : undefined;
  return new Measurement(
    gather,
    { ...use, picks: [from, to, to, to] },
    new Decisions([
      ...carriedOver(input, all),
      ...authored("person", setting({ startPick: from, phase, align: "run" })),
    ]),
  );
}

/** Step d from `from`. The steps before it keep those picks, and only find the polarities. */
export function mcccAlone(
  input: Measurement,
  { from, to }: PickPair,
  window: TimeWindow,
  all: boolean,
): Measurement {
  const { gather, use } = input;
  const steps = setting({ align: "input", sync: "input", refine: "input", mccc: "run" });
  return new Measurement(
    gather,
    // It is told no window headers, so that no trace is judged by another window than `window`.
    { ...use, picks: [use.picks[0], from, from, to], window: ["", ""] },
    new Decisions([
      ...carriedOver(input, all),
      ...authored("person", steps),
      ...authored("person", setting({ startPick: use.picks[0], window, fineWindow: window })),
    ]),
  );
}

/** The window that the headers hold, in seconds around `pick`; undefined if none holds one. */
export function windowIn(
  all: readonly Headers[],
  edges: readonly [string, string],
  pick: string,
): TimeWindow | undefined {
  const holding = all.filter((headers) =>
    [pick, ...edges].every((name) => numberHeader(headers, name) !== undefined)
  );
  const [start, end] = medianWindow(holding, edges, pick);
  return start < end ? [start, end] : undefined;
}

function windowHeaders(
  edges: readonly [string, string],
  pick: number,
  [start, end]: TimeWindow,
): HeaderChanges {
  return { [edges[0]]: pick + start, [edges[1]]: pick + end };
}

/** A band from the configuration is recorded, so that the next opening sees what this step saw. */
function newFilter({ decisions, inputDecisions, use }: Measurement): HeaderChanges {
  const filter = decisions.get("filter");
  return filter && !inputDecisions.get("filter") ? filterHeaders(filter, use.filter) : {};
}

/** What `iccs` writes in each trace: the pick, the window around it, quality and selection. */
export function iccsHeaders(step: Measurement, { from, to }: PickPair): HeaderChanges[] {
  const { picks, reasons, quality, window } = step.results().align!;
  const { use } = step;
  return picks.map((pick, i) => ({
    // A pick that is also the input stays where the trace could not be measured.
    ...(pick !== null || from !== to) && { [to]: pick },
    ...pick !== null && windowHeaders(use.window, pick, window),
    [use.quality.ccc]: quality[i]?.ccc ?? null,
    [use.quality.snr]: quality[i]?.snr ?? null,
    [use.quality.coh]: quality[i]?.coh ?? null,
    [use.selected]: reasons[i] === null ? "True" : "False",
    ...newFilter(step),
  }));
}

/** What `mccc` writes: the pick, the window if it is new, and the traces that it set aside. */
export function mcccHeaders(
  step: Measurement,
  { use }: Measurement,
  { from, to }: PickPair,
  newWindow: boolean,
): HeaderChanges[] {
  const { picks, reasons, window } = step.results().mccc!;
  return step.gather.traces.map(({ headers }, i) => {
    const start = numberHeader(headers, from);
    return {
      [to]: picks[i] ?? start ?? null,
      ...newWindow && start !== undefined && windowHeaders(use.window, start, window),
      ...reasons[i] !== null && isSelectedIn(headers, use) && { [use.selected]: "False" },
      ...newFilter(step),
    };
  });
}

/** The array stack. Its picks are the means of those that the selected traces are saved with. */
export function formatStack(
  step: Measurement,
  { use }: Measurement,
  changes: HeaderChanges[],
  { from, to }: PickPair,
): Uint8Array | undefined {
  const view = new View(
    new Setup(step.gather, use, step.inputDecisions, step.decisions),
    step.results(),
  );
  const stack = stackFile(view);
  if (!stack) return undefined;
  const { traces, selected } = view;
  const saved = selected.map((i) => changed(traces[i].headers, changes[i]));
  const means = [...use.picks, from, to].map((pick) => {
    const time = mean(
      selected.map((i, n) => (numberHeader(saved[n], pick) ?? NaN) + traces[i].clock)
        .filter(Number.isFinite),
    ) - traces[selected[0]].clock;
    return [pick, Number.isFinite(time) ? time : null];
  });
  return patchSac(stack, Object.fromEntries(means));
}
