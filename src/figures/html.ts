/** Templates of HTML. Whatever is put into one is text, unless it is itself a template. */
import htm from "npm:htm@3.1.1";
import { type ComponentChildren, h } from "npm:preact@11.3.0";
import { renderToString } from "npm:preact-render-to-string@6.8.4";
import { printable } from "./text.ts";

/** Text, a template, or a list of those. `false` and `undefined` show nothing. */
export type Html = ComponentChildren;

// The package declares its types as CommonJS would have them, a level too deep.
const template = (htm as unknown as typeof htm.default).bind(h);

function makePrintable(value: Html): Html {
  if (Array.isArray(value)) return value.map(makePrintable);
  return typeof value === "string" ? printable(value) : value;
}

/** Space that holds a line break is dropped beside a tag or a value, as in JSX. */
export function html(strings: TemplateStringsArray, ...values: Html[]): Html {
  return template(strings, ...values.map(makePrintable));
}

export const renderHtml = (content: Html): string => renderToString(h(() => content, null));

interface Document {
  title: string;
  body: Html;
  /** This and `script` are not escaped, so they must be the program's own constants. */
  css: string;
  script?: string;
}

export function renderDocument({ title, body, css, script }: Document): string {
  const verbatim = (tag: string, __html: string): Html =>
    h(tag, { dangerouslySetInnerHTML: { __html } });
  const page = html`
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${verbatim("style", css)}
      </head>
      <body>${body}${script && verbatim("script", script)}</body>
    </html>
  `;
  return `<!doctype html>\n${renderHtml(page)}\n`;
}
