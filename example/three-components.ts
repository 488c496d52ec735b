/** Three-component records with known faults of orientation. */
import { greatCircle, RADIANS_PER_DEGREE } from "../src/earth/distance.ts";
import { raysFrom } from "../src/earth/travel-time.ts";
import { referenceTimeHeaders } from "../src/gather/headers.ts";
import { codesOf, type Seismogram } from "../src/gather/trace.ts";
import { mapSamples } from "../src/signal/vectors.ts";
import { Random } from "./random.ts";

export interface Fault {
  turnDeg?: number;
  isMirrored?: boolean;
  isVerticalReversed?: boolean;
}

const DELTA = 0.05;
const SAMPLES = 2400;
const BEFORE_S = 60;

/** P at `stations` sensors named S0, S1 and so on, from an earthquake 50° from the array. */
export function threeComponentEvent(
  backazimuthDeg: number,
  day: number,
  stations = 8,
): Seismogram[] {
  const random = new Random(day);
  const [from, arc] = [backazimuthDeg * RADIANS_PER_DEGREE, 50 * RADIANS_PER_DEGREE];
  const latitude = Math.asin(Math.sin(arc) * Math.cos(from)) / RADIANS_PER_DEGREE;
  const longitude = Math.atan2(Math.sin(arc) * Math.sin(from), Math.cos(arc)) / RADIANS_PER_DEGREE;
  const rays = raysFrom("iasp91", "P", 100);
  return Array.from({ length: stations }, (_, n) => {
    const place = { latitude: 0.2 * (n % 3), longitude: 0.1 * n };
    const path = greatCircle({ latitude, longitude }, place);
    const away = (path.backazimuthDeg + 180) * RADIANS_PER_DEGREE;
    const sizes = { BHZ: 1, BHN: 0.4 * Math.cos(away), BHE: 0.4 * Math.sin(away) };
    return Object.entries(sizes).map(([kcmpnm, size]) => ({
      file: `${day}.XX.S${n}.${kcmpnm}.sac`,
      headers: {
        ...referenceTimeHeaders(Date.UTC(2020, 0, day)),
        ...{ knetwk: "XX", kstnm: `S${n}`, kcmpnm, stla: place.latitude, stlo: place.longitude },
        ...{ evla: latitude, evlo: longitude, evdp: 100, o: 0, delta: DELTA },
        b: rays(path.distanceDeg)!.time - BEFORE_S,
      },
      samples: Float32Array.from({ length: SAMPLES }, (_, i) => {
        const time = i * DELTA - BEFORE_S - 1;
        return size * Math.exp(-((time / 0.5) ** 2)) + random.normal(0.01);
      }),
    }));
  }).flat();
}

/** One event's records, as they would be had each station's sensor the fault of its name. */
export function withFaults(
  records: readonly Seismogram[],
  faults: Readonly<Record<string, Fault>>,
): Seismogram[] {
  return records.map((record) => {
    const { station, channel } = codesOf(record.headers);
    const { turnDeg = 0, isMirrored, isVerticalReversed } = faults[station] ?? {};
    const [north, east] = ["N", "E"].map((letter) =>
      records.find(({ headers }) =>
        headers.kstnm === station && headers.kcmpnm === channel.slice(0, -1) + letter
      )?.samples
    );
    if (channel.endsWith("Z") || !north || !east) {
      return { ...record, samples: mapSamples(record.samples, (z) => isVerticalReversed ? -z : z) };
    }
    const stated = channel.endsWith("N") ? 0 : isMirrored ? 270 : 90;
    const azimuth = (stated + turnDeg) * RADIANS_PER_DEGREE;
    const samples = mapSamples(
      record.samples,
      (_, i) => (north[i] ?? 0) * Math.cos(azimuth) + (east[i] ?? 0) * Math.sin(azimuth),
    );
    return { ...record, samples };
  });
}
