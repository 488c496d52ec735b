/** Real browsers for tests, and the manual's procedure by mouse and keys. */
import assert from "node:assert/strict";
import { BARE_ENV } from "./command.ts";
import { working } from "./needs.ts";

export { onPath, testNeeding } from "./needs.ts";

/** The headless shell comes first: the full browser draws a window of its own for every test. */
export const CHROMIUM = working([
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
]);
export const FIREFOX = working(["firefox-esr", "firefox"]);

/** Playwright turns off updates and most telemetry. These end the other background requests. */
const QUIET_FIREFOX = {
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  "toolkit.telemetry.unified": false,
  "app.normandy.enabled": false,
  "dom.push.connection.enabled": false,
  "browser.region.network.url": "",
  "browser.topsites.contile.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.systemAddon.update.enabled": false,
};

const LAUNCHERS = {
  Chromium: async () =>
    (await import("playwright-core")).chromium.launch({
      executablePath: CHROMIUM,
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
    }),
  // This channel drives Mozilla's own build, by WebDriver BiDi. From 1.65, Playwright opens every
  // page with `emulation.setMediaFeaturesOverride`, which Firefox ESR 153 does not know.
  Firefox: async (downloadsPath) =>
    (await import("playwright-for-firefox")).firefox.launch({
      channel: "moz-firefox",
      executablePath: FIREFOX,
      downloadsPath,
      firefoxUserPrefs: QUIET_FIREFOX,
      // Firefox writes into its home. Without the last variable, it ignores the server set above.
      env: { ...Deno.env.toObject(), HOME: BARE_ENV.HOME, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    }),
};

/** The tests of a file share one Chromium. A benchmark runs no hooks, and so gets a new one. */
let isTesting = false;
let sharedChromium;
Deno.test.beforeAll(() => void (isTesting = true));
Deno.test.afterAll(async () => await (await sharedChromium)?.close());

/** Far longer than any test takes. A frozen page answers no call, and most calls have no limit. */
const DEADLINE_MS = 5 * 60_000;

/**
 * Runs `body` with a page in a new context, which shares no storage with any other. An error that
 * the page leaves uncaught fails the test, and so does passing the deadline.
 */
export async function withPage(body, options = {}) {
  const { browser: name = "Chromium", deadlineMs = DEADLINE_MS, ...rest } = options;
  const { downloadsPath, tolerateErrors, ...settings } = rest;
  let isShared = isTesting && name === "Chromium";
  const launch = () => LAUNCHERS[name](downloadsPath);
  const browser = await (isShared ? sharedChromium ??= launch() : launch());
  let context;
  async function run() {
    context = await browser.newContext({ viewport: { width: 1000, height: 1000 }, ...settings });
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.stack));
    const result = await body(page);
    if (!tolerateErrors) assert.deepEqual(errors, []);
    return result;
  }
  const overdue = Promise.withResolvers();
  const timer = setTimeout(() => {
    // The next test gets a new browser.
    if (isShared) [isShared, sharedChromium] = [false, undefined];
    overdue.reject(new Error(`the test in ${name} did not end within ${deadlineMs / 1000} s.`));
  }, deadlineMs);
  try {
    return await Promise.race([run(), overdue.promise]);
  } finally {
    clearTimeout(timer);
    await (isShared ? context : browser)?.close();
  }
}

/** Handles on a picker. `root` is the locator of its `.aimbat` element. */
export function pickerIn(root) {
  const page = root.page();
  const stack = root.getByLabel("Array stack", { exact: true });
  const idle = () => root.and(page.locator("[aria-busy=false]")).waitFor();
  const row = (station) => root.getByRole("checkbox", { name: station, exact: true });

  /** The point of the page at a time on the axis, at half the height of `target`. */
  async function pointAt(time, target = stack) {
    await target.scrollIntoViewIfNeeded();
    const [plot, box] = [await stack.locator("canvas").boundingBox(), await target.boundingBox()];
    const [start, end] = (await root.getAttribute("data-range")).split(" ").map(Number);
    return [plot.x + plot.width * (time - start) / (end - start), box.y + box.height / 2];
  }
  async function drag(from, to, target) {
    await page.mouse.move(...await pointAt(from, target));
    await page.mouse.down();
    await page.mouse.move(...await pointAt(to, target), { steps: 3 });
    await page.mouse.up();
    await idle();
  }
  async function keys(...names) {
    for (const name of names) await page.keyboard.press(name);
    await idle();
  }
  async function press(name) {
    await root.getByRole("button", { name, exact: true }).click();
    await idle();
  }
  async function clickTrace(station) {
    await row(station).click();
    await idle();
  }
  /** The manual's procedure, on a picker that shows `station` on its first page. */
  async function fourSteps(station, onset, [start, end]) {
    await clickTrace(station);
    await press("ICCS-A");
    await drag(onset + start, onset + end);
    await page.mouse.move(...await pointAt(onset));
    await keys("t", "2", "w");
    for (const step of ["Sync", "ICCS-B", "MCCC"]) await press(step);
  }
  const message = () => root.getByRole("status").innerText();
  return { root, stack, row, idle, pointAt, drag, keys, press, clickTrace, fourSteps, message };
}
