/** Installers are stand-ins on the PATH, which log their calls. JupyterLab is real where needed. */
import assert from "node:assert/strict";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFile } from "../../src/io/disk.ts";
import { aimbat, inFolder } from "../command.ts";
import { JUPYTER } from "../jupyter.ts";
import { onPath, SHELL, testNeeding } from "../needs.ts";

const MAIN = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
const PINS = "jupyterlab==4.6.4 anywidget==0.11.0";
const real = { JupyterLab: JUPYTER };
const shell = { ...SHELL, cp: onPath("cp") };

const start = (at, PATH, args) =>
  new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", MAIN, "lab", ...args],
    env: {
      PATH,
      NO_COLOR: "1",
      XDG_DATA_HOME: at("data"),
      JUPYTER_DATA_DIR: at("jupyter"),
      JUPYTER_CONFIG_DIR: at("config"),
      JUPYTER_PATH: "",
    },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();

async function setUp(at, PATH = at("bin")) {
  const { code, stderr } = await start(at, PATH, ["--setup-only"]).output();
  return { code, stderr: new TextDecoder().decode(stderr) };
}

function script(path, body) {
  writeFile(path, `#!/bin/sh\n${body}\n`);
  Deno.chmodSync(path, 0o755);
}

/** A program that logs its calls, and then fails or leaves a JupyterLab in the data folder. */
function installer(at, name, works = true) {
  const log = (as) => `[ "$1" = --version ] && exit; echo "${as} $*" >> "${at("log")}"`;
  script(at("made/bin/python"), log("venv-python"));
  script(
    at("made/bin/jupyter"),
    `case $1 in
      labextension) printf 'anywidget v0.11.0 enabled\\njupyterlab-manager v5 enabled\\n' >&2;;
      kernelspec) echo '{"kernelspecs": {}}';;
      --data-dir) echo "$JUPYTER_DATA_DIR";;
    esac`,
  );
  const copy = `"${onPath("cp")}" -R "${at("made")}/." "${at("data/aimbat/lab")}"`;
  script(at("bin", name), `${log(name)}\n${works ? copy : "exit 1"}`);
}

const calls = (at) =>
  Deno.readTextFileSync(at("log")).replaceAll(at("data/aimbat/lab"), "DIR").trim().split("\n");
const kernelFile = (at) => at("jupyter/kernels/deno/kernel.json");
const kernelProgram = (at) => JSON.parse(Deno.readTextFileSync(kernelFile(at))).argv[0];

const EXPECTED = {
  conda: [
    `conda create --yes --quiet --prefix DIR --override-channels --channel conda-forge python=3.12 ${PINS}`,
  ],
  uv: ["uv venv DIR", `uv pip install --python DIR ${PINS}`],
  python3: ["python3 -m venv DIR", `venv-python -m pip install --quiet ${PINS}`],
};
for (const [name, expected] of Object.entries(EXPECTED)) {
  testNeeding(
    shell,
    `lab sets up JupyterLab with ${name}, and only once`,
    inFolder(async (at) => {
      installer(at, name);
      for (const _ of [1, 2]) assert.equal((await setUp(at)).code, 0);
      assert.deepEqual(calls(at), expected);
      assert.equal(kernelProgram(at), Deno.execPath());
    }),
  );
}

testNeeding(
  shell,
  "lab passes over a JupyterLab without anywidget, and an installer that fails",
  inFolder(async (at) => {
    script(at("bin/jupyter"), "echo 'jupyterlab-manager v5 enabled'");
    installer(at, "micromamba", false);
    installer(at, "uv");
    assert.equal((await setUp(at)).code, 0);
    assert.deepEqual(calls(at).map((call) => call.split(" ")[0]), ["micromamba", "uv", "uv"]);
  }),
);

testNeeding(
  real,
  "lab updates an installed kernel of this Deno, and keeps what the user set in it",
  inFolder(async (at) => {
    const argv = [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"];
    const theirs = { argv, display_name: "Mine", language: "typescript", env: { TZ: "UTC" } };
    writeFile(kernelFile(at), JSON.stringify(theirs));
    assert.deepEqual(await setUp(at, dirname(real.JupyterLab)), { code: 0, stderr: "" });
    const updated = JSON.parse(Deno.readTextFileSync(kernelFile(at)));
    assert.deepEqual({ ...updated, argv }, { ...theirs, interrupt_mode: "message" });
    assert.ok(updated.argv.includes(at("jupyter/kernels/deno/kernel-launcher.ts")));
  }),
);

Deno.test(
  "with nothing to install with, lab prints the command to run",
  inFolder(async (at) => {
    const { code, stderr } = await setUp(at);
    assert.equal(code, 1);
    assert.ok(stderr.includes(`-m pip install ${PINS}`), stderr);
  }),
);

Deno.test("lab refuses a wrong port or folder", async () => {
  assert.equal((await aimbat("lab", "--port", "70000")).code, 2);
  assert.match((await aimbat("lab", "--folder", MAIN)).stderr, /is not a folder/);
});

testNeeding(
  real,
  "lab serves the notebooks on this Deno, leaves the user's own kernel, and stops when told",
  inFolder(async (at) => {
    const theirs = { argv: ["/another/deno"], display_name: "Mine", language: "typescript" };
    writeFile(kernelFile(at), JSON.stringify(theirs));
    const free = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const { port } = free.addr;
    free.close();

    const lab = start(at, dirname(real.JupyterLab), ["--no-open", "--port", `${port}`]);
    try {
      let [said, token] = ["", undefined];
      const stream = lab.stderr.pipeThrough(new TextDecoderStream());
      for await (const text of stream.values({ preventCancel: true })) {
        said += text;
        token = said.match(/\?token=(\w+)\s/)?.[1];
        if (token) break;
      }
      assert.ok(token, said);
      const get = async (what) =>
        (await fetch(`http://127.0.0.1:${port}/api/${what}?token=${token}`)).json();
      assert.equal((await get("kernelspecs")).kernelspecs.deno.spec.argv[0], Deno.execPath());
      const { content } = await get("contents/notebooks");
      assert.ok(content.some(({ name }) => name === "1-four-steps.ipynb"));
      assert.match((await get("contents/docs/architecture.md")).content, /picker/);
      const settings = await fetch(
        `http://127.0.0.1:${port}/lab/api/settings/@jupyterlab/docmanager-extension:plugin?token=${token}`,
      );
      const { defaultViewers } = (await settings.json()).schema.properties;
      assert.equal(defaultViewers.default.markdown, "Markdown Preview");
      assert.match(said, /runs \/another\/deno.*left as it is/);
      assert.equal(kernelProgram(at), "/another/deno");
    } finally {
      lab.kill();
      await lab.status;
    }
    assert.equal((await lab.status).code, 0);
  }),
);
