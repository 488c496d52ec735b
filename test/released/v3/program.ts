/**
 * A program written against the third release, with the exports that are new in it. It must
 * type-check and run, unchanged, for good. It takes an empty folder.
 */
import assert from "node:assert/strict";
import {
  AimbatError,
  invert,
  openStudy,
  orient,
  plot,
  save,
  type Seismogram,
  type SensorOrientation,
  type VelocityImage,
  viewer,
} from "aimbat-ts";
import { exampleStudy } from "aimbat-ts/example/study";

const at = (name: string): string => `${Deno.args[0]}/${name}`;

// An image
const events = exampleStudy(at("events"), { events: 5, stations: 12, rolling: false });
const study = await openStudy(events, { out: at("results") });
await study.measure({ auto: true });
const image: VelocityImage = await invert(study, {
  phase: "P",
  minGrade: "C",
  minDistance: 30,
  spacingKm: 60,
  depthKm: 240,
  smoothing: 1,
  damping: 0.3,
});
assert.equal(image.summary().settings.spacingKm, 60);
assert.ok(image.model().some((node) => node.dv_percent < 0 && node.depth_km === 120));
assert.ok(image.stations().every((row) => Number.isFinite(row.static_s)));
assert.ok(image.fits().every((fit) => fit.trust <= 1));
await save(image, at("image"));
await save(image, at("model.nc"));
await save(plot(image, "slice", { depths: [60, 120], limit: 2 }), at("slices.svg"));
await save(plot(image, ["profile", "tradeoff"]), at("profile.svg"));
await assert.rejects(viewer(image, { file: at("viewer.json") }), AimbatError);

// A sensor that is turned by 45°, and a P wave from the north
const where = { stla: 0, stlo: 0, evla: 60, evlo: 0, evdp: 0, o: 0, b: 550, delta: 0.1 };
const pulse = (i: number): number => Math.sin(i / 3) * Math.exp(-(((i - 590) / 10) ** 2));
const records = Object.entries({ BHZ: 1, BHN: -0.2, BHE: 0.2 }).map((
  [kcmpnm, size],
): Seismogram => ({
  file: kcmpnm,
  headers: { ...where, kstnm: "A", kcmpnm },
  samples: Float32Array.from({ length: 1000 }, (_, i) => size * pulse(i)),
}));
const sensors: SensorOrientation[] = await orient(records);
assert.equal(Math.round(sensors[0].azimuth_error_deg!), 45);
await save(sensors, at("orientations.csv"));
await save(plot(sensors), at("orientations.svg"));
