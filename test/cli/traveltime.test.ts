import assert from "node:assert/strict";
import { travelTime } from "../../src/api/travel-time.ts";
import { answerTable } from "../../src/formats/tables/travel-time-table.ts";
import { aimbat, inFolder, succeeds } from "../command.ts";

const HEADING = "model,phase,depth_km,distance_deg";
const PLAIN = `${HEADING}\niasp91,P,0,5.6\nak135,P,33,110\n`;

Deno.test(
  "a table comes back with its times, and none in a shadow",
  inFolder(async (at) => {
    Deno.writeTextFileSync(at("asked.csv"), PLAIN);
    const lines = (await succeeds("traveltime", "--table", at("asked.csv"))).stdout.split("\n");
    assert.equal(lines[0], `${HEADING},time_s,slowness_s_per_deg`);
    assert.match(lines[1], /^iasp91,P,0,5\.6,84\.5\d+,13\.7\d+$/);
    assert.deepEqual(lines.slice(2), ["ak135,P,33,110,,", ""]);
  }),
);

Deno.test("without a phase, all that arrive are listed in their order", async () => {
  const { stdout } = await succeeds("traveltime", "--depth", 100, "--distance", 40);
  const phases = stdout.trim().split("\n").slice(1).map((line) => line.split(",")[1]);
  assert.deepEqual(phases, ["P", "pP", "sP", "PP", "PcP", "S", "sS", "SS", "PKiKP", "ScS"]);
  assert.equal((await aimbat("traveltime", "--depth", 100)).code, 2);
});

Deno.test("a table is the same as spreadsheets and people write it", () => {
  for (
    const text of [
      "\uFEFFModel;Phase;Depth (km);Distance (deg)\r\nIASP91;P;0;5,6\r\n;;;\r\nak135;P;33;110",
      `My rays\n\n# ${HEADING}\n"iasp91", "P", 0, 5.6,\n# far\n${HEADING}\nak135,P,33.0,1.1e2\n`,
      "\tgcarc\tdepth\tphase\tmodel\n\t5.6\t0\tP\tiasp91\n\t110\t33\tP\tak135\n",
      "model  phase depth_km distance_deg\niasp91 P     0   5.6\nak135  P     33  110\n",
      answerTable(PLAIN, {}),
    ]
  ) assert.equal(answerTable(text, {}), answerTable(PLAIN, {}), text);
});

Deno.test("flags stand in for columns, and other columns are kept", () => {
  const out = answerTable('station,gcarc,lat\n"A,B",110,-3.5\n=C,120,0', {
    phase: "P",
    depthKm: 9,
  });
  assert.deepEqual(out.split("\n").slice(1), [
    'iasp91,P,9,110,,,"A,B",-3.5',
    "iasp91,P,9,120,,,'=C,0",
  ]);
  assert.throws(() => answerTable(PLAIN, { model: "ak135" }), /also given by a flag/);
});

Deno.test("a row that cannot be answered is refused by its line", () => {
  for (
    const [row, cause] of [
      ["prem,P,0,50", /line 4: there is no model "prem"/],
      ["ak135,PCP,0,50", /line 4: there is no phase "PCP"/],
      ["ak135,P,,50", /line 4: depth_km is ""/],
      ["ak135,P,33000,50", /line 4: the depth is 33000/],
      ["ak135,P,0,5000", /line 4: the distance is 5000/],
      ["ak135,P,0,50,5", /line 4: there are 5 cells/],
    ]
  ) assert.throws(() => answerTable(PLAIN + row, {}), cause);
  assert.throws(() => answerTable("phase,depth_m,distance_km\nP,1,2", {}), /no line names/);
});

Deno.test("the library gives the ellipticity on request, and refuses half a request", () => {
  const asked = { model: "ak135", phase: "P", depthKm: 124, distanceDeg: 65 };
  assert.deepEqual(Object.keys(travelTime(asked)), ["time", "slowness"]);
  const { ellipticity } = travelTime({ ...asked, latitude: 45, azimuthDeg: 39 });
  assert.equal(ellipticity.toFixed(2), "-0.37");
  assert.throws(() => travelTime({ ...asked, latitude: 45 }), /azimuthDeg/);
  assert.throws(() => travelTime({ ...asked, depth: 10 }), /no option "depth"/);
  assert.throws(() => travelTime({ ...asked, depthKm: null }), /cannot take null as depthKm/);
});
