import assert from "node:assert/strict";
import { findRay } from "../../src/earth/query.ts";
import { parseCrustTable } from "../../src/formats/tables/crust-table.ts";
import { crustDelayer } from "../../src/image/crust.ts";
import { inFolder } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { assertClose } from "../pulses.ts";

const crustOf = (heading, cells, warn = assert.fail) =>
  parseCrustTable(`station,${heading}\nA,${cells}\n`, warn).get("A");

/** The source is under the crust, so only the station's side feels the change. */
const TAUP = `
import contextlib, json, os, sys
import obspy.taup
from obspy.taup.taup_create import build_taup_model
folder, top, rays = json.loads(sys.argv[1])
lines = open(os.path.join(obspy.taup.__path__[0], "data", "iasp91.tvel")).read().splitlines()
below = [line for line in lines[2:] if float(line.split()[0]) >= 77.5]
path = os.path.join(folder, "own.tvel")
open(path, "w").write("\\n".join(lines[:2] + ["%f %f %f 3" % tuple(row) for row in top] + below))
with contextlib.redirect_stdout(sys.stderr):
    build_taup_model(path, folder)
own, usual = obspy.taup.TauPyModel(path[:-4] + "npz"), obspy.taup.TauPyModel("iasp91")
time = lambda model, phase, distance: model.get_travel_times(200, distance, [phase], ray_param_tol=1e-6)[0].time
print(json.dumps([time(own, *ray) - time(usual, *ray) for ray in rays]))
`;
const RAYS = [["P", 35], ["P", 60], ["P", 90], ["PKIKP", 150], ["S", 35], ["S", 80], ["SKS", 110]];

for (
  const [name, cells, top] of [
    ["a thick crust under a basin", "56.25,6.3,3.6,5,3.5,1.8", [
      ...[[0, 3.5, 1.8], [5, 3.5, 1.8], [5, 6.3, 3.6], [56.25, 6.3, 3.6], [56.25, 8.0425, 4.4775]],
    ]],
    ["a thin crust", "18,6.6,3.7,0,0,0", [
      ...[[0, 6.6, 3.7], [18, 6.6, 3.7], [18, 8.04, 4.47], [35, 8.04, 4.47]],
    ]],
  ]
) {
  testNeeding(
    { ObsPy: hasObspy() },
    `${name} delays each ray as it does in TauP`,
    inFolder((at) => {
      const crust = crustOf("moho_km,vp,vs,sediment_km,vp_sediment,vs_sediment", cells);
      const delays = RAYS.map(([phase, distanceDeg]) =>
        crustDelayer("iasp91", phase.at(-1), crust, 0)(
          findRay({ model: "iasp91", phase, depthKm: 200, distanceDeg }).slowness,
        )
      );
      const expected = JSON.parse(python(TAUP, JSON.stringify([at("."), top, RAYS])));
      assertClose(delays, expected, 0.0003);
    }),
  );
}

Deno.test("the model's own crust delays nothing, on a mountain or under the sea", () => {
  for (const [model, wave] of [["iasp91", "P"], ["ak135", "S"]]) {
    for (const elevationKm of [0, 3, -2]) {
      const crusts = [crustOf("moho_km", 35), crustOf("H", 35 + elevationKm)];
      const delays = crusts.map((crust) => crustDelayer(model, wave, crust, elevationKm)(7));
      assertClose(delays, [0, 0], 1e-9);
    }
  }
});

Deno.test("with the elevation correction, a vertical ray has its whole time in the crust", () => {
  const crust = crustOf("Thickness (km),Vp (km/s),κ,sediment_m,vs_sed", "37,6.3,1.8,1500,1.2");
  const own = 1.5 / 1.2 + 35.5 / 3.5;
  const [model, elevation] = [20 / 3.36 + 15 / 3.75, 2 / 3.36];
  assertClose([crustDelayer("iasp91", "S", crust, 2)(0)], [own - model - elevation], 1e-6);
});

Deno.test("a ray that never was below the Moho has no delay", () => {
  assert.equal(crustDelayer("iasp91", "P", crustOf("moho", 40), 0)(17), undefined);
});

Deno.test("a crust that cannot be is refused by its line, and unread columns are named", () => {
  for (
    const [heading, cells, message] of [
      ["moho_km", "38000", /line 2: moho_km is "38000".\nGive 3 to 100 km/],
      ["moho_km", "-38", /line 2/],
      ["moho,vp", "38,6300", /line 2: vp is "6300"/],
      ["moho,vp,vs", "38,4.2,4.5", /line 2: .* Vp\/Vs is 0.93/],
      ["moho,vp,vs,vp_vs", "38,6.3,3.6,1.9", /agree with 1.9/],
      ["H,sediment", "8,9", /sediment reaches the Moho/],
      ["H,kappa", "38", /line 2: there are 2 cells/],
      ["H", "38\nA,39", /line 3: A has another Moho depth than in line 2/],
      ["H", "NaN", /no Moho depth/],
      ["depth", "38", /no line names/],
    ]
  ) assert.throws(() => crustOf(heading, cells), message);
  const said = [];
  crustOf("lat,moho,basin", "10,38,4", (line) => said.push(line));
  assert.match(said.join(), /not read: basin\./);
});
