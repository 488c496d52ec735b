import assert from "node:assert/strict";
import { CHROMIUM, testNeeding } from "../browser.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";

const NEEDS = { JupyterLab: JUPYTER, Chromium: CHROMIUM };
const IMPORTS = `import { openStudy, travelTime } from ${moduleAt("mod.ts")};\n`;

testNeeding(NEEDS, "on Run All, each cell's lines and result stay under it", () => {
  const lines = (i) => Array.from({ length: 40 }, (_, k) => `${i}.${k}`);
  const numbers = Array.from({ length: 6 }, (_, i) => i + 1);
  // One result is larger than a socket takes in one write.
  const cells = numbers.map((i) =>
    `${JSON.stringify(lines(i))}.forEach((line) => console.log(line));\n` +
    `Deno.jupyter.html\`${i}<!--\${" ".repeat(${i === 3 ? 6e6 : 0})}-->\``
  );
  return withLab([IMPORTS, ...cells], async (lab) => {
    await lab.command("notebook:run-all-cells");
    for (const i of numbers) {
      assert.equal(await lab.printed(i), lines(i).join("\n"));
      assert.equal(await lab.cell(i).locator(".jp-RenderedHTML").innerText(), `${i}`);
    }
  });
});

testNeeding(NEEDS, "Interrupt ends a cell that computes or waits, and keeps the variables", () => {
  const cells = [
    `${IMPORTS}import { exampleStudy } from ${moduleAt("example/synthetic-study.ts")};
const study = await openStudy(exampleStudy("events", { events: 8 }), { out: "results" });`,
    `console.log(study.events().length > 0);`,
    `console.log("begun"); while (true);`,
    `await Deno.readTextFile("test.ipynb"); console.log("begun"); while (true);`,
    `await study.measure({ auto: true, jobs: 1 });`,
    `console.log("begun"); await new Promise((done) => setTimeout(done, 2500)); console.log("ended");`,
    `console.log("begun");
const ray = { phase: "P", depthKm: 0, distanceDeg: 60 };
while (true) await Deno.writeTextFile("time.txt", String(travelTime(ray).time));`,
  ];
  return withLab(cells, async (lab) => {
    async function interrupted(index, once) {
      const running = lab.run(index).catch((error) => error);
      await lab.cell(index).locator(".jp-OutputArea-output").getByText(once).waitFor();
      await lab.command("notebook:interrupt-kernel");
      await running;
      return JSON.stringify(await lab.outputsOf(index));
    }
    await lab.run(0);
    assert.match(await interrupted(4, "kept"), /interrupted.*Run the cell again/);
    for (const index of [2, 3, 6]) {
      await interrupted(index, "begun");
      await lab.cell(index).locator(".jp-OutputArea-output").getByText("did not finish").waitFor();
    }
    // A wait of the cell's own cannot be ended, and must not hang the kernel.
    assert.match(await interrupted(5, "begun"), /ended/);
    await lab.command("notebook:interrupt-kernel");
    await lab.run(4);
    assert.match(JSON.stringify(await lab.outputsOf(4)), /8\/8/);
    assert.equal(await lab.run(1), "true");
  });
});

testNeeding(NEEDS, "a live review hides the picture that the notebook keeps of it", () => {
  const cell = `import { openStudy, review } from ${moduleAt("mod.ts")};
import { exampleStudy } from ${moduleAt("example/synthetic-study.ts")};
const study = await openStudy(exampleStudy("events", { events: 2, stations: 8 }), { out: "results" });
await study.measure({ auto: true, jobs: 1 });
await review(study);`;
  return withLab([cell], async (lab) => {
    await lab.run(0);
    await lab.cell(0).locator(".aimbat-widget canvas").first().waitFor();
    for (const still of [".aimbat-review-still", ".jp-RenderedImage img"]) {
      await lab.cell(0).locator(still).waitFor({ state: "attached" });
      assert.equal(await lab.cell(0).locator(still).isVisible(), false, still);
    }
  });
});
