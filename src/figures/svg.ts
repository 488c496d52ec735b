/** Plot's elements as XML that is the same on every run. */
import { crc32 } from "../signal/checksums.ts";
import { printable } from "./text.ts";

const ESCAPES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
const GEOMETRY = /^(d|transform|points|[cd]?[xy][12]?|r[xy]?|width|height|stroke-width)$/;
const TEXT_NODE = 3;

export function escapeXml(text: string): string {
  return printable(text).replace(/[<>&"]/g, (character) => ESCAPES[character]);
}

export function rounded(value: number): number {
  return Number(value.toFixed(2));
}

/** What is inside a plot's `svg`, less its style sheet, which only a browser would follow. */
export function serializePlot(plot: Element): string {
  // Plot numbers its clip paths by a counter. A name made from the content does not depend on what
  // was drawn before, and does no harm where two figures on one page share it.
  const ids = new Map<string, string>();
  const attribute = ({ name, value }: Attr): string => {
    if (name === "id") value = ids.get(value) ?? value;
    else if (GEOMETRY.test(name)) {
      value = value.replace(/\d*\.\d{3,}(e-\d+)?|\d+e-\d+/g, (n) => String(rounded(Number(n))));
    } else value = value.replace(/^url\(#(.*)\)$/, (_, id) => `url(#${ids.get(id) ?? id})`);
    return ` ${name}="${escapeXml(value)}"`;
  };
  const inside = (element: Element): string => [...element.childNodes].map(write).join("");
  const write = (node: Node): string => {
    if (node.nodeType === TEXT_NODE) return escapeXml(node.textContent ?? "");
    const element = node as Element;
    const tag = element.localName;
    if (tag === "style") return "";
    const start = `<${tag}${[...element.attributes].map(attribute).join("")}`;
    return element.firstChild ? `${start}>${inside(element)}</${tag}>` : `${start}/>`;
  };
  for (const element of plot.querySelectorAll("[id]")) {
    ids.set(element.id, `id${crc32([new TextEncoder().encode(inside(element))]).toString(36)}`);
  }
  return inside(plot);
}
