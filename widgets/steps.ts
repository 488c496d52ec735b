/** The four steps' buttons: which are done, which is next, and why one cannot run. */
import { FEWEST_TRACES } from "../src/align/mccc.ts";
import { setting } from "../src/measurement/recipe/actions.ts";
import { type Step, STEPS } from "../src/measurement/recipe/settings.ts";
import { keptIndices } from "../src/measurement/steps/results.ts";
import { widened } from "../src/picker/excerpts.ts";
import { mean } from "../src/signal/vectors.ts";
import { applyFilter } from "./commands.ts";
import { byTouch } from "./pointer.ts";
import { AXIS_AFTER, type Store } from "./store.ts";
import { Button, type Html, html } from "./ui.ts";

const NAMES: Record<Step, string> = {
  align: "ICCS-A",
  sync: "Sync",
  refine: "ICCS-B",
  mccc: "MCCC",
};

const PURPOSES: Record<Step, string> = {
  align: "Align the traces on their stack, from T0 to T1 (A)",
  sync: "Carry the stack's onset and window to every trace, as T2 (S)",
  refine: "Align again in the fine window (B)",
  mccc: "Correlate all pairs, for T3 (M)",
};

const ADVICE: Record<Step, string> = {
  align: "Click bad traces to deselect them, then run ICCS-A.",
  sync:
    "Point at the onset on the stack and type t, then 2. Zoom and type w for the window. Then Sync.",
  refine: "Run ICCS-B to align in the fine window.",
  mccc: "Run MCCC for the final times.",
};

const SYNC_BY_TOUCH = "Tap the onset on the stack, and drag the window's edges. Then Sync.";

function nextStep({ state }: Store): Step | undefined {
  return STEPS.find((step) => state.status[step] !== "done");
}

/** What to do next. */
export function advice(store: Store): string {
  const step = nextStep(store);
  if (!step) return "All four steps are done.";
  return store.state.status[step] === "stale"
    ? `${NAMES[step]} is stale after a change. Any later step runs it again.`
    : step === "sync" && byTouch()
    ? SYNC_BY_TOUCH
    : ADVICE[step] + (step === "align" && !store.reviewing ? " Or press Auto." : "");
}

function obstacle({ state, view, pending }: Store, step: Step): string | null {
  const before = STEPS[STEPS.indexOf(step) - 1];
  const underWay = pending.some((request) => request.type === "act" && request.through === before);
  if (state.readOnly) return state.readOnly;
  if (before && state.status[before] === "todo" && !underWay) {
    return `${NAMES[step]} needs ${NAMES[before]} first.`;
  }
  const count = view.selected.length;
  return step === "mccc" && count < FEWEST_TRACES
    ? `MCCC needs at least ${FEWEST_TRACES} selected traces, and there are ${count}.`
    : null;
}

export async function runStep(store: Store, step: Step): Promise<void> {
  const why = obstacle(store, step);
  if (why) return store.say(why, "error");
  if (!applyFilter(store)) return;
  const { decisions } = store.view.setup;
  // Until there is an onset, the window on the stack is the one that ICCS-A is to use.
  const early = step === "align" && store.state.status.sync === "todo" &&
    decisions.get("onset") === null &&
    decisions.action("fineWindow")?.by === store.state.author;
  const window = early &&
    { window: decisions.get("fineWindow") ?? undefined, fineWindow: undefined };
  const changes = setting({ [step]: "run", ...window });

  const reply = await store.send(
    { type: "act", changes, through: step },
    `Running ${NAMES[step]}…`,
  );
  if (reply.error) return;
  const text = `${NAMES[step]}: ${outcome(store, step)} ${advice(store)}`;
  store.show({ reference: AXIS_AFTER[step], sort: store.screen.sort, message: { text } });
}

export async function runAuto(store: Store): Promise<void> {
  if (store.state.readOnly) return store.say(store.state.readOnly, "error");
  if (!applyFilter(store)) return;
  const reply = await store.send({ type: "auto" }, "Measuring hands-free…");
  if (reply.error) return;
  // The chosen window may be far shorter or longer than the one that the picker opened on.
  const { range, earlierRanges } = store.screen;
  store.show({
    reference: AXIS_AFTER.mccc,
    range: widened(store.state.results.mccc!.window, 1),
    earlierRanges: [...earlierRanges, range],
  });
}

function outcome({ state: { results } }: Store, step: Step): string {
  if (step === "sync") return "T2 is set on every trace.";
  const kept = keptIndices(results[step]!);
  const coefficients = kept.map((i) =>
    step === "mccc" ? results.mccc!.fits[i]!.ccMean : results[step]!.quality[i]!.ccc
  );
  return `${kept.length} traces, mean correlation ${mean(coefficients).toFixed(3)}.`;
}

const STATUS_WORDS = {
  done: "✓ done",
  stale: "↻ stale",
  next: "next",
  todo: "to do",
  running: "running",
};

export function StepBar({ store }: { store: Store }): Html {
  const next = nextStep(store);
  const items = STEPS.map((step) => {
    const isRunning = store.pending.some((request) =>
      request.type === "auto" || (request.type === "act" && request.through === step)
    );
    const known = store.state.status[step];
    const status = isRunning ? "running" : step === next && known === "todo" ? "next" : known;
    return html`
      <li data-step=${step} data-status=${status} data-next=${step === next ? "" : undefined}>
        <${Button} title=${obstacle(store, step) ?? PURPOSES[step]} onClick=${() =>
          runStep(store, step)}>${NAMES[step]}<//>
        <span class="aimbat-step-status">${STATUS_WORDS[status]}</span>
      </li>
    `;
  });
  return html`<ol class="aimbat-steps">${items}</ol>`;
}
