/** The crust under each station, as a user has typed it or taken it from a paper. */
import { abridged } from "../../abridged.ts";
import type { Warn } from "../../errors.ts";
import { stationName } from "../../gather/trace.ts";
import { parseStationRows, type Range, type StationRow, type TableForm } from "./station-rows.ts";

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

/** Columns that such tables often have, and that nobody expects to be read. */
const PLACE = /^\W*(lat|lon|ele|st(la|lo|el))/i;

/** Wider than the Earth's crust, from ocean floor to Tibet and from mud to gabbro. */
const RANGES: Record<Quantity, Range> = {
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

const FORM: TableForm<Quantity> = {
  columns: NUMBERS,
  needed: ["moho", "thickness"],
  fact: "Moho depth",
  example: ["network,station,moho_km", "XA,SA22,38.5"],
};

/** By NET.STA, or by STA alone, in capitals. A row with no Moho is passed over. */
export function parseCrustTable(text: string, warn: Warn): Map<string, Crust> {
  const { byName, unread } = parseStationRows(text.replaceAll("κ", "kappa"), FORM, readRow);
  const missed = unread.filter((name) => !PLACE.test(name));
  if (missed.length > 0) {
    warn(`these columns of the crust's table are not read: ${abridged(missed)}.`);
  }
  return byName;
}

function readRow(row: StationRow<Quantity>): [string, Crust] | undefined {
  const moho = numberIn(row, "moho");
  const mohoKm = moho ?? numberIn(row, "thickness");
  if (mohoKm === undefined) return undefined;
  const sedimentKm = numberIn(row, "sediment") ?? 0;
  if (sedimentKm >= mohoKm) {
    throw row.badRow("the sediment reaches the Moho", "Count the sediment as part of the crust.");
  }
  return [stationName(row.codes()), {
    mohoKm,
    isFromSurface: moho === undefined,
    sedimentKm,
    rock: velocitiesIn(row, ""),
    // Tables write zeros for the velocities of a layer that is absent.
    sediment: sedimentKm > 0 ? velocitiesIn(row, "_sediment") : {},
  }];
}

const numberIn = (row: StationRow<Quantity>, column: Quantity): number | undefined =>
  row.number(column, RANGES[column], /[^k]m\W*$/i.test(row.heading(column) ?? "") ? 0.001 : 1);

function velocitiesIn(row: StationRow<Quantity>, layer: "" | "_sediment"): Velocities {
  const [vp, vs, vpVs] = (["vp", "vs", "vp_vs"] as const)
    .map((quantity) => numberIn(row, `${quantity}${layer}`));
  const ratio = vp && vs && vp / vs;
  const [least, most] = RANGES[`vp_vs${layer}`];
  if (
    ratio && (ratio < least || ratio > most || Math.abs(ratio / (vpVs ?? ratio) - 1) > ROUNDING)
  ) {
    throw row.badRow(
      `Vp is ${vp} and Vs is ${vs}, so Vp/Vs is ${ratio.toFixed(2)}`,
      vpVs ? `Make them agree with ${vpVs}.` : `It must be from ${least} to ${most}.`,
    );
  }
  return { vp, vs, vpVs };
}
