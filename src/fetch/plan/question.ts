/** What `fetch` can be asked for. */
import * as v from "npm:valibot@1.6.0";
import { type Phase, PHASES } from "../../earth/travel-time.ts";
import { ifPossible } from "../../errors.ts";
import { parseTime } from "../../formats/xml/xml.ts";
import { between, LONGEST_REACH, parseOptions } from "../../prepare/settings.ts";

type Range = readonly [least: number, most: number];
type Region = readonly [south: number, north: number, west: number, east: number];
/** Gives a list, which is empty if nothing was given. */
type OneOrMore<T> = v.GenericSchema<T | readonly T[] | undefined, T[]>;

const oneOrMore = <T>(item: v.GenericSchema<T>): OneOrMore<T> =>
  v.pipe(
    v.custom<T | readonly T[] | undefined>(() => true),
    v.transform((given): unknown => given === undefined ? [] : [given].flat()),
    v.array(item),
  );

/** Codes may also be given with commas between them, as the centres take them. */
function codes(name: string): v.OptionalSchema<OneOrMore<string>, string[]> {
  const wrong = ({ received }: v.BaseIssue<unknown>): string =>
    `${received} is no ${name} code.\nUse letters, digits, ? and *.`;
  const text = v.custom<string>((code) => typeof code === "string" || Number.isFinite(code), wrong);
  const list = v.pipe(
    oneOrMore(text),
    v.transform((texts) => texts.flatMap((text) => String(text).toUpperCase().split(","))),
    v.array(v.pipe(v.string(), v.regex(/^[\w*?-]+$/, wrong))),
  );
  return v.optional(list, []);
}

/** Gives UTC ms. */
function time(name: string): v.GenericSchema<string | Date, number> {
  const wrong = (given: unknown): string =>
    `the ${name} is "${given}".\nGive a UTC time such as 1997-04-01 or 1997-04-01T12:30:00.`;
  const read = (text: string): number | undefined => ifPossible(() => parseTime(text, name));
  return v.pipe(
    v.union([v.string(), v.date()], ({ input }) => wrong(input)),
    v.transform((given) => typeof given === "string" ? given : given.toISOString()),
    v.check((text) => read(text) !== undefined, ({ input }) => wrong(input)),
    v.transform((text) => read(text)!),
  );
}

const isRange = (range: unknown, least: number, most: number): boolean =>
  v.is(v.array(between(least, most, "")), range) && range.length === 2 && range[0] <= range[1];

const range = (least: number, most: number, sentence: string): v.GenericSchema<Range> =>
  v.custom((given) => isRange(given, least, most), sentence);

const USE_PHASES = `Use ${PHASES.join(", ")}, with these capitals.`;
const PHASE = v.picklist(PHASES, ({ received }) => `there is no phase ${received}.\n${USE_PHASES}`);
const REGION = v.custom<Region>(
  (sides) =>
    v.is(v.array(between(-180, 180, "")), sides) && sides.length === 4 &&
    isRange(sides.slice(0, 2), -90, 90),
  "the region is south, north, west and east, in degrees.\nTry -35 -20 18 33.",
);
const WRONG_MAGNITUDES = "magnitudes go up to 10, and the least cannot be above the greatest.";
const MAGNITUDE = between(-9, 10, WRONG_MAGNITUDES);
const EVENT_ID = v.custom<string>(
  (id) => typeof id === "string" && id.trim() !== "",
  "an event's id is text.",
);
const REACH = between(
  1,
  LONGEST_REACH,
  `before and after are seconds from the phase.\nGive 1 to ${LONGEST_REACH}.`,
);

const QUESTION = v.pipe(
  v.object({
    phase: v.pipe(oneOrMore<Phase>(PHASE), v.nonEmpty(`no phase is given.\n${USE_PHASES}`)),
    /** Codes, in which `?` is any character and `*` any run of them. */
    network: codes("network"),
    station: codes("station"),
    /** A blank one is `--`. */
    location: codes("location"),
    /** Such as `BH?` (each station's best seismometer). */
    channel: codes("channel"),
    /** Where the stations are, in degrees. */
    region: v.optional(REGION),
    /** The earliest origin time, in UTC. A date alone is the start of that day. */
    start: v.optional(time("start")),
    /** The latest origin time. */
    end: v.optional(time("end")),
    minMagnitude: v.optional(MAGNITUDE),
    maxMagnitude: v.optional(MAGNITUDE),
    /** Kilometres. */
    depth: v.optional(
      range(-100, 1000, "the depth is the least and the greatest, in km.\nTry 0 700."),
    ),
    /** Degrees from the middle of the stations that were running. */
    distance: v.optional(range(
      0,
      180,
      "the distance is the least and the greatest, from 0 to 180 degrees.\nTry 30 95.",
    )),
    /** The event centre's ids of the events. */
    eventId: v.optional(oneOrMore(EVENT_ID), []),
    /** A QuakeML file to take the events from. */
    events: v.optional(v.string("events is a QuakeML file's path.")),
    /** Seconds that `prepare` will keep before each phase (120). */
    before: v.optional(REACH),
    /** Seconds after it (120). */
    after: v.optional(REACH),
  }),
  v.transform(({ start = -Infinity, end = Infinity, ...rest }) => ({ ...rest, start, end })),
  v.check(
    ({ network, station, region }) => Boolean(network.length || station.length || region),
    "no stations are chosen.\nGive a network, a station or a region.",
  ),
  v.check(({ start, end }) => start < end, "the end must come after the start."),
  v.check(
    ({ events, eventId, start, end }) =>
      events !== undefined || eventId.length > 0 || Number.isFinite(end - start),
    "no events are chosen.\nGive a start and an end, or ids, or a QuakeML file.",
  ),
  v.check(
    ({ events, eventId }) => !(events && eventId.length),
    "events come from a file or by their ids, not both.",
  ),
  v.check(
    ({ minMagnitude = -Infinity, maxMagnitude = Infinity }) => minMagnitude <= maxMagnitude,
    WRONG_MAGNITUDES,
  ),
);

/** As a user gives it. */
export type QuestionOptions = v.InferInput<typeof QUESTION>;
/** Codes, phases and ids are lists, and times are UTC ms, infinite where none was given. */
export type Question = v.InferOutput<typeof QUESTION>;

export function parseQuestion({ phase, ...rest }: QuestionOptions): Question {
  // Valibot has only its own words for a key that is absent.
  return parseOptions(QUESTION, { phase, ...rest });
}
