import assert from "node:assert/strict";
import * as fc from "fast-check";
import { AimbatError } from "../../src/errors.ts";
import { parseConfig } from "../../src/legacy/config/config.ts";
import { parseEventList } from "../../src/legacy/config/event-list.ts";
import { parseMcccrc } from "../../src/legacy/config/mcccrc.ts";
import { parseRecipe } from "../../src/formats/archive/recipe-file.ts";
import { configOf } from "../../src/options/config.ts";
import { checkAction } from "../../src/measurement/recipe/actions.ts";
import { USUAL_HEADERS } from "../../src/measurement/recipe/input-decisions.ts";
import { DEFAULTS } from "../../src/measurement/recipe/settings.ts";

/** The values of the manual's Table 1. */
const TABLE = `[sacplot]
colorwave = blue
colorwavedel = gray
colortwfill = green
colortwsele = red
alphatwfill = 0.2
alphatwsele = 0.6
npick = 6
pickcolors = kmrcgyb
pickstyles = -- :
figsize = 8 10
rectseis = 0.1 0.06 0.76 0.9
minspan = 5
srate = -1
[sachdrs]
twhdrs = user8 user9
ichdrs = t0 t1 t2
mchdrs = t2 t3
hdrsel = kuser0
qfactors = ccc snr coh
qheaders = user0 user1 user2
qweights = 0.3333 0.3333 0.3333
[iccs]
srate = -1
xcorr_modu = xcorrf90
xcorr_func = xcorr_fast
shift = 10
maxiter = 10
convepsi = 0.001
convtype = coef
stackwgt = coef
fstack = fstack.sac
[mccc]
srate = -1
ofilename = mc
xcorr_modu = xcorrf90
xcorr_func = xcorr_faster
shift = 10
extraweight = 1000.
lsqr = nowe
#lsqr = lnco
rcfile = .mcccrc
evlist = event.list
[signal]
tapertype = hanning
taperwidth = 0.1
`;
const MCCCRC =
  "MCCC\nsettings\n----\nt2 % pick\n6.0 % length\n2.5 % inset\n0.6 % taper\n1.0 % unused\n";
const EVENT = "-21.611 -179.528 0 644.6 2011 258 19 31 4.08 0 7.3 0 0 9 15\n";
const RECIPE = Deno.readTextFileSync(new URL("../../example/recipe.json", import.meta.url));

const read = (text) => configOf(parseConfig(text, assert.fail));
const settings = (text, section = "measure") =>
  Object.fromEntries(read(text).actions(section).map(({ set, value }) => [set, value]));
const edited = (text, comment) =>
  "\uFEFF" + text.toUpperCase().replaceAll("\n", `  ${comment} a note\r\n`);

Deno.test("the manual's table gives the default headers and settings, and its colours", () => {
  const { use, style } = read(TABLE);
  assert.deepEqual(use, USUAL_HEADERS);
  assert.deepEqual(settings(TABLE), {
    weights: "nowe",
    taper: DEFAULTS.taper,
    iccs: DEFAULTS.iccs,
  });
  assert.deepEqual([style.selected, style.span, style.spanOpacity, style.picks.length], [
    "blue",
    "red",
    0.6,
    6,
  ]);
  assert.deepEqual(style.picks[1], { color: "#bf00bf", dash: [5, 2] });
  assert.deepEqual([read("").use, read("").style, settings("")], [USUAL_HEADERS, {}, {}]);
});

Deno.test("keys set rates, the filter and the order of the quality factors", () => {
  const text =
    "[DEFAULT]\nsrate: 10\n[mccc]\nsrate = 20\n[signal]\nfvalApply = 1\nfvalBand = lowpass\n" +
    "[sachdrs]\nqfactors = snr coh ccc\nqweights = 1, 2, 3\n[sacplot]\ncolorwave = #FF0000 # red";
  assert.deepEqual(settings(text), { delta: 0.1, filter: { high: 2, order: 2, passes: 1 } });
  assert.equal(settings(text, "mccc").delta, 0.05);
  assert.deepEqual(read(text).use.quality, { snr: "user0", coh: "user1", ccc: "user2" });
  assert.deepEqual(read(text).style, { selected: "#ff0000", qualityWeights: [3, 1, 2] });
});

Deno.test("CRLF, a byte-order mark, capitals and trailing comments change nothing", () => {
  for (const mark of ["#", ";"]) {
    const text = edited(TABLE, mark);
    assert.deepEqual([read(text).use, read(text).style, settings(text)], [
      USUAL_HEADERS,
      read(TABLE).style,
      settings(TABLE),
    ]);
  }
  assert.deepEqual(parseMcccrc(edited(MCCCRC, "#")), {
    picks: ["t2", "t3"],
    window: [-2.5, 3.5],
    taper: 0.6,
  });
  assert.deepEqual(parseEventList(edited(EVENT, "#")), {
    name: "20110915.19310408",
    origin: Date.parse("2011-09-15T19:31:04.080Z"),
    latitude: -21.611,
    longitude: -179.528,
    depthKm: 644.6,
    mb: 0,
    magnitude: 7.3,
  });
  for (const mark of ["//", "#"]) {
    assert.deepEqual(parseRecipe(edited(RECIPE, mark)), parseRecipe(RECIPE));
  }
});

Deno.test("a recipe's phase and reasons stay as written", () => {
  const phase = { value: "pP", why: "See // and #2, ]" };
  const text = `{"format":"aimbat-recipe","version":1,/* x */"settings":{"Phase":${
    JSON.stringify(phase)
  },}}`;
  assert.deepEqual(parseRecipe(text).settings.phase, phase);
  const misspelt = '"filter":{"value":{"low":1,"hihg":2,"order":2,"passes":1}},"Phase"';
  assert.throws(() => parseRecipe(text.replace('"Phase"', misspelt)), /no part "hihg"/);
  assert.throws(
    () => parseRecipe(text.replace("/* x */", '"headers":{"picks":["b"]},')),
    /"headers"/,
  );
});

Deno.test("a bad value or an unknown key names its line", () => {
  for (
    const [text, message] of [
      ["[iccs]\n\nconvepsi = 0,001", /line 3: convepsi is "0,001"/],
      ["[iccs]\nmaxiter =", /line 2: maxiter is ""/],
      ["[sacplot]\ncolorwave = bleu", /line 2: colorwave/],
      ["[sachdrs]\nichdrs = t1 t2 t3", /line 2: t3 is in both ichdrs and mchdrs/],
      ["[sachdrs]\ntwhdrs = user0 user9", /line 2: user0 is in both/],
      ["maxiter = 3", /line 1: a key comes before/],
    ]
  ) assert.throws(() => read(text), message);
  const warnings = [];
  parseConfig("[mccc]\nmaxiter = 3", (message) => warnings.push(message));
  assert.match(warnings.join(), /line 2: .*"maxiter".*under \[iccs\]/s);
  assert.throws(() => parseMcccrc(MCCCRC.replace("2.5", "2,5")), /line 6: the inset/);
  assert.throws(() => parseEventList(EVENT.replace("258", "259")), /line 1: day 259/);
  assert.throws(() => parseEventList(EVENT + EVENT), /line 2/);
});

const PARSERS = {
  "ttdefaults.conf": [
    TABLE,
    (text) => configOf(parseConfig(text, () => {})),
    (config) => config.actions("ttpick").forEach(checkAction),
  ],
  ".mcccrc": [MCCCRC, parseMcccrc, ({ window }) => assert(window[0] < window[1])],
  "event.list": [EVENT, parseEventList, ({ name }) => assert.match(name, /^\d{8}\.\d{8}$/)],
  "recipe.json": [RECIPE, parseRecipe, ({ format }) => assert.equal(format, "aimbat-recipe")],
};
const WORDS = [
  "",
  "\n",
  "0",
  "-",
  "1e999",
  "null",
  "[",
  "{}",
  '"',
  "=",
  "#",
  "/*",
  "t9",
  "__proto__",
  "constructor",
];

for (const [name, [sample, parse, check]] of Object.entries(PARSERS)) {
  Deno.test(`a damaged ${name} gives a usable result or our own error`, () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.oneof(fc.constantFrom(...WORDS), fc.string({ unit: "binary" })),
    );
    fc.assert(
      fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
        const pieces = sample.match(/[\w.]+|[^]/g);
        for (const [at, text] of edits) pieces[at % pieces.length] = text;
        let result;
        try {
          result = parse(pieces.join(""));
        } catch (error) {
          if (error instanceof AimbatError) return;
          throw error;
        }
        check(result);
      }),
      { seed: 5, numRuns: 1000 },
    );
  });
}
