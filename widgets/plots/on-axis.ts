/** Traces and their stack on the time axis, from the whole records or else from excerpts. */
import type { TimeWindow } from "../../src/align/window.ts";
import {
  type DrawOptions,
  makeWiggles,
  movedBy,
  type Wiggle,
  withLevel,
} from "../../src/figures/drawing.ts";
import type { PickName } from "../../src/measurement/recipe/settings.ts";
import { arrayStack } from "../../src/measurement/steps/array-stack.ts";
import { columnsFor, MOST_COLUMNS } from "../../src/picker/excerpts.ts";
import { moved, stackPlace } from "../../src/picker/first-screen.ts";
import { STACK, type Store } from "../store.ts";

/** Wiggles that are good for drawing within `range` alone. */
export function wigglesIn(
  { view, excerpts }: Store,
  indices: readonly number[],
  reference: PickName | null,
  range: TimeWindow,
  { scaledIn = range, columns = columnsFor(indices.length), ...options }:
    & Pick<DrawOptions, "scale" | "scaleInWindow">
    & { scaledIn?: TimeWindow; columns?: number },
): Wiggle[] {
  if (!excerpts) return makeWiggles(view, indices, reference, scaledIn, options);
  return makeWiggles(view, indices, reference, scaledIn, options, (index, window, zero) => {
    const inView = moved(range, zero);
    const drawn = excerpts.trace(index, { window: inView, columns });
    const isSame = window[0] === inView[0] && window[1] === inView[1];
    const { mean, peak } = isSame ? drawn : excerpts.trace(index, { window, columns });
    return { ...drawn, mean, peak };
  });
}

/** The array stack within the screen's range, scaled by its peak there. */
export function stackWiggle({ view, excerpts, screen }: Store): Wiggle | undefined {
  const { pick, shift } = stackPlace(view, screen.reference);
  const window = moved(screen.range, -shift);
  const whole = excerpts ? undefined : arrayStack(view, pick, { within: window });
  const stack = whole
    ? withLevel(whole, window)
    : excerpts?.stack({ pick, window, columns: MOST_COLUMNS });
  if (!stack) return undefined;
  return { ...movedBy(stack, shift), index: STACK, zero: 0, gain: stack.peak && 1 / stack.peak };
}
