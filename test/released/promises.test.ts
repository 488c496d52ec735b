/** The names that each release offered, and its files of one event. README.md describes them. */
import assert from "node:assert/strict";
import { basename } from "node:path";
import { invert, open, save } from "../../mod.ts";
import { VelocityImage } from "../../src/api/image.ts";
import { ViewerSession } from "../../src/hosts/jupyter/viewer-session.ts";
import { VERSION } from "../../src/version.ts";
import { aimbat, BARE_ENV, inFolder, readCsv, succeeds } from "../command.ts";
import { exampleHoldings, startCentre } from "../fetch/fdsn/centre.ts";
import { assertSame, copyOf, namesOf, released } from "./released.ts";

/** With the input of each one's `recipe.json`. The first kept its traces only in the archive. */
const EVENT = "v2/events/2020.03.22.03.17.10";
const RELEASES = { v1: "v1/event.aimbat", v2: EVENT, v3: EVENT };
const PREPARING = ["--phase", "P", "--before", 60, "--after", 60];

async function deno(command, ...args) {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [command, "--config", released("../../deno.json"), ...args],
    env: BARE_ENV,
  }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
}

// Apart from running them, since `deno run --check` would check each worker's sources once more.
Deno.test("each release's program type-checks", () => deno("check", released("programs.ts")));

for (const [release, input] of Object.entries(RELEASES)) {
  const { commands } = namesOf(release);

  Deno.test(`${release}: each flag keeps its spellings, its number of values and its choices`, async () => {
    for (const [name, flags] of Object.entries(commands)) {
      const { command } = await import(`../../src/cli/commands/${name}.ts`);
      for (const line of flags) {
        const [spellings, count, ...choices] = line.split(" ");
        for (const spelling of spellings.split("|")) {
          const [, flag] = Object.entries(command.flags)
            .find(([key, { also = [] }]) => [`--${key}`, ...also].includes(spelling)) ?? [];
          assert.ok(flag, `${name} has lost ${spelling}`);
          const takes = `${flag.takes?.split(" ").length ?? 0}${
            flag.takes?.endsWith("…") ? "+" : ""
          }`;
          assert.ok([count, `${count}+`].includes(takes), `${name} ${spelling} takes ${takes}`);
          assert.ok(choices.every((choice) => flag.choices?.includes(choice) ?? true), line);
        }
      }
    }
  });

  Deno.test(
    `${release}: a program that uses every export with its options runs`,
    inFolder(async (at) => {
      await using centre = await startCentre(exampleHoldings({ events: 2, stations: 6 }));
      await deno("run", "-A", released(`${release}/program.ts`), at(), centre.url);
    }),
  );

  Deno.test(
    `${release}: an event opens, and its recipe replays, to the same times`,
    inFolder(async (at) => {
      const expected = readCsv(released(`${release}/arrivals.csv`));
      await save(await open(released(`${release}/event.aimbat`)), at("opened.csv"));
      assertSame(readCsv(at("opened.csv")), expected);
      const recipe = released(`${release}/recipe.json`);
      const copy = copyOf(input, at(basename(input)));
      await succeeds("measure", copy, "--recipe", recipe, "--out", at("out"));
      assertSame(readCsv(at("out", "arrivals.csv")), expected);
    }),
  );
}

Deno.test("the release's number is stated alike everywhere, and is raised when flags are new", async () => {
  for (const file of ["package.json", "CITATION.cff"]) {
    const text = Deno.readTextFileSync(released(`../../${file}`));
    assert.equal(text.match(/^\s*"?version"?: "?([\d.]+)/m)[1], VERSION);
  }
  const last = Object.keys(RELEASES).length;
  const pinned = Object.values(namesOf(`v${last}`).commands).flat().length;
  let flags = 0;
  for (const { name } of Deno.readDirSync(released("../../src/cli/commands"))) {
    flags += Object.keys((await import(`../../src/cli/commands/${name}`)).command.flags).length;
  }
  const allowed = flags > pinned ? [last + 1] : [last, last + 1];
  assert.ok(allowed.some((minor) => VERSION === `0.${minor}.0`), `raise ${VERSION}`);
});

Deno.test(
  "each released column keeps its name and its place",
  inFolder(async (at) => {
    await aimbat("batch", copyOf("v1/events", at("events")), "--auto", "--out", at("results"));
    await succeeds("export", at("results"), "--format", "csv", "--out", at("export.csv"));
    await succeeds("prepare", copyOf("v2/fetched", at("raw")), ...PREPARING, "--out", at("sac"));
    const folders = { "export.csv": ".", "prepared.csv": "sac" };
    for (const release of Object.keys(RELEASES)) {
      for (const [table, names] of Object.entries(namesOf(release).columns)) {
        const path = at(folders[table] ?? "results", table);
        const now = Deno.readTextFileSync(path).split("\n")[0].split(",");
        assert.deepEqual(now.slice(0, names.length), names, `${release}: ${table}`);
      }
    }
  }),
);

Deno.test(
  "v2: a picker's clicks replay to the same times",
  inFolder(async (at) => {
    const event = await open(released(RELEASES.v2), { recipe: released("v2/clicks.json") });
    await save(event, at("now.csv"));
    assertSame(readCsv(at("now.csv")), readCsv(released("v2/clicks.csv")));
  }),
);

Deno.test(
  "v2: the decisions beside SAC files are honoured",
  inFolder(async (at) => {
    await succeeds("export", copyOf("v2/saved", at("in")), "--format", "csv", "-o", at("now.csv"));
    assertSame(readCsv(at("now.csv")), readCsv(released("v2/saved.csv")));
    // No header holds a flip or a reason.
    const event = await open(at("in"));
    event.mccc({ weights: "lnco" });
    const rows = event.arrivals();
    assert.deepEqual([rows[1].reason, rows[5].polarity], ["an example", -1]);
  }),
);

Deno.test(
  "v2: a fetched folder prepares, and a prepared one measures, to the same times",
  inFolder(async (at) => {
    const raw = copyOf("v2/fetched", at("raw"));
    const measures = async (events, out) => {
      await succeeds("batch", events, "--auto", "--out", at(out));
      return readCsv(at(out, "arrivals.csv"));
    };
    const ofOld = await measures(copyOf("v2/prepared", at("old")), "of-old");
    for (const out of [at("new"), at("old")]) {
      await succeeds("prepare", raw, ...PREPARING, "--out", out);
      const [now, then] = [out, released("v2/prepared")].map((f) => readCsv(`${f}/prepared.csv`));
      assertSame(now, then, ["name", "origin_utc", "phase", "component", "status", "stations"]);
    }
    assertSame(await measures(at("new"), "of-new"), ofOld);
    // Hands-free is no recipe, and may choose another band. The times stay within their errors.
    const stored = readCsv(released("v2/prepared-arrivals.csv"));
    assertSame(ofOld, stored, ["event", "network", "station", "selected", "t0"]);
    stored.forEach(({ residual_s, uncertainty_s }, i) =>
      assert.ok(Math.abs(ofOld[i].residual_s - residual_s) <= 2 * uncertainty_s, ofOld[i].station)
    );
  }),
);

Deno.test(
  "v3: an image is drawn from its folder, and a viewer's sliders stand where they were left",
  inFolder(async (at) => {
    await succeeds("plot", released("v3/image"), "--kind", "slice", "tradeoff", "-o", at("a.svg"));
    assert.match(Deno.readTextFileSync(at("a.svg")), /200 km/);
    const image = await invert(copyOf("v3/results", at("results")), {
      spacingKm: 100,
      depthKm: 300,
    });
    await save(image, at("image"));
    for (const table of ["model.csv", "stations.csv", "fits.csv", "tradeoff.csv"]) {
      const [now, then] = [at("image", table), released(`v3/image/${table}`)]
        .map((path) => Object.keys(readCsv(path)[0]));
      assert.deepEqual(now.slice(0, then.length), then, table);
    }
    const session = new ViewerSession(VelocityImage.unwrap(image), released("v3/viewer.json"));
    assert.deepEqual((await session.state()).setting, { depthKm: 200, smoothing: 2 });
  }),
);
