/**
 * Each export and method is called with one argument or option replaced by something odd.
 * EVERY_CALL=1 tries every such call, in place of a seeded sample.
 */
import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { madeUpRows, writeRows } from "../../bench/image-delays.ts";
import { writeRawEvent } from "../../example/raw-event.ts";
import { syntheticEvent } from "../../example/synthetic-event.ts";
import { threeComponentEvent } from "../../example/three-components.ts";
import * as aimbat from "../../mod.ts";
import { CALLS } from "../../src/api/calls.ts";
import { UsageError } from "../../src/errors.ts";
import { writeTraces } from "../command.ts";
import { exampleHoldings, startCentre } from "../fetch/fdsn/centre.ts";

const folder = Deno.makeTempDirSync({ prefix: "aimbat-" });
addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));
const at = (...names) => join(folder, ...names);

const { traces } = syntheticEvent({ seed: 1, stations: 6, bad: {} });
const data = writeTraces(at("events", "first"), traces);
const raw = writeRawEvent(at("raw"));
const holdings = exampleHoldings({ stations: 1 });
const measured = await aimbat.measure(traces, { onset: -0.7 });

const threeComponents = threeComponentEvent(40, 1, 2);
const rows = await aimbat.orient(threeComponents);

const table = writeRows(at("times.csv"), madeUpRows({ side: 3, events: 4 }));
const image = await aimbat.invert(table, { spacingKm: 20 });

const circular = {};
circular.itself = circular;
/** No call has a use for these. */
const USELESS = [Symbol("odd"), 1n, [1n], Promise.resolve(1), new Map()];
/** Each text among these is empty or lies in the folder, since it may be taken as a path to write. */
const ODD = [
  ...[undefined, null, true, false, 0, -1, 0.5, 7, 1e12, 1e-12, NaN, Infinity, "", at("odd")],
  ...[[], [null], [5, -5], [-1e12, 1e12], [1, 2, 3], [[]], [{}], [at("odd")], {}, { odd: 1 }],
  ...[circular, Object.create(null), new Date(NaN), new Float32Array(3), () => {}, measured],
  ...[{ headers: {}, samples: [] }, { headers: { delta: 1 }, samples: [1] }, ...USELESS],
];
const WORDS = ["odd", "1", "constructor", "\0"];
const WRITTEN = ["path", "out", "save", "recipe"];

/** A right call of each, as its key in `CALLS`, the function, and its arguments by name. */
function rightCalls(study, lent, centre) {
  const [event, stations, options] = [measured, "XX.S002", {}];
  const figure = aimbat.plot(event, "stack");
  const drawn = (draw) => (...args) => draw(...args).svg();
  const exported = (name, args, key = name) => ({ name, key, args, call: aimbat[name] });
  const ofEvent = (name, args = {}) => (
    { name: `event.${name}`, key: name, args, call: (...given) => event.fork()[name](...given) }
  );
  const ofStudy = (name, args = {}, key = name) => (
    { name: `study.${name}`, key, args, call: (...given) => study[name](...given) }
  );
  const wave = { phase: "P", component: "Z" };
  const archive = { waveforms: raw.waveforms, stations: raw.stations };
  return [
    exported("open", { source: data, options }),
    exported("measure", { source: traces, options }),
    exported("readSac", { path: join(data, traces[0].file) }),
    exported("writeSac", { seismogram: traces[0], path: at("a.sac"), options }),
    exported("resample", { seismogram: traces[0], delta: 0.05 }),
    exported("save", { event, path: at("a.csv"), options }),
    exported("save", { figure, path: at("a.png"), options: { dpi: 30 } }, "save of a figure"),
    exported("save", { study, path: at("b.csv"), options }, "save of a study"),
    { ...exported("plot", { event, kind: "p1", options }), call: drawn(aimbat.plot) },
    {
      ...exported("plot", { study, kind: "events", options }, "plot of a study"),
      call: drawn(aimbat.plot),
    },
    { ...exported("compose", { figures: [figure], options }), call: drawn(aimbat.compose) },
    exported("orient", { input: threeComponents, options }),
    { ...exported("plot", { rows, options }, "plot of orientations"), call: drawn(aimbat.plot) },
    exported("save", { rows, path: at("c.csv"), options }, "save of orientations"),
    exported("invert", { study: table, options: { spacingKm: 20 } }),
    {
      ...exported("plot", { image, kind: "tradeoff", options }, "plot of an image"),
      call: drawn(aimbat.plot),
    },
    exported("save", { image, path: at("image"), options }, "save of an image"),
    exported("picker", { event, options }),
    exported("review", { study }),
    exported("viewer", { image, options }),
    exported("travelTime", { question: { phase: "P", depthKm: 10, distanceDeg: 60 } }),
    exported("prepare", { options: { ...archive, event: raw.event, ...wave } }),
    exported("prepareStudy", {
      source: { ...archive, events: raw.event },
      options: { ...wave, out: at("prepared") },
    }),
    exported("fetchStudy", {
      options: {
        ...{ centre: centre.url, eventCentre: centre.url, out: at("fetched"), dryRun: true },
        ...{ network: "XX", phase: "P", start: "2020-03-01", end: "2020-04-01" },
      },
    }),
    exported("openStudy", { folder: at("events"), options: { out: at("other") } }),
    exported("mergeStudies", { folders: [at("results")], options: { out: at("merged") } }),
    ofEvent("deselect", { stations, options }),
    ofEvent("select", { stations }),
    ofEvent("selectByQuality", { minima: options }),
    ofEvent("setPolarity", { stations, polarity: -1 }),
    ofEvent("setPick", { stations, pick: "t1", time: 590 }),
    ofEvent("markWindow", { stations, window: [580, 600] }),
    ofEvent("filter", { options: { low: 0.1, high: 2 } }),
    ofEvent("pickOnset", { options: { offset: -0.7 } }),
    ...["align", "refine", "mccc", "attenuation", "stack", "traces"]
      .map((name) => ofEvent(name, { options })),
    {
      ...ofStudy("measure", { options }, "a study's measure"),
      call: async (...given) =>
        (await aimbat.openStudy(at("events"), { out: at("again") })).measure(...given),
    },
    ofStudy("arrivals", { options }),
    ofStudy("event", { name: "first", which: options }),
    ofStudy("keep", { event: lent, options }),
  ];
}

/** The calls with one thing changed. The centres stay, so that every request goes to ours. */
function oddCalls({ name, key, args, call }) {
  const valuesFor = (slot) => WRITTEN.includes(slot) ? ODD : [...ODD, ...WORDS];
  const changed = (slot, value, given) => ({
    title: `${name} with ${slot} = ${Deno.inspect(value, { depth: 1 }).slice(0, 60)}`,
    isUseless: USELESS.includes(value),
    run: () => call(...Object.values(given)),
  });
  return Object.keys(args).flatMap((parameter) => [
    ...(name === "fetchStudy" ? [] : valuesFor(parameter))
      .map((value) => changed(parameter, value, { ...args, [parameter]: value })),
    ...Object.keys(CALLS[key]?.[parameter]?.options ?? {})
      .filter((option) => !/centre/i.test(option))
      .flatMap((option) =>
        valuesFor(option).map((value) =>
          changed(option, value, { ...args, [parameter]: { ...args[parameter], [option]: value } })
        )
      ),
  ]);
}

/** The failure of a call, if any. A study only warns of a fault in one of its events. */
async function failureOf(run) {
  const [{ warn, error }, said] = [console, []];
  console.warn = console.error = (...words) => said.push(words.join(" "));
  try {
    await run();
    const fault = said.find((line) => line.includes("a fault in aimbat"));
    return fault && new Error(fault);
  } catch (failure) {
    return failure;
  } finally {
    Object.assign(console, { warn, error });
  }
}

const permissions = { read: true, env: true, sys: true, write: [folder], net: ["127.0.0.1"] };

Deno.test("a wrong call fails with a plain message", { permissions }, async (t) => {
  await using centre = await startCentre(holdings);
  const study = await aimbat.openStudy(at("events"), { out: at("results") });
  await failureOf(() => study.measure({ auto: true }));
  const calls = rightCalls(study, await study.event("first"), centre);

  await t.step("every export and method that takes arguments is tried", () => {
    const methods = (prefix, object) =>
      Object.getOwnPropertyNames(Object.getPrototypeOf(object))
        .filter((name) => name !== "constructor" && !`${object[name]}`.startsWith(`${name}()`))
        .map((name) => `${prefix}.${name}`);
    const all = [...Object.keys(aimbat), ...methods("event", measured), ...methods("study", study)];
    assert.deepEqual(new Set([...calls.map(({ name }) => name), "AimbatError"]), new Set(all));
  });

  await t.step("the right calls work, as far as they can outside a notebook", async () => {
    for (const { name, call, args } of calls) {
      const failure = await failureOf(() => call(...Object.values(args)));
      if (failure) assert.match(failure.message, /needs a Jupyter notebook/, name);
    }
  });

  await t.step("an argument that is left out is refused, unless it is of options", async () => {
    for (const { name, call, args } of calls) {
      for (const [count, parameter] of Object.keys(args).entries()) {
        if (["options", "minima", "which"].includes(parameter)) continue;
        const failure = await failureOf(() => call(...Object.values(args).slice(0, count)));
        assert.ok(failure instanceof UsageError, `${name} without ${parameter}: ${failure}`);
      }
    }
  });

  await t.step("an odd value works, or is refused in the program's own words", async () => {
    const odd = calls.map(oddCalls);
    const faults = [];
    const sample = await fc.sample(fc.nat(), { seed: 17, numRuns: 12 });
    const tried = odd.flatMap((all) =>
      Deno.env.get("EVERY_CALL") ? all : sample.map((n) => all[n % all.length])
    );
    for (const { title, isUseless, run } of tried) {
      const failure = await failureOf(run);
      const isPlain = isUseless
        ? failure instanceof UsageError
        : !failure || failure instanceof aimbat.AimbatError;
      if (!isPlain) faults.push(`${title}: ${failure}`);
    }
    assert.deepEqual(faults, []);
  });
});

Deno.test("a message names the call, the argument and what to give", async () => {
  const { open, picker, plot, save, writeSac } = aimbat;
  for (
    const [call, message] of [
      [() => save(measured), /save needs its path/],
      [() => writeSac({}), /writeSac cannot take {} as seismogram.\nGive a seismogram/],
      [() => open(data, { pick: 0 }), /Give a time header/],
      [() => plot(measured, "p1", { sort: 1 }), /plot cannot take 1 as sort.\nGive a sort key/],
      [() => picker(measured, { range: [5, -5] }), /as range.\nGive a start and a later end/],
      [() => measured.setPolarity("XX.S002"), /setPolarity needs its polarity.\nGive 1, -1/],
      [() => writeSac(Promise.resolve(), at("a")), /lacks its `await`/],
    ]
  ) await assert.rejects(async () => await call(), message);
});
