/** Where the picks, the onset and the window lie on the stack, in the time of the axis. */
import { offsetTo } from "../src/measurement/recipe/anchors.ts";
import type { TimeWindow } from "../src/align/window.ts";
import type { PickName } from "../src/measurement/recipe/settings.ts";
import type { Store } from "./store.ts";

export interface StackMarks {
  picks: Partial<Record<PickName, number>>;
  /** What the onset's offset counts from. */
  t1: number;
  /** What the fine window counts from: the onset, or T1 while there is none. */
  origin: number;
  /** The window that the next step will use. */
  window: TimeWindow;
}

export function stackMarks({ view, screen }: Store): StackMarks {
  const { results: { sync }, setup: { decisions } } = view;
  const at = (pick: PickName): number | undefined =>
    view.meanOffset(pick, screen.reference ?? "t0");
  const t0 = at("t0");
  const t1 = view.results.align ? at("t1") : undefined;
  const [given, { align }] = [decisions.get("onset"), view.results];
  const onset = typeof given === "number" && align
    ? offsetTo(decisions.action("onset")?.anchors, given, view.traces, align)
    : given;
  const synced = sync && (onset === "input" || (onset ?? 0) === sync.offset);
  const start = t1 ?? t0 ?? 0;
  const t2 = synced ? at("t2") : typeof onset === "number" ? start + onset : undefined;

  const fine = decisions.get("fineWindow");
  const origin = t2 ?? start;
  const [first, last] = fine?.map((edge) => edge + origin) ??
    decisions.get("window").map((edge) => edge + start);
  const t3 = synced && view.results.mccc ? at("t3") : undefined;
  return { picks: { t0, t1, t2, t3 }, t1: start, origin, window: [first, last] };
}
