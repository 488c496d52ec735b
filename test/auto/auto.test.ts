import assert from "node:assert/strict";
import { pooled, readTruth, scoreOf, truthOf } from "../../bench/score.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { open, save } from "../../mod.ts";
import { unwrapMeasurement } from "../../src/api/event.ts";
import { aimbat, inFolder, readCsv, succeeds, writeTraces } from "../command.ts";
import { tableOf } from "../measurement/events.ts";
import { assertDelays, pulses } from "../pulses.ts";
import { shared, sharedTest } from "../shared-data.ts";

const FAULTS = { reversed: 2, dead: 1, noise: 2, spike: 2, clipped: 1 };

async function scored(made, prepare = () => {}) {
  const event = await open(made.traces);
  prepare(event);
  event.auto();
  return { event, score: scoreOf(event.arrivals(), truthOf(made), made.dominantPeriod) };
}

function assertTimed({ score }, period) {
  assert.equal(score.wrong, 0);
  assert.ok(score.right >= 0.9 * score.usable, `${score.right} of ${score.usable}`);
  assert.ok(Math.abs(score.onset) < period / 5, `the onset is ${score.onset} s off`);
}

const TARGETS = {
  "clean-p": [1.6, 4],
  "noisy-p": [1.3, 10],
  "ringing-p": [1.1, 8],
  "long-s": [8, 80],
};
for (const [kind, [period, milliseconds]] of Object.entries(TARGETS)) {
  sharedTest(`the public ${kind} event is timed right, with true error bars`, async () => {
    const event = await open(shared(`synthetic/${kind}/XX.*`));
    event.auto();
    const truth = readTruth(shared(`synthetic/${kind}/truth.csv`));
    const all = pooled([scoreOf(event.arrivals(), truth, period)]);
    const met = all.right >= 0.97 && all.wrong <= 0.006 && all.rms <= milliseconds / 1000 &&
      all.covered >= 0.58 && all.covered <= 0.8 && all.worstOnset <= period / 5;
    assert.ok(met, JSON.stringify(all));
  });

  Deno.test(`${kind} works on 20 stations, on short records and at 100 Hz`, async () => {
    const variants = [{ stations: 20, bad: { reversed: 1, noise: 1 } }, {
      secondsBefore: 30,
      secondsAfter: 30,
    }, { sampleRates: [100] }];
    const scores = [];
    for (const [seed, variant] of variants.entries()) {
      scores.push(
        (await scored(syntheticEvent({ kind, seed, stations: 40, bad: FAULTS, ...variant }))).score,
      );
    }
    const all = pooled(scores);
    assert.ok(
      all.right >= 0.97 && all.wrong === 0 && all.worstOnset < period / 5,
      JSON.stringify(all),
    );
  });

  Deno.test(`noise alone, like that of ${kind}, is refused`, async () => {
    for (const stations of [6, 30]) {
      const event = await open(syntheticEvent({ kind, stations, bad: { noise: stations } }).traces);
      assert.throws(() => event.auto(), /no usable signal/);
      assert.equal(event.undo(), false);
    }
  });
}

sharedTest("Fiji from T0 alone gives the published times", async () => {
  const published = await open(shared("events/fiji-2011/*Z"));
  const truth = published.arrivals().map(({ network, station, t3, selected }) => (
    { station: `${network}.${station}`, arrival: selected ? t3 : NaN, usable: selected }
  ));
  const event = await open(
    unwrapMeasurement(published).gather.traces.map(({ file, samples, headers }) => {
      const kept = Object.entries(headers).filter(([name]) => !/^(t[1-9]|k?user\d)$/.test(name));
      return { file, samples, headers: Object.fromEntries(kept) };
    }),
  );
  event.auto();
  const score = scoreOf(event.arrivals(), truth, 5.7);
  assert.ok(score.right >= 158 && score.wrong === 0, `${score.right} right, ${score.wrong} wrong`);
  assert.ok(pooled([score]).rms < 0.04);
  assert.ok(Math.abs(score.onset) < 0.25);
});

sharedTest("Kaapvaal's SKS agrees with a measurement by hand", async () => {
  const event = await open(shared("events/kaapvaal-1997-09-02-sks"), { pick: "t1" });
  const byHand = event.fork();
  byHand.filter({ low: 0.05, high: 0.3 });
  byHand.align({ window: [-5, 15] });
  byHand.mccc();
  event.auto();
  const truth = byHand.arrivals().map((row) => ({
    station: `${row.network}.${row.station}`,
    arrival: row.t3,
    usable: true,
  }));
  const score = scoreOf(event.arrivals(), truth, 8);
  assert.ok(
    score.right >= 43 && score.wrong === 0 && pooled([score]).rms < 0.25,
    JSON.stringify(pooled([score])),
  );
});

Deno.test("each faulty trace is named with its fault", async () => {
  const made = syntheticEvent({ stations: 30, bad: FAULTS });
  const reasons = { dead: /^dead/, noise: /^no signal/, spike: /^spike/, clipped: /^clipped/ };
  (await scored(made)).event.arrivals().forEach(({ reason, polarity }, i) => {
    const { role } = made.truth[i];
    assert.match(reason ?? "", reasons[role] ?? /^$/);
    if (!reason) assert.equal(polarity, role === "reversed" ? -1 : 1);
  });
});

Deno.test("a step across the array and a clock error stay in the times", async () => {
  const made = syntheticEvent({ kind: "ringing-p", stations: 40, step: 1, bad: {} });
  made.traces[7].headers.b += 3;
  made.truth[7].arrival += 3;
  const result = await scored(made);
  assertTimed(result, made.dominantPeriod);
  assert.match(result.event.arrivals()[7].flags, /neighbours/);
});

Deno.test("with a zero-phase filter, the onset is not on the precursor", async () => {
  const made = syntheticEvent({ stations: 30 });
  const result = await scored(
    made,
    (event) => event.filter({ low: 0.4, high: 1.5, order: 4, passes: 2 }),
  );
  assertTimed(result, made.dominantPeriod);
  assert.equal(result.event.arrivals()[0].band_high_hz, 1.5);
});

Deno.test("pulses without noise are timed to a millisecond", async () => {
  const delays = [0, 0.013, -0.4, 0.77, 1.5, -1.01];
  const event = await open(pulses(delays));
  event.auto();
  assertDelays(event, delays);
});

Deno.test("a person's choices stand, before or after, and running again changes nothing", async () => {
  const made = syntheticEvent({ stations: 24, bad: { noise: 1 } });
  const named = (role) => made.truth.find((row) => row.role === role).station;
  const { event } = await scored(made, (event) => {
    event.deselect(named("good"));
    event.select(named("noise"));
    event.align({ window: [-6, 7] });
  });
  const table = tableOf(event);
  const selected = (role) =>
    event.arrivals().find((row) => named(role).endsWith(row.station)).selected;
  assert.deepEqual([selected("good"), selected("noise")], [false, true]);
  const { decisions } = unwrapMeasurement(event);
  assert.deepEqual(decisions.get("window"), [-6, 7]);
  assert.ok(
    decisions.all.every(({ by, value, why }) => by !== "automatic" || value === "run" || why),
  );
  event.auto();
  assert.equal(tableOf(event), table);
});

Deno.test(
  "the command's recipe replays without --auto, and a refusal writes nothing",
  inFolder(async (at) => {
    writeTraces(
      at("data"),
      syntheticEvent({ kind: "ringing-p", stations: 24, bad: FAULTS }).traces,
    );
    const { stdout } = await succeeds("measure", at("data"), "--auto", "--out", at("a"));
    assert.match(stdout, /Grade +[AB]/);
    await succeeds("measure", at("data"), "--recipe", at("a", "recipe.json"), "--out", at("b"));
    assert.deepEqual(readCsv(at("b", "arrivals.csv")), readCsv(at("a", "arrivals.csv")));
    await save(await open(at("a", "event.aimbat")), at("c.csv"));
    assert.deepEqual(readCsv(at("c.csv")), readCsv(at("a", "arrivals.csv")));

    writeTraces(at("noise"), syntheticEvent({ stations: 8, bad: { noise: 8 } }).traces);
    const { code, stderr } = await aimbat("measure", at("noise"), "--auto", "--out", at("n"));
    assert.equal(code, 1);
    assert.match(stderr, /no usable signal/);
    assert.throws(() => Deno.statSync(at("n")));
  }),
);

Deno.test("an error common to all starting picks is found, and a large one is noted", async () => {
  for (const error of [-12, -7, 5, 9]) {
    const made = syntheticEvent({ kind: "ringing-p", stations: 24, bad: {} });
    for (const { headers } of made.traces) headers.t0 += error;
    const result = await scored(made);
    assertTimed(result, made.dominantPeriod);
    assert.equal(/onset lies .* Check the phase/.test(`${result.event}`), Math.abs(error) > 6);
  }
});

Deno.test("a trace whose arrival is out of reach is not timed on a later swing", async () => {
  const made = syntheticEvent({ stations: 40, bad: {} });
  const errors = [-13, -11, -9, 9, 10, 11, 12, 13];
  errors.forEach((error, i) => made.traces[i].headers.t0 += error);
  const { event, score } = await scored(made);
  assert.deepEqual([score.right, score.wrong], [32, 0]);
  assert.match(event.arrivals()[3].reason, /^far off/);
});

Deno.test("noise is refused on small arrays and short records, where it could match itself", async () => {
  for (const [stations, seconds] of [[12, 20], [25, 20], [25, 30], [12, 60]]) {
    const shape = { stations, secondsBefore: seconds, secondsAfter: seconds, sampleRates: [20] };
    for (let seed = 1; seed <= 25; seed++) {
      const event = await open(syntheticEvent({ seed, ...shape, bad: { noise: stations } }).traces);
      assert.throws(
        () => event.auto(),
        /no usable signal/,
        `seed ${seed} of ${stations}, ${seconds} s`,
      );
    }
  }
});
