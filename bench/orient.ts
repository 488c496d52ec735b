/**
 * Plants turns and mirrors in a real study, and scores what `orient` finds.
 *
 *     deno task bench:orient FOLDER
 */
import { Random } from "../example/random.ts";
import { type Fault, withFaults } from "../example/three-components.ts";
import { eventsIn } from "../src/batch/orient.ts";
import { wrapAngle } from "../src/orient/angles.ts";
import { orientSensors } from "../src/orient/orient.ts";
import type { SensorOrientation } from "../src/orient/table.ts";
import type { Seismogram } from "../src/gather/trace.ts";
import { butterworth } from "../src/signal/butterworth.ts";
import { removeTrend } from "../src/signal/preprocess.ts";
import { mapSamples, median, rms } from "../src/signal/vectors.ts";

const [folder] = Deno.args;
const quiet = (): void => {};
const events = eventsIn(folder, "reference", quiet);

/** As a short-period sensor would record it, with noise that buries the long periods. */
function asShortPeriod(record: Seismogram): Seismogram {
  const band = { low: 1, order: 2, passes: 1 } as const;
  const samples = butterworth(removeTrend(record.samples), Number(record.headers.delta), band);
  const noise = rms(samples);
  return { ...record, samples: mapSamples(samples, (value) => value + random.normal(noise)) };
}

function orientWith(faults: Record<string, Fault>, isShortPeriod = false): SensorOrientation[] {
  const planted = events.map(({ name, read }) => ({
    name,
    read() {
      const records = withFaults(read(), faults);
      return isShortPeriod ? records.map(asShortPeriod) : records;
    },
  }));
  return orientSensors(planted, "reference", quiet);
}

const stations = orientWith({}).map(({ station }) => station);
const random = new Random(1);
const turn = (): number => random.uniform(-180, 180);
const CASES: Record<string, (n: number) => Fault> = {
  "as recorded": () => ({}),
  "all turned": () => ({ turnDeg: turn() }),
  "all turned, short-period": () => ({ turnDeg: turn() }),
  "a third mirrored": (n) => ({ turnDeg: turn(), isMirrored: n % 3 === 0 }),
  "a sixth with Z reversed": (n) => ({ turnDeg: turn(), isVerticalReversed: n % 6 === 0 }),
};

for (const [name, faultOf] of Object.entries(CASES)) {
  const faults = Object.fromEntries(stations.map((station, n) => [station, faultOf(n)]));
  const all = orientWith(faults, name.endsWith("short-period"));
  const rows = all.filter((row) => row.events >= 5);
  const misses = rows.map((row) =>
    Math.abs(wrapAngle((row.azimuth_error_deg ?? NaN) - (faults[row.station].turnDeg ?? 0)))
  );
  const score = (column: "mirrored" | "vertical_reversed", fault: keyof Fault): string => {
    const planted = rows.filter((row) => faults[row.station][fault]);
    const mistaken = all.filter((row) => row[column] && !faults[row.station][fault]);
    return `${
      planted.filter((row) => row[column]).length
    } of ${planted.length}, ${mistaken.length} false`;
  };
  console.log(
    `${name}: ${misses.filter((miss) => miss <= 10).length} of ${rows.length} within 10°, ` +
      `median ${median(misses.filter(Number.isFinite)).toFixed(1)}°; ` +
      `mirrors ${score("mirrored", "isMirrored")}; ` +
      `reversed verticals ${score("vertical_reversed", "isVerticalReversed")}`,
  );
}
