/**
 * The memory that `aimbat prepare` needs for one large miniSEED file, for docs/method/validation.md. It needs
 * python3 with ObsPy, and GNU time.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { AIMBAT, row, timed } from "./commands.ts";

const [MEGABYTES, AIM_MIB] = [750, 500];

/** 60 three-component stations at 100 Hz, in Steim-2 records of 512 bytes, and an event an hour. */
const MAKE = `
import copy, io, sys, numpy, obspy
from obspy.core.event import Catalog, Event, Origin
out, size = sys.argv[1], 1e6 * int(sys.argv[2])
time = obspy.UTCDateTime(2015, 1, 1)
inventory = obspy.read_inventory().select(station="RJOB", time=time)
model, inventory[0].stations = inventory[0][0], []
# 180 channels, of which a sample takes 2.48 bytes.
counts = numpy.random.default_rng(1).normal(0, 3000, int(size / 180 / 2.48)).astype("int32")
packed = io.BytesIO()
header = dict(network="BW", sampling_rate=100, starttime=time)
obspy.Trace(counts, header).write(packed, "MSEED", reclen=512)
records = numpy.frombuffer(packed.getvalue(), "u1").reshape(-1, 512).copy()
with open(f"{out}/all.mseed", "wb") as file:
    for i in range(60):
        station = copy.deepcopy(model)
        station.code = f"S{i:04}"
        for place in [station, *station]:
            place.latitude, place.longitude = 40 + i // 8 / 4, 40 + i % 8 / 4
        for channel in station:
            channel.code, channel.sample_rate = "HH" + channel.code[-1], 100
            del channel.response.response_stages[2:]
            records[:, 8:18] = list(f"{station.code}  {channel.code}".encode())
            file.write(records)
        inventory[0].stations.append(station)
inventory.write(f"{out}/stations.xml", "STATIONXML")
events = [Event(origins=[Origin(time=time + 3600 * hour, latitude=0, longitude=0, depth=1e5)])
          for hour in range(len(counts) // 360_000)]
Catalog(events).write(f"{out}/events.xml", "QUAKEML")
Catalog(events[2:3]).write(f"{out}/event.xml", "QUAKEML")
`;

const work = Deno.makeTempDirSync({ prefix: "aimbat-bench-" });
const at = (name: string): string => join(work, name);
try {
  timed(["python3", "-c", MAKE, work, `${MEGABYTES}`], at("out"));
  console.log(`One file of ${(Deno.statSync(at("all.mseed")).size / 1e6).toFixed(0)} MB.\n`);
  console.log(row("`prepare` with", "memory", "CPU time", "clock time"));
  console.log(row("---", "---", "---", "---"));
  let most = 0;
  for (const [flag, ...more] of [["event"], ["events", "--jobs", "1"], ["events", "--jobs", "2"]]) {
    const { mebibytes, cpuSeconds, seconds } = timed([
      ...[...AIMBAT, "prepare", "--waveforms", at("all.mseed"), "--stations", at("stations.xml")],
      ...[`--${flag}`, at(`${flag}.xml`), "--phase", "P", "--component", "Z", "--out", at("out")],
      ...more,
    ], at("out"));
    const traces = readdirSync(at("out"), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".sac"));
    console.log(row(
      `\`${[`--${flag}`, ...more].join(" ")}\`: ${traces.length} traces`,
      `${mebibytes.toFixed(0)} MiB`,
      ...[cpuSeconds, seconds].map((time) => `${time.toFixed(1)} s`),
    ));
    most = Math.max(most, mebibytes);
  }
  console.log(`\nThe aim of ${AIM_MIB} MiB is ${most < AIM_MIB ? "met" : "missed"}.`);
} finally {
  Deno.removeSync(work, { recursive: true });
}
