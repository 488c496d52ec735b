/** The method for a paper. Each sentence comes from the results, and is left out if it did not happen. */
import type { TimeWindow } from "../../align/window.ts";
import { counted } from "../../counted.ts";
import { stationName } from "../../gather/trace.ts";
import { bandInWords, describeSetting } from "../../measurement/recipe/settings.ts";
import type { Arrival } from "../../measurement/table/arrivals.ts";
import { median } from "../../signal/vectors.ts";
import { isHandsFree, type MeasurementOrigin, settingUsed } from "../../study/provenance.ts";
import type { StudyContents } from "../../study/reading.ts";
import { countEvents, isInTables, type PhaseRows } from "./study-phases.ts";
import { formatCount, formatRange, listed, milliseconds, percent, tally } from "./words.ts";

const CITED = {
  iccs: "Lou et al., 2013",
  mccc: "VanDecar and Crosson, 1990",
  iasp91: "Kennett and Engdahl, 1991",
  ak135: "Kennett et al., 1995",
  ellipticity: "Kennett and Gudmundsson, 1996",
};

export type Paper = keyof typeof CITED;

/** Gives the words that cite a paper, and notes it for the references. */
type Cite = (paper: Paper) => string;

const REFERENCES: Record<Paper, string> = {
  iasp91:
    "Kennett, B. L. N. and E. R. Engdahl (1991). Traveltimes for global earthquake location " +
    "and phase identification. Geophysical Journal International 105(2), 429–465.",
  ak135: "Kennett, B. L. N., E. R. Engdahl and R. Buland (1995). Constraints on seismic " +
    "velocities in the Earth from traveltimes. Geophysical Journal International 122(1), 108–124.",
  ellipticity: "Kennett, B. L. N. and O. Gudmundsson (1996). Ellipticity corrections for seismic " +
    "phases. Geophysical Journal International 127(1), 40–48.",
  iccs: "Lou, X., S. van der Lee and S. Lloyd (2013). AIMBAT: A Python/Matplotlib tool for " +
    "measuring teleseismic arrival times. Seismological Research Letters 84(1), 85–93.",
  mccc: "VanDecar, J. C. and R. S. Crosson (1990). Determination of teleseismic relative phase " +
    "arrival times using multi-channel cross-correlation and least squares. Bulletin of the " +
    "Seismological Society of America 80(1), 150–169.",
};

/** In the order of their authors. */
export const listReferences = (papers: readonly Paper[]): string[] =>
  (Object.keys(REFERENCES) as Paper[]).filter((paper) => papers.includes(paper))
    .map((paper) => REFERENCES[paper]);

export function describeMethod(
  rows: PhaseRows,
  contents: StudyContents,
): { text: string; cited: Paper[] } {
  const cited: Paper[] = [];
  const cite: Cite = (paper) => {
    cited.push(paper);
    return CITED[paper];
  };
  const made = rows.made.filter(({ settings }) => settings);
  const sentences = [
    data(rows, cite),
    ...made.length > 0 ? [filters(made), ...steps(made, cite), choices(made)] : [],
    review(rows),
    yields(rows),
    residuals(rows, cite),
    terms(rows, contents, cite),
    repeats(rows),
    attenuation(rows),
  ];
  return { text: sentences.filter(Boolean).join(" "), cited };
}

/** Nothing where it holds for all, else such as " for 3 of 30 events". */
function share(some: readonly MeasurementOrigin[], all: readonly MeasurementOrigin[]): string {
  const noun = all.some(({ band }) => band) ? "measurement" : "event";
  return some.length === all.length
    ? ""
    : ` for ${formatCount(some.length)} of ${counted(all.length, noun)}`;
}

function data({ phase, events, kept }: PhaseRows, cite: Cite): string {
  const dates = [...new Set(kept.flatMap(({ origin_utc }) => origin_utc ?? []))].sort();
  const days = new Set([dates[0], dates.at(-1)].flatMap((date) => date?.slice(0, 10) ?? []));
  const distances = formatRange(kept.map(({ distance_deg }) => distance_deg), 0);
  return `We measured ${phase} arrival times of ` +
    counted(countEvents(events.filter(isInTables)), "earthquake") +
    (days.size > 0 ? ` (${[...days].join(" to ")})` : "") +
    ` at ${counted(new Set(kept.map(stationName)).size, "station")}` +
    (distances && `, at distances of ${distances}°`) +
    `, with aimbat-ts, an implementation of AIMBAT (${cite("iccs")}).`;
}

function filters(made: readonly MeasurementOrigin[]): string {
  const filtered = made.filter((each) => settingUsed(each, "filter"));
  if (filtered.length === 0) return "No filter was applied in the measurement.";
  const bands = filtered.map((each) => settingUsed(each, "filter")!);
  const shapes = tally(
    bands.map(({ order, passes }) =>
      `a ${passes === 2 ? "zero-phase" : "causal"} Butterworth filter of order ${order}`
    ),
  ).map(([shape]) => shape).join(" or ");
  const corners = [...new Set(bands.map(({ low, high }) => bandInWords(low, high)))];
  const spans = (["low", "high"] as const).flatMap((end) => {
    const span = formatRange(bands.map((band) => band[end]), 3);
    return span ? [`${end} corner ${span} Hz`] : [];
  });
  const where = corners.length === 1
    ? ` (${corners[0]})`
    : filtered.every(({ band }) => band)
    ? `, in ${corners.length} separate bands (${listed(corners)})`
    : `, in a band of each event's own (${spans.join(", ")})`;
  return `The traces were filtered${share(filtered, made)} with ${shapes}${where}.`;
}

function steps(made: readonly MeasurementOrigin[], cite: Cite): string[] {
  const those = (
    is: (each: MeasurementOrigin) => unknown,
    words: (some: MeasurementOrigin[], of: string) => string,
  ): string => {
    const some = made.filter(is);
    return some.length > 0 ? words(some, share(some, made)) : "";
  };
  const lengths = (some: MeasurementOrigin[], name: "window" | "fineWindow"): string =>
    formatRange(
      some.map((each) => lengthOf(settingUsed(each, name) ?? settingUsed(each, "window")!)),
      1,
    );
  const ran = (step: "align" | "mccc") => (each: MeasurementOrigin): boolean =>
    settingUsed(each, step) === "run";
  return [
    those(
      (each) => ran("align")(each) && !wasMatched(each),
      (some, of) =>
        `The traces were aligned${of} by iterative cross-correlation and stacking, in windows of ` +
        `${lengths(some, "window")} s.`,
    ),
    those(
      (each) => ran("align")(each) && wasMatched(each),
      (some, of) =>
        `The traces were aligned${of} by matching their whitened waveforms, and then by iterative ` +
        `cross-correlation and stacking, in windows of ${lengths(some, "fineWindow")} s.`,
    ),
    those(
      (each) => hasOnset(each) && !isOnsetOfInput(each),
      (_, of) => `The onset was picked on the stack${of}.`,
    ),
    those(isOnsetOfInput, (_, of) => `The onset was taken from the input${of}.`),
    those(
      (each) => !hasOnset(each),
      (_, of) =>
        `No onset was picked${of}, so only the relative times are measured${of && " there"}.`,
    ),
    those(ran("mccc"), (some, of) => {
      const weights = new Set(
        some.map((each) => describeSetting("weights", settingUsed(each, "weights"))),
      );
      return `Relative times were found${of} by multi-channel cross-correlation ` +
        `(${cite("mccc")}) in windows of ${lengths(some, "fineWindow")} s, with ${
          [...weights].join(" or ")
        }.`;
    }),
    those(
      (each) => settingUsed(each, "mccc") === "input",
      (_, of) => `The times were taken${of} from the picks that the input already held.`,
    ),
  ];
}

const hasOnset = (each: MeasurementOrigin): boolean =>
  (settingUsed(each, "onset") ?? null) !== null;
const isOnsetOfInput = (each: MeasurementOrigin): boolean =>
  hasOnset(each) &&
  (each.settings!.onset?.value === "input" || each.settings!.onset?.by === "input");

/** Hands-free finds each T1 itself. Minima of quality only ask for step a. */
const wasMatched = ({ settings = {} }: MeasurementOrigin): boolean =>
  Object.entries(settings).some(([name, { by }]) => by === "automatic" && name !== "align");

const lengthOf = ([start, end]: TimeWindow): number => end - start;

const CHOSEN = { filter: "bands", fineWindow: "windows", onset: "onsets" };

function choices(made: readonly MeasurementOrigin[]): string {
  const free = made.filter(isHandsFree);
  if (free.length === 0) return "";
  const parts = Object.entries(CHOSEN).map(([name, words]) => (
    { words, some: free.filter(({ settings }) => settings![name]?.by === "automatic") }
  ));
  const always = parts.filter(({ some }) => some.length === free.length).map(({ words }) => words);
  const sometimes = parts.filter(({ some }) => some.length > 0 && some.length < free.length)
    .map(({ words, some }) => `, and the ${words}${share(some, made)}`);
  const guided = free.filter(({ isGuided }) => isGuided);
  return `The ${listed([...always, "traces to keep"])} were chosen automatically` +
    `${share(free, made)}${sometimes.join("")}.` +
    (guided.length === 0
      ? ""
      : ` In a second pass${share(guided, made)}, each station's polarity and usual delay in ` +
        "other events chose between cycles that the waveform could not tell apart.");
}

function review({ events, made, edited }: PhaseRows): string {
  const count = (is: (row: typeof events[number]) => unknown): number =>
    countEvents(events.filter(is));
  const reviewed = count((row) => row.reviewed);
  const failed = count((row) => row.status === "failed");
  const rejected = count(({ status }) => status === "rejected");
  const stations = new Set(
    made.flatMap(({ record }) => record.stationEdits.map((edit) => edit.station)),
  );
  const inBands = made.some(({ band }) => band) ? " in at least one band" : "";
  const done = [
    reviewed > 0 && `reviewed ${counted(reviewed, "event")}`,
    rejected > 0 && `rejected ${formatCount(rejected)}${inBands}`,
    edited > 0 && `edited ${counted(edited, "event")} by hand`,
    stations.size > 0 && `excluded or reversed records of ${counted(stations.size, "station")}`,
  ].filter((words) => words !== false);
  return [
    failed > 0 && `The measurement failed for ${counted(failed, "event")}${inBands}.`,
    done.length > 0 && `We ${listed(done)}.`,
  ].filter(Boolean).join(" ");
}

function yields({ kept, arrivals, made }: PhaseRows): string {
  const usual = milliseconds(median(kept.flatMap(({ uncertainty_s }) => uncertainty_s ?? [])));
  const bands = made.some(({ band }) => band) ? ", counting each band" : "";
  return `We kept ${formatCount(kept.length)} of ${counted(arrivals.length, "trace")} ` +
    `(${percent(kept.length / arrivals.length)}${bands})` +
    (usual && `, whose relative times have a median uncertainty of ${usual} ms`) + ".";
}

/** Nothing where it holds for all, else such as " for 12 times". */
const shareOfTimes = (count: number, kept: readonly Arrival[]): string =>
  count === kept.length ? "" : ` for ${counted(count, "time")}`;

/** The corrections that `rows` have, which are some of `kept`. */
function listCorrections(rows: readonly Arrival[], kept: readonly Arrival[], cite: Cite): string {
  return listed(([
    ["elevation_correction_s", "station elevation"],
    ["ellipticity_correction_s", "ellipticity", "ellipticity"],
    ["station_correction_s", "given station delays"],
  ] as const).flatMap(([column, words, paper]) => {
    const { length } = rows.filter((row) => row[column] !== null);
    if (length === 0) return [];
    return (paper ? `${words} (${cite(paper)})` : words) + shareOfTimes(length, kept);
  }));
}

/** A table of an earlier release has none where the elevation is unknown. */
const isCorrected = (row: Arrival): boolean => row.corrected_residual_s !== null;

function residuals({ kept }: PhaseRows, cite: Cite): string {
  const sources = tally(kept.flatMap(({ prediction }) => prediction ?? [])).map(([name, count]) =>
    (name === "iasp91" || name === "ak135"
      ? `${name} (${cite(name)})`
      : name === "by hand"
      ? "picks made by hand"
      : `the times in the files' header ${name}`) + shareOfTimes(count, kept)
  );
  if (sources.length === 0) return "";
  const corrections = listCorrections(kept.filter(isCorrected), kept, cite);
  return `Residuals are relative to ${listed(sources)}, and were ` +
    (corrections ? `corrected for ${corrections}.` : "not corrected.");
}

function terms(
  { groups, stations, kept }: PhaseRows,
  { clocks }: StudyContents,
  cite: Cite,
): string {
  if (groups.length === 0) return "";
  const uncorrected = kept.filter((row) => row.residual_s !== null && !isCorrected(row));
  const allowed = listCorrections(uncorrected, kept, cite);
  const names = new Set(stations.map(stationName));
  const faulty = new Set(clocks.map(stationName)).intersection(names).size;
  return "We solved for event and station terms together by robust weighted least squares, with " +
    "the mean station term fixed at zero" +
    (groups.length > 1
      ? ` in each of ${groups.length} groups of stations that share no event.`
      : ".") +
    (allowed && ` Only the terms, and not the tabulated residuals, allow for ${allowed}.`) +
    (faulty > 0
      ? ` Clock errors found at ${counted(faulty, "station")} were removed from the terms, ` +
        "but not from the times."
      : "");
}

function repeats({ repeats: { compared, scatter, withinUncertainty } }: PhaseRows): string {
  if (compared === 0) return "";
  return `Among earthquakes of the same source region, ${counted(compared, "residual")} repeat ` +
    `with a scatter of ${milliseconds(scatter)} ms, and ${percent(withinUncertainty)} of them ` +
    "within their stated uncertainty.";
}

function attenuation({ kept, stations }: PhaseRows): string {
  const fitted = kept.filter(({ tstar_s }) => tstar_s !== null);
  if (fitted.length === 0) return "";
  const solved = [
    stations.some((row) => row.tstar_term_s !== null) && "t*",
    stations.some((row) => row.log_amplitude_term !== null) && "log amplitude",
  ].filter((words) => words !== false);
  const hz = formatRange(fitted.map((row) => row.reference_hz), 4);
  return `For ${counted(fitted.length, "trace")}, we fitted differential t*, amplitude and the ` +
    `time at ${hz} Hz together, in the time domain, against a waveform common to the event.` +
    (solved.length > 0
      ? ` Station terms of ${listed(solved)} were solved as those of time were.`
      : "");
}
