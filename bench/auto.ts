/** Prints the tables of docs/method/validation.md. Usage: auto.ts [SEEDS] */
import { fileURLToPath } from "node:url";
import { type Kind, KINDS } from "../example/kinds.ts";
import { syntheticEvent } from "../example/synthetic-event.ts";
import { open, type SeismicEvent } from "../mod.ts";
import { statOf } from "../src/io/disk.ts";
import { pooled, readTruth, type Score, scoreOf, type Truth, truthOf } from "./score.ts";

const PUBLIC = fileURLToPath(new URL("../../shared/data/synthetic", import.meta.url));
const SEEDS = Number(Deno.args[0] ?? 30);

function handsFree(event: SeismicEvent, truth: Truth[], kind: Kind): Score {
  event.auto();
  return scoreOf(event.arrivals(), truth, KINDS[kind].pulse.period);
}

async function printTable(
  title: string,
  scoresOf: (kind: Kind) => Promise<Score[]>,
): Promise<void> {
  console.log(`\n${title}\n`);
  console.log(
    "| kind | timed right | wrong kept | rms error | within `uncertainty_s` | with shape | worst onset |",
  );
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const kind of Object.keys(KINDS) as Kind[]) {
    const { right, wrong, rms, covered, coveredWithShape, worstOnset } = pooled(
      await scoresOf(kind),
    );
    const percent = (share: number, decimals: number): string =>
      `${(100 * share).toFixed(decimals)}%`;
    const onset = `${(worstOnset / KINDS[kind].pulse.period).toFixed(2)} period`;
    const cells = [
      kind,
      percent(right, 1),
      percent(wrong, 1),
      `${(1000 * rms).toFixed(1)} ms`,
      percent(covered, 0),
      percent(coveredWithShape, 0),
      onset,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

if (statOf(PUBLIC)) {
  await printTable("The public synthetic events", async (kind) => [
    handsFree(await open(`${PUBLIC}/${kind}/XX.*`), readTruth(`${PUBLIC}/${kind}/truth.csv`), kind),
  ]);
} else console.log("Skipped the public synthetic events: there is no ../shared/data.");

await printTable(`${SEEDS} seeds of the example, of 60 and 20 stations in turn`, async (kind) => {
  const scores = [];
  for (let seed = 101; seed < 101 + SEEDS; seed++) {
    const array = seed % 2
      ? { stations: 60, bad: { reversed: 3, dead: 1, noise: 3, spike: 2, clipped: 1 } }
      : { stations: 20, bad: { reversed: 1, noise: 1, spike: 1 } };
    const made = syntheticEvent({ seed, kind, ...array });
    scores.push(handsFree(await open(made.traces), truthOf(made), kind));
  }
  return scores;
});
