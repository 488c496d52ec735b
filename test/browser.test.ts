import assert from "node:assert/strict";
import { CHROMIUM, testNeeding, withPage } from "./browser.ts";

testNeeding({ Chromium: CHROMIUM }, "a frozen page fails its test, and not the next", async () => {
  const freeze = (page) => page.evaluate("for (;;);");
  await assert.rejects(withPage(freeze, { deadlineMs: 2000 }), /did not end within 2 s/);
  assert.equal(await withPage((page) => page.evaluate("1 + 1")), 2);
});
