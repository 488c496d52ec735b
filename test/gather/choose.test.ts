import assert from "node:assert/strict";
import { choose as chooseWith } from "../../src/gather/choose.ts";
import { pulse } from "../pulses.ts";

const choose = (records, choice, warn = assert.fail) => chooseWith(records, choice, {}, warn);

const stations = (count, headers = {}) =>
  Array.from({ length: count }, (_, i) => pulse(i, { end: 1, ...headers }));

Deno.test("two events are listed, and one is chosen by the start of its name", () => {
  const [first, second] = [stations(3), stations(2, { nzjday: 101 })];
  const all = [...first, ...second];
  assert.throws(() => choose(all, {}), /20200409.12000000 +3 traces.*20200410.*`event`/s);
  assert.deepEqual(choose(all, { event: "20200410" }), second);
  assert.throws(() => choose(all, { event: "2020" }), /2 events/);
  assert.throws(() => choose(all, { event: "1999" }), /no event is named "1999"/);
});

Deno.test("events are told apart by place, and without an origin by their records' times", () => {
  assert.throws(() => choose([...stations(2), ...stations(2, { evla: 40 })], {}), /2 events/);
  const days = [100, 101].flatMap((nzjday) => stations(2, { o: undefined, nzjday }));
  assert.throws(() => choose(days, {}), /2 events/);
});

Deno.test("other reference times, catalogues and missing headers still make one event", () => {
  const all = [{}, { nzmin: 1, o: -60 }, { o: 0.5, evlo: -179.95 }, {
    o: undefined,
    evla: undefined,
  }]
    .flatMap((headers) => stations(1, headers));
  assert.equal(choose(all, {}).length, 4);
});

Deno.test("one component of each station is taken, of fifteen or of one", () => {
  for (const count of [15, 1]) {
    const all = ["BHE", "BHN", "BHZ"].flatMap((kcmpnm) => stations(count, { kcmpnm }));
    assert.throws(() => choose(all, {}), /mixes components: E.*N.*Z.*`component`/s);
    assert.throws(() => choose(all, { component: "Q" }), /no trace has component "Q"/);
    for (const component of ["Z", "z", "BHZ"]) {
      assert.deepEqual(choose(all, { component }), all.slice(2 * count));
    }
  }
});

Deno.test("BHZ and HHZ are one component", () => {
  assert.equal(choose([...stations(2), ...stations(1, { kcmpnm: "HHZ" })], {}).length, 3);
});

Deno.test("a file with a wrong B or a wrong date costs only itself", () => {
  const good = stations(3, { o: undefined });
  const [late] = stations(1, { o: undefined, kcmpnm: "BHE", b: 27 * 86_400 });
  assert.deepEqual(choose([...good, late], { component: "Z" }), good);
  const warnings = [];
  const stray = pulse(7, { end: 1, o: undefined, nzyear: 1970 });
  assert.deepEqual(choose([stray, ...good], {}, (text) => warnings.push(text)), good);
  assert.match(`${warnings}`, /left out S07.sac: the headers give another event/);
});

/** Three stations, each with these channels. */
const sensors = (...channels) =>
  channels.flatMap((headers) => stations(3, { ...headers, end: 60 }));
const channelsOf = (records) => records.map(({ headers }) => headers.kcmpnm);

Deno.test("channels named in words, as X and Y, or not at all give the same Z and T", () => {
  const directions = [{ cmpinc: 0 }, { cmpinc: 90, cmpaz: 0 }, { cmpinc: 90, cmpaz: 90 }];
  const take = (names, component) =>
    choose(
      sensors(...names.map((kcmpnm, i) => ({ kcmpnm, scale: i + 1, ...directions[i] }))),
      { component },
    ).map(({ samples }) => samples);
  const styles = [["UP", "NORTH", "EAST"], ["UD", "NS", "EW"], ["DPZ", "DPX", "DPY"], ["", "", ""]];
  for (const names of [...styles, ["BHZ", "bhn", "BHE"]]) {
    for (const component of ["Z", "T"]) {
      assert.deepEqual(take(names, component), take(["BHZ", "BHN", "BHE"], component));
    }
  }
});

Deno.test("where no sensor can be rotated, the error gives the cause", () => {
  const [north, east] = [{ kcmpnm: "BHN" }, { kcmpnm: "BHE" }];
  const causes = [
    [/XX.S00, .* a horizontal is missing/, north],
    [/several records of one horizontal/, north, north, east],
    [/a horizontal is dead/, north, { ...east, scale: 0 }],
    [/no two azimuths/, { kcmpnm: "DPX" }, { kcmpnm: "DPY" }],
    [/place of the station.*`stations`/s, { ...north, stla: undefined }, east],
  ];
  for (const [cause, ...channels] of causes) {
    assert.throws(() => choose(sensors(...channels), { component: "T" }), cause);
  }
});

Deno.test("a table of orientations replaces a stored T, or says that it cannot", () => {
  const [north, east, stored] = ["BHN", "BHE", "BHT"].map((kcmpnm) => pulse(0, { kcmpnm }));
  const row = { network: "", station: "S00", location: "", azimuthErrorDeg: 40 };
  const turning = { component: "T", orientations: [row] };
  assert.deepEqual(choose([north, east, stored], turning), choose([north, east], turning));
  const unheeded = [
    [[stored], { orientations: [row] }],
    [[north, east], { component: "T", orientations: [{ ...row, location: "10" }] }],
  ];
  for (const [records, choice] of unheeded) {
    const warnings = [];
    assert.deepEqual(channelsOf(choose(records, choice, (text) => warnings.push(text))), ["BHT"]);
    assert.match(`${warnings}`, /does not turn XX.S00/);
  }
});

Deno.test("a table's most specific row counts, and no element gets another's place", () => {
  const rows = [
    { station: "S00", location: "01", latitude: 11, longitude: 12 },
    { station: "S01", location: "01", channel: "BHZ", elevationM: 7 },
    { station: "S01", latitude: 21, longitude: 22, elevationM: 5 },
  ];
  const records = [pulse(0, { khole: "02" }), pulse(1, { khole: "01" })];
  const warnings = [];
  const [other, own] = choose(records, { stations: rows }, (text) => warnings.push(text));
  assert.deepEqual(other, records[0]);
  assert.match(`${warnings}`, /no row for XX.S00.02/);
  assert.deepEqual([own.headers.stla, own.headers.stel], [21, 7]);
});
