/** The table of `aimbat traveltime`: questions in, and the same rows out with their answers. */
import { findRay, type Query } from "../../earth/query.ts";
import { AimbatError, explaining } from "../../errors.ts";
import { decimal, quoted } from "../typed-text.ts";
import { csvText, fixed } from "./csv.ts";
import { parseTypedTable, typedNumber } from "./typed-table.ts";

const COLUMNS = {
  model: /^model$/,
  phase: /^phase$/,
  depthKm: /^(source)?depth(km)?$/,
  distanceDeg: /^(dist(ance)?(deg|degrees)?|gcarc)$/,
};
const ASKED = ["model", "phase", "depth_km", "distance_deg"];
const ANSWERED = ["time_s", "slowness_s_per_deg"];

/** `others` are the cells of the user's own columns. */
function answer(query: Query, others: string[] = []): string {
  const ray = findRay(query);
  const found = ray ? [fixed(ray.time, 4), fixed(ray.slowness, 5)] : ["", ""];
  const { model, phase, depthKm, distanceDeg } = query;
  const own = others.map((cell) => decimal(cell) === undefined ? csvText(cell) : cell);
  return [model.toLowerCase(), phase, depthKm, distanceDeg, ...found, ...own].join(",");
}

export function answerQueries(queries: Query[]): string {
  return [[...ASKED, ...ANSWERED].join(","), ...queries.map((query) => answer(query))].join("\n");
}

/** `given` stands in for the columns that the table lacks. Other columns follow the answers. */
export function answerTable(text: string, given: Partial<Query>): string {
  const keys = Object.keys(COLUMNS) as (keyof Query)[];
  const required = keys.filter((key) => key !== "model" && given[key] === undefined);
  const table = parseTypedTable(text, COLUMNS, required);
  if (!table) {
    const names = required.map((key) => ASKED[keys.indexOf(key)]).join(", ");
    throw new AimbatError(
      `no line names the columns ${names}.\nBegin with the heading ${ASKED.join(",")}.`,
    );
  }
  const { heading, places, rows } = table;
  const both = keys.find((key) => places[key] !== undefined && given[key] !== undefined);
  if (both) {
    throw new AimbatError(
      `the column ${heading[places[both]!]} is also given by a flag.\nLeave the flag out.`,
    );
  }
  const others = [...heading.keys()].filter((i) =>
    heading[i] && !Object.values(places).includes(i) && !ANSWERED.includes(heading[i])
  );
  const lines = rows.map(({ line, cells }) =>
    explaining(`line ${line}`, () => {
      const cell = (key: keyof Query): string | undefined =>
        places[key] === undefined ? undefined : cells[places[key]] ?? "";
      const number = (key: "depthKm" | "distanceDeg"): number => {
        const value = given[key] ?? typedNumber(cell(key)!);
        if (value !== undefined) return value;
        throw new AimbatError(`${heading[places[key]!]} is ${quoted(cell(key)!)}.\nGive a number.`);
      };
      return answer({
        model: cell("model") ?? given.model ?? "iasp91",
        phase: cell("phase") ?? given.phase!,
        depthKm: number("depthKm"),
        distanceDeg: number("distanceDeg"),
      }, others.map((i) => cells[i] ?? ""));
    })
  );
  const names = [...ASKED, ...ANSWERED, ...others.map((i) => csvText(heading[i]))];
  return [names.join(","), ...lines].join("\n");
}
