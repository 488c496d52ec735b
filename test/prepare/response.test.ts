import assert from "node:assert/strict";
import { readSac } from "../../src/formats/sac/sac.ts";
import { readStationXml } from "../formats/xml/epochs.ts";
import { referenceTime } from "../../src/gather/headers.ts";
import { channelId } from "../../src/gather/trace.ts";
import { planRemoval, removeResponse } from "../../src/prepare/ground-motion.ts";
import { rms } from "../../src/signal/vectors.ts";
import { inFolder, succeeds } from "../command.ts";
import { testNeeding } from "../needs.ts";
import { hasObspy, python } from "../obspy.ts";
import { SHARED, shared } from "../shared-data.ts";

/**
 * White noise in counts and what ObsPy makes of it, for each vertical channel of the corpus. Then
 * real records under the name of GR.FUR, with its full response removed and rotated.
 */
const REMOVE = `
import sys, json, numpy, obspy
from obspy.geodetics import gps2dist_azimuth
corpus, socal, out = sys.argv[1:]
cases = []
for name in ["BW_GR_misc", "IRIS_single_channel_with_response", "stationxml_anmo_bulk"]:
    for net in obspy.read_inventory(f"{corpus}/{name}.xml").select(channel="*Z"):
        for sta in net:
            for cha in sta:
                rate = cha.sample_rate
                corners = [rate * part for part in (0.002, 0.004, 0.3, 0.4)]
                # Quiet ends, since ObsPy's taper has another shape than ours.
                counts = (numpy.random.default_rng(1).normal(0, 1000, 4000) * numpy.hanning(4000)).round()
                for units in ["displacement", "velocity", "acceleration"]:
                    tr = obspy.Trace(counts.copy(), dict(sampling_rate=rate, response=cha.response))
                    output = dict(d="DISP", v="VEL", a="ACC")[units[0]]
                    tr.detrend().remove_response(output=output, pre_filt=corners, water_level=None)
                    cases.append(dict(
                        name=name, id=f"{net.code}.{sta.code}.{cha.location_code}.{cha.code}",
                        start=cha.start_date.timestamp * 1000, rate=rate, preFilter=corners,
                        units=units, expected=tr.data.tolist()))
print(json.dumps(dict(counts=counts.tolist(), cases=cases)))

inventory = obspy.read_inventory(f"{corpus}/BW_GR_misc.xml")
st = obspy.read(f"{socal}/mseed/CI.ADO.mseed")
for tr in st:
    tr.id = f"GR.FUR..{tr.stats.channel}"
    tr.stats.sampling_rate = 20
    tr.stats.starttime -= 120
st.write(f"{out}/raw.mseed")
st.detrend("linear").remove_response(inventory, pre_filt=[0.02, 0.04, 4, 8])
site = inventory.get_coordinates("GR.FUR..BHZ")
st.rotate("NE->RT", back_azimuth=gps2dist_azimuth(31.456, 138.072, site["latitude"], site["longitude"])[2])
st.select(component="T").write(f"{out}/expected.sac")
`;

/** Leaves out the ends, where the two tapers differ. */
function misfit(ours, theirs) {
  const middle = (values) => values.slice(0.2 * values.length, 0.8 * values.length);
  return rms(middle(ours.map((value, i) => value - theirs[i]))) / rms(middle(theirs));
}

const [corpus, socal] = [shared("corpus/stationxml"), shared("events/socal-2012-01-01-s")];

testNeeding(
  { ...SHARED, ObsPy: hasObspy() },
  "removing real responses agrees with ObsPy within 1%",
  inFolder(async (at) => {
    const { counts, cases } = JSON.parse(python(REMOVE, corpus, socal, at()));
    const files = Object.fromEntries(
      [...new Set(cases.map(({ name }) => name))]
        .map((name) => [name, readStationXml(Deno.readTextFileSync(`${corpus}/${name}.xml`))]),
    );
    assert.ok(cases.length >= 60);
    for (const { name, id, start, rate, expected, ...settings } of cases) {
      const epoch = files[name].find((e) => channelId(e) === id && Math.abs(e.start - start) < 1);
      const record = { samples: Float32Array.from(counts), begin: 0, delta: 1 / rate };
      const { samples } = removeResponse(record, epoch, planRemoval([epoch], 1 / rate, settings));
      const error = misfit(samples, expected);
      assert.ok(error < 0.01, `${id} in ${settings.units} is off by ${error}`);
    }

    await succeeds(
      ...["prepare", "--waveforms", at("raw.mseed"), "--stations", `${corpus}/BW_GR_misc.xml`],
      ...["--event", `${socal}/event.xml`, "--phase", "S", "--component", "T"],
      ...["--pre-filter", 0.02, 0.04, 4, 8, "--out", at("out")],
    );
    const [ours, theirs] = [at("out", "GR.FUR..BHT.sac"), at("expected.sac")]
      .map((path) => readSac(Deno.readFileSync(path)));
    const [a, b] = [ours, theirs].map(({ headers }) => referenceTime(headers) / 1000 + headers.b);
    const first = Math.round((a - b) * 20);
    assert.ok(
      misfit(ours.samples, theirs.samples.slice(first, first + ours.samples.length)) < 0.01,
    );
    assert.deepEqual([ours.headers.kinst, ours.headers.kuser2], ["rm full", "m/s"]);
  }),
);
