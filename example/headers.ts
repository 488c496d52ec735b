import { greatCircle, KM_PER_DEGREE } from "../src/earth/distance.ts";
import { type Headers, referenceTimeHeaders } from "../src/gather/headers.ts";
import type { Site } from "./array.ts";
import { NETWORK, type Phase, type Source } from "./kinds.ts";

/** SAC gives velocity in nanometres a second. */
export const PEAK_NM_PER_S = 2000;

/** The headers that follow from the source, the site and the phase. */
export function pathHeaders(
  source: Source,
  site: Site,
  phase: Phase,
): Headers & { gcarc: number; az: number; baz: number } {
  const { distanceDeg, azimuthDeg, backazimuthDeg } = greatCircle(source, site);
  const vertical = phase.channel === "BHZ";
  return {
    ...referenceTimeHeaders(source.origin),
    iztype: 11, // IO: the reference time is the origin
    idep: 7, // IVEL: velocity
    o: 0,
    kevnm: "SYNTHETIC",
    evla: source.latitude,
    evlo: source.longitude,
    evdp: source.depthKm,
    mag: source.magnitude,
    knetwk: NETWORK,
    kcmpnm: phase.channel,
    cmpaz: vertical ? 0 : (backazimuthDeg + 270) % 360,
    cmpinc: vertical ? 0 : 90,
    stla: site.latitude,
    stlo: site.longitude,
    stel: site.elevationM,
    gcarc: distanceDeg,
    dist: distanceDeg * KM_PER_DEGREE,
    az: azimuthDeg,
    baz: backazimuthDeg,
    kt0: phase.name,
  };
}
