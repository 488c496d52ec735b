import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { pickerPage } from "../../src/hosts/page.ts";
import { servePicker } from "../../src/hosts/server.ts";
import { startWorker } from "../../src/hosts/worker.ts";
import { setting } from "../../src/measurement/recipe/actions.ts";
import { FEWEST_FOR_WORKER, PickerSession } from "../../src/picker/session.ts";
import { pickerIn, testNeeding, withPage } from "../browser.ts";
import { inFolder, writeTraces } from "../command.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";
import { smallTraces } from "../measurement/events.ts";
import { BROWSER } from "./events.ts";

const TRACES = smallTraces({ stations: FEWEST_FOR_WORKER });
const largeEvent = async () => unwrapMeasurement(await open(TRACES));
const sessionOn = (measurement) => new PickerSession(measurement, {}, { save: () => "" });
const outcomeOf = ({ state: { actions, results, status }, error }) => (
  { actions, results, status, error }
);

/** The next job that is sent to a worker never arrives, so it lasts until it is cancelled. */
function holdNextJob() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    if (message.through) Worker.prototype.postMessage = postMessage;
    else postMessage.call(this, message, ...rest);
  };
}

async function cancelsAndGoesOn({ root, idle, press, message }) {
  const button = (name) => root.getByRole("button", { name, exact: true });
  const steps = () =>
    root.locator("[data-step]").evaluateAll((all) => all.map((s) => s.dataset.status).join(" "));
  await idle();
  const before = await steps();
  await button("Auto").click();
  await root.getByRole("progressbar").waitFor();
  await button("Sync").click();
  await button("Next").click();
  await root.getByText(/^2 \/ \d+$/).waitFor();
  await press("Cancel");
  assert.equal(await message(), "Cancelled. Nothing has changed.");
  assert.equal(await steps(), before);
  assert.equal(await button("Cancel").count(), 0);

  // Only a worker that runs names a stage.
  await root.evaluate((picker) =>
    new MutationObserver(() => {
      if (picker.querySelector(".aimbat-progress span")?.textContent) picker.dataset.named = "yes";
    }).observe(picker, { childList: true, characterData: true, subtree: true })
  );
  await press("Auto");
  assert.equal(await steps(), "done done done done");
  assert.equal(await root.getAttribute("data-named"), "yes");
}

Deno.test("a worker gives the direct path's results and errors", async () => {
  const [direct, session] = [sessionOn(await largeEvent()), sessionOn(await largeEvent())];
  const out = { set: "selected", trace: direct.measurement.gather.traces[1].id, value: false };
  try {
    for (
      const request of [
        { type: "auto" },
        { type: "act", changes: [out], through: "refine" },
        { type: "act", changes: setting({ window: [0, 0.1] }), through: "align" },
        { type: "act", changes: [], through: "mccc" },
      ]
    ) {
      let told = 0;
      const reply = await session.perform(request, startWorker, () => told++);
      assert.ok(told > 0);
      assert.deepEqual(outcomeOf(reply), outcomeOf(direct.handle(request)));
    }
  } finally {
    session.stop();
  }
});

Deno.test("a decision made while the worker runs is in the result", async () => {
  const [direct, session] = [sessionOn(await largeEvent()), sessionOn(await largeEvent())];
  const trace = direct.measurement.gather.traces[1].id;
  const click = { type: "act", changes: [{ set: "selected", trace, value: false }] };
  const step = { type: "act", changes: setting({ window: [-4, 4] }), through: "align" };
  const running = session.perform(step, startWorker);
  for (const one of [direct, session]) one.handle(click);
  assert.deepEqual(outcomeOf(await running), outcomeOf(direct.handle(step)));
  session.stop();
});

Deno.test("a small event starts no worker", async () => {
  const session = sessionOn(unwrapMeasurement(await open(smallTraces())));
  const reply = await session.perform({ type: "auto" }, () => assert.fail("a worker was started"));
  assert.equal(reply.state.status.mccc, "done");
});

testNeeding(
  BROWSER,
  "a long step is cancelled in the one-file page",
  inFolder(async (at) => {
    Deno.writeTextFileSync(at("page.html"), await pickerPage(await largeEvent(), {}));
    await withPage(async (page) => {
      await page.addInitScript(holdNextJob);
      await page.goto(pathToFileURL(at("page.html")).href);
      await cancelsAndGoesOn(pickerIn(page.locator(".aimbat")));
    }, { offline: true });
  }),
);

testNeeding(BROWSER, "a long step is cancelled in ttpick", async () => {
  const server = await servePicker(sessionOn(await largeEvent()), "AIMBAT");
  holdNextJob();
  await withPage(async (page) => {
    await page.goto(server.url);
    await cancelsAndGoesOn(pickerIn(page.locator(".aimbat")));
  }).finally(server.close);
});

testNeeding(
  { ...BROWSER, JupyterLab: JUPYTER },
  "a long step is cancelled in JupyterLab",
  inFolder((at) => {
    const cell = `import { open, picker } from ${moduleAt("mod.ts")};
    (${holdNextJob})();
    await picker(await open(${JSON.stringify(writeTraces(at("data"), TRACES))}));`;
    return withLab([cell], async (lab) => {
      await lab.run(0);
      await cancelsAndGoesOn(await lab.picker(0));
    });
  }),
);
