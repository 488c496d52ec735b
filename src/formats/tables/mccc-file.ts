/** The MCCC output file. Tomography codes read it by position, so every blank counts. */
import { taperLength } from "../../align/window.ts";
import { AimbatError } from "../../errors.ts";
import type { Quake } from "../../gather/quake.ts";
import { type Arrival, arrivalRows } from "../../measurement/table/arrivals.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { keptIndices } from "../../measurement/steps/results.ts";
import { mean } from "../../signal/vectors.ts";
import { fixed } from "./csv.ts";

export interface McccFileOptions {
  /** `1.0.7` adds T0 and T3 - T0 to each row. */
  layout?: "classic" | "1.0.7";
  /** In place of the headers' earthquake. */
  quake?: Quake & { bodyWaveMagnitude?: number };
}

const WEIGHTING_LINES = {
  nowe: "No weighting of equations.",
  lnco: "LAPACK solution with weighting by corr. coef.",
  lnre: "LAPACK solution with weighting by residuals.",
};

const field = (value: number, width: number, decimals: number): string =>
  fixed(value, decimals).padStart(width);

/** A name as one field of one line. */
const word = (text: string): string => text.replace(/[\s\p{Cc}]/gu, "_");

/** `YYYYMMDD.HHMMSScc.mcp` for P. */
export function mcccFileName(measurement: Measurement, quake = measurement.gather.quake): string {
  return `${quake.name}.mc${measurement.setup.phase.toLowerCase()}`.replace(/^\.|[^\w.+-]/g, "_");
}

export function formatMcccFile(
  measurement: Measurement,
  options: McccFileOptions = {},
  arrivals: readonly Arrival[] = arrivalRows(measurement),
): string {
  const { gather, setup, decisions } = measurement;
  const { mccc } = measurement.results();
  if (!mccc) throw new AimbatError("there is no MCCC result to write.\nRun MCCC first.");
  const kept = keptIndices(mccc);
  const extended = options.layout === "1.0.7";
  const quake = options.quake ?? gather.quake;

  const rows = kept.map((i) => {
    const { relative_s, mccc_std_s, cc_mean, cc_std, polarity, file, t0, residual_s } = arrivals[i];
    const numbers = [relative_s, mccc_std_s, cc_mean, cc_std].map((value) => field(value!, 9, 4));
    const row = ` ${word(gather.traces[i].name).padEnd(9)} ${numbers.join(" ")} ` +
      `${field(polarity < 0 ? 1 : 0, 4, 0)}  ${word(file)} `;
    return extended ? `${row} ${field(t0 ?? NaN, 9, 4)}  ${field(residual_s ?? NaN, 9, 4)}` : row;
  });
  const [start, end] = mccc.window;
  const taper = taperLength(mccc.window, decisions.get("taper").width);
  const meanArrival = mean(kept.map((i) => mccc.picks[i]! + gather.traces[i].clock));
  const coefficient = mean(kept.map((i) => arrivals[i].cc_mean!));
  // The origin stands where the original puts the time of the run, so that a rerun gives the same bytes.
  const origin = new Date(quake.origin ?? gather.zero ?? 0);

  return [
    `MCCC processed: unknown event at: ${origin.toUTCString().replace("GMT", "UTC")} `,
    "station, mccc delay,    std,    cc coeff,  cc std,   pol   " +
    (extended ? ", t0_times  , delay_times" : ""),
    ...rows,
    `Mean_arrival_time:  ${field(meanArrival, 9, 4)} `,
    `${WEIGHTING_LINES[decisions.get("weights")]} `,
    `Window: ${field(end - start - taper, 6, 2)}   Inset: ${field(-start - taper / 2, 6, 2)}  ` +
    `Shift: ${field(mccc.maxLag, 6, 2)} `,
    `Variance: ${field(mccc.residualRms, 7, 5)}   Coefficient: ${field(coefficient, 7, 5)}  ` +
    `Sample rate: ${field(1 / setup.delta, 8, 3)} `,
    `Taper: ${field(taper, 6, 2)} `,
    `Phase: ${setup.phase.padEnd(8)} `,
    catalogueLine(origin, quake),
    "",
  ].join("\n");
}

function catalogueLine(origin: Date, quake: NonNullable<McccFileOptions["quake"]>): string {
  return [
    "PDE   ",
    field(origin.getUTCFullYear(), 4, 0),
    field(origin.getUTCMonth() + 1, 2, 0),
    field(origin.getUTCDate(), 2, 0),
    field(origin.getUTCHours(), 2, 0),
    field(origin.getUTCMinutes(), 2, 0),
    field(origin.getUTCSeconds() + Math.floor(origin.getUTCMilliseconds() / 10) / 100, 5, 2),
    field(quake.latitude ?? 0, 9, 3),
    field(quake.longitude ?? 0, 9, 3),
    field(quake.depthKm ?? 0, 6, 1),
    field(quake.bodyWaveMagnitude ?? 0, 4, 1),
    field(quake.magnitude ?? 0, 4, 1),
    "",
  ].join(" ");
}
