/** Tells a complete answer from one that stops early or is something else, though its status is 200. */

import { attempt } from "../../errors.ts";
import { CutRecord, readRecord, recordVersion } from "../../formats/miniseed/record.ts";
import { holdsRecord, walkBytes } from "../../formats/miniseed/walk.ts";

export type Format = "miniseed" | "xml" | "text" | "any";

/** Version 2 records are powers of two, of at least this many bytes. */
const SHORTEST_RECORD = 64;

/** A damaged record is stepped over: it is so in the archive, and asking again would not help. */
function miniseedFlaw(bytes: Uint8Array): string | undefined {
  if (!holdsRecord(bytes)) return "its answer is not miniSEED";
  const entries = [...walkBytes(bytes)];
  const last = entries.findLastIndex((entry) => "record" in entry);
  const rest = bytes.subarray(entries[last]?.to);
  const isCut = recordVersion(rest) !== 3 && rest.length % SHORTEST_RECORD > 0 ||
    entries.slice(last + 1)
      .some(({ from }) => attempt(() => readRecord(bytes.subarray(from))) instanceof CutRecord);
  if (isCut) return "its answer stops in the middle of a record";
  // EarthScope ends an answer that failed on the way with a block of this word.
  if (textOf(bytes.subarray(-256)).includes("#STREAMERROR")) return "its answer was interrupted";
}

export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

function xmlFlaw(bytes: Uint8Array): string | undefined {
  const bare = (part: Uint8Array) => textOf(part).replace(/<!--.*?-->/gs, "");
  const root = /<([\w:.-]+)[^>]*?(\/?)>/.exec(bare(bytes.subarray(0, 65536)));
  if (!root || !/(^|:)(FDSNStationXML|quakeml)$/.test(root[1])) {
    return "its answer is neither StationXML nor QuakeML";
  }
  const last = /<\/([\w:.-]+)\s*>\s*$/.exec(bare(bytes.subarray(-65536)));
  if (!root[2] && last?.[1] !== root[1]) return "its answer stops before the end of its XML";
}

function textFlaw(bytes: Uint8Array): string | undefined {
  if (textOf(bytes).trim().startsWith("<")) return "its answer is a web page, not a table";
}

/** What is wrong with an answer, or undefined if it is complete. */
export function validateResponse(bytes: Uint8Array, format: Format): string | undefined {
  if (format === "any") return undefined;
  return { miniseed: miniseedFlaw, xml: xmlFlaw, text: textFlaw }[format](bytes);
}
