/** Telling raw counts from records that were processed, so that no response is removed twice. */
import { abridged } from "../abridged.ts";
import { AimbatError } from "../errors.ts";
import type { Segment } from "../formats/miniseed/miniseed.ts";
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import { channelId } from "../gather/trace.ts";
import { overlap, type TimeSpan } from "../gather/utc.ts";
import type { PreparedStation } from "./station.ts";

/**
 * A sensitivity above this is in counts. A sensor gives at most 20,000 volts for a metre a second,
 * and a 24-bit accelerometer of 4 g gives 200,000 counts for a metre a second squared.
 */
const LEAST_COUNTS_GAIN = 1e5;

/** In the order in which copies of one record are preferred. */
const KINDS = ["whole counts", "fractions", "under one count"] as const;
type Kind = typeof KINDS[number];

const isUnderOneCount = (samples: Float64Array | Float32Array): boolean =>
  !samples.some((value) => Math.abs(value) >= 1) && samples.some(Boolean);

function kindOf({ samples }: Segment): Kind {
  if (isUnderOneCount(samples)) return "under one count";
  for (let i = 0; i < samples.length; i++) {
    if (Math.floor(samples[i]) < samples[i]) return "fractions";
  }
  return "whole counts";
}

const spanOf = ({ start, samples, sampleRate }: Segment): TimeSpan => (
  { start, end: start + 1000 * (samples.length - 1) / sampleRate }
);

/**
 * Without the processed copies of records that are there in a rawer form too. `fractional` has the
 * ids of the channels that are then still not in whole counts.
 */
export function dropProcessedCopies(
  segments: readonly Segment[],
): { kept: Segment[]; dropped: Set<string>; fractional: Set<string> } {
  const ranked = segments.map((segment) => (
    { segment, id: channelId(segment), span: spanOf(segment), rank: KINDS.indexOf(kindOf(segment)) }
  ));
  const { kept = [], dropped = [] } = Object.groupBy(ranked, ({ id, span, rank }) => {
    const hasRawer = rank > 0 &&
      ranked.some((other) =>
        other.rank < rank && other.id === id && overlap(other.span, span) &&
        other.segment.samples.some(Boolean)
      );
    return hasRawer ? "dropped" : "kept";
  });
  return {
    kept: kept.map(({ segment }) => segment),
    dropped: new Set(dropped.map(({ id }) => id)),
    fractional: new Set(kept.filter(({ rank }) => rank > 0).map(({ id }) => id)),
  };
}

/** Warnings, from the channels' ids that `dropProcessedCopies` gave. */
export function describeProcessing(
  dropped: string[],
  fractional: string[],
  prepared: readonly PreparedStation[],
): string[] {
  const doubtful = prepared.filter(({ removal }) => removal.removed !== "none")
    .flatMap(({ used }) => used.map(channelId)).filter((id) => fractional.includes(id));
  return [
    dropped.length > 0 &&
    `there are raw and processed copies of ${abridged(dropped, 3)}, and the raw ones are used.`,
    doubtful.length > 0 &&
    `the samples of ${abridged(doubtful, 3)} are not whole counts, so they have been processed.\n` +
      "If the response was removed then, it is now removed twice: set the response to none.",
  ].filter((warning) => warning !== false);
}

/** Fails if the samples cannot be the counts that the channel's response is for. */
export function requireCounts(
  samples: Float64Array | Float32Array,
  { channel, response }: ChannelEpoch,
): void {
  if (Math.abs(response?.sensitivity ?? 0) < LEAST_COUNTS_GAIN || !isUnderOneCount(samples)) return;
  throw new AimbatError(
    `${channel} never reaches one count, so it is ground motion already: give the raw records, ` +
      "or set the response to none",
  );
}
