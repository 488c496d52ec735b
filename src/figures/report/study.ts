/** One page from which a co-author can judge a study. */
import { counted } from "../../counted.ts";
import { abridged } from "../../abridged.ts";
import { formatTable } from "../../formats/tables/columns.ts";
import { stationName } from "../../gather/labels.ts";
import type { StudyContents } from "../../study/reading.ts";
import type { Provenance } from "../../study/provenance.ts";
import { EVENT_COLUMNS } from "../../study/record.ts";
import { STATION_COLUMNS } from "../../study/model/stations.ts";
import { VERSION } from "../../version.ts";
import { download, figureHtml, pageOf, paragraph, type Section } from "./page.ts";
import { studyFigure } from "../study/kinds.ts";
import { attenuationHtml, attenuationStationsHtml, hasAttenuation } from "../study/report-attenuation.ts";
import { countsHtml, leftOutHtml, reviewHtml } from "./study-events.ts";
import { methodOf, referencesIn } from "./study-method.ts";
import { eventsAmong, isInTables, type PhaseRows, phasesOf } from "./study-phases.ts";
import { areTooSmall, repeatsHtml, verdictOnErrors } from "../study/report-repeats.ts";
import { settingsHtml } from "../study/report-settings.ts";
import { groupsCaution, periodsHtml, stationsHtml, termsHtml } from "./study-stations.ts";
import { listed, subheading, whole } from "./words.ts";

const FIGURES = {
  events: [
    "The earthquakes",
    "Distances and directions from the array, at the centre, are true. Bars on the rim count the " +
    "events from each direction.",
  ],
  terms: [
    "Station terms",
    "Each station's delay, solved together with a term for each event. Red is late and blue is early.",
  ],
  directions: [
    "Residuals by direction",
    "Each sector points to the earthquakes that it averages. Those of one source region count once.",
  ],
  history: [
    "Residuals against date",
    "Each event's term is removed. Colours give its direction, and hollow dots are reversed. " +
    "Stations with a fault of the clock or the polarity come first.",
  ],
  repeats: [
    "Errors against stated uncertainty",
    "The errors are what fails to repeat among earthquakes of one source region.",
  ],
  "tstar-terms": [
    "Station terms of t*",
    "Red is where the pulses are more attenuated than on average, and blue where they are less.",
  ],
  "amplitude-terms": [
    "Station terms of amplitude",
    "The natural logarithm of the amplitude before attenuation. Red is larger, and 0.7 is twice as large.",
  ],
} as const;

const OF_ATTENUATION = ["tstar-terms", "amplitude-terms"];

export async function studyReport(
  contents: StudyContents,
  provenance: Provenance,
): Promise<string> {
  const { name, events, stations } = contents;
  const { records } = provenance;
  const phases = phasesOf(contents, provenance);
  const byPhase = (html: (rows: PhaseRows) => string): string =>
    phases.map((rows) => (phases.length > 1 ? subheading(rows.phase) : "") + html(rows)).join("\n");

  const methods = new Map(phases.map((rows) => [rows, methodOf(rows, contents)]));
  const references = referencesIn([...methods.values()].join(" ")).map((text) => paragraph(text));
  const ofEvents: Section[] = [
    [
      "events",
      "Events",
      countsHtml(events) + leftOutHtml(events, records, phases) +
      download("events.csv", "text/csv", formatTable(EVENT_COLUMNS, events), "Every event"),
    ],
    ["review", "Review", reviewHtml(events, records)],
  ];
  const ofAttenuation: Section[] = phases.some(hasAttenuation)
    ? [["attenuation", "Attenuation and amplitude", byPhase(attenuationHtml)]]
    : [];
  const ofTimes: Section[] = phases.length === 0 ? [] : [
    ["repeats", "Repeatability", repeatsHtml(phases)],
    ["terms", "Station terms", phases.map(termsHtml).join("\n")],
    ...ofAttenuation,
    ["periods", "Clocks and polarities", periodsHtml(contents)],
    ["figures", "Figures", await figuresHtml(contents, phases)],
    [
      "method",
      "Method",
      byPhase((rows) => paragraph(methods.get(rows)!)) +
      `${subheading("References")}<div class="references">${references.join("\n")}</div>`,
    ],
    ["settings", "Settings", byPhase(({ made }) => settingsHtml(made))],
    [
      "stations",
      "Stations",
      download("stations.csv", "text/csv", formatTable(STATION_COLUMNS, stations), "Every column") +
      byPhase((rows) => stationsHtml(rows) + attenuationStationsHtml(rows)),
    ],
  ];
  const cautions = cautionsOn(contents, provenance, phases).map((text) =>
    paragraph(text, "caution")
  );
  const title = `Arrival times of the study ${name}`;
  return pageOf({
    title,
    heading: title,
    lead: [paragraph(inBrief(contents, phases)), ...cautions].join("\n"),
    sections: [...ofEvents, ...ofTimes],
    footer: `Report by AIMBAT ${VERSION}`,
  });
}

function inBrief({ stations }: StudyContents, phases: readonly PhaseRows[]): string {
  if (phases.length === 0) return "No event has times yet.";
  const counts = phases.map(({ phase, kept, events }) =>
    `${counted(kept.length, `${phase} time`)} of ${
      counted(eventsAmong(events.filter(isInTables)), "event")
    }`
  );
  const array = counted(new Set(stations.map(stationName)).size, "station");
  const verdicts = phases.filter((rows) => !areTooSmall(rows)).map(verdictOnErrors);
  return [`The study has ${listed(counts)}, at ${array}.`, ...verdicts].join(" ");
}

/** What a reader must not miss. */
function cautionsOn(
  { events, clocks }: StudyContents,
  { isBehind }: Provenance,
  phases: readonly PhaseRows[],
): string[] {
  const doubtful = eventsAmong(
    events.filter((row) => isInTables(row) && row.grade === "D" && !row.reviewed),
  );
  const late = [...new Set(clocks.map(stationName))];
  return [
    isBehind && "This page is behind: a run had not ended, or edits were not yet taken up.",
    doubtful > 0 &&
    `Events of grade D that are in the tables and were not reviewed: ${whole(doubtful)}.`,
    late.length > 0 && `The clock was off for a time at ${abridged(late)}.`,
    ...phases.map(({ phase, groups }) => groups.length > 1 && groupsCaution(phase, groups.length)),
    ...phases.filter(areTooSmall).map(verdictOnErrors),
  ].filter((text) => text !== false);
}

async function figuresHtml(contents: StudyContents, phases: readonly PhaseRows[]): Promise<string> {
  const figures: string[] = [];
  for (const rows of phases) {
    const { phase } = rows;
    for (const kind of Object.keys(FIGURES) as (keyof typeof FIGURES)[]) {
      if (OF_ATTENUATION.includes(kind) && !hasAttenuation(rows)) continue;
      const [title, caption] = FIGURES[kind];
      const draw = () => studyFigure(contents, kind, { phase });
      figures.push(
        await figureHtml(draw, phases.length > 1 ? `${title}, ${phase}` : title, caption),
      );
    }
  }
  return figures.join("\n");
}
