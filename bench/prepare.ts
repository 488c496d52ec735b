/**
 * `aimbat prepare` beside the same steps in ObsPy, on one core, for docs/method/validation.md. It needs Linux,
 * python3 with ObsPy, and GNU time. Usage: prepare.ts [with] [without],
 * which is with and without the digitiser's FIR filters.
 */
import { join } from "node:path";
import { median } from "../src/signal/vectors.ts";
import { AIMBAT, onOneCore, row, timed } from "./commands.ts";

const [STATIONS, ROUNDS, AIM] = [60, 3, 3];

/** Twenty minutes of Steim-2 at 100 Hz. Each sensor has its own poles, before BW.RJOB's digitiser. */
const MAKE = `
import copy, os, sys, numpy, obspy
from obspy.core.event import Catalog, Event, Origin
from obspy.core.inventory.util import Frequency
out, count, filters = sys.argv[1], int(sys.argv[2]), sys.argv[3] == "with"
os.makedirs(f"{out}/mseed", exist_ok=True)
time = obspy.UTCDateTime(2015, 1, 1)
Catalog([Event(origins=[Origin(time=time, latitude=0, longitude=0, depth=1e5)])]).write(
    f"{out}/event.xml", "QUAKEML")
inventory = obspy.read_inventory().select(station="RJOB", time=time)
model, stations = inventory[0][0], []
random = numpy.random.default_rng(1)
for i in range(count):
    station = copy.deepcopy(model)
    station.code = f"S{i}"
    for place in [station, *station]:
        place.latitude, place.longitude = 40 + i // 8 / 4, 40 + i % 8 / 4
    for channel in station:
        channel.code, channel.sample_rate = "HH" + channel.code[-1], 100
        sensor, *digitiser = channel.response.response_stages
        sensor.poles = [complex(pole) * (1 + i / 5000) for pole in sensor.poles]
        for stage in digitiser:
            stage.decimation_input_sample_rate = Frequency(stage.decimation_input_sample_rate / 2)
        if not filters:
            channel.response.response_stages = [sensor, digitiser[0]]
    stations.append(station)
    counts = numpy.convolve(random.normal(0, 100, 120_000), numpy.hanning(30), "same")
    header = dict(network="BW", station=station.code, channel="HHZ", sampling_rate=100, starttime=time)
    obspy.Trace(counts.astype("int32"), header).write(f"{out}/mseed/S{i}.mseed", reclen=512)
inventory[0].stations = stations
inventory.write(f"{out}/stations.xml", "STATIONXML")
`;

const OBSPY = `
import os, sys, obspy
from obspy.geodetics import locations2degrees
from obspy.taup import TauPyModel
raw, out = sys.argv[1:]
os.makedirs(out)
inventory = obspy.read_inventory(f"{raw}/stations.xml", "STATIONXML")
origin = obspy.read_events(f"{raw}/event.xml", "QUAKEML")[0].origins[0]
model = TauPyModel("iasp91")
for trace in obspy.read(f"{raw}/mseed/*", "MSEED"):
    site = inventory.get_coordinates(trace.id, origin.time)
    distance = locations2degrees(origin.latitude, origin.longitude, site["latitude"], site["longitude"])
    t0 = origin.time + model.get_travel_times(origin.depth / 1000, distance, ["P"])[0].time
    trace.trim(t0 - 320, t0 + 320).detrend("linear")
    trace.remove_response(inventory, pre_filt=[0.005, 0.01, 40, 45])
    trace.trim(t0 - 120, t0 + 120).write(f"{out}/{trace.id}.sac", "SAC")
`;

/** The worst station's rms difference over its rms, in the band that P is measured in. */
const COMPARE = `
import os, sys, numpy, obspy
worst = 0
for name in os.listdir(sys.argv[2]):
    pair = [obspy.read(f"{folder}/{name}")[0] for folder in sys.argv[1:]]
    start = pair[0].stats.starttime + 60
    a, b = (t.filter("highpass", freq=0.2).slice(start).data[:12000] for t in pair)
    worst = max(worst, numpy.std(a - b) / numpy.std(b))
print(worst)
`;

const work = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
const raw = join(work, "raw");
const [ours, theirs, none] = ["ours", "theirs", "none"].map((name) => join(work, name));

function compare(filters: string): void {
  timed(["python3", "-c", MAKE, raw, `${STATIONS}`, filters], none);
  const prepare = [
    ...[...AIMBAT, "prepare", "--waveforms", join(raw, "mseed")],
    ...["--stations", join(raw, "stations.xml"), "--event", join(raw, "event.xml")],
    ...["--phase", "P", "--component", "Z", "--response", "full", "--out", ours],
  ];
  const rounds = Array.from({ length: ROUNDS }, () => [
    onOneCore(["python3", "-c", OBSPY, raw, theirs], theirs),
    onOneCore(prepare, ours),
  ]);
  const ratioOf = (i: number): number =>
    median(rounds.map((runs) => runs[0].cpuSeconds / runs[i].cpuSeconds));
  console.log(
    row(`${STATIONS} stations, ${filters} FIR filters`, "CPU time", "times as fast", "memory"),
  );
  console.log(row("---", "---", "---", "---"));
  ["ObsPy", "`prepare`"].forEach((name, i) => {
    const of = (key: "cpuSeconds" | "mebibytes") => median(rounds.map((runs) => runs[i][key]));
    const [time, memory] = [
      `${of("cpuSeconds").toFixed(2)} s`,
      `${of("mebibytes").toFixed(0)} MiB`,
    ];
    console.log(row(name, time, ratioOf(i).toFixed(2), memory));
  });
  const difference = Number(timed(["python3", "-c", COMPARE, ours, theirs], none).stdout);
  console.log(
    `\nAbove 0.2 Hz the traces differ by at most ${(100 * difference).toPrecision(1)}% rms.`,
  );
  console.log(`The aim of ${AIM} times is ${ratioOf(1) >= AIM ? "met" : "missed"}.\n`);
}

try {
  (Deno.args.length > 0 ? Deno.args : ["with", "without"]).forEach(compare);
} finally {
  Deno.removeSync(work, { recursive: true });
}
