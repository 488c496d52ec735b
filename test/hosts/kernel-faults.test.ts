/** Each of these fails when Deno no longer has a fault, so that its workaround can go. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { testNeeding, working } from "../needs.ts";

const PYTHON = working(["python", "python3"], ["-c", "import jupyter_client"]);
const SCRIPT = fileURLToPath(new URL("kernel-faults.py", import.meta.url));

const FAULTS = [
  ["late_output", "gives a cell's output to a later cell", "late-output.ts"],
  ["interrupt", "hangs when a waiting cell is interrupted", "kernel-launcher.ts"],
  ["widget_calls", "has no way to take a widget's messages", "widget-calls.ts"],
];

for (const [fault, does, workaround] of FAULTS) {
  testNeeding({ JupyterLab: PYTHON }, `Deno's own kernel still ${does}`, async () => {
    const { success, stdout, stderr } = await new Deno.Command(PYTHON, {
      args: [SCRIPT, Deno.execPath(), fault],
    }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
    assert.equal(
      new TextDecoder().decode(stdout).trim(),
      "True",
      `Deno ${Deno.version.deno} may not need src/hosts/jupyter/workarounds/${workaround}.`,
    );
  });
}
