/** What to call each trace of an event in a table or a figure. */
import type { Codes } from "./trace.ts";

type Named = Codes & { readonly file: string };

/** `NET.STA`, or the station alone where it has no network. */
export const stationName = ({ network, station }: Pick<Codes, "network" | "station">): string =>
  [network, station].filter(Boolean).join(".");

/**
 * A trace's station, or its file where that has no name. Traces of one station add only what tells
 * them apart, so that the label stays short: the location, the channel, or else the file.
 */
export function labelsOf(traces: readonly Named[]): string[] {
  const labels = traces.map((trace) => trace.station ? stationName(trace) : trace.file);
  for (const part of ["location", "channel", "file"] as const) {
    if (new Set(labels).size === labels.length) break;
    for (const alike of Map.groupBy(labels.keys(), (i) => labels[i]).values()) {
      if (alike.every((i) => traces[i][part] === traces[alike[0]][part])) continue;
      for (const i of alike) labels[i] += ` ${traces[i][part] || "--"}`;
    }
  }
  return labels;
}
