/**
 * Measures FOLDER with ONSET and saves into it. With CALL:N, it dies at that call of Deno's. With
 * CALL:N:pause, it prints a line there and waits for its input to end.
 */
import { InputSaver } from "../../src/export/write-back/input.ts";
import { measurementOf } from "../../src/formats/input-files.ts";
import { readInput } from "../../src/io/input.ts";
import { authored, setting } from "../../src/measurement/recipe/actions.ts";

const [folder, onset, killAt] = Deno.args;
const input = readInput([folder], () => {});
const measurement = measurementOf(input, { choice: {} }, () => {});
const steps = { align: "run", sync: "run", refine: "run", mccc: "run" };
const settings = { window: [-5, 5], onset: Number(onset), fineWindow: [-1, 3], ...steps };
measurement.apply(authored("person", setting(settings)), "mccc");

if (killAt) {
  const [call, number, pauses] = killAt.split(":");
  const real = Deno[call];
  let calls = 0;
  Deno[call] = (...args) => {
    if (++calls === Number(number)) {
      if (!pauses) Deno.kill(Deno.pid, "SIGKILL");
      console.log("paused");
      Deno.stdin.readSync(new Uint8Array(1));
    }
    return real(...args);
  };
}
new InputSaver(input, measurement).save();
