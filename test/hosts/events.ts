/** What the tests of the server and of the page share. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { open } from "../../mod.ts";
import { patchSac } from "../../src/formats/sac/sac.ts";
import { CHROMIUM } from "../browser.ts";
import { contentsOf } from "../command.ts";
import { smallTraces } from "../measurement/events.ts";
import { SHARED, shared } from "../shared-data.ts";

const FIJI = shared("events/fiji-2011");
export const BROWSER = { Chromium: CHROMIUM };
export const BROWSER_AND_FIJI = { ...BROWSER, ...SHARED };

/** A copy that can be written, whatever the permissions of the original. */
export function copyOf(source, folder) {
  cpSync(source, folder, { recursive: true, dereference: true });
  Deno.chmodSync(folder, 0o755);
  for (const { name, isFile } of Deno.readDirSync(folder)) {
    Deno.chmodSync(`${folder}/${name}`, isFile ? 0o644 : 0o755);
  }
  return folder;
}

/** A copy of the manual's event as it was before anyone measured it. */
export function unmeasuredFiji(folder) {
  const measured = "t1 t2 t3 user0 user1 user2 user8 user9 kuser0".split(" ");
  const unset = Object.fromEntries(measured.map((header) => [header, null]));
  for (const [name, bytes] of Object.entries(contentsOf(copyOf(FIJI, folder)))) {
    if (/^fstack|mcp$/.test(name)) Deno.removeSync(`${folder}/${name}`);
    else Deno.writeFileSync(`${folder}/${name}`, patchSac(bytes, unset));
  }
  return folder;
}

/** The manual's procedure on its event. Gives the library's result for the same decisions. */
export async function measureFiji(picker, folder) {
  await picker.fourSteps("UW.HOOD", 0.98, [-2.65, 2.93]);
  // A pointer lands on a pixel, so the exact onset and window are read from the screen.
  await picker.root.getByRole("tab", { name: "Recipe" }).click();
  const cell = await picker.root.getByLabel("The recipe as a cell").inputValue();
  const [offset, ...window] = cell.match(/pickOnset.*?]/)[0].match(/-?[\d.]+/g).map(Number);
  for (const [got, wanted] of [[offset, 0.98], [window[0], -2.65], [window[1], 2.93]]) {
    assert.ok(Math.abs(got - wanted) < 0.15, `${got} for ${wanted}`);
  }
  const event = await open(folder);
  event.deselect("UW.HOOD");
  event.align({ window: [-10, 10] });
  event.pickOnset({ offset, window });
  event.refine();
  event.mccc();
  return event;
}

/** Two stations of the small event. */
export const [ONE, OTHER] = smallTraces().map(({ headers }) =>
  `${headers.knetwk}.${headers.kstnm}`
);

const ODD_NAMES = ['<b>&"', "</script", "<!--"];

/** Its first stations, their files and the event have names that HTML could take for markup. */
export const oddTraces = () =>
  smallTraces().map((trace, i) => ({
    ...trace,
    file: i === 0 ? "<b>&.sac" : trace.file,
    headers: {
      ...trace.headers,
      kstnm: ODD_NAMES[i] ?? trace.headers.kstnm,
      kevnm: "</script><b>x",
    },
  }));

export async function assertOddNamesAreText(picker) {
  for (const name of ODD_NAMES) {
    const row = picker.row(`XX.${name}`);
    assert.ok((await row.innerText()).includes(name));
    await row.click();
    await picker.idle();
    assert.equal(await row.isChecked(), false);
  }
  for (const tab of await picker.root.getByRole("tab").all()) {
    await tab.click();
    assert.equal(await picker.root.page().locator("b", { hasText: /^(&|x)/ }).count(), 0);
  }
}
