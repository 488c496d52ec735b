import assert from "node:assert/strict";
import { open } from "../../mod.ts";
import { notebookSession } from "../../src/api/picker.ts";
import { checksum, chunkName, splitIntoChunks } from "../../src/picker/jupyter-wire.ts";
import { packFirstScreen, packOpening } from "../../src/picker/opening.ts";
import { JupyterHost } from "../../widgets/hosts/jupyter-host.ts";
import { pulses } from "../pulses.ts";

/** A widget's model that holds an event of several chunks, and the function that sends its traces. */
async function modelWith(kernel, firstScreen = false) {
  const session = notebookSession(await open(pulses([0, 0.2, -0.3, 0.1, 0.4], { end: 2000 })));
  const [values, listeners] = [{ picker: "p" }, {}];
  function put(parcel, bytes) {
    const chunks = splitIntoChunks(bytes);
    chunks.forEach((chunk, i) => values[chunkName(parcel, i)] = chunk.toBase64());
    values[parcel] = { bytes: bytes.length, checksums: chunks.map(checksum) };
    listeners[`change:${parcel}`]?.();
  }
  const sendTraces = () => put("opening", packOpening(session.opening));
  put("state", new TextEncoder().encode(JSON.stringify(session.state())));
  if (firstScreen) put("opening", packFirstScreen(session.measurement, {}));
  else sendTraces();
  const model = {
    get: (name) => values[name],
    on: (name, listener) => listeners[name] = listener,
    widget_manager: { kernel },
  };
  return { model, values, sendTraces, session, put };
}

Deno.test("a corrupt chunk is asked for again, and never shown", async () => {
  const asked = [];
  const { model, values, sendTraces, session } = await modelWith({
    statusChanged: { connect() {} },
    disposed: { connect() {} },
    requestExecute({ code }) {
      asked.push(code);
      return {
        done: Promise.resolve().then(sendTraces).then(() => ({ content: { status: "ok" } })),
      };
    },
  });
  const chunk = Uint8Array.fromBase64(values.opening_1);
  chunk[1001] ^= 1;
  values.opening_1 = chunk.toBase64();
  const { gather } = await new JupyterHost(model).ready;
  assert.equal(asked.length, 1);
  assert.deepEqual(gather.traces[3].samples, session.opening.gather.traces[3].samples);
});

Deno.test("with no way to the kernel, the picker says so and works in the browser", async () => {
  const host = new JupyterHost((await modelWith(undefined)).model);
  await host.ready;
  const { revision, notices } = host.state;
  assert.match(notices[0], /no way to the kernel/);
  const changes = [{ set: "mccc", value: "run" }];
  const { state } = await host.send({ type: "act", changes, through: "mccc" });
  assert.equal(state.status.mccc, "done");
  assert.ok(state.revision > revision);
});

Deno.test("without its kernel, the picker computes only once it has the whole records", async () => {
  let lose;
  const kernel = {
    statusChanged: { connect() {} },
    disposed: { connect: (listener) => lose = listener },
    requestExecute: () => ({ done: new Promise(() => {}) }),
  };
  const { model, put, session } = await modelWith(kernel, true);
  const host = new JupyterHost(model);
  await host.ready;
  const request = { type: "act", changes: [{ set: "mccc", value: "run" }], through: "mccc" };
  const [step, excerpts] = [host.send(request), host.excerpts({ filter: null, traces: [] })];
  lose();
  await assert.rejects(excerpts, /Without the kernel/);
  for (const { error, state } of [await step, await host.send(request)]) {
    assert.match(error, /takes no changes/);
    assert.equal(state.readOnly, error);
    assert.equal(state.status.mccc, "todo");
  }

  put("records", packOpening(session.opening));
  const { state } = await host.send(request);
  assert.equal(state.readOnly, null);
  assert.deepEqual(state.results.mccc, session.handle(request).state.results.mccc);
});
