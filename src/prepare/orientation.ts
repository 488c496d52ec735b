/** Where an instrument's channels point, by their metadata and by their names. */
import type { ChannelEpoch } from "../formats/xml/station-xml.ts";
import { areIndependent, type Direction } from "../gather/rotate.ts";
import { HALF_WAY_DEG, UP } from "../gather/sensors.ts";
import type { OrientedEpoch } from "./inventory.ts";

const NAMED: Record<string, Partial<Direction>> = {
  Z: UP,
  N: { azimuthDeg: 0, dipDeg: 0 },
  E: { azimuthDeg: 90, dipDeg: 0 },
};

const letterOf = ({ channel }: ChannelEpoch): string => channel.slice(-1);
const isSteep = (dipDeg: number): boolean => Math.abs(Math.abs(dipDeg) - 90) < HALF_WAY_DEG;
const turnBetween = (a: number, b: number): number => 180 - Math.abs(Math.abs(a - b) % 360 - 180);

/**
 * Metadata that give three independent axes are believed whatever the names, since that is how
 * crossed wires are recorded. Otherwise a dip that contradicts the name is a mistake.
 */
export function orientChannels(
  epochs: ChannelEpoch[],
): { direction?: Direction; notes: string[] }[] {
  const hasZ = epochs.some((epoch) => letterOf(epoch) === "Z");
  const namedOf = (epoch: ChannelEpoch): Partial<Direction> =>
    NAMED[letterOf(epoch)] ?? (hasZ && /[12]$/.test(epoch.channel) ? { dipDeg: 0 } : {});
  const stated = epochs.map((epoch) => completed(epoch, namedOf(epoch)));
  const believed = stated.length === 3 && stated.every((direction) => direction !== undefined) &&
    areIndependent(stated);
  const north = epochs.find((epoch) => letterOf(epoch) === "N");

  return epochs.map((epoch, i) => {
    const [{ channel }, named, direction] = [epoch, namedOf(epoch), stated[i]];
    if (!direction) return { notes: [] };
    const noted = (note: string, taken = direction) => ({
      direction: taken,
      notes: [`${channel} ${note}`],
    });
    const { azimuthDeg, dipDeg } = direction;
    const vertical = letterOf(epoch) === "Z";
    const wrongDip = named.dipDeg !== undefined && isSteep(dipDeg) !== vertical;
    // Zeros for both horizontals are fields that nobody filled in.
    if (!believed && letterOf(epoch) === "E" && azimuthDeg === 0 && north?.azimuthDeg === 0) {
      return noted(`has azimuth 0 like ${north.channel}, and is taken to point east`, {
        azimuthDeg: 90,
        dipDeg: 0,
      });
    }
    if (wrongDip && !believed) {
      return vertical
        ? noted(`has dip ${dipDeg}, and is taken as vertical, pointing up`, UP)
        : noted(`has dip ${dipDeg}, and is taken as horizontal`, { azimuthDeg, dipDeg: 0 });
    }
    const turned = vertical
      ? dipDeg > 0
      : turnBetween(azimuthDeg, named.azimuthDeg ?? azimuthDeg) > HALF_WAY_DEG;
    if (wrongDip || turned) {
      return noted(
        `has azimuth ${azimuthDeg} and dip ${dipDeg}, which contradict its name and are believed`,
      );
    }
    return completed(epoch, {})
      ? { direction, notes: [] }
      : noted("has no azimuth or dip, and is taken to point as it is named");
  });
}

/** A sensor that sank to the sea floor points anywhere, and is listed at 0 and 90 until that is found. */
export function looksUnoriented(used: readonly OrientedEpoch[]): boolean {
  return used.every(({ channel, azimuthDeg, elevationM = 0, orientation }) =>
    /[12]$/.test(channel) && (azimuthDeg === 0 || azimuthDeg === 90) &&
    elevationM < 0 && !orientation
  );
}

/** The stated direction, with what it lacks taken from the name. */
function completed(epoch: ChannelEpoch, named: Partial<Direction>): Direction | undefined {
  const dipDeg = epoch.dipDeg ?? named.dipDeg;
  if (dipDeg === undefined) return undefined;
  const azimuthDeg = epoch.azimuthDeg ?? named.azimuthDeg ??
    (Math.abs(dipDeg) === 90 ? 0 : undefined);
  return azimuthDeg === undefined ? undefined : { azimuthDeg, dipDeg };
}
