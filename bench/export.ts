/**
 * `aimbat export` of a long table beside plainly reading it and writing as many bytes, for
 * docs/method/validation.md. It needs Linux and GNU time. Usage: export.ts [rows]
 */
import { join } from "node:path";
import { Random } from "../example/random.ts";
import { measure } from "../mod.ts";
import { ARRIVAL_COLUMNS } from "../src/formats/tables/arrivals-csv.ts";
import { formatHeading, formatRows } from "../src/formats/tables/columns.ts";
import { median } from "../src/signal/vectors.ts";
import { writeArray } from "./arrays.ts";
import { AIMBAT, onOneCore, row, type Run } from "./commands.ts";

const ROWS = Number(Deno.args[0] ?? 1e6);
const [TRACES, ROUNDS] = [160, 3];

/** Its arguments are the table, the file to write, its bytes, and how far to take the table apart. */
const PLAIN = `
const [table, path, bytes, depth] = Deno.args;
const [input, output] = [Deno.openSync(table), Deno.createSync(path)];
const [block, decoder] = [new Uint8Array(1 << 16), new TextDecoder()];
let [rest, cells] = ["", 0];
for (let count; (count = input.readSync(block)) !== null;) {
  if (depth === "bytes") continue;
  const lines = (rest + decoder.decode(block.subarray(0, count))).split("\\n");
  rest = lines.pop();
  for (const line of lines) cells += line.split(",").length;
}
for (let left = Number(bytes); left > 0;) left -= output.writeSync(block.subarray(0, left));
`;

const work = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
const [table, out] = [join(work, "arrivals.csv"), join(work, "out")];

/** The Fiji event's rows under ever new names, each time with other residuals. */
async function writeTable(): Promise<void> {
  const event = await measure(writeArray(join(work, "fiji"), TRACES), { auto: true });
  const [arrivals, random] = [event.arrivals(), new Random(1)];
  Deno.writeTextFileSync(table, formatHeading(ARRIVAL_COLUMNS));
  for (let n = 0; n < ROWS / TRACES; n++) {
    const rows = arrivals.map((arrival) => ({
      ...arrival,
      event: `event.${n}`,
      residual_s: arrival.residual_s && arrival.residual_s + random.normal(0.1),
    }));
    Deno.writeTextFileSync(table, formatRows(ARRIVAL_COLUMNS, rows), { append: true });
  }
}

function countBytes(path: string): number {
  const { isFile, size } = Deno.statSync(path);
  if (isFile) return size;
  return [...Deno.readDirSync(path)].reduce(
    (sum, { name }) => sum + countBytes(join(path, name)),
    0,
  );
}

function timeRound(format: string): { ours: Run; bytes: number; copying: Run; splitting: Run } {
  const picks = join(out, "picks");
  const ours = onOneCore([...AIMBAT, "export", table, "--format", format, "-o", picks], out);
  const bytes = countBytes(picks);
  const [copying, splitting] = ["bytes", "cells"].map((depth) =>
    onOneCore([Deno.execPath(), "eval", PLAIN, table, join(work, "plain"), `${bytes}`, depth], out)
  );
  return { ours, bytes, copying, splitting };
}

try {
  await writeTable();
  console.log(`${ROWS} rows, ${(countBytes(table) / 1e6).toFixed(0)} MB\n`);
  console.log(row("format", "written", "CPU time", "over bytes", "over cells", "memory"));
  console.log(row(...Array(6).fill("---")));
  for (const format of ["csv", "quakeml", "fmtomo"]) {
    const rounds = Array.from({ length: ROUNDS }, () => timeRound(format));
    const ratios = (["copying", "splitting"] as const).map((plain) =>
      median(rounds.map((round) => round.ours.cpuSeconds / round[plain].cpuSeconds)).toFixed(1)
    );
    console.log(row(
      format,
      `${(rounds[0].bytes / 1e6).toFixed(0)} MB`,
      `${median(rounds.map(({ ours }) => ours.cpuSeconds)).toFixed(1)} s`,
      ...ratios,
      `${Math.max(...rounds.map(({ ours }) => ours.mebibytes)).toFixed(0)} MiB`,
    ));
  }
} finally {
  Deno.removeSync(work, { recursive: true });
}
