import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { describeReason, parseReason, reason } from "../../src/measurement/steps/reasons.ts";

Deno.test("the words that released files hold are read back as their kinds", () => {
  const stored = {
    "no samples": reason("empty"),
    "dead: all samples are equal": reason("dead"),
    "dead: all samples in the window are equal": reason("flatWindow"),
    "duplicate: a: b.sac is used": reason("duplicate", { details: "a: b.sac is used" }),
    "no pick in T0": reason("noPick", { subject: "T0" }),
    "low CCC: 0.31, under 0.5": reason("lowQuality", {
      subject: "CCC",
      details: "0.31, under 0.5",
    }),
    "ringing: since May": reason("other", { subject: "ringing", details: "since May" }),
    "duplicated by mistake": reason("other", { subject: "duplicated by mistake" }),
  };
  for (const [words, read] of Object.entries(stored)) assert.deepEqual(parseReason(words), read);
});

Deno.test("a person's own words come back exactly, whatever they look like", () => {
  const pieces = fc.array(fc.constantFrom("dead", "low", "no pick in", ":", ": ", " ", "\n", "x"));
  fc.assert(
    fc.property(pieces, (all) => describeReason(parseReason(all.join(""))) === all.join("")),
    { seed: 1, numRuns: 2000 },
  );
});
