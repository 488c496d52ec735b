/** What a click or a key does. */
import type { TimeWindow } from "../src/align/window.ts";
import { ratioText, tstarText } from "../src/figures/event/attenuation-values.ts";
import { axisZero } from "../src/figures/drawing.ts";
import { type Change, setting } from "../src/measurement/recipe/actions.ts";
import { anchored } from "../src/measurement/recipe/anchors.ts";
import type { TraceAttenuation } from "../src/measurement/steps/attenuation.ts";
import { findDefect } from "../src/measurement/steps/screen.ts";
import type { PickName } from "../src/measurement/recipe/settings.ts";
import { stackView } from "../src/measurement/measurement.ts";
import { wholeRange } from "../src/picker/first-screen.ts";
import { stackMarks } from "./stack-marks.ts";
import { STACK, type Store } from "./store.ts";
import { describeReason } from "../src/measurement/steps/reasons.ts";

/** A pointer places nothing finer than a millisecond, and a recipe reads better for the rounding. */
const rounded = (seconds: number): number => Math.round(seconds * 1000) / 1000 + 0;
const shifted = (
  [start, end]: TimeWindow,
  by: number,
): TimeWindow => [rounded(start + by), rounded(end + by)];

export function act(store: Store, changes: Change[], done?: string): void {
  if (store.editable) store.send({ type: "act", changes }, done);
  else if (store.state.readOnly) store.say(store.state.readOnly, "error");
}

/** The trace's file, and what is special about it. */
export function describe({ view, state }: Store, index: number): string {
  const reason = view.reason(index);
  return [
    view.traces[index].file,
    reason ? describeReason(reason) : state.notes?.[index].doubt?.words,
    view.polarity(index) < 0 && "reversed",
    ...attenuationWords(state.attenuation?.[index] ?? {}),
  ].filter(Boolean)
    .join(" · ");
}

function attenuationWords(
  { tstar, logAmplitude, reason }: TraceAttenuation,
): (string | undefined)[] {
  return [
    tstar && `t* ${tstarText(tstar)} s`,
    logAmplitude && `amplitude ratio ${ratioText(logAmplitude.value)}`,
    reason && describeReason(reason),
  ];
}

export function inspect(store: Store, index: number): void {
  store.choose(index);
  store.say(index === STACK ? "Array stack" : describe(store, index));
}

export function setSelected(
  store: Store,
  indices: number[],
  value: boolean,
  why?: (index: number) => string,
): void {
  const { traces } = store.view;
  const changes = indices.map((i): Change => ({
    set: "selected",
    trace: traces[i].id,
    value,
    why: why?.(i),
  }));
  const what = indices.length === 1 ? traces[indices[0]].file : `${indices.length} traces`;
  act(store, changes, `${what}: ${value ? "selected" : "deselected"}.`);
}

/** With `through`, every trace of the page from that one to this gets this one's new state. */
export function toggle(store: Store, index: number, through: number | null = null): void {
  const { view, shown } = store;
  const decided = view.setup.deselection(view.traces[index]) !== null;
  const unusable = view.reason(index) !== null &&
    (!decided || findDefect(view.traces[index]) !== null);
  if (store.mode === "view" || unusable) return inspect(store, index);
  const ends = [index, through ?? index].map((i) => shown.indexOf(i)).filter((row) => row >= 0);
  store.choose(index);
  setSelected(
    store,
    ends.length > 0 ? shown.slice(Math.min(...ends), Math.max(...ends) + 1) : [index],
    decided,
  );
}

export function flip(store: Store, index: number): void {
  const { id, file } = store.view.traces[index];
  const value = store.view.polarity(index) > 0 ? -1 : 1;
  store.choose(index);
  act(
    store,
    [{ set: "polarity", trace: id, value }],
    `${file}: polarity ${value > 0 ? "normal" : "reversed"}.`,
  );
}

/**
 * An onset belongs to the stack on the screen. The host's is another one if a filter is only
 * previewed, or if a step ends before the click arrives.
 */
function onsetAsSeen({ view: { setup, traces, results }, state }: Store, value: number): Change {
  const seenWith = stackView(setup.decisions);
  return anchored({ set: "onset", value, seenWith, by: state.author }, traces, results.align);
}

export function pickOnset(store: Store, time: number): void {
  store.choose(STACK);
  const { t1, window } = stackMarks(store);
  const onset = rounded(time - t1);
  // A window that was set stays on its stretch of the waveform.
  const kept = store.view.setup.decisions.get("fineWindow") &&
    { fineWindow: shifted(window, -time) };
  act(
    store,
    [onsetAsSeen(store, onset), ...setting({ ...kept })],
    `Onset ${onset} s after the stack's T1.${
      store.reviewing ? "" : " Sync carries it to the traces."
    }`,
  );
}

export function pick(store: Store, target: number, name: PickName, time: number): void {
  if (target === STACK) {
    return name === "t2"
      ? pickOnset(store, time)
      : store.say("On the stack, t then 2 picks the onset.", "error");
  }
  const { id, file } = store.view.traces[target];
  const zero = axisZero(store.view, target, store.screen.reference);
  if (zero === undefined) {
    return store.say(`${file} has no ${store.screen.reference?.toUpperCase()}.`, "error");
  }
  const value = rounded(zero + time);
  store.choose(target);
  act(store, [{ set: name, trace: id, value }], `${file}: ${name.toUpperCase()} at ${value} s.`);
}

export function setWindow(store: Store, window: TimeWindow): void {
  const { view, screen } = store;
  if (window[1] - window[0] < view.setup.delta) {
    return store.say("The window must end after it starts.", "error");
  }
  if (store.mode === "align") {
    const fineWindow = shifted(window, -stackMarks(store).origin);
    return act(
      store,
      setting({ fineWindow }),
      `Window from ${fineWindow[0]} to ${fineWindow[1]} s.`,
    );
  }
  const changes = view.traces.flatMap(({ id }, i): Change[] => {
    const zero = axisZero(view, i, screen.reference);
    return zero === undefined
      ? []
      : [{ set: "markedWindow", trace: id, value: shifted(window, zero) }];
  });
  act(store, changes, "Window set on every trace.");
}

export function moveWindowEdge(store: Store, edge: 0 | 1, time: number): void {
  const [start, end] = stackMarks(store).window;
  setWindow(store, edge === 0 ? [time, end] : [start, time]);
}

/** Makes the filter that is typed in Settings a decision. False if what is typed is no filter. */
export function applyFilter(store: Store): boolean {
  const { preview: filter, filterProblem } = store.screen;
  if (filterProblem) {
    store.say(`The filter in Settings cannot be used. ${filterProblem}`, "error");
    return false;
  }
  if (filter !== undefined) {
    act(store, setting({ filter }), filter ? "Filter set." : "Filter off.");
    dropPreview(store);
  }
  return true;
}

export function dropPreview(store: Store): void {
  store.show({ preview: undefined, filterProblem: null });
}

/**
 * Comes before times are kept, which must be those of the traces on the screen, and before the
 * picker is left, which would lose the typed filter. True if it had to ask.
 */
export function asksAboutPreview(store: Store): boolean {
  if (!store.hasTypedFilter || !store.editable) return false;
  const { filterProblem } = store.screen;
  const offers = {
    ...!filterProblem && { "Apply it": () => applyFilter(store) },
    "Drop it": () => {
      dropPreview(store);
      store.say("The preview is dropped.");
    },
  };
  const text = filterProblem
    ? "The filter in Settings cannot be used. Correct it or drop it, then try again."
    : "The filter on the screen is only a preview. Apply it or drop it, then try again.";
  store.show({ message: { text, kind: "error", offers } });
  return true;
}

export function zoom(store: Store, range: TimeWindow): void {
  const { screen, style, view } = store;
  if (range[1] - range[0] < style.fewestInSpan * view.setup.delta) return;
  store.show({ range, earlierRanges: [...screen.earlierRanges, screen.range] });
}

export function zoomBack(store: Store): void {
  const { earlierRanges } = store.screen;
  if (earlierRanges.length > 0) {
    store.show({ range: earlierRanges.at(-1), earlierRanges: earlierRanges.slice(0, -1) });
  }
}

export function setReference(store: Store, reference: PickName | null): void {
  const alike = (reference === null) === (store.screen.reference === null);
  store.show(
    alike
      ? { reference }
      : { reference, range: wholeRange(store.view, reference), earlierRanges: [] },
  );
}

export function turnPage(store: Store, by: number): void {
  store.show({ page: Math.max(0, Math.min(store.pages.length - 1, store.screen.page + by)) });
}

export function toggleOverlay(store: Store): void {
  store.show({ baseline: store.screen.baseline === "zero" ? store.screen.apart : "zero" });
}

export async function save(store: Store, force = false): Promise<boolean> {
  if (asksAboutPreview(store)) return false;
  const reply = await store.send({ type: "save", force }, "Saving…");
  if (reply.canForce) {
    store.show({
      message: {
        text: reply.error!,
        kind: "error",
        offers: { Overwrite: () => save(store, true) },
      },
    });
  }
  return !reply.error;
}

export function quit(store: Store): void {
  if (asksAboutPreview(store)) return;
  const close = async (): Promise<void> => {
    store.cancel();
    await store.send({ type: "quit" });
    store.show({ closed: true, message: null });
  };
  // Clicks that go to a picker's file are saved as they happen.
  if (!store.editable || !store.hasUnsavedWork || store.state.author === "picker") {
    return void close();
  }
  const offers = {
    "Write and close": async () => await save(store) && close(),
    "Close anyway": close,
  };
  store.show({ message: { text: "There are changes that have not been saved.", offers } });
}
