import assert from "node:assert/strict";
import { AimbatError, attempt, explaining, messageOf } from "../src/errors.ts";
import { byFrontEnd, inWords, message, option, withOption } from "../src/remedies.ts";

const inAll = (parts) => ["command", "library", "page"].map((where) => inWords(parts, where));

Deno.test("each front end names an option in its own way", () => {
  assert.deepEqual(inAll(message`Allow more ${withOption("maxShift", "S")}.`), [
    "Allow more with --max-shift S.",
    "Allow more with the option `maxShift`.",
    "Allow more in the field Largest shift (s).",
  ]);
  assert.deepEqual(inAll(option("origin", "reference")), [
    "--origin reference",
    '{ origin: "reference" }',
    '"reference" in the field Origin time',
  ]);
  assert.deepEqual(inAll(byFrontEnd({ command: option("passes", "2"), page: "twice" })), [
    "--passes 2",
    "{ passes: 2 }",
    "twice",
  ]);
});

Deno.test("a message that names no option is a string, and a name like a flag is left alone", () => {
  assert.equal(message`${"--origin"} has ${0} traces`, "--origin has 0 traces");
});

Deno.test("an error keeps its option through a context and through JSON", () => {
  const error = attempt(() =>
    explaining("cannot read A", () => {
      throw new AimbatError(message`no time.\nGive ${option("origin")}.`);
    })
  );
  assert.equal(error.message, "cannot read A: no time.\nGive `origin`.");
  const stored = new AimbatError(JSON.parse(JSON.stringify(error.parts)));
  assert.equal(messageOf(stored, "command"), "cannot read A: no time.\nGive --origin.");
});
