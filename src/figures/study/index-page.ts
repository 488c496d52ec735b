/** The index page of a batch. It names no folder of its own, so it can be moved with the results. */
import type { Findings } from "../../study/model/findings.ts";
import type { ListedEvent } from "../../study/record.ts";
import { gradeOf, tally } from "../../study/summary.ts";
import type { StationStatistics } from "../../study/model/stations.ts";
import { TABLES } from "../../study/names.ts";
import { VERSION } from "../../version.ts";
import { type Html, html, renderDocument } from "../html.ts";
import { seconds } from "../report/words.ts";
import { table } from "../tables.ts";
import { PICTURE_HEIGHT, PICTURE_WIDTH } from "./picture.ts";

const CSS = `
body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #111; background: #fff;
  max-width: 70em; margin: 2em auto; padding: 0 1em; }
h2 { border-bottom: 1px solid #bbb; margin-top: 1.5em; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2em 1em; }
dt { font-weight: bold; } dd { margin: 0; }
nav a { margin-right: 1em; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.4em 0.7em; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid #555; }
tbody tr:nth-child(even) { background: #f3f3f3; }
ol { list-style: none; padding: 0; }
/* The browser lays out only the events that are in sight. */
li { display: flex; flex-wrap: wrap; gap: 0.3em 1em; padding: 0.6em 0; border-top: 1px solid #ddd;
  content-visibility: auto; contain-intrinsic-size: auto ${PICTURE_HEIGHT + 2}px; }
li > div { flex: 1 1 20em; overflow-wrap: anywhere; }
li b { margin: 0 0.5em; }
img, .blank { flex: none; width: ${PICTURE_WIDTH}px; border: 1px solid #bbb; align-self: start; }
.blank { padding: 1em 0; border-style: dashed; color: #555; text-align: center; }
.verdict { margin-left: 0.5em; padding: 0 0.4em; border: 1px solid; border-radius: 3px; }
summary { font-size: smaller; color: #a33b00; cursor: pointer; }
small { display: block; color: #555; font-weight: normal; }
code { display: block; margin: 0.4em 0; padding: 0.5em 0.8em; background: #f3f3f3; color: #004a80;
  white-space: pre-wrap; overflow-wrap: anywhere; user-select: all; }
.grade { padding: 0.1em 0.5em; border-radius: 3px; font-weight: bold; }
.rejected { background: #555; color: #fff; }
.failed { background: #a33b00; color: #fff; }
.D { background: #f5b183; } .C { background: #f7e58a; }
.B { background: #cfe6f5; } .A { background: #b5e3d0; }`;

/** Opened from the disk, the page knows where it lies, and makes its command work from anywhere. */
const SCRIPT = String.raw`
const folder = decodeURIComponent(new URL(".", location).pathname);
if (location.protocol === "file:" && !/^\/\w:|\p{Cc}/u.test(folder)) {
  const word = /^[\w./-]+$/.test(folder) ? folder : "'" + folder.replaceAll("'", "'\\''") + "'";
  document.querySelector("code").textContent = "aimbat review " + word;
  document.getElementById("where").remove();
}`;

/** `events` is in the order to show. */
export function indexPage(
  events: readonly ListedEvent[],
  stations: readonly StationStatistics[],
  findings: Findings,
  shard?: readonly number[],
): string {
  const title = `Arrival times of a catalogue${shard ? `, shard ${shard.join(" of ")}` : ""}`;
  const count = new Set(events.map(({ name }) => name)).size;
  const suspects = stations.filter(({ suspect }) => suspect);
  const suspectsHtml = table(
    ["station", "phase", "mean residual (s)", "offset from neighbours (s)", "fault"],
    suspects.map((row) => [
      `${row.network}.${row.station}`,
      row.phase,
      seconds(row.mean_residual_s),
      seconds(row.time_offset_s),
      row.suspect!,
    ]),
  );
  const size = `${count} event${count === 1 ? "" : "s"}` +
    (events.length > count ? ` in ${events.length} rows, by band` : "");
  const found = [...findings.lines, ...findings.warnings.map((text) => ["Warning", text])];
  const body = html`
    <h1>${title}</h1>
    <p>${size}${count > 0 && ": "}${tally(events)}.</p>
    <dl>${found.map(([label, text]) =>
      html`
        <dt>${label}</dt>
        <dd>${text}</dd>
      `
    )}</dl>
    <nav>
      <a href="#stations">Suspect stations (${suspects.length})</a>
      ${TABLES.map((file) => [" ", html`<a href=${file}>${file}</a>`])}
    </nav>
    <p>
      To review the events and correct them, run this<span id="where"> in this page's folder</span>:
      <code>aimbat review .</code>
    </p>
    <section id="events">
      <h2>Events, worst first</h2>
      <p>
        Each picture shows the stack with its window and onset, then a row of colour for each kept
        trace, then in grey those set aside. Straight, upright stripes are a good alignment.
      </p>
      <ol>${events.map(eventItem)}</ol>
    </section>
    <section id="stations">
      <h2>Suspect stations</h2>
      ${suspects.length > 0
        ? suspectsHtml
        : html`<p>None is reversed or off in time again and again.</p>`}
    </section>
    <footer>
      <p>AIMBAT ${VERSION}</p>
    </footer>
  `;
  return renderDocument({ title, body, css: CSS, script: SCRIPT });
}

function eventItem(row: ListedEvent): Html {
  const { name, status, title, phase, band, kept, traces, lines, picture, reviewed } = row;
  const { warnings = [] } = row;
  const facts = [phase, band, kept !== null && `${kept} of ${traces} kept`].filter(Boolean);
  const verdicts = [status === "edited" && status, reviewed !== status && reviewed];
  // A folder of unreadable files has a warning for each, which would bury the other events.
  const folded = warnings.length > 1 ? warnings : [];
  const small = (texts: (string | null)[]): Html =>
    texts.flatMap((text) => text ? text.split("\n") : []).map((text) =>
      html`<small>${text}</small>`
    );
  return html`
    <li>
      ${picture ? pictureElement(picture) : html`<span class="blank">no picture</span>`}
      <div>
        <span class="grade ${gradeOf(row)}">${gradeOf(row)}</span>
        <b>${name}</b>
        ${` ${facts.join(", ")}`}
        ${verdicts.map((word) => word && [" ", html`<span class="verdict">${word}</span>`])}
        ${small([title, ...lines.filter((text) => !folded.includes(text))])}
        ${folded.length > 0 &&
          html`<details><summary>${`${folded.length} warnings`}</summary>${
            small(folded)
          }</details>`}
      </div>
    </li>
  `;
}

function pictureElement(path: string): Html {
  const address = path.split("/").map(encodeURIComponent).join("/");
  return html`<img loading="lazy" src=${address} alt="aligned traces" height=${PICTURE_HEIGHT} />`;
}
