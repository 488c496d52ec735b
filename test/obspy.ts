/** Runs ObsPy, as a second opinion. */
import assert from "node:assert/strict";
import { PYTHON_ENV } from "../tools/python.ts";
import { working } from "./needs.ts";

export function python(code, ...args) {
  const { success, stdout, stderr } = new Deno.Command("python3", {
    args: ["-c", code, ...args],
    env: PYTHON_ENV,
  })
    .outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

const hasModule = (name) => Boolean(working(["python3"], ["-c", `import ${name}`]));
let [obspy, numpy] = [];

export const hasObspy = () => obspy ??= hasModule("obspy");
export const hasNumpy = () => numpy ??= hasModule("bz2, numpy");
