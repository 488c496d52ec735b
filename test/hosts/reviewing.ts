/** Handles on a review in the browser, and the command that serves it. */
import assert from "node:assert/strict";
import { pickerIn } from "../browser.ts";
import { BARE_ENV, commandLine } from "../command.ts";

/** Runs `body` while `aimbat review` serves. */
export async function reviewing(results, body) {
  const child = new Deno.Command(Deno.execPath(), {
    args: commandLine("review", results, "--no-open"),
    env: BARE_ENV,
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const stderr = new Response(child.stderr).text();
  try {
    const { value } = await child.stdout.getReader().read();
    if (!value) assert.fail(await stderr);
    return await body({ url: new URL(new TextDecoder().decode(value).split("\n")[0]), child });
  } finally {
    try {
      child.kill("SIGKILL");
    } catch { /* It has ended. */ }
    await child.status;
  }
}

/** `parent` is a page or a locator that holds one review. */
export async function reviewIn(parent) {
  const root = parent.locator(".aimbat-review");
  const page = root.page();
  const idle = () => root.and(page.locator("[aria-busy=false]")).waitFor();
  const shown = () => root.getAttribute("data-event");
  async function keys(...names) {
    for (const name of names) {
      await page.keyboard.press(name);
      await idle();
    }
  }
  async function open(name) {
    await root.getByRole("option", { name, exact: true }).click();
    await idle();
  }
  await idle();
  return { root, idle, shown, keys, open, picker: pickerIn(root.getByRole("application")) };
}

export async function visit(page, url) {
  await page.goto(url.href);
  return reviewIn(page);
}
