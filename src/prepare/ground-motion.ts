/** Counts to ground motion: what is removed from a station's channels, and the removal. */
import { AimbatError } from "../errors.ts";
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import type { Headers } from "../gather/headers.ts";
import type { Waveform } from "../gather/trace.ts";
import { deconvolve, type PreFilter } from "../signal/deconvolve.ts";
import { removeTrend } from "../signal/preprocess.ts";
import { requireCounts } from "./processed.ts";
import { evaluateResponse, flat, hasPoles, type MotionUnits, parseUnits } from "./response.ts";
import { MOTIONS, type PrepareSettings } from "./settings.ts";

export interface Removal {
  removed: "full" | "sensitivity" | "none";
  /** 0 for displacement, 1 for velocity, 2 for acceleration; undefined for counts. */
  order?: number;
  preFilter?: PreFilter;
  /** Hz, from which the water level acts. */
  levelFrom?: number;
}

const LOW_CORNERS = [0.005, 0.01] as const;
const UNITS = ["m", "m/s", "m/s2"];
/** SAC's IDEP: unknown, then displacement, velocity and acceleration. */
export const [UNKNOWN_MOTION, ...GROUND_MOTIONS] = [5, 6, 7, 8];
/** KINST holds eight letters. */
export const REMOVED_LABELS = { full: "rm full", sensitivity: "rm sens", none: "rm none" };

/** Seconds to read beyond the cut, where the record has them, for the taper and the filter's ringing. */
export function marginFor({ preFilter }: Partial<PrepareSettings>): number {
  return Math.min(1000, Math.max(30, 1 / (preFilter ?? LOW_CORNERS)[0]));
}

/** One treatment for all of a station's channels, which rotation is about to mix. */
export function planRemoval(
  channels: ChannelEpoch[],
  delta: number,
  { response = "auto", units = "velocity", preFilter }: PrepareSettings,
): Removal {
  if (response === "none") return { removed: "none" };
  const broken = response !== "sensitivity" && channels.find((c) => c.response?.fault);
  if (broken) {
    throw new AimbatError(
      `the response of ${broken.channel} cannot be read: ${broken.response!.fault}`,
    );
  }
  const bare = channels.find((channel) => !hasPoles(channel));
  if (response === "full" && bare) {
    throw new AimbatError(`the metadata have no poles and zeros for ${bare.channel}`);
  }
  const removed = response === "sensitivity" || bare ? "sensitivity" : "full";
  const order = MOTIONS.indexOf(units);
  const converts = channels.some((channel) => inputMotion(channel, removed).order !== order);
  if (removed === "sensitivity" && !converts && !preFilter) return { removed, order };
  const nyquist = 0.5 / delta;
  const corners = preFilter ?? [...LOW_CORNERS, 0.8 * nyquist, 0.9 * nyquist];
  if (corners[1] >= Math.min(corners[2], nyquist)) {
    throw new AimbatError(`the pre-filter passes nothing at ${1 / delta} samples a second`);
  }
  // A band that was asked for is given whole, up to where the anti-alias filter leaves nothing.
  return { removed, order, preFilter: corners, levelFrom: preFilter ? 0.8 * nyquist : 0 };
}

export function removeResponse(
  record: Waveform,
  channel: ChannelEpoch,
  removal: Removal,
): Waveform {
  const { removed, order, preFilter, levelFrom = 0 } = removal;
  const counts = removeTrend(record.samples);
  if (order === undefined) return { ...record, samples: counts };
  requireCounts(record.samples, channel);
  const input = inputMotion(channel, removed);
  const sensitivity = channel.response?.sensitivity ?? 0;
  if (removed === "sensitivity" && !sensitivity) {
    throw new AimbatError(`the metadata have no sensitivity for ${channel.channel}`);
  }
  const response = (step: number, count: number) =>
    removed === "full" ? evaluateResponse(channel, step, count) : flat(count, sensitivity);
  const motion = preFilter
    ? deconvolve(counts, record.delta, response, preFilter, order - input.order, levelFrom)
    : counts.map((count) => count / sensitivity);
  return {
    ...record,
    samples: input.metres === 1 ? motion : motion.map((value) => value * input.metres),
  };
}

export function removalHeaders({ removed, order }: Removal): Headers {
  return {
    idep: order === undefined ? UNKNOWN_MOTION : GROUND_MOTIONS[order],
    kuser2: order === undefined ? "as input" : UNITS[order],
    kinst: REMOVED_LABELS[removed],
  };
}

function inputMotion(
  { channel, response }: ChannelEpoch,
  removed: Removal["removed"],
): MotionUnits {
  if (!response) throw new AimbatError(`the metadata have no response for ${channel}`);
  const units = removed === "full" && response.stages[0].inputUnits || response.inputUnits;
  const motion = parseUnits(units);
  if (motion) return motion;
  throw new AimbatError(
    `the response of ${channel} starts from ${units ?? "no units"}, not ground motion`,
  );
}
