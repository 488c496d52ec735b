import assert from "node:assert/strict";
import * as v from "valibot";
import { UsageError } from "../src/errors.ts";
import { NUMBER, parse, recordOf, rule } from "../src/schema.ts";

const FILE = v.strictObject({
  window: rule("a start and an end", v.strictTuple([NUMBER, NUMBER])),
  events: v.optional(v.array(v.object({ name: v.string(), grade: v.picklist(["A", "B"]) }))),
  terms: v.optional(recordOf(NUMBER)),
});

Deno.test("a wrong part is named, with its value and what is wanted", () => {
  const window = [0, 1];
  const cases: [unknown, string][] = [
    [3, "it is 3.\nGive an object."],
    [{}, 'it lacks "window".'],
    [{ window: [0, "x"] }, 'window is [0,"x"].\nGive a start and an end.'],
    [{ window, event: [] }, 'it has no part "event".\nCorrect its spelling, or remove it.'],
    [{ window, events: [{ name: 1 }] }, "events.0.name is 1.\nGive a text."],
    [{ window, events: [{ name: "", grade: 1 }] }, 'events.0.grade is 1.\nGive "A" or "B".'],
    [{ window, terms: [] }, "terms is [].\nGive an object."],
  ];
  for (const [value, message] of cases) assert.throws(() => parse(FILE, value, "it"), { message });
  assert.throws(() => parse(FILE, 3, "it", UsageError), UsageError);
});

Deno.test("a record keeps keys that are also names in JavaScript", () => {
  const file = { window: [0, 1], terms: { constructor: 1 } };
  assert.deepEqual(parse(FILE, file, "it"), file);
});
