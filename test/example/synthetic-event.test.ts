import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { KINDS } from "../../example/kinds.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { UsageError } from "../../src/errors.ts";
import { readSac, writeSac } from "../../src/formats/sac/sac.ts";
import { readInput } from "../../src/io/input.ts";

const peak = (samples) => Math.max(...samples.map(Math.abs));

Deno.test("a seed gives one event, and another seed another", () => {
  const event = (seed) => syntheticEvent({ seed, stations: 5 });
  assert.deepEqual(event(3), event(3));
  assert.notDeepEqual(event(3).truth, event(4).truth);
});

Deno.test("the default event has mixed rates, a reversed and a dead station", () => {
  const { traces, truth } = syntheticEvent();
  assert.equal(new Set(truth.map((row) => row.station)).size, 60);
  assert.deepEqual(new Set(traces.map((t) => 1 / t.headers.delta)), new Set([20, 40, 50]));
  const faults = truth.map((row) => row.role).filter((role) => role !== "good");
  assert.deepEqual(faults.sort(), ["dead", "reversed"]);
  truth.forEach(({ arrival }, i) => assert.ok(Math.abs(arrival - traces[i].headers.t0) <= 1.5));
});

Deno.test("without noise, a written trace first moves on the sample after its true onset", () => {
  for (const kind of Object.keys(KINDS)) {
    const { traces, truth } = syntheticEvent({ kind, stations: 10, noise: 0, bad: {} });
    traces.forEach((trace, i) => {
      const { headers, samples } = readSac(writeSac(trace));
      const first = samples.findIndex((value) => value !== 0);
      assert.equal(first, Math.ceil((truth[i].arrival - headers.b) / headers.delta));
      assert.ok(samples[first] > 0);
    });
  }
});

Deno.test("each fault shows in its own trace and changes no other", () => {
  const sound = syntheticEvent({ stations: 8, bad: {} }).traces;
  const bad = { reversed: 1, dead: 1, spike: 1, noise: 1, clipped: 1 };
  const { traces, truth } = syntheticEvent({ stations: 8, bad });
  const shows = {
    good: (now, was) => now.every((value, i) => value === was[i]),
    reversed: (now, was) => now.every((value, i) => value === -was[i]),
    dead: (now) => peak(now) === 0,
    spike: (now, was) => peak(now) > 10 * peak(was),
    noise: (now, was) => peak(now) > 0 && peak(now) < peak(was) / 2,
    clipped: (now) => now.filter((value) => Math.abs(value) === peak(now)).length > 5,
  };
  assert.equal(new Set(truth.map((row) => row.role)).size, 6);
  truth.forEach(({ role }, i) => assert.ok(shows[role](traces[i].samples, sound[i].samples), role));
});

Deno.test("a step delays the eastern stations and no others", () => {
  const [flat, stepped] = [0, 2].map((step) => syntheticEvent({ stations: 12, step }));
  stepped.truth.forEach(({ arrival }, i) => {
    const expected = flat.traces[i].headers.stlo > -114.5 ? 2 : 0;
    assert.ok(Math.abs(arrival - flat.truth[i].arrival - expected) < 1e-9);
  });
});

Deno.test("options that can make no event are refused", () => {
  for (const options of [{ kind: "p" }, { stations: 1 }, { stations: NaN }, { seed: 0.5 }]) {
    assert.throws(() => syntheticEvent(options), UsageError);
  }
});

Deno.test("the command writes an event that says it is synthetic, and mixes no two", () => {
  const script = fileURLToPath(new URL("../../example/make-event.ts", import.meta.url));
  const folder = Deno.makeTempDirSync();
  const run = (stations) =>
    new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", script, folder, "--stations", stations],
    }).outputSync().code;
  try {
    assert.deepEqual([run("6"), run("6"), run("5"), run("many")], [0, 0, 1, 2]);
    assert.match(Deno.readTextFileSync(`${folder}/README.txt`), /synthetic/);
    assert.equal(Deno.readTextFileSync(`${folder}/truth.csv`).trim().split("\n").length, 7);
    readInput([folder], (warning) => assert.fail(warning));
    assert.equal(readSac(Deno.readFileSync(`${folder}/XX.S006.__.BHZ`)).headers.kevnm, "SYNTHETIC");
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});
