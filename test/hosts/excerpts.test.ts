/** A picker that gets only what is in view, against one that has the whole records. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { open } from "../../mod.ts";
import { notebookSession } from "../../src/api/picker.ts";
import { servePicker } from "../../src/hosts/server.ts";
import { packFirstScreen } from "../../src/picker/opening.ts";
import { pickerIn, withPage } from "../browser.ts";
import { JUPYTER, moduleAt, withLab } from "../jupyter.ts";
import { testNeeding } from "../needs.ts";
import { pulses } from "../pulses.ts";
import { BROWSER } from "./events.ts";

const LAB = { ...BROWSER, JupyterLab: JUPYTER };

/** The pixels of each canvas. */
const inkOf = ({ root }) =>
  root.locator("canvas:visible").evaluateAll((canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return new Uint8Array(data.buffer).toBase64();
    })
  ).then((all) => all.map((text) => Uint8Array.fromBase64(text)));

/** After each of `moves`, the share of each canvas that differs between the two pickers. */
async function differences(options, moves) {
  const delays = Array.from({ length: 12 }, (_, i) => 0.3 * Math.sin(i));
  const traces = pulses(delays, (i) => ({ noise: 0.2, end: 600, rate: i === 1 ? 20 : 40 }));
  return await withPage(async (page) => {
    const screens = [];
    for (const partial of [false, true]) {
      const session = notebookSession(await open(traces), options);
      const server = await servePicker(session, "");
      if (partial) {
        const body = Buffer.from(packFirstScreen(session.measurement, session.options));
        await page.route("**/opening?*", (route) => route.fulfill({ body }));
      }
      await page.goto(server.url);
      const picker = pickerIn(page.locator(".aimbat"));
      const shots = [];
      for (const move of [() => {}, ...moves]) {
        await move(picker);
        await picker.idle();
        shots.push(await inkOf(picker));
      }
      screens.push(shots);
      await page.goto("about:blank");
      await server.close();
    }
    return screens[0].map((canvases, move) =>
      canvases.map((whole, n) => {
        const partial = screens[1][move][n];
        assert.equal(partial.length, whole.length);
        let [differing, inked] = [0, 0];
        for (let i = 0; i < whole.length; i += 4) {
          const gap = Math.abs(whole[i] - partial[i]) * whole[i + 3] / 255;
          if (gap > 64 || Math.abs(whole[i + 3] - partial[i + 3]) > 64) differing++;
          if (whole[i + 3] > 64) inked++;
        }
        return differing / Math.max(1, inked);
      })
    );
  });
}

testNeeding(BROWSER, "excerpts draw what the whole records draw, as a person works", async () => {
  const shares = await differences({ perPage: [5, 1] }, [
    (p) => p.press("Next"),
    (p) => p.root.getByRole("checkbox", { name: /^XX\./ }).first().click(),
    (p) => p.press("ICCS-A"),
    (p) => p.drag(-3, 4),
    async (p) => {
      await p.root.getByRole("tab", { name: "Settings" }).click();
      await p.root.getByLabel(/High/).fill("1.5");
    },
  ]);
  assert.ok(Math.max(...shares.flat()) < 0.01, JSON.stringify(shares));
});

testNeeding(LAB, "a large event's picker pages through the kernel, and stops without it", () => {
  const cells = [
    `import { open, picker } from ${moduleAt("mod.ts")};
    import { pulses } from ${moduleAt("test/pulses.ts")};
    const event = await open(pulses([0, 0.2, -0.3, 0.1, 0.4, 0], { end: 36000, noise: 0.3 }));
    await picker(event, { perPage: [3, 1] });`,
    `console.log(event.arrivals().filter((row) => !row.selected).length);`,
  ];
  return withLab(cells, async (lab) => {
    await lab.run(0);
    const picker = await lab.picker(0);
    const traceInk = async () =>
      (await inkOf({ root: picker.root.getByLabel("Traces", { exact: true }) }))[0]
        .filter((value, i) => i % 4 === 3 && value > 100).length;
    const firstPage = await traceInk();
    await picker.press("Next");
    const secondPage = await traceInk();
    assert.ok(Math.min(firstPage, secondPage) > 3000, `${firstPage} and ${secondPage} pixels`);
    const row = picker.root.getByRole("checkbox", { name: /^XX\./, checked: true }).first();
    await row.click();
    await picker.idle();
    assert.equal(await lab.run(1), "1");

    await lab.restart();
    await picker.root.getByText(/takes no changes/).first().waitFor();
    await row.click({ force: true });
    await picker.idle();
    assert.match(await picker.root.innerText(), /5 of 6 selected/);
    await picker.root.getByRole("tab", { name: "Recipe" }).click();
    assert.match(await picker.root.getByLabel("The recipe as a cell").inputValue(), /deselect/);
  });
});
