/** Writes the synthetic study: a folder of SAC files for each event. */
import { messageOf } from "../src/errors.ts";
import { writeSyntheticStudy } from "./synthetic-study.ts";

if (Deno.args.length !== 1 || Deno.args[0].startsWith("-")) {
  console.error("Usage: make-study.ts FOLDER");
  Deno.exit(2);
}
try {
  const { events, stations } = writeSyntheticStudy(Deno.args[0]);
  console.log(
    `Wrote a synthetic study of ${events.length} events on ${stations.length} stations to ${
      Deno.args[0]
    }`,
  );
} catch (error) {
  console.error(`error: ${messageOf(error).replaceAll("\n", "\n       ")}`);
  Deno.exit(1);
}
