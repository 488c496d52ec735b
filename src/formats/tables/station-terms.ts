/** A user's table of station terms, as typed or as a spreadsheet saves it. See docs/formats.md. */
import { AimbatError } from "../../errors.ts";
import { LARGEST_TERM, SETTINGS, type StationTerms } from "../../measurement/recipe/settings.ts";

const COLUMNS = {
  network: /^(network|net|knetwk)$/,
  station: /^(station|sta|kstnm)$/,
  location: /^(location|loc|khole)$/,
  channel: /^(channel|cha|kcmpnm)$/,
  phase: /^phase$/,
  term: /^(station)?(correction|term|delay)(s|sec|seconds)?$/,
};
type Places = Record<keyof typeof COLUMNS, number>;

const FORM = "Give a heading station,correction_s and then lines such as UW.HOOD,0.12.";

export function parseStationTerms(text: string): StationTerms {
  const lines = text.replace(/^\uFEFF/, "").split(/\r\n|\r|\n/);
  for (const [at, line] of lines.entries()) {
    if (line.trimStart().startsWith("#")) continue;
    for (const separator of [",", ";", "\t", "|", " "]) {
      const names = cellsOf(line, separator).map((name) =>
        name.toLowerCase().replace(/[^a-z]/g, "")
      );
      const found = Object.entries(COLUMNS).map(([column, pattern]) =>
        [column, [...names.keys()].filter((i) => pattern.test(names[i]))] as const
      );
      const places = Object.fromEntries(found.map(([key, [i = -1]]) => [key, i])) as Places;
      if (places.station < 0 || places.term < 0) continue;
      const twice = found.find(([, all]) => all.length > 1);
      if (twice) throw new AimbatError(`line ${at + 1} has two ${twice[0]} columns.\nKeep one.`);
      return termsIn(lines, at, separator, places);
    }
  }
  throw new AimbatError(`no line names the columns station and correction_s.\n${FORM}`);
}

function termsIn(lines: string[], at: number, separator: string, places: Places): StationTerms {
  const terms = new Map<string, { term: number; line: number }>();
  const heading = cellsOf(lines[at], separator);
  lines.forEach((line, index) => {
    const cells = cellsOf(line, separator);
    const blank = cells.every((cell) => cell === "") || cells[0].startsWith("#");
    if (index <= at || blank || `${cells}` === `${heading}`) return;
    const refusal = (cause: string, remedy = FORM): AimbatError =>
      new AimbatError(`line ${index + 1} ${cause}.\n${remedy}`);
    const cell = (column: keyof Places): string => cells[places[column]] ?? "";
    if (cells.length <= places.term || cells.slice(heading.length).some(Boolean)) {
      throw refusal(`has ${cells.length} cells, and the heading ${heading.length}`);
    }
    if (/^(|nan|na|n\/a|null)$/i.test(cell("term"))) return;
    const digits = cell("term").replace("−", "-").replace(",", ".");
    const term = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits) ? Number(digits) : NaN;
    if (!(Math.abs(term) <= LARGEST_TERM)) {
      throw refusal(
        `has the term "${cell("term")}"`,
        `Give a number of seconds from -${LARGEST_TERM} to ${LARGEST_TERM}.`,
      );
    }
    const codes = [cell("network"), cell("station")].filter(Boolean);
    if (cell("channel")) codes.push(cell("location"), cell("channel"));
    const name = codes.join(".").toUpperCase().replace(/\.(--|__)\./, "..");
    const key = [name, cell("phase")].join(" ").trim();
    if (
      !cell("station") || /\s/.test(name) || !SETTINGS.stationTerms.rule.accepts({ [key]: term })
    ) {
      throw refusal(`names the station "${key}"`, "Give STA, NET.STA or NET.STA.LOC.CHA.");
    }
    const earlier = terms.get(key);
    if (earlier && earlier.term !== term) {
      throw refusal(`gives ${key} another term than line ${earlier.line}`, "Keep one.");
    }
    terms.set(key, { term, line: index + 1 });
  });
  if (terms.size === 0) throw new AimbatError(`it holds no terms.\n${FORM}`);
  return Object.fromEntries([...terms].map(([key, { term }]) => [key, term]));
}

function cellsOf(line: string, separator: string): string[] {
  const cells = separator === " "
    ? line.trim().split(/\s+/)
    : line.split(new RegExp(`[${separator}](?=(?:[^"]*"[^"]*")*[^"]*$)`));
  return cells.map((cell) => cell.trim().replace(/^(["'])(.*)\1$/, "$2").trim());
}
