import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { AimbatError } from "../../errors.ts";
import { quoted } from "../../formats/shell.ts";
import { makeFolder, readBytes, statOf, writeFiles } from "../../io/disk.ts";
import type { Command } from "../flags/flags.ts";
import { note, print } from "../messages.ts";

const SCRIPTS = "sac2pkl iccs mccc ttpick sacppk sacplot sacp1 sacp2 sacprs sacpaz sacpbaz"
  .split(" ");

/** A file with this line is ours to replace. */
const MARK = "# Written by aimbat link.";

/** The words that start this same program from any folder. */
function thisProgram(): string[] {
  if (Deno.build.standalone) return [Deno.execPath()];
  const config = new URL("../../../deno.json", import.meta.url);
  const flags = config.protocol === "file:" && statOf(fileURLToPath(config))
    ? ["--config", fileURLToPath(config)]
    : [];
  return [Deno.execPath(), "run", "-A", ...flags, Deno.mainModule];
}

function isForeign(path: string): boolean {
  const info = statOf(path);
  if (!info) return false;
  return !info.isFile || !new TextDecoder().decode(readBytes(path).subarray(0, 80)).includes(MARK);
}

export const command: Command = {
  description: "Writes launchers under AIMBAT's names, such as iccs.py and aimbat-iccs, so that\n" +
    "old shell scripts run unchanged. They need a POSIX shell, and replace no other program.",
  example: "aimbat link ~/.local/bin",
  operands: ["DIR", "a folder on your PATH"],
  flags: {},
  run({ operands: [folder] }) {
    const program = thisProgram().map(quoted).join(" ");
    const launchers = SCRIPTS.flatMap((script) =>
      [`${script}.py`, `aimbat-${script}`].map((name): [string, string] => [
        join(folder, name),
        `#!/bin/sh\n${MARK}\nexec ${program} ${script} "$@"\n`,
      ])
    );
    const foreign = launchers.find(([path]) => isForeign(path));
    if (foreign) {
      throw new AimbatError(
        `${foreign[0]} is another program, so nothing was written.\n` +
          "Give another folder, and put it before this one on your PATH.",
      );
    }
    makeFolder(folder);
    writeFiles(launchers);
    if (Deno.build.os !== "windows") launchers.forEach(([path]) => Deno.chmodSync(path, 0o755));
    print(`Wrote ${launchers.length} launchers in ${folder}.`);
    const searched = (Deno.env.get("PATH") ?? "").split(":").map((path) => resolve(path));
    if (!searched.includes(resolve(folder))) {
      note(`it is not on your PATH. Add it:\nexport PATH=${quoted(resolve(folder))}:"$PATH"`);
    }
  },
};
