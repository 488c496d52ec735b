import assert from "node:assert/strict";
import { pickerTest } from "./picker-page.ts";

const options = { range: [-500, 500], browser: { viewport: { width: 600, height: 900 } } };

pickerTest("a long message does not move the stack under the pointer", options, async (picker) => {
  const { page, root, pointAt, keys, message } = picker;
  const top = async () => (await root.getByLabel("Array stack", { exact: true }).boundingBox()).y;
  await page.mouse.move(...await pointAt(0));
  const before = await top();
  await keys("w");
  assert.match(await message(), /record/);
  assert.equal(await top(), before);
  await page.mouse.move(0, 0);
  assert.ok(await top() > before);
});
