import assert from "node:assert/strict";
import { lastWave } from "../../src/earth/phases.ts";
import { findRay } from "../../src/earth/query.ts";
import { rayTracer } from "../../src/image/rays.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";

const DEPTHS_KM = [0, 35, 100, 250, 410, 660, 900];
const RAYS = [
  ...[35, 50, 70, 90].flatMap((distance) => [["P", distance], ["S", distance]]),
  ...[["PP", 100], ["ScS", 60], ["SKS", 100], ["SKS", 120], ["PKIKP", 150]],
];
/** Latitude, longitude and backazimuth. Rays cross 180° from both sides, and pass the pole. */
const STATIONS = [[-28, 24, 33], [-17, 179.8, 100], [52, -179.9, 250], [89, 10, 5]];

/** TauP gives each point's arc from the station, and a rotation of vectors gives its place. */
const TAUP = `
import json, sys
import numpy as np
from obspy.taup import TauPyModel
model, depths, rays, stations = json.loads(sys.argv[1])
taup = TauPyModel(model)
def place(lat, lon, baz, arc):
    lat, lon, baz = np.radians([lat, lon, baz])
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    along = np.cross(up, east) * np.cos(baz) + east * np.sin(baz)
    return list(up * np.cos(arc) + along * np.sin(arc))
def points(phase, distance):
    ray = taup.get_pierce_points(20, distance, [phase], add_depth=depths)[0]
    end = ray.pierce[-1]
    last = [ray.pierce[np.isclose(ray.pierce["depth"], depth)][-1:] for depth in depths]
    return [{"time": end["time"] - at["time"][0],
             "places": [place(*station, end["dist"] - at["dist"][0]) for station in stations]}
            for at in last if len(at)]
print(json.dumps([points(*ray) for ray in rays]))
`;

function unitVector({ latitude, longitude }) {
  const [north, east] = [latitude, longitude].map((degrees) => degrees * Math.PI / 180);
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

for (const model of ["iasp91", "ak135"]) {
  testNeeding({ ObsPy: hasObspy() }, `rays in ${model} run where and when TauP's do`, () => {
    const expected = JSON.parse(python(TAUP, JSON.stringify([model, DEPTHS_KM, RAYS, STATIONS])));
    let [worstKm, worstS] = [0, 0];
    RAYS.forEach(([phase, distanceDeg], r) => {
      const slownessSPerDeg = findRay({ model, phase, depthKm: 20, distanceDeg }).slowness;
      const trace = rayTracer(model, lastWave(phase), DEPTHS_KM.slice(0, expected[r].length));
      assert.ok(expected[r].length >= 6);
      STATIONS.forEach(([latitude, longitude, backazimuthDeg], s) => {
        trace({ latitude, longitude, backazimuthDeg, slownessSPerDeg }).forEach((point, k) => {
          const { time, places } = expected[r][k];
          const chord = Math.hypot(...unitVector(point).map((part, i) => part - places[s][i]));
          worstKm = Math.max(worstKm, chord * (6371 - point.depthKm));
          worstS = Math.max(worstS, Math.abs(point.timeS - time));
        });
      });
    });
    assert.ok(worstKm < 0.5 && worstS < 0.06, `${worstKm} km and ${worstS} s apart`);
  });
}

const AT_DATE_LINE = { latitude: 0, longitude: 179.9, backazimuthDeg: 90, slownessSPerDeg: 8 };

Deno.test("a ray's longitudes run on past 180°", () => {
  const [top, bottom] = rayTracer("iasp91", "P", [0, 300])(AT_DATE_LINE);
  assert.deepEqual([top.longitude, top.timeS], [179.9, 0]);
  assert.ok(bottom.longitude > 181 && bottom.longitude < 183);
});

Deno.test("a ray that turns above the last depth has no points", () => {
  assert.equal(rayTracer("iasp91", "P", [100, 2000])(AT_DATE_LINE), undefined);
});
