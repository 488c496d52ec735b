/** The place that a key acts on: under the pointer, or where the arrow keys or a finger put it. */
import { type ReadonlySignal, signal } from "../ui.ts";
import { trackPointer } from "../pointer.ts";
import { STACK, type Store } from "../store.ts";

export interface CursorPosition {
  time: number;
  /** The trace, or STACK. */
  target?: number;
  /** On the names or the figures beside the plots. The time is then that of the nearer edge. */
  beside: boolean;
}

export type Locate = (point: { clientX: number; clientY: number }) => CursorPosition;

export interface Cursor {
  /** Both are worked out from the screen as it is at the moment of asking. */
  readonly time: number | undefined;
  readonly target: number | undefined;
  /** Whether the target is the one under the pointer, and not the chosen one. */
  readonly pointed: boolean;
  /** Whether the arrow keys chose a trace since the pointer last moved over the plots. */
  readonly steered: boolean;
  /** Holds the cursor at a time, until the pointer moves over the plots. */
  moveTo(time: number | undefined): void;
  /** Lets the chosen trace count, until the pointer moves over the plots. */
  steer(): void;
  /** What is drawn of it, as of the last `follow`. */
  readonly shownTime: ReadonlySignal<number | undefined>;
  readonly shownTarget: ReadonlySignal<number | undefined>;
  follow(): void;
}

export function cursorOn(
  plots: () => Element | null,
  store: Store,
  locate: Locate,
  closed: AbortSignal,
): Cursor {
  let held: number | undefined;
  let steered = false;
  const pointer = trackPointer((moved) => {
    if (moved && plots()?.contains(pointer.under())) [held, steered] = [undefined, false];
    follow();
  }, closed);
  const pointed = (): CursorPosition | undefined =>
    plots()?.contains(pointer.under()) ? locate(pointer.place!) : undefined;

  const [shownTime, shownTarget] = [signal<number | undefined>(), signal<number | undefined>()];
  function follow(): void {
    [shownTime.value, shownTarget.value] = [cursor.time, cursor.target];
  }

  const cursor: Cursor = {
    shownTime,
    shownTarget,
    follow,
    get time() {
      const [start, end] = store.screen.range;
      if (held !== undefined) return held >= start && held <= end ? held : undefined;
      const place = pointed();
      return place?.beside ? undefined : place?.time;
    },
    get target() {
      const place = steered ? undefined : pointed();
      if (place) return place.target;
      const { chosen } = store.screen;
      if (chosen === null) return store.mode === "align" ? STACK : undefined;
      return chosen === STACK || store.shown.includes(chosen) ? chosen : undefined;
    },
    get pointed() {
      return !steered && pointed() !== undefined;
    },
    get steered() {
      return steered;
    },
    moveTo(time) {
      held = time;
      follow();
    },
    steer() {
      steered = true;
    },
  };
  return cursor;
}
