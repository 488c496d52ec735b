/** Makes the README's pictures from the example. It needs Chromium on the PATH. */
import { chromium } from "playwright-core";
import { syntheticEvent } from "../example/synthetic-event.ts";
import { exampleStudy } from "../example/synthetic-study.ts";
import { compose, invert, open, openStudy, plot } from "../mod.ts";
import { unwrapMeasurement } from "../src/api/event.ts";
import { pickerPage } from "../src/hosts/page.ts";
import { statOf, writeFile } from "../src/io/disk.ts";

const event = await open(syntheticEvent().traces);
event.align({ window: [-10, 10] });
event.pickOnset({ offset: -0.71, window: [-1, 3] });
event.refine();
event.mccc();

const section = plot(event, "section", { range: [-4, 10], fill: 1 });
writeFile("docs/figure.png", await compose([section, plot(event, "map")], { columns: 2 }).png(150));

const folder = Deno.makeTempDirSync({ prefix: "aimbat-pictures-" });
try {
  const study = await openStudy(exampleStudy(`${folder}/events`), { out: `${folder}/results` });
  await study.measure({ auto: true, passes: 2 });
  const panels = [plot(study, "terms"), plot(study, "history", { stations: "S019" })];
  writeFile("docs/study.png", await compose(panels, { columns: 2, height: 70 }).png(150));
  const image = await invert(study, { clocks: `${folder}/results/clocks.csv` });
  const cut = { depths: 120, line: [40.7, -119.5, 40.7, -109.5], limit: 2 } as const;
  const views = plot(image, ["slice", "profile"], { ...cut, columns: 2, height: 70 });
  writeFile("docs/image.png", await views.png(120));
} finally {
  Deno.removeSync(folder, { recursive: true });
}

const executablePath = Deno.env.get("PATH")!.split(":")
  .flatMap((folder) => ["chromium", "google-chrome"].map((name) => `${folder}/${name}`))
  .find(statOf);
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1040, height: 900 } });
  await page.setContent(await pickerPage(unwrapMeasurement(event), { range: [-8, 12] }));
  writeFile("docs/picker.png", await page.locator(".aimbat").screenshot());
} finally {
  await browser.close();
}
