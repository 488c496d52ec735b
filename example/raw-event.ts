/** A synthetic P wave as a data centre would send it: counts, station metadata and an origin. */
import { greatCircle, KM_PER_DEGREE, RADIANS_PER_DEGREE } from "../src/earth/distance.ts";
import { raysFrom, surfaceVelocity } from "../src/earth/travel-time.ts";
import type { Segment } from "../src/formats/miniseed/miniseed.ts";
import { writeFile } from "../src/io/disk.ts";
import { arraySites, type Site } from "./array.ts";
import { KINDS, NETWORK, SOURCE } from "./kinds.ts";
import { Random } from "./random.ts";
import {
  miniseedFile,
  quakemlFile,
  SAMPLE_RATE,
  type Sensor,
  type Station,
  stationXmlFile,
} from "./raw-files.ts";
import { addPulses, codaEchoes, groundNoise, sourceEchoes } from "./waveform.ts";

export interface RawEvent {
  /** A folder with a miniSEED file for each station. */
  waveforms: string;
  /** The StationXML file. */
  stations: string;
  /** The QuakeML file. */
  event: string;
  /**
   * `arrival` is the onset in seconds after the origin: iasp91's time, plus ellipticity, the climb
   * to the station and `anomaly`.
   */
  truth: { station: string; arrival: number; anomaly: number }[];
}

const STATIONS = 30;
/** The stations, by index, with channels 1 and 2, and with a gap across the arrival. */
const [BOREHOLE, GAP] = [2, 6];
const SECONDS_EACH_SIDE = 150;
const PEAK_M_PER_S = 2e-6;
const BROADBAND: Sensor = { name: "Broadband, 120 s", period: 120, damping: 0.707, gain: 6e8 };
const SHORT_PERIOD: Sensor = { name: "Short-period, 1 s", period: 1, damping: 0.7, gain: 4e9 };
const DELTA = 1 / SAMPLE_RATE;

function stationAt(site: Site, index: number, random: Random): Station {
  const sensor = index % 5 === 4 ? SHORT_PERIOD : BROADBAND;
  const band = sensor === BROADBAND ? "BH" : "SH";
  const [first, second] = index === BOREHOLE ? "12" : "NE";
  // Sensors at the surface miss north by a few degrees; one in a borehole points anywhere.
  const north = index === BOREHOLE ? 237 : Math.round(360 + random.normal(4)) % 360;
  const channels = [
    { code: `${band}Z`, azimuthDeg: 0, dipDeg: -90 },
    { code: band + first, azimuthDeg: north, dipDeg: 0 },
    { code: band + second, azimuthDeg: (north + 90) % 360, dipDeg: 0 },
  ];
  return { ...site, code: `S${String(index + 1).padStart(3, "0")}`, sensor, channels };
}

/**
 * Steps the sensor's equation of motion, s² / (s² + 2hωs + ω²), through time by the trapezoid rule.
 * Removal divides spectra, so the two share no code and each checks the other.
 */
function countsOf(velocity: Float32Array, { period, damping, gain }: Sensor): Float64Array {
  const w = Math.PI * DELTA / period;
  const [a0, a1, a2] = [1 + 2 * damping * w + w * w, 2 * w * w - 2, 1 - 2 * damping * w + w * w];
  const counts = new Float64Array(velocity.length);
  for (let i = 0; i < counts.length; i++) {
    const drive = velocity[i] - 2 * (velocity[i - 1] ?? 0) + (velocity[i - 2] ?? 0);
    counts[i] = (gain * drive - a1 * (counts[i - 1] ?? 0) - a2 * (counts[i - 2] ?? 0)) / a0;
  }
  return counts;
}

/** Without the 8 s in the middle. */
function withGap(segment: Segment): Segment[] {
  const [from, to] = [-4, 4].map((seconds) => (SECONDS_EACH_SIDE + seconds) * SAMPLE_RATE);
  return [
    { ...segment, samples: segment.samples.subarray(0, from) },
    { ...segment, start: segment.start + 1000 * to * DELTA, samples: segment.samples.subarray(to) },
  ];
}

/**
 * Writes the raw files of 30 three-component stations into `folder`. Every fifth has a short-period
 * sensor, S003 has channels 1 and 2, and S007 has a gap across the arrival unless `gap` is false.
 */
export function writeRawEvent(folder: string, seed = 1, { gap = true } = {}): RawEvent {
  const paths = {
    waveforms: `${folder}/waveforms`,
    stations: `${folder}/stations.xml`,
    event: `${folder}/event.xml`,
  };
  const { pulse, noise } = KINDS["clean-p"];
  const rayTo = raysFrom("iasp91", "P", SOURCE.depthKm);
  const velocity = surfaceVelocity("iasp91", "P");
  const rupture = sourceEchoes(new Random(seed, -3));
  const bearings = new Random(seed, -4);
  const stations = arraySites(STATIONS, new Random(seed, -2))
    .map((site, index) => stationAt(site, index, bearings));

  const truth = stations.map((station, index) => {
    const random = new Random(seed, index);
    const { distanceDeg, azimuthDeg, backazimuthDeg } = greatCircle(SOURCE, station);
    const ray = rayTo(distanceDeg)!;
    const incidence = Math.asin(velocity * ray.slowness / KM_PER_DEGREE);
    const climb = station.elevationM / 1000 * Math.cos(incidence) / velocity;
    const { anomaly } = station;
    const arrival = ray.time + ray.ellipticity(SOURCE.latitude, azimuthDeg) + climb + anomaly;

    const startMs = Math.round(1000 * (ray.time - SECONDS_EACH_SIDE));
    const wave = new Float32Array(2 * SECONDS_EACH_SIDE * SAMPLE_RATE);
    addPulses(wave, DELTA, arrival - startMs / 1000, pulse, [...rupture, ...codaEchoes(random)]);
    const segments = station.channels.map(({ code, azimuthDeg, dipDeg }): Segment => {
      // The ground moves along the ray: up, and away from the source.
      const away = Math.cos((backazimuthDeg + 180 - azimuthDeg) * RADIANS_PER_DEGREE);
      const share = dipDeg ? Math.cos(incidence) : away * Math.sin(incidence);
      const ground = groundNoise(wave.length, DELTA, noise, random)
        .map((value, i) => PEAK_M_PER_S * (value + share * wave[i]));
      const offset = random.normal(500);
      return {
        network: NETWORK,
        station: station.code,
        location: "",
        channel: code,
        start: SOURCE.origin + startMs,
        sampleRate: SAMPLE_RATE,
        samples: countsOf(ground, station.sensor).map((count) => count + offset),
      };
    });
    const name = `${NETWORK}.${station.code}`;
    const file = miniseedFile(gap && index === GAP ? segments.flatMap(withGap) : segments);
    writeFile(`${paths.waveforms}/${name}.mseed`, file);
    return { station: name, arrival, anomaly };
  });
  writeFile(paths.stations, stationXmlFile(stations));
  writeFile(paths.event, quakemlFile());
  return { ...paths, truth };
}
