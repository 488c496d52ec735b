/** A test on the picker of a small event, in the page that stands alone. */
import { pathToFileURL } from "node:url";
import { open } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { pickerPage } from "../../src/hosts/page.ts";
import { CHROMIUM, pickerIn, testNeeding, withPage } from "../browser.ts";
import { inFolder } from "../command.ts";
import { smallTraces } from "../measurement/events.ts";

export const traces = (noise = 1) => smallTraces({ stations: 12, bad: { noise } });

/** `browser` holds the settings of the browser's context. */
export function pickerTest(name, { noise, browser, ...options }, body) {
  const run = inFolder(async (at) => {
    const event = await open(traces(noise));
    if (!options.mode) event.align({ window: [-5, 5] });
    Deno.writeTextFileSync(at("page.html"), await pickerPage(unwrapMeasurement(event), options));
    await withPage(async (page) => {
      await page.goto(pathToFileURL(at("page.html")).href);
      const picker = pickerIn(page.locator(".aimbat"));
      await picker.idle();
      const tab = (name) => picker.root.getByRole("tab", { name }).click();
      const cell = async () => {
        await tab("Recipe");
        return picker.root.getByLabel("The recipe as a cell").inputValue();
      };
      const names = (checked) =>
        picker.root.getByRole("checkbox", { checked })
          .evaluateAll((rows) => rows.map((row) => row.ariaLabel));
      const steps = () =>
        page.locator("[data-step]").evaluateAll((all) =>
          all.map((s) => s.dataset.status).join(" ")
        );
      await body({ ...picker, page, tab, cell, names, steps });
    }, browser);
  });
  testNeeding({ Chromium: CHROMIUM }, name, run);
}
