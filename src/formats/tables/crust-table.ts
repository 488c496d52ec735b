/** The crust under each station, as a user has typed it or taken it from a paper. */
import { abridged } from "../../abridged.ts";
import { AimbatError, type Warn } from "../../errors.ts";
import { badLine, quoted } from "../typed-text.ts";
import { CODE_COLUMNS, codesIn, isBlank, parseTypedTable, typedNumber } from "./typed-table.ts";

/** In km/s. Any two give the third. */
export interface Velocities {
  vp?: number;
  vs?: number;
  vpVs?: number;
}

export interface Crust {
  mohoKm: number;
  /** The Moho counts from the station, and not from sea level. */
  isFromSurface: boolean;
  sedimentKm: number;
  /** Of the crust below the sediment. */
  rock: Velocities;
  sediment: Velocities;
}

const CRUST = "(?:crust|crustal|mean|average|avg)*";
const SEDIMENT = "(?:sed|seds|sediments?|sedimentary)";
const [LENGTH, SPEED] = ["(?:k?m)?", "(?:kms|kmpers|kmsec)?"];
const [MOHO, THICKNESS] = ["(?:depth(?:to|of)?|z)?moho(?:depth)?", "(?:thickness|thick|h)"];
const RATIO = "(?:vpvs|vpvsratio|kappa|k)";

const named = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);
const ofLayer = (layer: string, quantity: string, unit = ""): RegExp =>
  named(`(?:${layer}${quantity}|${quantity}${layer})${unit}`);

const NUMBERS = {
  moho: named(MOHO + LENGTH),
  thickness: [ofLayer(CRUST, THICKNESS, LENGTH), named(`crust${LENGTH}`)],
  sediment: ofLayer(SEDIMENT, `${THICKNESS}?`, LENGTH),
  vp: ofLayer(CRUST, "vp", SPEED),
  vs: ofLayer(CRUST, "vs", SPEED),
  vp_vs: ofLayer(CRUST, RATIO),
  vp_sediment: ofLayer(SEDIMENT, "vp", SPEED),
  vs_sediment: ofLayer(SEDIMENT, "vs", SPEED),
  vp_vs_sediment: ofLayer(SEDIMENT, RATIO),
};
type Quantity = keyof typeof NUMBERS;

const COLUMNS = {
  ...CODE_COLUMNS,
  ...NUMBERS,
  depth: [NUMBERS.moho, ...NUMBERS.thickness],
};
/** Columns that such tables often have, and that nobody expects to be read. */
const PLACE = /^\W*(lat|lon|ele|st(la|lo|el)|$)/i;

/** Wider than the Earth's crust, from ocean floor to Tibet and from mud to gabbro. */
const RANGES: Record<Quantity, [least: number, most: number, unit: string]> = {
  moho: [3, 100, " km"],
  thickness: [3, 100, " km"],
  sediment: [0, 25, " km"],
  vp: [4, 8, " km/s"],
  vs: [2, 4.7, " km/s"],
  vp_vs: [1.3, 2.6, ""],
  vp_sediment: [1, 7, " km/s"],
  vs_sediment: [0.05, 4, " km/s"],
  vp_vs_sediment: [1.3, 20, ""],
};
/** A stated Vp/Vs may differ by this part from that of the velocities, which are rounded. */
const ROUNDING = 0.03;

const FORM = "Give a heading network,station,moho_km and then lines such as XA,SA22,38.5.";

/** By NET.STA, or by STA alone, in capitals. A row with no Moho is passed over. */
export function parseCrustTable(text: string, warn: Warn): Map<string, Crust> {
  const table = parseTypedTable(text.replaceAll("κ", "kappa"), COLUMNS, ["station", "depth"]);
  if (!table) {
    throw new AimbatError(`no line names the columns station and moho_km or thickness.\n${FORM}`);
  }
  const { heading, places, rows } = table;
  const crusts = new Map<string, Crust>();
  for (const { line, cells } of rows) {
    const refusal = (cause: string, remedy = FORM): AimbatError =>
      badLine(line, `${cause}.\n${remedy}`);
    // Between blanks, an empty cell would move the others to the left.
    if (cells.length <= Math.max(...Object.values(places).map((place) => place ?? 0))) {
      throw refusal(
        `there are ${cells.length} cells, and ${heading.length} in the heading`,
        "Write NaN where a value is unknown.",
      );
    }
    const cell = (column: keyof typeof COLUMNS): string => cells[places[column] ?? -1] ?? "";
    const number = (column: Quantity): number | undefined => {
      if (isBlank(cell(column))) return undefined;
      const [name, [least, most, unit]] = [heading[places[column]!], RANGES[column]];
      const value = (typedNumber(cell(column)) ?? NaN) / (/[^k]m\W*$/i.test(name) ? 1000 : 1);
      if (value >= least && value <= most) return value;
      throw refusal(`${name} is ${quoted(cell(column))}`, `Give ${least} to ${most}${unit}.`);
    };
    const velocities = (layer: "" | "_sediment"): Velocities => {
      const [vp, vs, vpVs] = [number(`vp${layer}`), number(`vs${layer}`), number(`vp_vs${layer}`)];
      const ratio = vp && vs && vp / vs;
      const [least, most] = RANGES[`vp_vs${layer}`];
      if (
        ratio && (ratio < least || ratio > most || Math.abs(ratio / (vpVs ?? ratio) - 1) > ROUNDING)
      ) {
        throw refusal(
          `Vp is ${vp} and Vs is ${vs}, so Vp/Vs is ${ratio.toFixed(2)}`,
          vpVs ? `Make them agree with ${vpVs}.` : `It must be from ${least} to ${most}.`,
        );
      }
      return { vp, vs, vpVs };
    };
    const moho = number("moho");
    const mohoKm = moho ?? number("thickness");
    if (mohoKm === undefined) continue;
    const sedimentKm = number("sediment") ?? 0;
    if (sedimentKm >= mohoKm) {
      throw refusal("the sediment reaches the Moho", "Count the sediment as part of the crust.");
    }
    const crust = {
      mohoKm,
      isFromSurface: moho === undefined,
      sedimentKm,
      rock: velocities(""),
      // Tables write zeros for the velocities of a layer that is absent.
      sediment: sedimentKm > 0 ? velocities("_sediment") : {},
    };
    const { network, station } = codesIn(cell);
    if (!/^\S+$/.test(station)) throw refusal(`the station is ${quoted(station)}`);
    const name = network ? `${network}.${station}` : station;
    if (JSON.stringify(crusts.get(name) ?? crust) !== JSON.stringify(crust)) {
      throw refusal(`${name} has another crust in an earlier line`, "Keep one.");
    }
    crusts.set(name, crust);
  }
  if (crusts.size === 0) throw new AimbatError(`it holds no Moho depths.\n${FORM}`);
  const unread = heading.filter((name, i) =>
    !Object.values(places).includes(i) && !PLACE.test(name)
  );
  if (unread.length > 0) {
    warn(`these columns of the crust's table are not read: ${abridged(unread)}.`);
  }
  return crusts;
}
