import assert from "node:assert/strict";
import { writeRawEvent } from "../../example/raw-event.ts";
import { open, prepare } from "../../mod.ts";
import { inFolder } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy } from "../obspy.ts";
import { python } from "../python-pickle.ts";

for (const [component, seed, within] of [["Z", 1, 0.02], ["Z", 2, 0.02], ["R", 3, 0.04]]) {
  Deno.test(
    `raw files of seed ${seed} give the true times on ${component}`,
    inFolder(async (at) => {
      const { truth, ...files } = writeRawEvent(at("raw"), seed);
      const { seismograms, leftOut } = await prepare({ ...files, phase: "P", component });
      assert.deepEqual(leftOut.map(({ station }) => station), ["XX.S007"]);
      const event = await open(seismograms);
      event.auto();
      const errors = event.arrivals().map((arrival) => {
        const known = truth.find(({ station }) => station === `XX.${arrival.station}`);
        assert.deepEqual([arrival.selected, arrival.polarity], [true, 1], arrival.station);
        const error = arrival.travel_time_s - known.arrival;
        assert.ok(Math.abs(arrival.corrected_residual_s - known.anomaly - error) < 0.001);
        return error;
      });
      assert.equal(errors.length, 29);
      const mean = errors.reduce((a, b) => a + b) / errors.length;
      assert.ok(Math.abs(mean) < 0.05, `the onset is off by ${mean} s`);
      for (const error of errors) assert.ok(Math.abs(error - mean) < within, `${error - mean} s`);
    }),
  );
}

const IN_OBSPY = `
import obspy, warnings
from obspy.geodetics import gps2dist_azimuth
from obspy.io.quakeml.core import _validate
from obspy.io.stationxml.core import validate_stationxml
waveforms, stations, event, truth = args[:3] + [json.loads(args[3])]
assert _validate(event) and validate_stationxml(stations)[0]
warnings.simplefilter("error", UserWarning)
stream, inventory = obspy.read(waveforms + "/*"), obspy.read_inventory(stations)
origin = obspy.read_events(event)[0].origins[0]
assert len(stream) == 93 and origin.depth == 560e3
assert [(gap[1], round(gap[6], 3)) for gap in stream.get_gaps()] == [("S007", 8)] * 3
for code in ["S003", "S005"]:
    three = stream.select(station=code)
    three.remove_response(inventory, pre_filt=[0.2, 0.3, 12, 16], water_level=None)
    site = inventory.select(station=code)[0][0]
    back = gps2dist_azimuth(origin.latitude, origin.longitude, site.latitude, site.longitude)[2]
    three.rotate("->ZNE", inventory=inventory).rotate("NE->RT", back_azimuth=back)
    onset = origin.time + next(t["arrival"] for t in truth if t["station"] == "XX." + code)
    z, r, t = [three.select(component=c)[0].slice(onset, onset + 3).data for c in "ZRT"]
    assert 1e-6 < abs(z).max() < 3e-6 and z[:16].sum() > 0, code
    assert numpy.corrcoef(z, r)[0, 1] > 0.95 and t.std() < 0.2 * r.std(), code
`;

testNeeding(
  { ObsPy: hasObspy() },
  "ObsPy finds the raw files valid, and a P wave in them that moves up and away",
  inFolder((at) => {
    const { waveforms, stations, event, truth } = writeRawEvent(at("raw"));
    python(IN_OBSPY, waveforms, stations, event, JSON.stringify(truth));
  }),
);
