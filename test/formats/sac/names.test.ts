/** Station names beyond ASCII. */
import assert from "node:assert/strict";
import { syntheticEvent } from "../../../example/synthetic-event.ts";
import { measure, open, plot, save } from "../../../mod.ts";
import { readSac, writeSac } from "../../../src/formats/sac/sac.ts";
import { inFolder, readCsv, writeTraces } from "../../command.ts";

const KSTNM = 440;
const named = (kstnm) => writeSac({ headers: { delta: 1, kstnm }, samples: new Float32Array(1) });
const { traces } = syntheticEvent({ seed: 1, stations: 6, bad: {} });
const renamed = traces.with(0, { ...traces[0], headers: { ...traces[0].headers, kstnm: "MÜNZ" } });

Deno.test("a name is written in UTF-8, and read from UTF-8 or Latin-1", () => {
  for (const name of ["MÜNZ", "Città", "ΑΘΗ", "東京"]) {
    const bytes = named(name);
    assert.equal(new TextDecoder().decode(bytes.subarray(KSTNM, KSTNM + 8)).trim(), name);
    assert.equal(readSac(bytes).headers.kstnm, name);
  }
  const latin1 = named("CAFE");
  latin1[KSTNM + 3] = 0xc9;
  assert.equal(readSac(latin1).headers.kstnm, "CAFÉ");
});

Deno.test("a long name is kept in Latin-1 if that holds it, and else cut between letters", () => {
  assert.equal(readSac(named("GÖTEBORG")).headers.kstnm, "GÖTEBORG");
  assert.equal(readSac(named("東京大学")).headers.kstnm, "東京");
});

Deno.test(
  "such a name reaches tables, figures, station terms and saved files",
  inFolder(async (at) => {
    Deno.writeTextFileSync(at("terms.csv"), "station,correction_s\nXX.münz,0.25\n");
    const options = { auto: true, stationTerms: at("terms.csv") };
    const event = await measure(writeTraces(at("data"), renamed), options);
    await save(event, at("a.csv"));
    const [row] = readCsv(at("a.csv"));
    assert.deepEqual([row.station, Number(row.station_correction_s)], ["MÜNZ", 0.25]);
    assert.match(await plot(event, "p1").svg(), /XX\.MÜNZ/);
    for (const [name, format] of [["a.aimbat"], ["a.pkl"], ["sac", "sac"]]) {
      await save(event, at(name), { format });
      assert.equal((await open(at(name))).arrivals()[0].station, "MÜNZ", name);
    }
  }),
);

Deno.test(
  "a recipe that has the name as the first release spelt it still decides on that trace",
  inFolder(async (at) => {
    const traces = { "XX.M\xc3\x9cNZ..BHZ": { selected: { value: false, why: "noisy" } } };
    const recipe = { format: "aimbat-recipe", version: 1, traces };
    Deno.writeTextFileSync(at("recipe.json"), JSON.stringify(recipe));
    const event = await open(renamed, { recipe: at("recipe.json") });
    assert.equal(event.arrivals()[0].reason, "noisy");
  }),
);
