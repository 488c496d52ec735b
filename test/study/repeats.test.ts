import assert from "node:assert/strict";
import { Random } from "../../example/random.ts";
import { open } from "../../mod.ts";
import { ARRIVAL_COLUMNS, formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import { readTable } from "../../src/formats/tables/columns.ts";
import { repeatability, repeatErrors } from "../../src/study/model/repeats.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy } from "../obspy.ts";
import { SHARED, shared, sharedTest } from "../shared-data.ts";

/** Eight events at 60 stations, each with its own plane, and errors of 20 ms. */
function region({ seed = 1, longitude = 126, onLine = false, ...columns } = {}) {
  const random = new Random(seed);
  const wrapped = (degrees) => (degrees + 180) % 360 - 180;
  const terms = Array.from({ length: 60 }, () => random.normal(0.5));
  return Array.from({ length: 8 }, (_, event) => {
    const [level, slope] = [random.normal(2), random.normal(0.3)];
    return terms.map((term, i) => ({
      event: `E${event}`,
      phase: "P",
      network: "XX",
      station: `S${i}`,
      event_latitude: 8,
      event_longitude: wrapped(longitude + 0.1 * event),
      latitude: 35 + i / 20,
      longitude: wrapped(longitude + (onLine ? i / 30 : i % 7 / 4)),
      distance_deg: 45,
      selected: true,
      residual_s: term + level + slope * i / 20 + random.normal(0.02),
      uncertainty_s: 0.02,
      band_low_hz: 0.5,
      band_high_hz: 2,
      ...columns,
    }));
  }).flat();
}

Deno.test("the scatter is that of the picks, on a line of stations and across the date line too", () => {
  for (const options of [{}, { onLine: true }, { longitude: 179.6 }]) {
    const { compared, scatter, wrong } = repeatability(region(options));
    assert.deepEqual([compared, wrong], [480, 0]);
    assert.ok(Math.abs(scatter - 0.02) < 0.003, `${scatter}`);
  }
});

Deno.test("a skipped cycle is the one wrong pick, and is late", () => {
  const rows = region();
  rows[100].residual_s += 1;
  const wrong = repeatErrors(rows).filter(({ error }) => Math.abs(error) > 0.3);
  assert.deepEqual(wrong.map(({ row, error }) => [row, error > 0]), [[rows[100], true]]);
});

Deno.test("phases and a study's bands are compared apart, but bands chosen by event together", () => {
  for (const other of [{ phase: "S" }, { band_low_hz: 0.1 }]) {
    const { compared, wrong } = repeatability([...region(), ...region({ seed: 2, ...other })]);
    assert.deepEqual([compared, wrong], [960, 0]);
  }
  const chosen = region().map((row) => ({ ...row, band_high_hz: 1 + Number(row.event[1]) }));
  assert.equal(repeatability(chosen).compared, 480);
});

Deno.test("two events, near ones and those without a place give nothing to compare", () => {
  const cases = [region().slice(0, 120), region({ distance_deg: 20 }), region({ latitude: null })];
  for (const rows of [...cases, []]) assert.equal(repeatability(rows).compared, 0);
});

let table;
async function qaidam() {
  const folder = shared("studies/qaidam");
  const names = [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  table ??= formatArrivals((await Array.fromAsync(names, async (name) => {
    const event = await open(`${folder}/${name}`, { phase: "P" });
    event.auto();
    return event.arrivals();
  })).flat());
  return readTable(ARRIVAL_COLUMNS, table);
}

sharedTest("on Qaidam, small and large uncertainties are what the picks repeat to", async () => {
  const { withinUncertainty: within, scatterOverUncertainty: thirds } = repeatability(
    await qaidam(),
  );
  assert.ok(within >= 0.58 && within <= 0.78, `${within}`);
  assert.ok(thirds.every((ratio) => ratio >= 0.65 && ratio <= 1.5), `${thirds}`);
});

sharedTest("on Qaidam, events of a better grade repeat better", async () => {
  const rows = await qaidam();
  const [a, b, worse] = ["A", "B", "CD"].map((grades) =>
    repeatability(rows, ({ grade }) => grades.includes(grade)).scatter
  );
  assert.ok(a < b && !(worse <= b), `${[a, b, worse]}`);
});

const script = shared("../repeatability.py");
testNeeding(
  { ...SHARED, ObsPy: hasObspy() },
  "on Qaidam, the figures are those of the Python script",
  async () => {
    const ours = repeatability(await qaidam());
    const path = Deno.makeTempFileSync({ suffix: ".csv" });
    Deno.writeTextFileSync(path, table);
    const { stdout } = new Deno.Command("python3", { args: [script, path] }).outputSync();
    Deno.removeSync(path);
    const theirs = JSON.parse(new TextDecoder().decode(stdout));
    for (const name of ["kept", "compared", "wrong"]) assert.equal(ours[name], theirs[name]);
    assert.ok(Math.abs(ours.scatter - theirs.scatter_s) < 1e-4);
    assert.ok(Math.abs(ours.withinUncertainty - theirs.within_one_sigma) < 1e-3);
    theirs.scatter_over_sigma_by_third.forEach((ratio, n) =>
      assert.ok(Math.abs(ours.scatterOverUncertainty[n] - ratio) < 0.01)
    );
  },
);
