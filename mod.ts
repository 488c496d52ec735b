/**
 * Measures when an earthquake's P or S wave reached each station of an array. All that is exported
 * here keeps working in later releases.
 *
 * @module
 */
import { installKernelWorkarounds } from "./src/hosts/jupyter/workarounds/install.ts";
import { checkDenoVersion } from "./src/io/runtime.ts";

checkDenoVersion();
installKernelWorkarounds();

export type { SeismicEvent } from "./src/api/event.ts";
export { fetchStudy } from "./src/api/fetch.ts";
export { invert, type VelocityImage } from "./src/api/image.ts";
export { measure, open } from "./src/api/open.ts";
export { orient } from "./src/api/orient.ts";
export type { SensorOrientation } from "./src/orient/table.ts";
export { readSac, writeSac } from "./src/api/sac.ts";
export { save } from "./src/api/save.ts";
export { picker } from "./src/api/picker.ts";
export { compose, type Figure, plot } from "./src/api/plot.ts";
export { prepare, prepareStudy } from "./src/api/prepare.ts";
export { review } from "./src/api/review.ts";
export { resample } from "./src/api/seismogram.ts";
export { mergeStudies, openStudy, type Study } from "./src/api/study.ts";
export { travelTime } from "./src/api/travel-time.ts";
export { viewer } from "./src/api/viewer.ts";
export { AimbatError } from "./src/errors.ts";
export type { Seismogram } from "./src/gather/trace.ts";
export type { Arrival } from "./src/measurement/table/arrivals.ts";
