import assert from "node:assert/strict";
import { join } from "node:path";
import { exampleStudy } from "../../example/synthetic-study.ts";
import { invert, openStudy } from "../../mod.ts";
import { VelocityImage } from "../../src/api/image.ts";
import { ViewerSession } from "../../src/hosts/jupyter/viewer-session.ts";
import { CHROMIUM, testNeeding } from "../browser.ts";
import { inFolder } from "../command.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";

async function measured(at) {
  const events = exampleStudy(at("events"), { events: 6, stations: 16, rolling: false });
  const study = await openStudy(events, { out: at("results") });
  await study.measure({ auto: true });
  return study;
}

Deno.test(
  "a viewer keeps each image's setting, tells the call that makes it, and spares other files",
  inFolder(async (at) => {
    const study = await measured(at);
    const image = VelocityImage.unwrap(await invert(study));
    const file = at("viewer.json");
    const session = new ViewerSession(image, file);
    const first = await session.state();
    assert.equal(first.setting.smoothing, image.summary.settings.smoothing);
    const setting = { depthKm: first.setting.depthKm, smoothing: 10 };
    session.move(setting);
    const moved = await new ViewerSession(image, file).state();
    assert.deepEqual(moved.setting, setting);
    assert.notEqual(moved.png, first.png);
    assert.equal(moved.code, "await invert(study, { smoothing: 10 })");

    const fixed = VelocityImage.unwrap(await invert(study, { smoothing: 10 }));
    const other = new ViewerSession(fixed, file);
    const { png, verdict } = await other.state();
    assert.ok(png && verdict.includes(`${fixed.summary.leftOutS.toFixed(3)} s with this`), verdict);
    other.move({ depthKm: 0, smoothing: 1 });
    assert.deepEqual((await new ViewerSession(image, file).state()).setting, setting);

    Deno.writeTextFileSync(file, "{}");
    session.move(first.setting);
    assert.match((await session.state()).warning, /not kept/);
    assert.throws(() => new ViewerSession(image, file), /Give the viewer another file/);
    assert.equal(Deno.readTextFileSync(file), "{}");
  }),
);

testNeeding(
  { JupyterLab: JUPYTER, Chromium: CHROMIUM },
  "the viewer's sliders redraw the slice, and stand where they were after a restart",
  inFolder(async (at) => {
    await measured(at);
    const cell = `import { invert, viewer } from ${moduleAt("mod.ts")};
await viewer(await invert(${JSON.stringify(at("results"))}, { minGrade: "C" }));`;
    await withLab([cell], async (lab) => {
      const slider = (name) => lab.cell(0).getByRole("slider", { name });
      await lab.run(0);
      await slider("Depth").fill("1");
      await slider("Depth").press("ArrowRight");
      await slider("Smoothing").press("End");
      const depth = await slider("Depth").getAttribute("aria-valuetext");
      const slice = lab.cell(0).getByAltText(`The slice at ${depth}, with smoothing 20`);
      const picture = await slice.getAttribute("src");
      await lab.cell(0).getByText('invert(study, { minGrade: "C", smoothing: 20 })').waitFor();
      assert.equal(await lab.cell(0).locator(".jp-RenderedImage").isVisible(), false);
      assert.ok(Deno.statSync(join(lab.folder, "aimbat-viewer.json")).isFile);

      await lab.restart();
      await lab.cell(0).getByText("The kernel has restarted").waitFor();
      assert.ok(await slider("Depth").isDisabled());
      await lab.command("notebook:clear-all-cell-outputs");
      await lab.command("notebook:run-all-cells");
      assert.equal(await slice.getAttribute("src"), picture);
      assert.equal(await slider("Depth").inputValue(), "2");
      assert.ok(picture.endsWith((await lab.outputsOf(0)).at(-1).data["image/png"]));
    });
  }),
);
