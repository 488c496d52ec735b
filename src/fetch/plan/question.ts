/** What `fetch` can be asked for, and the check of it. */
import { type Phase, PHASES } from "../../earth/travel-time.ts";
import { UsageError } from "../../errors.ts";
import { parseTime } from "../../formats/xml/xml.ts";

type OneOrMore<T> = T | readonly T[];
type Range = readonly [least: number, most: number];

export interface Question {
  /** Codes, in which `?` is any character and `*` any run of them. */
  network?: OneOrMore<string>;
  station?: OneOrMore<string>;
  /** A blank one is `--`. */
  location?: OneOrMore<string>;
  /** Such as `BH?` (each station's best seismometer). */
  channel?: OneOrMore<string>;
  /** Where the stations are, in degrees. */
  region?: readonly [south: number, north: number, west: number, east: number];
  /** The earliest origin time, in UTC. A date alone is the start of that day. */
  start?: string | Date;
  /** The latest origin time. */
  end?: string | Date;
  minMagnitude?: number;
  maxMagnitude?: number;
  /** Kilometres. */
  depth?: Range;
  /** Degrees from the middle of the stations that were running. */
  distance?: Range;
  /** The event centre's ids of the events. */
  eventId?: OneOrMore<string>;
  /** A QuakeML file to take the events from. */
  events?: string;
  phase: OneOrMore<Phase>;
  /** Seconds that `prepare` will keep before each phase (120). */
  before?: number;
  /** Seconds after it (120). */
  after?: number;
}

/** UTC ms. An open end is infinite. */
export interface Span {
  start: number;
  end: number;
}

export const listOf = <T>(value: OneOrMore<T> | undefined): T[] =>
  value === undefined ? [] : Array.isArray(value) ? [...value] : [value as T];

/** Codes may also be given with commas between them, as the centres take them. */
export const codesOf = (value: OneOrMore<string> | undefined): string[] =>
  listOf(value).flatMap((codes) => String(codes).toUpperCase().split(","));

function timeOf(value: string | Date | undefined, name: string): number | undefined {
  if (value === undefined) return undefined;
  try {
    return parseTime(value instanceof Date ? value.toISOString() : String(value) || "?", name);
  } catch {
    throw new UsageError(
      `the ${name} is "${value}".\nGive a UTC time such as 1997-04-01 or 1997-04-01T12:30:00.`,
    );
  }
}

export const spanOf = ({ start, end }: Question): Span => ({
  start: timeOf(start, "start") ?? -Infinity,
  end: timeOf(end, "end") ?? Infinity,
});

/** Seconds: the most that `prepare` takes before or after a phase. */
const LONGEST_REACH = 3600;

const within = (least: number, most: number) => (value: unknown): boolean =>
  typeof value === "number" && value >= least && value <= most;

const isRange = (range: unknown, least: number, most: number): boolean =>
  Array.isArray(range) && range.length === 2 && range.every(within(least, most)) &&
  range[0] <= range[1];

function demand(holds: unknown, message: string): void {
  if (!holds) throw new UsageError(message);
}

export function checkQuestion(question: Question): void {
  const { region, depth, distance, events, minMagnitude = -9, maxMagnitude = 10 } = question;
  const [phases, ids] = [listOf(question.phase), listOf(question.eventId)];
  const unknown = phases.find((phase) => !PHASES.includes(phase));
  const usePhases = `Use ${PHASES.join(", ")}, with these capitals.`;
  demand(phases.length, `no phase is given.\n${usePhases}`);
  demand(unknown === undefined, `there is no phase "${unknown}".\n${usePhases}`);
  for (const name of ["network", "station", "location", "channel"] as const) {
    const wrong = codesOf(question[name]).find((code) => !/^[\w*?-]+$/.test(code));
    demand(wrong === undefined, `"${wrong}" is no ${name} code.\nUse letters, digits, ? and *.`);
  }
  demand(
    listOf(question.network).length || listOf(question.station).length || region,
    "no stations are chosen.\nGive a network, a station or a region.",
  );
  demand(
    !region || Array.isArray(region) && region.length === 4 &&
        isRange(region.slice(0, 2), -90, 90) && region.slice(2).every(within(-180, 180)),
    "the region is south, north, west and east, in degrees.\nTry -35 -20 18 33.",
  );
  const { start, end } = spanOf(question);
  demand(start < end, "the end must come after the start.");
  demand(
    events !== undefined || ids.length || Number.isFinite(end - start),
    "no events are chosen.\nGive a start and an end, or ids, or a QuakeML file.",
  );
  demand(events === undefined || typeof events === "string", "events is a QuakeML file's path.");
  demand(!(events && ids.length), "events come from a file or by their ids, not both.");
  demand(ids.every((id) => typeof id === "string" && id.trim()), "an event's id is text.");
  demand(
    isRange([minMagnitude, maxMagnitude], -9, 10),
    "magnitudes go up to 10, and the least cannot be above the greatest.",
  );
  demand(
    !depth || isRange(depth, -100, 1000),
    "the depth is the least and the greatest, in km.\nTry 0 700.",
  );
  demand(
    !distance || isRange(distance, 0, 180),
    "the distance is the least and the greatest, from 0 to 180 degrees.\nTry 30 95.",
  );
  demand(
    [question.before ?? 1, question.after ?? 1].every(within(1, LONGEST_REACH)),
    `before and after are seconds from the phase.\nGive 1 to ${LONGEST_REACH}.`,
  );
}
