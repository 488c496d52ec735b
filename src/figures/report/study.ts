/** One page from which a co-author can judge a study. */
import { counted } from "../../counted.ts";
import { abridged } from "../../abridged.ts";
import { formatTable } from "../../formats/tables/columns.ts";
import { stationName } from "../../gather/trace.ts";
import type { StudyContents } from "../../study/reading.ts";
import type { Provenance } from "../../study/provenance.ts";
import { EVENT_COLUMNS } from "../../study/record.ts";
import { STATION_COLUMNS } from "../../study/model/stations.ts";
import { VERSION } from "../../version.ts";
import { type Html, html } from "../html.ts";
import { studyFigure } from "../study/kinds.ts";
import {
  type Captioned,
  downloadLink,
  embedFigures,
  paragraph,
  renderPage,
  type Section,
  subheading,
} from "./page.ts";
import { countsHtml, leftOutHtml, reviewHtml, settingsHtml } from "./study-events.ts";
import { imagesHtml, type ReportedImage } from "./study-images.ts";
import { describeMethod, listReferences } from "./study-method.ts";
import {
  countEvents,
  hasAttenuation,
  isInTables,
  type PhaseRows,
  splitByPhase,
} from "./study-phases.ts";
import {
  areTooSmall,
  attenuationHtml,
  attenuationStationsHtml,
  groupsCaution,
  judgeErrorBars,
  periodsHtml,
  repeatsHtml,
  stationsHtml,
  termsHtml,
} from "./study-stations.ts";
import { formatCount, listed } from "./words.ts";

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

export async function renderStudyReport(
  contents: StudyContents,
  provenance: Provenance,
  images: readonly ReportedImage[] = [],
): Promise<string> {
  const { name, events, stations } = contents;
  const { records } = provenance;
  const phases = splitByPhase(contents, provenance);
  const byPhase = (content: (rows: PhaseRows, n: number) => Html): Html =>
    phases.map((rows, n) => [phases.length > 1 && subheading(rows.phase), content(rows, n)]);

  const methods = phases.map((rows) => describeMethod(rows, contents));
  const references = listReferences(methods.flatMap(({ cited }) => cited));
  const ofEvents: Section[] = [
    ["events", "Events", [
      countsHtml(events),
      leftOutHtml(events, records, phases),
      downloadLink("events.csv", "text/csv", formatTable(EVENT_COLUMNS, events), "Every event"),
    ]],
    ["review", "Review", reviewHtml(events, records)],
  ];
  const table = formatTable(STATION_COLUMNS, stations);
  const ofTimes: (Section | false)[] = phases.length === 0 ? [] : [
    ["repeats", "Repeatability", repeatsHtml(phases)],
    ["terms", "Station terms", phases.map(termsHtml)],
    phases.some(hasAttenuation) &&
    ["attenuation", "Attenuation and amplitude", byPhase(attenuationHtml)],
    ["periods", "Clocks and polarities", periodsHtml(contents)],
    ["figures", "Figures", await embedFigures(listFigures(contents, phases))],
    images.length > 0 && ["images", "Images", await imagesHtml(images)],
    ["method", "Method", [
      byPhase((_, n) => paragraph(methods[n].text)),
      subheading("References"),
      html`<div class="references">${references.map((text) => paragraph(text))}</div>`,
    ]],
    ["settings", "Settings", byPhase(({ made }) => settingsHtml(made))],
    ["stations", "Stations", [
      downloadLink("stations.csv", "text/csv", table, "Every column"),
      byPhase((rows) => [stationsHtml(rows), attenuationStationsHtml(rows)]),
    ]],
  ];
  const cautions = listCautions(contents, provenance, phases);
  const title = `Arrival times of the study ${name}`;
  return renderPage({
    title,
    heading: title,
    lead: [
      paragraph(summarize(phases)),
      ...cautions.map((text) => paragraph(text, "caution")),
    ],
    sections: [...ofEvents, ...ofTimes],
    footer: `Report by AIMBAT ${VERSION}`,
  });
}

function summarize(phases: readonly PhaseRows[]): string {
  if (phases.length === 0) return "No event has times yet.";
  const counts = phases.map(({ phase, kept, events }) => {
    const measured = countEvents(events.filter(isInTables));
    return `${counted(kept.length, `${phase} time`)} of ${counted(measured, "event")}`;
  });
  const array = counted(
    new Set(phases.flatMap(({ kept }) => kept.map(stationName))).size,
    "station",
  );
  const verdicts = phases.filter((rows) => !areTooSmall(rows)).map(judgeErrorBars);
  return [`The study has ${listed(counts)}, at ${array}.`, ...verdicts].join(" ");
}

/** What a reader must not miss. */
function listCautions(
  { events, clocks }: StudyContents,
  { isBehind }: Provenance,
  phases: readonly PhaseRows[],
): string[] {
  const doubtful = countEvents(
    events.filter((row) => isInTables(row) && row.grade === "D" && !row.reviewed),
  );
  const late = [...new Set(clocks.map(stationName))];
  return [
    isBehind && "This page is behind: a run had not ended, or edits were not yet taken up.",
    doubtful > 0 &&
    `Events of grade D that are in the tables and were not reviewed: ${formatCount(doubtful)}.`,
    late.length > 0 && `The clock was off for a time at ${abridged(late)}.`,
    ...phases.map(({ phase, groups }) => groups.length > 1 && groupsCaution(phase, groups.length)),
    ...phases.filter(areTooSmall).map(judgeErrorBars),
  ].filter((text) => text !== false);
}

function listFigures(contents: StudyContents, phases: readonly PhaseRows[]): Captioned[] {
  return phases.flatMap((rows) =>
    (Object.keys(FIGURES) as (keyof typeof FIGURES)[])
      .filter((kind) => !OF_ATTENUATION.includes(kind) || hasAttenuation(rows))
      .map((kind): Captioned => {
        const [{ phase }, [title, caption]] = [rows, FIGURES[kind]];
        const draw = () => studyFigure(contents, kind, { phase });
        return [draw, phases.length > 1 ? `${title}, ${phase}` : title, caption];
      })
  );
}
