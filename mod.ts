/**
 * Measures when an earthquake's P or S wave reached each station of an array. All that is exported
 * here keeps working in later releases.
 *
 * @module
 */
export type { AlignOptions, FilterOptions, SeismicEvent, Stations } from "./src/api/event.ts";
export { open, type OpenOptions, readSac, save, writeSac } from "./src/api/files.ts";
export { type NotebookPickerOptions, picker } from "./src/api/picker.ts";
export { compose, plot, type PlotOptions, type Plotted } from "./src/api/plot.ts";
export { resample } from "./src/api/seismogram.ts";
export { AimbatError } from "./src/errors.ts";
export type { Seismogram } from "./src/gather/trace.ts";
export type { Arrival } from "./src/measurement/arrivals.ts";
