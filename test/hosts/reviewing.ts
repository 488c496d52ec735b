/** Handles on a review in the browser, and the command that serves it. */
import { pickerIn } from "../browser.ts";
import { serving } from "./serving.ts";

/** Runs `body` while `aimbat review` serves. */
export const reviewing = (results, body) => serving(["review", results], body);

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
