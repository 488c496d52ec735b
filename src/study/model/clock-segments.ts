/** From a station's faults to the stretches in which its clock is off. Times only show changes. */
import { median, sum } from "../../signal/vectors.ts";
import { countEvents, type Fault, FEWEST_EVENTS } from "./clock-faults.ts";
import type { DatedResidual } from "./history-fit.ts";

/** The readings `from` through `to`. */
export interface ClockSegment {
  from: number;
  to: number;
  /** In seconds at the middle of the stretch, and in seconds a year. */
  offset: number;
  drift: number;
  events: number;
}

/** Seconds. A change of sensor or of its filter can move a station's picks by up to this. */
const LEAST_OFFSET_S = 0.1;
/** In standard deviations of the array: a level this far from the neighbours', and this near. */
const [ODD, USUAL] = [4, 2];

export function splitAtFaults(
  readings: readonly DatedResidual[],
  faults: readonly Fault[],
): ClockSegment[] {
  if (faults.length === 0) return [];
  const cuts = [...new Set([0, readings.length, ...faults.flatMap((f) => [f.from, f.to + 1])])]
    .sort((a, b) => a - b);
  const stretches = cuts.slice(1).map((end, k): ClockSegment => {
    const [from, to] = [cuts[k], end - 1];
    const middle = (readings[from].year + readings[to].year) / 2;
    const held = faults.filter((fault) => fault.from <= from && to <= fault.to);
    const offsets = held.map(({ kind, size, from }) =>
      kind === "step" ? size : size * (middle - readings[from].year)
    );
    const drift = sum(held.map(({ kind, size }) => kind === "drift" ? size : 0));
    return {
      from,
      to,
      offset: sum(offsets),
      drift,
      events: countEvents(readings.slice(from, end)),
    };
  });

  const right = rightLevel(stretches, readings);
  const off = stretches.map((each) => ({ ...each, offset: each.offset - right }))
    .filter(({ from, to, offset, drift }) =>
      Math.abs(offset) + Math.abs(drift) * (readings[to].year - readings[from].year) / 2 >=
        LEAST_OFFSET_S
    );
  const adjoins = (a: ClockSegment, b: ClockSegment): boolean =>
    a.to + 1 === b.from || b.to + 1 === a.from;
  const sure = off.filter((each) => each.events >= FEWEST_EVENTS && !isOneSource(each, readings));
  return off.filter((each) => sure.some((other) => other === each || adjoins(each, other)));
}

/** One source that was seen at no other time may have any delay at a station. */
function isOneSource({ from, to }: ClockSegment, readings: readonly DatedResidual[]): boolean {
  const sources = new Map(readings.slice(from, to + 1).map(({ noise, source }) => [noise, source]));
  return to - from + 1 < readings.length &&
    readings.every(({ noise, source }, i) =>
      (sources.get(noise) === source) === (from <= i && i <= to)
    );
}

/**
 * The offset at which the clock is taken as right. It is the level to which the station came back,
 * or else the one with most events, unless the neighbours clearly side with another.
 */
function rightLevel(
  stretches: readonly ClockSegment[],
  readings: readonly DatedResidual[],
): number {
  const steady = stretches.filter(({ drift }) => drift === 0);
  const levels = steady.map(({ offset }) => {
    const same = steady.filter((other) => Math.abs(other.offset - offset) < LEAST_OFFSET_S);
    const own = same.flatMap(({ from, to }) => readings.slice(from, to + 1));
    return {
      offset: same.reduce((a, b) => b.events > a.events ? b : a).offset,
      returns: same.includes(stretches[0]) && same.includes(stretches.at(-1)!),
      events: countEvents(own),
      oddness: Math.abs(median(own.map(({ value, noise }) => value / noise.relief))),
    };
  }).filter(({ events }) => events >= FEWEST_EVENTS)
    .sort((a, b) => Number(b.returns) - Number(a.returns) || b.events - a.events);
  // A clock that only drifts is taken as right when it began to.
  if (levels.length === 0) return 0;
  const usual = levels[0].oddness > ODD && levels.find(({ oddness }) => oddness < USUAL);
  return (usual || levels[0]).offset;
}
