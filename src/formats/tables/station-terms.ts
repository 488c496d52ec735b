/** A user's table of station terms, as typed or as a spreadsheet saves it. See docs/method/iccs-mccc.md. */
import { LARGEST_TERM } from "../../measurement/recipe/rules.ts";
import { SETTINGS, type StationTerms } from "../../measurement/recipe/settings.ts";
import { quoted } from "../typed-text.ts";
import { parseStationRows, type TableForm } from "./station-rows.ts";

const FORM: TableForm<"phase" | "term"> = {
  columns: {
    phase: /^phase$/,
    term: [/^(station)?(correction|term|delay)(s|sec|seconds)?$/, /^meanresiduals$/],
  },
  needed: ["term"],
  fact: "correction_s",
  example: ["station,correction_s", "UW.HOOD,0.12"],
};

export function parseStationTerms(text: string): StationTerms {
  const { byName } = parseStationRows(text, FORM, (row) => {
    const term = row.number("term", [-LARGEST_TERM, LARGEST_TERM, " seconds"]);
    if (term === undefined) return undefined;
    const codes = [row.cell("network"), row.cell("station")].filter(Boolean);
    if (row.cell("channel")) codes.push(row.cell("location"), row.cell("channel"));
    const name = codes.join(".").normalize("NFKC").toUpperCase().replace(/\.(--|__)\./, "..");
    const key = [name, row.cell("phase")].join(" ").trim();
    const isName = row.cell("station") && !/\s/.test(name);
    if (isName && SETTINGS.stationTerms.rule.accepts({ [key]: term })) return [key, term];
    throw row.badRow(`the station is ${quoted(key)}`, "Give STA, NET.STA or NET.STA.LOC.CHA.");
  });
  return Object.fromEntries(byName);
}
