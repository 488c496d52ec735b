/** The one HTML document of the server and of the page that stands alone. */
import { createHash } from "node:crypto";

export interface PickerDocument {
  html: string;
  /** Its Content-Security-Policy: no script but its own, and no network but `connect`. */
  policy: string;
}

const STYLE = `
:root { color-scheme: light dark; font: 14px system-ui, sans-serif; }
body { margin: 0 auto; padding: 8px 12px; max-width: 1600px; }
header { display: flex; flex-wrap: wrap; gap: 6px 12px; align-items: center; margin-bottom: 8px; }
header input[type=text] { width: 9em; }
header input[type=text].short { width: 4.5em; }
header input[type=text].long { width: 13em; }
header label span { margin-right: 4px; }
:is(body, .top) > p { white-space: pre-wrap; margin: 8px 0; }
:is(body, .top) > p:empty { display: none; }
:is(body, .top) > p[role=alert] { border-left: 3px solid #d55e00; padding: 4px 10px; }
.top > p.welcome { border: 2px dashed #8888; border-radius: 8px; padding: 20vh 2em; text-align: center; }
header :is(input, select, button) { font: inherit; min-height: 28px; box-sizing: border-box; }
@media (pointer: coarse) { header :is(input, select, button) { min-height: 44px; } }
body.dropping { outline: 3px dashed #0072b2; outline-offset: -3px; }`;

const escaped = (text: string): string => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

/** "</script" and "<!--" would end a script element or change how it is read, even in a string. */
const inScript = (code: string): string => code.replace(/<(?=\/script|!--)/gi, "\\u003c");

/** `data` becomes the JSON in the element `#data`. */
export function pickerDocument(
  { title, script, data, connect = "'none'" }: {
    title: string;
    script: string;
    data?: unknown;
    connect?: string;
  },
): PickerDocument {
  const code = inScript(script);
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(code).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data: blob:",
    `connect-src ${connect}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<noscript>The picker needs JavaScript.</noscript>
<script type="application/json" id="data">${inScript(JSON.stringify(data ?? null))}</script>
<script type="module">${code}</script>
</body>
</html>
`;
  return { html, policy };
}
