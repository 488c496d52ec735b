/** Which of the arrivals near T0 to time. */
import type { Setup } from "../measurement/steps/setup.ts";
import type { Detection, Search } from "./detect.ts";
import { locateArrival } from "./locate.ts";
import type { Candidate } from "./records.ts";

/** Seconds. The search is centred on T0 unless the energy sets in further from it. */
const NEAR_ENOUGH = 2.5;

export function chooseArrival(
  usable: readonly Candidate[],
  setup: Setup,
  detect: (search: Search) => Detection,
): Detection {
  const arrival = locateArrival(usable, setup.delta);
  return detect({ centre: Math.abs(arrival) > NEAR_ENOUGH ? arrival : 0 });
}
