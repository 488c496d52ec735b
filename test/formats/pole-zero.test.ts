import assert from "node:assert/strict";
import { readPoleZeros } from "../../src/formats/sac/pole-zero.ts";
import { channelId } from "../../src/gather/trace.ts";

const ROOTS = "ZEROS 3\n-1 0\nPOLES 2\n-4.4 4.4\n-4.4 -4.4\nCONSTANT 2e9\n";

Deno.test("a pole-zero file's name gives its channel, and unlisted zeros lie at the origin", () => {
  for (
    const [name, id] of [
      ["SAC_PZs_XX_A_BHZ__2018.032.00.00.00.0000_2599.365.23.59.59.99999", "XX.A..BHZ"],
      ["SAC_PZs_XX_A_BHZ_00", "XX.A.00.BHZ"],
      ["SAC_PZs_XX_A_BHZ___", "XX.A..BHZ"],
      ["SACPZ.XX.A.--.BHZ", "XX.A..BHZ"],
      ["XX.A.10.BHZ.pz", "XX.A.10.BHZ"],
    ]
  ) {
    const [entry] = readPoleZeros(ROOTS, name);
    assert.equal(channelId(entry), id);
    assert.deepEqual(entry.zeros.map(({ re }) => re), [-1, 0, 0]);
    assert.equal(entry.start, name.includes("2018") ? Date.UTC(2018, 1, 1) : undefined);
  }
});

Deno.test("each response in a pole-zero file has its own comments", () => {
  const block = (channel, start) =>
    `* ****\n* NETWORK   (KNETWK): XX\n* STATION    (KSTNM): A\n* LOCATION   (KHOLE):\n` +
    `* CHANNEL   (KCMPNM): ${channel}\n* START : ${start}\n* END : None\n${ROOTS}\n`;
  const text = block("BHZ", "2018-01-01T00:00:00") + block("BHN", "2019,001,00:00:00");
  assert.deepEqual(
    readPoleZeros(text, "all").map((entry) => [channelId(entry), entry.start, entry.end]),
    [["XX.A..BHZ", Date.UTC(2018, 0), undefined], ["XX.A..BHN", Date.UTC(2019, 0), undefined]],
  );
});

Deno.test("a damaged or nameless pole-zero file is refused with the cause", () => {
  const read = (from, to) => () => readPoleZeros(ROOTS.replace(from, to), "SACPZ.XX.A..BHZ");
  assert.throws(read("CONSTANT 2e9", ""), /no CONSTANT/);
  assert.throws(read("POLES 2", "POLES 3"), /too few poles/);
  assert.throws(read("POLES 2", "POLES 1"), /line 5: .* announced/);
  assert.throws(() => readPoleZeros(ROOTS, "sensor.pz"), /which channel/);
});
