import { UsageError } from "../errors.ts";
import { type PickName, PICKS } from "./recipe/settings.ts";
import type { View } from "./view.ts";

/** The manual's keys. Any SAC header is a key too. A trailing "-" reverses the order. */
export const SORT_KEYS: Record<string, string> = {
  i: "file order",
  0: "mean quality",
  1: "CCC",
  2: "SNR",
  3: "COH",
  t: "pick less T0",
  dist: "distance",
  az: "azimuth",
  baz: "back-azimuth",
  kstnm: "station",
};

/** Of CCC, SNR and COH in the key `0`. */
export type QualityWeights = readonly [number, number, number];

type SortValue = number | string | undefined;

function sortValue(view: View, key: string, weights: QualityWeights): (index: number) => SortValue {
  const { traces } = view;
  const factors = (i: number): (number | undefined)[] => {
    const quality = view.quality(i);
    return [quality?.ccc, quality?.snr ?? undefined, quality?.coh];
  };
  if (key === "i") return (i) => traces[i].order;
  if (key === "0") {
    return (i) =>
      view.quality(i) && weights.reduce((sum, w, k) => sum + w * (factors(i)[k] ?? 0), 0);
  }
  if (/^[123]$/.test(key)) return (i) => factors(i)[Number(key) - 1];
  if (key === "t") return (i) => view.residual(i);
  if (key === "dist" || key === "gcarc") return (i) => traces[i].distanceDeg;
  if (key === "az") return (i) => traces[i].azimuthDeg;
  if (key === "baz") return (i) => traces[i].backazimuthDeg;
  if (PICKS.includes(key as PickName)) return (i) => view.pick(i, key as PickName);
  if (!traces.some(({ headers }) => Object.hasOwn(headers, key))) {
    throw new UsageError(
      `cannot sort by "${key}": no trace has that header.\n` +
        `Use ${Object.keys(SORT_KEYS).join(", ")} or another SAC header, with "-" to reverse.`,
    );
  }
  return (i) => {
    const value = traces[i].headers[key];
    return typeof value === "boolean" ? Number(value) : value;
  };
}

/** The indices of all traces, in order. Those without a value come last in either direction. */
export function sortTraces(view: View, key: string, weights: QualityWeights = [1, 1, 1]): number[] {
  const direction = key.endsWith("-") ? -1 : 1;
  const indices = [...view.traces.keys()];
  const values = indices.map(sortValue(view, key.replace(/[-+]$/, "").toLowerCase(), weights));
  return indices.sort((i, j) => {
    const [a, b] = [values[i], values[j]];
    if (a === undefined || b === undefined) {
      return Number(a === undefined) - Number(b === undefined);
    }
    return direction * (a < b ? -1 : a > b ? 1 : 0);
  });
}
