/** Whether instruments that were left in the records differ enough to bias the times. */
import { type Complex, divide } from "../signal/deconvolve.ts";
import { abridged } from "../abridged.ts";
import { evaluateResponse, hasPoles } from "./response.ts";
import type { PreparedStation } from "./station.ts";

/** Hz: typical of teleseismic S and P. */
const FREQUENCIES = [0.05, 1];
/** The part of a period by which two instruments may differ unremarked. */
const TOLERATED = 0.01;

export function mixtureWarnings(prepared: PreparedStation[]): string[] {
  const kinds = [...Map.groupBy(prepared, kindOf)];
  const remedy = "Remove the full response from all, or keep to one kind of instrument.";
  const left = prepared.filter(({ removal }) => removal.removed !== "full");
  if (left.length === 0) return [];
  if (left.length === prepared.length && left.every(({ used }) => hasPoles(used[0]))) {
    const spreads = FREQUENCIES.flatMap((frequency) => spreadAt(frequency, left));
    if (spreads.length > 0) {
      return [`unlike instruments bias the times: ${spreads.join("; ")}.\n${remedy}`];
    }
    if (new Set(left.map(({ used }) => used[0].response?.inputUnits?.toUpperCase())).size === 1) {
      return [];
    }
  }
  if (kinds.length === 1) return [];
  const lines = kinds.map(([kind, members]) =>
    `${kind}: ${abridged(members.map(({ station }) => station), 6)}`
  );
  return [["a mixture of instruments may bias the times.", ...lines, remedy].join("\n")];
}

/** What can be told without poles and zeros: SEED's letters, and the sensor's name. */
function kindOf({ removal, used: [{ channel, sensor }] }: PreparedStation): string {
  if (removal.removed === "full") return "full response removed";
  const kind = /^.[NG]/.test(channel)
    ? "accelerometer"
    : /^[ESDG]/.test(channel)
    ? "short-period sensor"
    : "broadband sensor";
  return `${kind}${sensor ? ` (${sensor})` : ""} with its phase response left in`;
}

function spreadAt(frequency: number, prepared: PreparedStation[]): string[] {
  const sampled = prepared.filter(({ seismogram }) => frequency < 0.4 / +seismogram.headers.delta!);
  const responses = sampled.map(({ used }): Complex => {
    const { re, im } = evaluateResponse(used[0], frequency, 1);
    return [re[0], im[0]];
  });
  // In periods, against the first. A reversed polarity is no delay, hence the arctangent of a ratio.
  const leads = responses.map((response) => {
    const [re, im] = divide(response, responses[0]);
    return Math.atan(im / re) / (2 * Math.PI);
  });
  const [most, least] = [Math.max(...leads), Math.min(...leads)];
  if (!(most - least > TOLERATED)) return [];
  const [early, late] = [most, least].map((lead) => sampled[leads.indexOf(lead)].station);
  return [
    `at ${frequency} Hz ${early} leads ${late} by ${((most - least) / frequency).toFixed(2)} s`,
  ];
}
