/** From one event's records to what each sensor saw of its P wave. */
import { raysFrom } from "../earth/travel-time.ts";
import { AimbatError, attempt } from "../errors.ts";
import { numberHeader } from "../gather/headers.ts";
import { withOrigin, zeroIsOrigin } from "../gather/origin.ts";
import { quakeOf } from "../gather/quake.ts";
import { groupBySensor, horizontalsOf, pointsDown, sensorName } from "../gather/sensors.ts";
import {
  codesOf,
  componentOf,
  geometryOf,
  intendedInterval,
  type Seismogram,
  type Waveform,
} from "../gather/trace.ts";
import { type Message, message, option } from "../remedies.ts";
import { mapSamples } from "../signal/vectors.ts";
import { measureBearings } from "./bearing.ts";
import { cutMotion } from "./motion.ts";
import { comparePolarities, type Vertical } from "./polarity.ts";
import type { Observation } from "./solve.ts";

/** The first of these that reaches a sensor is used. */
const PHASES = ["P", "PKIKP", "Pdiff"] as const;
/** Nearer than this, S follows P into the window. Wang et al. (2016) start here too. */
const NEAREST_DEG = 5;

export interface EventObservations {
  observations: Observation[];
  /** The sensors that could not be used, each with the cause. */
  skipped: { sensor: string; cause: Message }[];
}

type Seen = Omit<Observation, "polarity"> & Vertical;
type PredictP = (depthKm: number, distanceDeg: number) => number | undefined;

/** `origin` is for records with no O: a UTC time, or "reference". */
export function observeEvent(records: readonly Seismogram[], origin?: string): EventObservations {
  const predict = predictor();
  const seen = new Map<string, Seen>();
  const skipped: EventObservations["skipped"] = [];
  for (const channels of groupBySensor(records)) {
    const sensor = sensorName(codesOf(channels[0].headers));
    const result = attempt(() => observeSensor(channels, predict, origin));
    if (result instanceof AimbatError) skipped.push({ sensor, cause: result.parts });
    // One sensor may be recorded at several rates, and the event counts once.
    else if (result.bearings.length > (seen.get(sensor)?.bearings.length ?? -1)) {
      seen.set(sensor, result);
    }
  }
  const clear = [...seen.values()].filter(({ bearings }) => bearings.length > 0);
  const polarities = comparePolarities(clear);
  const observations = [...seen.values()].map((one): Observation => {
    const { motion: _samples, channel: _, ...observed } = one;
    return { ...observed, polarity: polarities[clear.indexOf(one)] ?? 0 };
  });
  return { observations, skipped };
}

/** Sets the rays up once for each depth. */
function predictor(): PredictP {
  const known = new Map<string, ReturnType<typeof raysFrom>>();
  return (depthKm, distanceDeg) => {
    for (const phase of PHASES) {
      const key = `${phase} ${depthKm}`;
      if (!known.has(key)) known.set(key, raysFrom("iasp91", phase, Math.max(0, depthKm)));
      const ray = known.get(key)!(distanceDeg);
      if (ray) return ray.time;
    }
  };
}

function observeSensor(given: readonly Seismogram[], predict: PredictP, origin?: string): Seen {
  const records = origin === undefined ? given : withOrigin(given, origin);
  const vertical = records.find(({ headers }) => componentOf(headers) === "Z");
  if (!vertical) throw new AimbatError("the vertical is missing.");
  const horizontals = horizontalsOf(records);
  const quake = quakeOf(vertical.headers);
  const { latitude, longitude, distanceDeg, backazimuthDeg } = geometryOf(vertical.headers, quake);
  if (latitude === undefined || longitude === undefined) {
    throw new AimbatError("the station has no place (STLA, STLO).");
  }
  if (distanceDeg === undefined || backazimuthDeg === undefined || quake.depthKm === undefined) {
    throw new AimbatError("the earthquake has no place (EVLA, EVLO, EVDP).");
  }
  const arrival = distanceDeg >= NEAREST_DEG ? predict(quake.depthKm, distanceDeg) : undefined;
  if (arrival === undefined) throw new AimbatError(`the earthquake is within ${NEAREST_DEG}°.`);

  const [one, two] = horizontals.map((record) => ({ ...record, ...aroundP(record, arrival) }));
  const cut = cutMotion(aroundP(vertical, arrival), one, two);
  if (!cut) throw new AimbatError("a record does not hold the P wave and the noise before it.");
  const motion = pointsDown(vertical.headers)
    ? { ...cut, up: mapSamples(cut.up, (value) => -value) }
    : cut;
  const { channel, ...codes } = codesOf(vertical.headers);
  const site = { ...codes, latitude, longitude };
  const bearings = measureBearings(motion);
  return { site, channel, backazimuthDeg, axisDeg: one.azimuthDeg, motion, bearings };
}

/** With times that count from the predicted P, which comes `arrival` seconds after the origin. */
function aroundP({ headers, samples }: Seismogram, arrival: number): Waveform {
  const o = numberHeader(headers, "o") ?? (zeroIsOrigin(headers) ? 0 : undefined);
  if (o === undefined) {
    throw new AimbatError(
      message`the files have no origin time (O).\nWhere their time 0 is the origin, give ${
        option("origin", "reference")
      }.`,
    );
  }
  const delta = intendedInterval(numberHeader(headers, "delta") ?? NaN);
  return { samples, delta, begin: (numberHeader(headers, "b") ?? 0) - o - arrival };
}
