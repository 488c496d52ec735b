/** How far each time would move in a slightly other window or band, which would have done as well. */
import { type Band, butterworth } from "../signal/butterworth.ts";
import { median, rms } from "../signal/vectors.ts";
import { type AlignedTraces, shiftsFromStack } from "./uncertainty.ts";
import type { Cutter, TimeWindow } from "./window.ts";

// `deno task bench:steady` scores these. They are about how far hands-free's choices wander.
/** The factors on the window's end and on the high corner. The low corner is applied once more. */
const [LONGER, LOWER] = [1.25, 0.7];
/** In windows: the record before the window in which a further filter settles. */
const SETTLING = 3;

/** In seconds, for each trace, relative to the others. */
export function sensitivities(
  traces: readonly AlignedTraces[],
  [start, end]: TimeWindow,
  band: Band | null,
  cutterFor: (window: TimeWindow) => Cutter,
): number[] {
  const cutter = cutterFor([start, end]);
  const narrowed = (corner: Pick<Band, "low" | "high">): AlignedTraces[] =>
    traces.map(({ waveform: { samples, begin, delta }, pick, polarity }) => {
      const [first, last] = [start - SETTLING * (end - start), 2 * end - start]
        .map((time) => Math.max(0, Math.round((pick + time - begin) / delta)));
      const filtered = butterworth(samples.subarray(first, last), delta, {
        ...corner,
        order: 1,
        passes: 2,
      });
      return {
        waveform: { samples: filtered, begin: begin + first * delta, delta },
        pick,
        polarity,
      };
    });
  const base = shiftsFromStack(traces, cutter);
  const ends = end > 0 && start < end / LONGER ? [end * LONGER, end / LONGER] : [];
  const corners = [
    ...band?.low ? [{ low: band.low }] : [],
    ...band?.high ? [{ high: LOWER * band.high }] : [],
  ];
  const trials = [
    ...ends.map((other) => shiftsFromStack(traces, cutterFor([start, other]))),
    ...corners.map((corner) => shiftsFromStack(narrowed(corner), cutter)),
  ].map((shifts) => {
    const moves = shifts.map((shift, i) => shift - base[i]);
    const common = median(moves);
    return moves.map((move) => move - common);
  });
  return traces.map((_, i) => rms(trials.map((moves) => moves[i])) || 0);
}
