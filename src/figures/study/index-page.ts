/** The index page of a batch. It names no folder of its own, so it can be moved with the results. */
import type { ListedEvent } from "../../study/record.ts";
import { gradeOf, tally } from "../../study/summary.ts";
import { fixed } from "../../formats/tables/csv.ts";
import { shellCommand } from "../../formats/shell.ts";
import type { StationStatistics } from "../../study/stations.ts";
import { VERSION } from "../../version.ts";
import { escaped } from "../markup.ts";
import { htmlTable } from "../tables.ts";

const CSS = `
body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #111; background: #fff;
  max-width: 70em; margin: 2em auto; padding: 0 1em; }
h2 { border-bottom: 1px solid #bbb; margin-top: 1.5em; }
nav a { margin-right: 1em; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
#events table { width: 100%; }
th, td { padding: 0.4em 0.7em; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid #555; }
tbody tr:nth-child(even) { background: #f3f3f3; }
tbody th { min-width: 11em; overflow-wrap: anywhere; }
td:not(:last-child) { white-space: nowrap; }
td:last-child { overflow-wrap: anywhere; }
small { display: block; color: #555; font-weight: normal; }
code { display: block; font-size: 13px; white-space: pre-wrap; user-select: all; color: #004a80; }
.grade { padding: 0.1em 0.5em; border-radius: 3px; font-weight: bold; }
.failed { background: #a33b00; color: #fff; }
.D { background: #f5b183; } .C { background: #f7e58a; }
.B { background: #cfe6f5; } .A { background: #b5e3d0; }`;

/** Opened from the disk, the page knows where it lies, and makes its commands work from anywhere. */
const SCRIPT = String.raw`
const folder = decodeURIComponent(new URL(".", location).pathname);
if (location.protocol === "file:" && !/^\/\w:|\p{Cc}/u.test(folder)) {
  const word = /^[\w./-]+$/.test(folder) ? folder : "'" + folder.replaceAll("'", "'\\''") + "'";
  for (const code of document.querySelectorAll("code")) {
    code.textContent = code.textContent
      .replace(/^(aimbat ttpick )('?)\.\//, (_, command, quote) => command + word + quote);
  }
  document.getElementById("where").remove();
}`;

/** `events` is in the order to show. */
export function indexPage(
  events: readonly ListedEvent[],
  stations: readonly StationStatistics[],
  shard?: readonly number[],
): string {
  const title = `Arrival times of a catalogue${shard ? `, shard ${shard.join(" of ")}` : ""}`;
  const count = new Set(events.map(({ name }) => name)).size;
  const suspects = stations.filter(({ suspect }) => suspect);
  const seconds = (value: number | null): string => value === null ? "" : fixed(value, 3);
  const suspectsHtml = htmlTable(
    ["station", "phase", "mean residual (s)", "offset from neighbours (s)", "fault"],
    suspects.map((row) => [
      `${row.network}.${row.station}`,
      row.phase,
      seconds(row.mean_residual_s),
      seconds(row.time_offset_s),
      row.suspect!,
    ]),
  );
  const links = ["arrivals.csv", "stations.csv", "events.csv"]
    .map((file) => `<a href="${file}">${file}</a>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${CSS}</style>
<h1>${title}</h1>
<p>${count} event${count === 1 ? "" : "s"}${
    events.length > count ? ` in ${events.length} rows, by band` : ""
  }${count > 0 ? ": " : ""}${escaped(tally(events))}.</p>
<nav><a href="#stations">Suspect stations (${suspects.length})</a> ${links.join(" ")}</nav>
<section id="events"><h2>Events, worst first</h2>
<p>Each command opens its event in the picker. A click selects it.
<span id="where">Run it in this page's folder.</span>
After saving, run the batch again to bring the tables up to date.</p>
<table><thead><tr><th>event</th><th>grade</th><th>kept</th><th>command and remarks</th></tr></thead>
<tbody>
${events.map(eventHtml).join("\n")}
</tbody></table></section>
<section id="stations"><h2>Suspect stations</h2>
${suspects.length > 0 ? suspectsHtml : "<p>None is reversed or off in time again and again.</p>"}
</section>
<footer><p>AIMBAT ${VERSION}</p></footer>
<script>${SCRIPT}</script>
</html>
`;
}

/** The page with a warning under its title, until a run's end writes it anew. */
export function markedBehind(page: string, warning: string): string {
  const banner = `</h1>\n<p class="grade D" role="alert">${warning}</p>`;
  return page.includes(banner) ? page : page.replace("</h1>", banner);
}

function eventHtml(row: ListedEvent): string {
  const { name, status, title, kept, traces, lines, open } = row;
  const small = (text: string | null): string => text ? `<small>${escaped(text)}</small>` : "";
  const grade = escaped(gradeOf(row));
  const command = shellCommand(["aimbat", "ttpick", ...open]);
  return `<tr><th scope="row">${escaped(name)}${small(title)}</th>` +
    `<td><span class="grade ${grade}">${grade}</span>${
      small(status === "edited" ? status : "")
    }</td>` +
    `<td>${kept === null ? "" : escaped(`${kept} of ${traces}`)}</td>` +
    `<td><code>${escaped(command)}</code>${
      lines.flatMap((text) => text.split("\n")).map(small).join("")
    }</td></tr>`;
}
