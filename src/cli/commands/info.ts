import type { Input } from "../../formats/input-files.ts";
import { HEADER_NAMES } from "../../formats/sac/layout.ts";
import { changed, numberHeader } from "../../gather/headers.ts";
import { quakeOf } from "../../gather/quake.ts";
import { channelId, codesOf, type Seismogram } from "../../gather/trace.ts";
import { readInput } from "../../io/input.ts";
import { type HeaderUse, isSelectedIn } from "../../measurement/recipe/input-decisions.ts";
import { arrivalRows } from "../../measurement/table/arrivals.ts";
import { measuredHeaders } from "../../measurement/table/measured-headers.ts";
import { sum } from "../../signal/vectors.ts";
import { commandConfig } from "../configuration.ts";
import { type Command, INPUT } from "../flags/flags.ts";
import { print, printRaw, warn } from "../messages.ts";

export const command: Command = {
  description: "Lists the traces as they are stored, without resampling.",
  example: "aimbat info data --json",
  operands: INPUT,
  flags: { json: { help: "every header, as a JSON list with an object per trace" } },
  run(args) {
    const input = readInput(args.operands, warn);
    const { use } = input.kind === "archive" ? input.measurement : commandConfig();
    const traces = tracesIn(input);
    if (args.on("json")) printRaw(asJson(traces));
    else print(asTable(traces, use));
  },
};

type ListedSeismogram = Seismogram & { selected: boolean };

function tracesIn(input: Input): ListedSeismogram[] {
  if (input.kind !== "archive") {
    return input.seismograms.map((s) => ({
      ...s,
      selected: isSelectedIn(s.headers, commandConfig().use),
    }));
  }
  const { measurement } = input;
  const [changes, arrivals] = [measuredHeaders(measurement), arrivalRows(measurement)];
  return measurement.gather.traces.map(({ file, samples, headers }, i) => ({
    file,
    samples,
    headers: changed(headers, changes[i]),
    selected: arrivals[i].selected,
  }));
}

function asJson(traces: ListedSeismogram[]): string {
  const objects = traces.map(({ file, headers, samples, selected }) => {
    const values = Object.fromEntries(HEADER_NAMES.map((name) => [name, headers[name] ?? null]));
    // The depth is in km, as in every other output, also where the file has metres.
    const evdp = quakeOf(headers).depthKm ?? null;
    return { file, ...values, evdp, npts: samples.length, selected, sum: sum(samples) };
  });
  return `[\n${objects.map((object) => JSON.stringify(object)).join(",\n")}\n]`;
}

function asTable(traces: ListedSeismogram[], use: HeaderUse): string {
  const times = ["b", ...use.picks];
  const rows = [
    ["file", "trace", "event", "npts", "delta", ...times, "selected"],
    ...traces.map(({ file, headers, samples, selected }) => [
      file,
      channelId(codesOf(headers)),
      quakeOf(headers).name,
      String(samples.length),
      String(Number(numberHeader(headers, "delta")?.toPrecision(6))),
      ...times.map((name) => numberHeader(headers, name)?.toFixed(3) ?? "-"),
      selected ? "yes" : "no",
    ]),
  ];
  const widths = rows[0].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), 0)
  );
  const pad = (cell: string, i: number): string => cell.padEnd(widths[i]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
