/** Starts the command on Deno from Node.js. It needs no install script, and writes nothing here. */
const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const { dirname, join } = require("node:path");
const process = require("node:process");

const ROOT = dirname(__dirname);
const WINDOWS = process.platform === "win32";

/**
 * The Deno that npm installed with this package, else the one on the PATH. Its package's own
 * launcher passes on no signals. It is an optional dependency because Deno itself ignores those.
 */
function denoProgram() {
  const target = `${process.platform}-${process.arch}${
    process.platform === "linux" ? "-glibc" : ""
  }`;
  try {
    const paths = [dirname(require.resolve("deno/package.json"))];
    return require.resolve(`@deno/${target}/${WINDOWS ? "deno.exe" : "deno"}`, { paths });
  } catch {
    return "deno";
  }
}

/** `command` goes before the user's arguments. */
module.exports = function launch(...command) {
  const program = denoProgram();
  const deno = spawn(program, [
    ...["run", "-A", "--config", join(ROOT, "deno.json"), join(ROOT, "src", "cli", "main.ts")],
    ...command,
    ...process.argv.slice(2),
  ], { stdio: "inherit", env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" } });

  // On Windows the console tells Deno itself, and `kill` would leave it no time to save.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => WINDOWS || deno.kill(signal));
  }
  deno.on("error", ({ code }) => {
    console.error(
      `error: cannot start ${program} (${code}).\n` +
        "       Install again with npm's --include=optional, or put Deno 2.9 on your PATH.",
    );
    process.exitCode = 1;
  });
  deno.on("exit", (code, signal) => {
    process.exitCode = code ?? 128 + constants.signals[signal];
    if (!signal) return;
    // A shell leaves its loop only if the program died of the signal.
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
};
