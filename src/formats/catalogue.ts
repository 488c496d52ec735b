/** A list of earthquakes in any of the formats that `prepare` takes. */
import { readEventTable } from "./tables/event-table.ts";
import { type Catalogue, readQuakeml } from "./xml/quakeml.ts";
import { readSeiscomp } from "./xml/seiscomp.ts";

/** The format is told by the content. Errors and warnings name no file. */
export function readCatalogue(text: string): Catalogue {
  if (!/^\s*(<|$)/.test(text)) return readEventTable(text);
  return /<(\w+:)?seiscomp[\s>]/.test(text) ? readSeiscomp(text) : readQuakeml(text);
}
