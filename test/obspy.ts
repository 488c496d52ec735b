/** Runs ObsPy, as a second opinion. */
import assert from "node:assert/strict";

export function python(code, ...args) {
  const { success, stdout, stderr } = new Deno.Command("python3", { args: ["-c", code, ...args] })
    .outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

export function hasObspy() {
  try {
    return python("import importlib.util as u; print(bool(u.find_spec('obspy')))").includes("True");
  } catch {
    return false;
  }
}
