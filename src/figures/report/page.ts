/** A report as one page, for a screen and for paper. It holds no script, and needs no other file. */
import { AimbatError, attempt, messageOf } from "../../errors.ts";
import type { Figure } from "../figure.ts";
import { type Html, html, renderDocument } from "../html.ts";
import { type Cells, table } from "../tables.ts";
import { formatCount } from "./words.ts";

export type Section = [id: string, heading: string, content: Html];

// Paper cannot scroll, so a table must never be wider than the page: words break where they must,
// and only numbers stay whole.
const CSS = `
body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #111; background: #fff;
  max-width: 58em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid #bbb; margin-top: 1.8em; }
h2, h3 { break-after: avoid; }
h3 { font-size: 1em; margin: 1.4em 0 0.4em; }
nav a { margin-right: 0.8em; white-space: nowrap; }
figure { margin: 1.5em 0; break-inside: avoid; }
figcaption { margin-bottom: 0.3em; }
img { display: block; max-width: 100%; }
table { border-collapse: collapse; font-size: 0.87em; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.6em; text-align: left; vertical-align: top; }
th { overflow-wrap: normal; }
thead th { border-bottom: 1px solid #555; vertical-align: bottom; }
tr { break-inside: avoid; }
tbody tr:nth-child(even) { background: #f3f3f3; }
.number { text-align: right; }
td.number, td.short { white-space: nowrap; }
td.long { min-width: 8em; }
.references p { margin: 0.3em 0 0.3em 2em; text-indent: -2em; font-size: 0.87em; }
.missing, .caution { border-left: 3px solid #d55e00; padding-left: 0.7em; }
@media screen { section { overflow-x: auto; } }
@page { margin: 15mm; }
@media print {
  body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0; }
  .columns { column-width: 18em; }
  nav, .download { display: none; }
  table { font-size: 7.5pt; }
  th, td { padding: 0.15em 0.4em; }
  td { border-bottom: 0.25pt solid #ccc; }
  img { max-height: 215mm; object-fit: contain; object-position: left; }
}`;

interface Page {
  title: string;
  heading: string;
  /** Above the sections. */
  lead: Html;
  sections: (Section | false)[];
  footer: string;
}

export function renderPage({ title, heading, lead, footer, ...page }: Page): string {
  const sections = page.sections.filter((section) => section !== false);
  const body = html`
    <h1>${heading}</h1>
    <nav>${sections.map(([id, name]) => [html`<a href="#${id}">${name}</a>`, " "])}</nav>
    ${lead}
    ${sections.map(([id, name, content]) =>
      html`<section id=${id}><h2>${name}</h2>${content}</section>`
    )}
    <footer>
      <p>${footer}</p>
    </footer>
  `;
  return renderDocument({ title, css: CSS, body });
}

export function paragraph(text: string, look?: "caution" | "missing"): Html {
  return html`<p class=${look}>${text.replaceAll("\n", " ")}</p>`;
}

export const subheading = (text: string): Html => html`<h3>${text}</h3>`;

/** Characters of the longest text that a report keeps on one line, such as a date and its hour. */
const SHORT = 16;

/** Each column's class tells the page how to align it, and whether it may be broken into lines. */
export function reportTable(headings: Cells, rows: readonly Cells[]): Html {
  const classes = headings.map((_, n) => {
    if (rows.some((row) => row[n].length > SHORT)) return "long";
    return rows.every((row) => /^(-?[\d.,]+%?)?$/.test(row[n])) ? "number" : "short";
  });
  return table(headings, rows, classes);
}

/** About two printed pages. A longer list is for a spreadsheet. */
const MOST_ROWS = 100;

/** A table of the first rows, which says `where` the others are. */
export function abridgedTable(headings: Cells, rows: readonly Cells[], where: string): Html {
  if (rows.length === 0) return paragraph("None.");
  const rest = rows.length - MOST_ROWS;
  return [
    reportTable(headings, rows.slice(0, MOST_ROWS)),
    rest > 0 && paragraph(`And ${formatCount(rest)} more. All are in ${where}.`),
  ];
}

/** A figure's width on the page, in the text's ems per point: its lettering is a table's size. */
const EMS_PER_POINT = 0.115;

export type Captioned = [draw: () => Figure, title: string, caption?: string];

/** Each figure under its title and caption, or the reason why it cannot be drawn. */
export function embedFigures(figures: readonly Captioned[]): Promise<Html[]> {
  return Array.fromAsync(figures, async ([draw, title, caption]) => {
    const figure = attempt(draw);
    const isMissing = figure instanceof AimbatError;
    return html`
      <figure>
        <figcaption><b>${title}</b>${!isMissing && caption && `. ${caption}`}</figcaption>
        ${isMissing ? missing(figure) : await imageOf(figure, title)}
      </figure>
    `;
  });
}

const missing = (error: AimbatError): Html =>
  paragraph(messageOf(error, "command").replace(/^./, (first) => first.toUpperCase()), "missing");

/** Each is an image of its own, because each embeds other letters of the same font. */
async function imageOf(figure: Figure, title: string): Promise<Html> {
  const source = dataUrl("image/svg+xml", await figure.svg());
  const width = (EMS_PER_POINT * figure.width).toFixed(1);
  return html`<img alt=${title} style="width:${width}em" src=${source} />`;
}

export function downloadLink(name: string, type: string, text: string, what: string): Html {
  const link = html`<a download=${name} href=${dataUrl(type, text)}>${name}</a>`;
  return html`<p class="download">${what}: ${link}</p>`;
}

function dataUrl(type: string, text: string): string {
  return `data:${type};base64,${new TextEncoder().encode(text).toBase64()}`;
}
