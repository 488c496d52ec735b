/** A report as one page, for a screen and for paper. It holds no script, and needs no other file. */
import { AimbatError } from "../../errors.ts";
import type { Figure } from "../figure.ts";
import { escaped } from "../markup.ts";

export type Section = [id: string, heading: string, html: string];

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

export interface Page {
  title: string;
  heading: string;
  /** HTML above the sections. */
  lead: string;
  sections: Section[];
  footer: string;
}

export function pageOf({ title, heading, lead, sections, footer }: Page): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<style>${CSS}</style>
<h1>${escaped(heading)}</h1>
<nav>${sections.map(([id, name]) => `<a href="#${id}">${name}</a>`).join(" ")}</nav>
${lead}
${sections.map(([id, h, html]) => `<section id="${id}"><h2>${h}</h2>${html}</section>`).join("\n")}
<footer><p>${escaped(footer)}</p></footer>
</html>
`;
}

export function paragraph(text: string, look?: "caution" | "missing"): string {
  return `<p${look ? ` class="${look}"` : ""}>${escaped(text.replaceAll("\n", " "))}</p>`;
}

/** A figure's width on the page, in the text's ems per point: its lettering is a table's size. */
const EMS_PER_POINT = 0.115;

/**
 * A figure under its title and caption, or the reason why it cannot be drawn. Each is an image of
 * its own, because each embeds other letters of the same font.
 */
export async function figureHtml(draw: () => Figure, title: string, caption = ""): Promise<string> {
  const name = `<b>${escaped(title)}</b>`;
  try {
    const figure = draw();
    const source = dataUrl("image/svg+xml", await figure.svg());
    const width = (EMS_PER_POINT * figure.width).toFixed(1);
    return `<figure><figcaption>${name}${caption && `. ${escaped(caption)}`}</figcaption>` +
      `<img alt="${escaped(title)}" style="width:${width}em" src="${source}"></figure>`;
  } catch (error) {
    if (!(error instanceof AimbatError)) throw error;
    const reason = paragraph(
      error.message.replace(/^./, (first) => first.toUpperCase()),
      "missing",
    );
    return `<figure><figcaption>${name}</figcaption>${reason}</figure>`;
  }
}

export function download(name: string, type: string, text: string, what: string): string {
  const link = `<a download="${name}" href="${dataUrl(type, text)}">${name}</a>`;
  return `<p class="download">${what}: ${link}</p>`;
}

function dataUrl(type: string, text: string): string {
  return `data:${type};base64,${new TextEncoder().encode(text).toBase64()}`;
}
