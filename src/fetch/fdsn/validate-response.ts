/** Tells a complete answer from one that stops early or is something else, though its status is 200. */

import { recordVersion } from "../../formats/miniseed/record.ts";

export type Format = "miniseed" | "xml" | "text" | "any";

/** Version 2 records are powers of two, of at least this many bytes. */
const SHORTEST_RECORD = 64;
/** Bytes searched for a first record: 16 damaged ones of the usual largest size. */
const LONGEST_PREAMBLE = 65536;

/** What the record at the start claims. Infinity if it ends before it says; undefined if damaged. */
function claimedLength(bytes: Uint8Array): number | undefined {
  const version = recordVersion(bytes);
  if (!version) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < (version === 2 ? SHORTEST_RECORD : 40)) return Infinity;
  if (version === 3) return 40 + bytes[33] + view.getUint16(34, true) + view.getUint32(36, true);
  const little = view.getUint16(46, true) < view.getUint16(46);
  for (let least = 48, at = view.getUint16(46, little); at >= least;) {
    if (at + 8 > bytes.length) return at < 256 ? Infinity : undefined;
    const power = bytes[at + 6];
    if (view.getUint16(at, little) === 1000) {
      return power > 5 && power < 21 ? 2 ** power : undefined;
    }
    [least, at] = [at + 4, view.getUint16(at + 2, little)];
  }
}

/** A damaged record is stepped over: it is so in the archive, and asking again would not help. */
function miniseedFlaw(bytes: Uint8Array): string | undefined {
  let end = 0;
  for (let at = 0; at < bytes.length;) {
    const length = claimedLength(bytes.subarray(at));
    at += length ?? 1;
    if (length) end = at;
    if (!end && at > LONGEST_PREAMBLE) break;
  }
  if (!end && !recordVersion(bytes)) return "its answer is not miniSEED";
  if (end > bytes.length || (bytes.length - end) % SHORTEST_RECORD) {
    return "its answer stops in the middle of a record";
  }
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
