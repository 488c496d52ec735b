import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import { parseHTML } from "linkedom";
import { writeSyntheticStudy } from "../../example/synthetic-study.ts";
import { compose, invert, openStudy, plot, save } from "../../mod.ts";
import { VelocityImage } from "../../src/api/image.ts";
import { KM_PER_DEGREE } from "../../src/earth/distance.ts";
import { axisOf, isLinear } from "../../src/figures/map/line.ts";
import { aimbat, inFolder, succeeds } from "../command.ts";
import { BODY, madeUpRows, writeRows } from "../../bench/image-delays.ts";
import { quietly } from "../study/catalogue.ts";

const KINDS = ["slice", "profile", "resolution", "tradeoff"];

let made;
/** The slow body, under an array across 180°. */
const madeImage = (at) =>
  made ??= invert(
    writeRows(at("t.csv"), madeUpRows({ side: 7, spacingKm: 32, events: 12, longitude: 180 })),
    { spacingKm: 25 },
  );

/** The first picture in an SVG: its pixels, each with its share of the way across and down. */
function pixelsOf(svg) {
  const png = Uint8Array.fromBase64(svg.match(/image\/png;base64,([^"]*)/)[1]);
  const view = new DataView(png.buffer);
  const [width, height] = [view.getUint32(16), view.getUint32(20)];
  const start = new TextDecoder("latin1").decode(png).indexOf("IDAT");
  const lines = inflateSync(png.subarray(start + 4, start + 4 + view.getUint32(start - 4)));
  return Array.from({ length: width * height }, (_, n) => {
    const [column, row] = [n % width, Math.floor(n / width)];
    const [red, green, blue] = lines.subarray(3 * n + row + 1, 3 * n + row + 4);
    return { across: column / width, down: row / height, red, green, blue };
  });
}
const reddest = (pixels) => pixels.reduce((a, b) => b.red - b.blue > a.red - a.blue ? b : a);

Deno.test(
  "a slow body is red in its place across 180°, and what no ray crosses is grey",
  inFolder(async (at) => {
    const image = await madeImage(at);
    const latitude = BODY.north / KM_PER_DEGREE;
    const line = [latitude, 178, latitude, -178];
    const pixels = pixelsOf(await plot(image, "profile", { line, limit: 4 }).svg());
    const { across, down, red, blue } = reddest(pixels);
    assert.ok(red - blue > 30);
    assert.ok(Math.abs((across - 0.5) * 4 * KM_PER_DEGREE - BODY.east) < BODY.radius / 2);
    assert.ok(Math.abs(down * image.summary().settings.depthKm - BODY.depth) < BODY.radius);
    assert.deepEqual([pixels[0].red, pixels[0].green, pixels[0].blue], [205, 205, 205]);

    const svg = await plot(image, "slice", { depths: BODY.depth, limit: 4 }).svg();
    const onMap = reddest(pixelsOf(svg));
    assert.ok(onMap.across > 0.5 && onMap.across < 0.65 && Math.abs(onMap.down - 0.53) < 0.1);
    for (const words of [">80 km<", ">180°<", "−4<", "Poorly sampled"]) {
      assert.ok(svg.includes(words), words);
    }
  }),
);

Deno.test(
  "each figure says when the image predicts no better than station terms",
  inFolder(async (at) => {
    const good = await madeImage(at);
    const contents = VelocityImage.unwrap(good);
    const summary = { ...contents.summary, leftOutS: contents.summary.termsLeftOutS };
    const poor = new VelocityImage({ ...contents, summary });
    const small = { width: 50 };
    for (const kind of KINDS) {
      assert.match(await plot(poor, kind, small).svg(), /no better than station terms/, kind);
    }
    assert.doesNotMatch(await plot(good, "profile", small).svg(), /no better/);
  }),
);

Deno.test("the usual profile runs through the middle of a bent array, from the west", () => {
  const stations = Array.from(
    { length: 21 },
    (_, n) => ({ longitude: 181 - n / 10, latitude: 0.2 * (n / 10 - 1) ** 2 }),
  );
  const axis = axisOf(stations, 10);
  assert.ok(Math.abs(axis.azimuthDeg - 90) < 0.1);
  assert.ok(Math.abs(axis.lengthKm - 2 * KM_PER_DEGREE - 20) < 0.1);
  assert.ok(Math.abs(stations.reduce((sum, one) => sum + axis.offsetsOf(one).asideKm, 0)) < 1);
  assert.ok(isLinear(stations));
  assert.ok(!isLinear([...stations, { longitude: 180, latitude: 1 }]));
});

Deno.test(
  "the command draws several kinds of an image on one page, and refuses what does not fit it",
  inFolder(async (at) => {
    const image = await madeImage(at);
    await save(image, at("image"));
    const flags = ["--depths", 50, 75, 100, "--line", -1, 179, 1, -179, "--limit", 2];
    await succeeds("plot", at("image"), "--kind", ...KINDS, ...flags, "-o", at("a.svg"));
    const svg = Deno.readTextFileSync(at("a.svg"));
    const widths = [...svg.matchAll(/<image [^>]*? width="([\d.]+)"/g)].map((found) => +found[1]);
    assert.deepEqual(widths.map((width) => width > 250), [0, 0, 0, 1, 0, 0, 0, 0].map(Boolean));
    const both = compose([plot(image, "profile"), plot(image, "tradeoff")], { columns: 3 });
    assert.match(new TextDecoder().decode(await both.pdf()), /^%PDF.*\/Subtype \/Image/s);

    for (
      const [words, input, ...flags] of [
        [/holds an image/, "image"],
        [/has no figure "map"/, "image", "--kind", "map"],
        [/--sort is not for/, "image", "--kind", "slice", "--sort", "i"],
        [/no depth of 900 km/, "image", "--kind", "slice", "--depths", 900],
        [/no section through/, "image", "--kind", "profile", "--line", 0, 0, 1, 1],
        [/no section through/, "image", "--kind", "profile", "--line", 0, 180, 0, 180],
        [/--depths is for the kind slice/, "image", "--kind", "profile", "--depths", 50],
        [/--limit is for the kind/, "image", "--kind", "tradeoff", "--limit", 2],
        [/a percentage/, "image", "--kind", "slice", "--limit", 0],
        [/is a figure of an image/, "", "--kind", "slice"],
      ]
    ) {
      const { code, stderr } = await aimbat("plot", at(input), ...flags, "-o", at("b.svg"));
      assert.match(stderr, words);
      assert.equal(code, 2);
    }
  }),
);

Deno.test(
  "a study's report shows the images of its times, or those that are named",
  inFolder(async (at) => {
    writeSyntheticStudy(at("events"), { events: 8, aftershocks: 0, stations: 12, rolling: false });
    const study = await openStudy(at("events"), { out: at("results") });
    await quietly(() => study.measure({ auto: true, jobs: 1 }));
    await save(await invert(study, { smoothing: 2, spacingKm: 100 }), at("own"));
    await save(await madeImage(at), at("other"));
    const section = () =>
      parseHTML(Deno.readTextFileSync(at("a.html"))).document.querySelector("#images");

    await succeeds("report", at("results"), "-o", at("a.html"));
    assert.equal(section().querySelectorAll("img").length, 3);
    assert.match(section().textContent, /^Imagesown.*Verdict.*SHA-256 \w{64}.*smoothing: 2/s);
    assert.equal(section().querySelector(".caution"), null);

    await save(study, at("a.html"), { image: at("other") });
    assert.match(section().textContent, /^ImagesotherThis image was not made from/);
    await assert.rejects(save(study, at("a.html"), { image: at("events") }), /holds no image/);
    await assert.rejects(save(study, at("a.csv"), { image: at("own") }), /for a study's report/);

    Deno.writeTextFileSync(at("own", "model.csv"), "");
    const { stderr } = await succeeds("report", at("results"), "-o", at("a.html"));
    assert.match(stderr, /leaves out an image/);
    assert.equal(section(), null);
  }),
);
