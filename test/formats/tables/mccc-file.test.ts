import assert from "node:assert/strict";
import { open } from "../../../mod.ts";
import { unwrapMeasurement } from "../../../src/api/event.ts";
import { formatMcccFile } from "../../../src/formats/tables/mccc-file.ts";
import { inFolder, succeeds } from "../../command.ts";
import { measured, smallEvent, smallTraces } from "../../measurement/events.ts";
import { shared, sharedTest } from "../../shared-data.ts";

sharedTest(
  "the MCCC file of Fiji has the published layout",
  inFolder(async (at) => {
    const [data, name] = [shared("events/fiji-2011"), "20110915.19310408.mcp"];
    const flags = "--whole-samples --window -10 10 --onset 0.98 --fine-window -2.7 2.9".split(" ");
    await succeeds("measure", data, "--out", at(), ...flags);
    // The first line ends in a date, with another weekday and time zone.
    const layout = (path) =>
      Deno.readTextFileSync(path).replace(/\w{3}(, .*) \w{3} \n/, "DAY$1 ZONE \n")
        .replace(/\d/g, "9").split("\n");
    assert.deepEqual(layout(at(name)), layout(`${data}/${name}`));
  }),
);

Deno.test("the MCCC file lists the kept traces, and marks the reversed one", async () => {
  const options = { bad: { dead: 1, reversed: 1 } };
  const text = formatMcccFile(unwrapMeasurement(await measured(smallTraces(options))));
  const rows = text.split("\n").filter((line) => line.startsWith(" ")).map((l) => l.split(/ +/));
  assert.deepEqual(
    rows.map((row) => [row[1], row[6]]),
    smallEvent(options).truth.filter(({ role }) => role !== "dead")
      .map(({ station, role }) => [station, role === "reversed" ? "1" : "0"]),
  );
});

Deno.test("there is no MCCC file before MCCC", async () => {
  const event = await open(smallTraces());
  assert.throws(() => formatMcccFile(unwrapMeasurement(event)), /Run MCCC first/);
});
