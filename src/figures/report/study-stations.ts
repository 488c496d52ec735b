/** The parts of a study's report on its station model: terms, clocks, polarities, and how well times repeat. */
import { abridged } from "../../abridged.ts";
import { counted } from "../../counted.ts";
import { stationName } from "../../gather/trace.ts";
import { median } from "../../signal/vectors.ts";
import { ATTENUATION_TERMS, wasFitted } from "../../study/model/attenuation.ts";
import { WRONG_S } from "../../study/model/repeats.ts";
import type { StudyContents } from "../../study/reading.ts";
import { type Html, html } from "../html.ts";
import { abridgedTable, paragraph, reportTable, subheading } from "./page.ts";
import { hasAttenuation, type PhaseRows } from "./study-phases.ts";
import { formatCount, formatRange, milliseconds, percent, seconds, tally } from "./words.ts";

export function termsHtml({ phase, stations, groups }: PhaseRows): Html {
  if (groups.length === 0) return paragraph(`No station has a term for ${phase}.`);
  const solved = groups.flat();
  const span = formatRange(solved.map(({ term_s }) => term_s), 2);
  const facts =
    `${formatCount(solved.length)} of ${counted(stations.length, "station")} have a term ` +
    `for ${phase}. The terms run from ${span} s, and are positive where a station is late. ` +
    "The times cannot tell a delay of all stations from one of all events, so the constant is " +
    `fixed by giving the station terms${groups.length > 1 ? " of each group" : ""} a mean of zero.`;
  if (groups.length === 1) return paragraph(`${facts} Shared events link all these stations.`);
  const rows = groups.map((members) => [
    String(members[0].group),
    formatCount(members.length),
    abridged(members.map(stationName), 8),
  ]);
  return [
    paragraph(facts),
    paragraph(groupsCaution(phase, groups.length), "caution"),
    abridgedTable(["group", "stations", "names"], rows, "stations.csv"),
  ];
}

export const groupsCaution = (phase: string, groups: number): string =>
  `For ${phase}, the stations fall into ${groups} groups that share no event. ` +
  "Terms of two groups cannot be compared.";

export function stationsHtml({ stations, groups }: PhaseRows): Html {
  const ifGroups = (cell: string): string[] => groups.length > 1 ? [cell] : [];
  const headings = ["station", "events", "kept", "term (s)", "error (s)", ...ifGroups("group")];
  const rows = stations.map((row) => [
    stationName(row),
    formatCount(row.events),
    formatCount(row.events_kept),
    seconds(row.term_s),
    seconds(row.term_uncertainty_s),
    ...ifGroups(String(row.group ?? "")),
  ]);
  return html`<div class="columns">${reportTable(headings, rows)}</div>`;
}

export function periodsHtml({ clocks, polarities, stations }: StudyContents): Html {
  const headings = ["station", "first event (UTC)", "last event (UTC)", "events"];
  const minute = (utc: string): string => utc.slice(0, 16).replace("T", " ");
  const cells = (
    row: StudyContents["polarities"][number],
  ): string[] => [
    stationName(row),
    minute(row.start_utc),
    minute(row.end_utc),
    formatCount(row.events),
  ];
  const late = clocks.map((row) => [
    ...cells(row),
    seconds(row.offset_s),
    seconds(row.drift_s_per_year),
  ]);
  const named = new Set([...clocks, ...polarities].map(stationName));
  const suspects = stations.filter((row) => row.suspect && !named.has(stationName(row)))
    .map((row) => [stationName(row), row.phase, row.suspect!]);
  return [
    subheading("Periods in which a clock is off"),
    clocks.length === 0 ? paragraph("None was found.") : [
      paragraph(
        "The offset is positive where the station is late, and holds at the middle of the period. " +
          "It is taken out of the station terms, but not out of the measured times.",
      ),
      abridgedTable([...headings, "offset (s)", "drift (s a year)"], late, "clocks.csv"),
    ],
    subheading("Periods of reversed polarity"),
    polarities.length === 0
      ? paragraph("None was found.")
      : abridgedTable(headings, polarities.map(cells), "polarities.csv"),
    suspects.length > 0 && [
      subheading("Other stations that often differ from their neighbours"),
      abridgedTable(["station", "phase", "fault"], suspects, "stations.csv"),
    ],
  ];
}

/** The shares within one deviation where the errors are a quarter larger, or smaller, than stated. */
const TRUE_ENOUGH = { least: 0.58, most: 0.79 };
/** With so many picks, chance moves that share by 0.05: half of what is allowed. */
const FEWEST_TO_JUDGE = 90;

export const areTooSmall = ({ repeats }: PhaseRows): boolean =>
  repeats.compared >= FEWEST_TO_JUDGE && repeats.withinUncertainty < TRUE_ENOUGH.least;

export function judgeErrorBars(rows: PhaseRows): string {
  const { phase, repeats: { compared, withinUncertainty } } = rows;
  if (compared === 0) {
    return `The error bars of ${phase} are untested: too few of its earthquakes repeat each other.`;
  }
  const verdict = compared < FEWEST_TO_JUDGE
    ? "rest on too few repeats to be judged"
    : areTooSmall(rows)
    ? "look too small"
    : withinUncertainty > TRUE_ENOUGH.most
    ? "look too large"
    : "are about right";
  return `The error bars of ${phase} ${verdict}: ${percent(withinUncertainty)} of ` +
    `${formatCount(compared)} errors lie within them, where 68% should.`;
}

export function repeatsHtml(phases: readonly PhaseRows[]): Html {
  const rows = phases.filter(({ repeats }) => repeats.compared > 0).map((each) => {
    const { compared, scatter, wrong, withinUncertainty, scatterOverUncertainty } = each.repeats;
    return [
      each.phase,
      formatCount(compared),
      milliseconds(scatter),
      formatCount(wrong),
      percent(withinUncertainty),
      scatterOverUncertainty.filter(Number.isFinite).map((ratio) => ratio.toFixed(2)).join(", "),
    ];
  });
  const headings = [
    "phase",
    "times compared",
    "scatter (ms)",
    `over ${WRONG_S} s off`,
    "within uncertainty",
    "scatter over uncertainty, by third",
  ];
  return [
    paragraph(
      "Distant earthquakes of one small region take the same path to a station, so their " +
        "residuals should repeat. What does not repeat is taken as a time's error. That is an " +
        "upper bound, since the paths do differ a little.",
    ),
    ...phases.map((each) => paragraph(judgeErrorBars(each))),
    rows.length > 0 && [
      reportTable(headings, rows),
      paragraph(
        "The last column is for the smallest, middle and largest third of the uncertainties. " +
          "True error bars give 1 for each.",
      ),
    ],
  ];
}

const TERM_WORDS = { tstar: "t* (s)", logAmplitude: "ln amplitude" };
const TERM_NAMES = ["tstar", "logAmplitude"] as const;

export function attenuationHtml(rows: PhaseRows): Html {
  const { phase, kept } = rows;
  if (!hasAttenuation(rows)) return paragraph(`Attenuation was not measured for ${phase}.`);
  const withTstar = kept.filter(({ tstar_s }) => tstar_s !== null);
  const withAmplitude = kept.filter(({ amplitude_ratio }) => amplitude_ratio !== null);
  const reasons = tally(
    kept.flatMap((row) => wasFitted(row) ? row.attenuation_reason ?? [] : "it was not asked for"),
  );
  return [
    paragraph(
      `Of ${counted(kept.length, `${phase} time`)}, ${formatCount(withTstar.length)} have a t* ` +
        `and ${formatCount(withAmplitude.length)} an amplitude.`,
    ),
    attenuationTerms(rows),
    reasons.length > 0 && [
      paragraph("The other traces lack one or both:"),
      abridgedTable(
        ["why a value is missing", "traces"],
        reasons.map(([words, count]) => [words, formatCount(count)]),
        "arrivals.csv",
      ),
    ],
  ];
}

function attenuationTerms({ stations }: PhaseRows): Html {
  const solved = TERM_NAMES.map((name) => {
    const { term, uncertainty, group } = ATTENUATION_TERMS[name];
    const own = stations.filter((row) => row[term] !== null);
    const groups = new Set(own.map((row) => row[group])).size;
    const cells = own.length === 0 ? ["", ""] : [
      formatRange(own.map((row) => row[term]), 2),
      seconds(median(own.map((row) => row[uncertainty]!))),
    ];
    return { name, groups, cells: [TERM_WORDS[name], formatCount(own.length), ...cells] };
  });
  if (solved.every(({ groups }) => groups === 0)) {
    return paragraph("No station has a term of either. Events of grade D do not count.");
  }
  const cautions = solved.filter(({ groups }) => groups > 1).map(({ name, groups }) =>
    paragraph(
      `The terms of ${TERM_WORDS[name]} fall into ${groups} groups that share no event, and ` +
        `cannot be compared between groups. See ${ATTENUATION_TERMS[name].group} in stations.csv.`,
      "caution",
    )
  );
  return [
    paragraph(
      "Their station terms have a mean of zero. They are positive where the pulses are broader or " +
        "larger than usual. Sediments and focusing also broaden a pulse, and a wrong gain also " +
        "changes its size.",
    ),
    reportTable(["term", "stations", "range", "median error"], solved.map(({ cells }) => cells)),
    cautions,
  ];
}

/** Every station's two terms. Nothing, if no station has one. */
export function attenuationStationsHtml({ stations }: PhaseRows): Html {
  const rows = stations.filter(({ tstar_term_s }) => tstar_term_s !== null).map((row) => [
    stationName(row),
    ...TERM_NAMES.map((name) => ATTENUATION_TERMS[name])
      .flatMap(({ term, uncertainty }) => [seconds(row[term]), seconds(row[uncertainty])]),
  ]);
  if (rows.length === 0) return null;
  const table = reportTable(["station", "t* (s)", "error (s)", "ln A", "error"], rows);
  return [paragraph("The terms of t* and amplitude:"), html`<div class="columns">${table}</div>`];
}
