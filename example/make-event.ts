/** Writes a synthetic event: SAC files, their true arrivals, and a note on what they are. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { AimbatError, messageOf, UsageError } from "../src/errors.ts";
import { writeSac } from "../src/formats/sac/sac.ts";
import { type Kind, KINDS, NOTICE } from "./kinds.ts";
import { syntheticEvent } from "./synthetic-event.ts";

const USAGE = "Usage: make-event.ts FOLDER [--seed N] [--stations N] " +
  `[--kind ${Object.keys(KINDS).join("|")}]`;

function parse(args: string[]) {
  try {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        seed: { type: "string", default: "1" },
        stations: { type: "string", default: "60" },
        kind: { type: "string", default: "clean-p" },
      },
    });
    if (positionals.length !== 1) throw new Error("name one folder.");
    const [seed, stations] = [Number(values.seed), Number(values.stations)];
    return { folder: positionals[0], seed, stations, kind: values.kind as Kind };
  } catch (error) {
    throw new UsageError(`${messageOf(error)}\n${USAGE}`);
  }
}

/** Files of another event would be measured along with this one, or be lost under its names. */
function checkFolder(folder: string, files: Set<string>): void {
  const present = [...Deno.readDirSync(folder)]
    .filter((entry) => entry.isFile && !entry.name.startsWith(".")).map((entry) => entry.name);
  const ours = present.includes("README.txt") &&
    Deno.readTextFileSync(join(folder, "README.txt")).startsWith(NOTICE);
  const stranger = present.find((name) => !ours || (name.startsWith("XX.") && !files.has(name)));
  if (stranger !== undefined) {
    throw new AimbatError(
      `${folder} holds ${stranger}, which is not of this event.\nEmpty it, or name a new folder.`,
    );
  }
}

function makeEvent(args: string[]): void {
  const { folder, seed, stations, kind } = parse(args);
  const { traces, truth } = syntheticEvent({ seed, stations, kind });
  Deno.mkdirSync(folder, { recursive: true });
  checkFolder(folder, new Set(traces.map((trace) => trace.file)));

  Deno.writeTextFileSync(
    join(folder, "README.txt"),
    `${NOTICE}

Made by example/make-event.ts --seed ${seed} --stations ${stations} --kind ${kind}

T0 in each SAC file is the predicted arrival. truth.csv gives the true onset, in seconds
after the origin, and each station's role: good, reversed (wrong polarity) or dead (flat).
`,
  );
  for (const trace of traces) Deno.writeFileSync(join(folder, trace.file), writeSac(trace));
  const rows = truth.map(({ station, role, arrival }) =>
    `${station},${role},${arrival.toFixed(5)}\n`
  );
  Deno.writeTextFileSync(join(folder, "truth.csv"), `station,role,arrival\n${rows.join("")}`);
  console.log(`Wrote a synthetic event with ${traces.length} stations to ${folder}`);
}

if (import.meta.main) {
  try {
    makeEvent(Deno.args);
  } catch (error) {
    console.error(`error: ${messageOf(error).replaceAll("\n", "\n       ")}`);
    Deno.exit(error instanceof UsageError ? 2 : 1);
  }
}
