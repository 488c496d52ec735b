/** What a study's report says of t* and amplitude, where they were measured. */
import { counted } from "../../counted.ts";
import { stationName } from "../../gather/labels.ts";
import { median } from "../../signal/vectors.ts";
import { ATTENUATION_TERMS, wasFitted } from "../../study/model/attenuation.ts";
import { paragraph } from "../report/page.ts";
import { reportTable } from "../tables.ts";
import type { PhaseRows } from "../report/study-phases.ts";
import { firstRows, listed, seconds, spanOf, tallied, whole } from "../report/words.ts";

export const hasAttenuation = ({ kept }: PhaseRows): boolean => kept.some(wasFitted);

const WORDS = { tstar: "t* (s)", logAmplitude: "ln amplitude" };
const NAMES = ["tstar", "logAmplitude"] as const;

export function attenuationHtml(rows: PhaseRows): string {
  const { phase, kept } = rows;
  if (!hasAttenuation(rows)) return paragraph(`Attenuation was not measured for ${phase}.`);
  const withTstar = kept.filter(({ tstar_s }) => tstar_s !== null);
  const withAmplitude = kept.filter(({ amplitude_ratio }) => amplitude_ratio !== null);
  const reasons = tallied(
    kept.flatMap((row) => wasFitted(row) ? row.attenuation_reason ?? [] : "it was not asked for"),
  );
  return [
    paragraph(
      `Of ${counted(kept.length, `${phase} time`)}, ${whole(withTstar.length)} have a t* and ` +
        `${whole(withAmplitude.length)} an amplitude.`,
    ),
    termsHtml(rows),
    reasons.length > 0 && paragraph("The other traces lack one or both:") + firstRows(
        ["why a value is missing", "traces"],
        reasons.map(([words, count]) => [words, whole(count)]),
        "arrivals.csv",
      ),
  ].filter(Boolean).join("\n");
}

function termsHtml({ stations }: PhaseRows): string {
  const solved = NAMES.map((name) => {
    const { term, uncertainty, group } = ATTENUATION_TERMS[name];
    const own = stations.filter((row) => row[term] !== null);
    const groups = new Set(own.map((row) => row[group])).size;
    const cells = own.length === 0 ? ["", ""] : [
      spanOf(own.map((row) => row[term]), 2),
      seconds(median(own.map((row) => row[uncertainty]!))),
    ];
    return { name, groups, cells: [WORDS[name], whole(own.length), ...cells] };
  });
  if (solved.every(({ groups }) => groups === 0)) {
    return paragraph("No station has a term of either. Events of grade D do not count.");
  }
  const cautions = solved.filter(({ groups }) => groups > 1).map(({ name, groups }) =>
    paragraph(
      `The terms of ${WORDS[name]} fall into ${groups} groups that share no event, and cannot be ` +
        `compared between groups. See ${ATTENUATION_TERMS[name].group} in stations.csv.`,
      "caution",
    )
  );
  return paragraph(
    "Their station terms have a mean of zero. They are positive where the pulses are broader or " +
      "larger than usual. Sediments and focusing also broaden a pulse, and a wrong gain also " +
      "changes its size.",
  ) + reportTable(["term", "stations", "range", "median error"], solved.map(({ cells }) => cells)) +
    cautions.join("");
}

/** Every station's two terms. Nothing, if no station has one. */
export function attenuationStationsHtml({ stations }: PhaseRows): string {
  const rows = stations.filter(({ tstar_term_s }) => tstar_term_s !== null).map((row) => [
    stationName(row),
    ...NAMES.map((name) => ATTENUATION_TERMS[name])
      .flatMap(({ term, uncertainty }) => [seconds(row[term]), seconds(row[uncertainty])]),
  ]);
  if (rows.length === 0) return "";
  const table = reportTable(["station", "t* (s)", "error (s)", "ln A", "error"], rows);
  return `${paragraph("The terms of t* and amplitude:")}<div class="columns">${table}</div>`;
}

/** For the paragraph on the method. */
export function attenuationMethod({ kept, stations }: PhaseRows): string {
  const fitted = kept.filter(({ tstar_s }) => tstar_s !== null);
  if (fitted.length === 0) return "";
  const solved = [
    stations.some((row) => row.tstar_term_s !== null) && "t*",
    stations.some((row) => row.log_amplitude_term !== null) && "log amplitude",
  ].filter((words) => words !== false);
  return `For ${counted(fitted.length, "trace")}, we fitted differential t*, amplitude and the ` +
    `time at ${
      spanOf(fitted.map((row) => row.reference_hz), 4)
    } Hz together, in the time domain, ` +
    "against a waveform common to the event." +
    (solved.length > 0
      ? ` Station terms of ${listed(solved)} were solved as those of time were.`
      : "");
}
