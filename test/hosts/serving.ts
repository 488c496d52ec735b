import assert from "node:assert/strict";
import { BARE_ENV, commandLine } from "../command.ts";

/** Runs `body` while the command serves. `env` is added to this process's variables. */
export async function serving(args, body, env = BARE_ENV) {
  const child = new Deno.Command(Deno.execPath(), {
    args: commandLine(...args, "--no-open"),
    env,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const stderr = new Response(child.stderr).text();
  try {
    const { value } = await child.stdout.getReader().read();
    if (!value) assert.fail(await stderr);
    const url = new URL(new TextDecoder().decode(value).split("\n")[0]);
    const at = (path) => new URL(path + url.search, url);
    const state = async () => (await fetch(at("/state"))).json();
    const send = async (body) =>
      (await fetch(at("/request"), { method: "POST", body: JSON.stringify(body) })).json();
    return await body({ url, at, state, send, child, stderr });
  } finally {
    try {
      child.kill("SIGKILL");
    } catch { /* It has ended. */ }
    await child.status;
  }
}
