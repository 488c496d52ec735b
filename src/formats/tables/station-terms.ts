/** A user's table of station terms, as typed or as a spreadsheet saves it. See docs/method/iccs-mccc.md. */
import { AimbatError } from "../../errors.ts";
import { LARGEST_TERM } from "../../measurement/recipe/rules.ts";
import { SETTINGS, type StationTerms } from "../../measurement/recipe/settings.ts";
import { badLine, quoted } from "../typed-text.ts";
import { CODE_COLUMNS, isBlank, parseTypedTable, typedNumber } from "./typed-table.ts";

const COLUMNS = {
  ...CODE_COLUMNS,
  phase: /^phase$/,
  term: [/^(station)?(correction|term|delay)(s|sec|seconds)?$/, /^meanresiduals$/],
};

const FORM = "Give a heading station,correction_s and then lines such as UW.HOOD,0.12.";

export function parseStationTerms(text: string): StationTerms {
  const table = parseTypedTable(text, COLUMNS, ["station", "term"]);
  if (!table) throw new AimbatError(`no line names the columns station and correction_s.\n${FORM}`);
  const { heading, places, rows } = table;
  const terms = new Map<string, { term: number; line: number }>();
  for (const { line, cells } of rows) {
    const refusal = (cause: string, remedy = FORM): AimbatError =>
      badLine(line, `${cause}.\n${remedy}`);
    const cell = (column: keyof typeof COLUMNS): string => cells[places[column] ?? -1] ?? "";
    if (cells.length <= places.term!) {
      throw refusal(`there are ${cells.length} cells, and ${heading.length} in the heading`);
    }
    if (isBlank(cell("term"))) continue;
    const term = typedNumber(cell("term")) ?? NaN;
    if (!(Math.abs(term) <= LARGEST_TERM)) {
      throw refusal(
        `the term is ${quoted(cell("term"))}`,
        `Give a number of seconds from -${LARGEST_TERM} to ${LARGEST_TERM}.`,
      );
    }
    const codes = [cell("network"), cell("station")].filter(Boolean);
    if (cell("channel")) codes.push(cell("location"), cell("channel"));
    const name = codes.join(".").normalize("NFKC").toUpperCase().replace(/\.(--|__)\./, "..");
    const key = [name, cell("phase")].join(" ").trim();
    if (
      !cell("station") || /\s/.test(name) || !SETTINGS.stationTerms.rule.accepts({ [key]: term })
    ) {
      throw refusal(`the station is ${quoted(key)}`, "Give STA, NET.STA or NET.STA.LOC.CHA.");
    }
    const earlier = terms.get(key);
    if (earlier && earlier.term !== term) {
      throw refusal(`${key} has another term than in line ${earlier.line}`, "Keep one.");
    }
    terms.set(key, { term, line });
  }
  if (terms.size === 0) throw new AimbatError(`it holds no terms.\n${FORM}`);
  return Object.fromEntries([...terms].map(([key, { term }]) => [key, term]));
}
