/** The header of one record: SEED manual 2.4, chapter 8, and the FDSN's miniSEED 3. */

import { AimbatError } from "../../errors.ts";
import { type Payload, STEIM1, STEIM2 } from "./samples.ts";

export interface DataRecord {
  codes: { network: string; station: string; location: string; channel: string };
  /** UTC ms, with every correction. */
  start: number;
  /** The start was written as 23:59:60, and `start` has carried it into the next day. */
  isSecond60: boolean;
  sampleRate: number;
  /** Bytes. */
  length: number;
  payload: Payload;
}

function ascii(bytes: Uint8Array, from: number, to: number): string {
  let text = "";
  for (let i = from; i < to; i++) text += String.fromCharCode(bytes[i] || 32);
  return text;
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes end before the record does. */
export class CutRecord extends AimbatError {}

function need(bytes: Uint8Array, length: number): void {
  if (length <= bytes.length) return;
  throw new CutRecord(`it is cut off after ${bytes.length} of ${length} bytes`);
}

const isDate = (year: number, day: number) => year >= 1900 && year <= 2100 && day > 0 && day < 367;

/** UTC ms of the year, day of the year, hour, minute and second at `at`, alike in both versions. */
function wholeSecond(view: DataView, at: number, littleEndian: boolean): number {
  const year = view.getUint16(at, littleEndian), day = view.getUint16(at + 2, littleEndian);
  const hour = view.getUint8(at + 4),
    minute = view.getUint8(at + 5),
    second = view.getUint8(at + 6);
  if (!isDate(year, day) || hour > 23 || minute > 59 || second > 60) {
    throw new AimbatError(`its time is damaged: ${year}, day ${day}, ${hour}:${minute}:${second}`);
  }
  return Date.UTC(year, 0, day, hour, minute, second);
}

/** Where each type of blockette starts. */
function blockettesOf(
  bytes: Uint8Array,
  view: DataView,
  littleEndian: boolean,
): Map<number, number> {
  const found = new Map<number, number>();
  let least = 48;
  for (let at = view.getUint16(46, littleEndian); at; at = view.getUint16(at + 2, littleEndian)) {
    if (at < least) throw new AimbatError("its chain of blockettes is damaged");
    need(bytes, at + 8);
    found.set(view.getUint16(at, littleEndian), at);
    least = at + 4;
  }
  return found;
}

function readVersion2(bytes: Uint8Array): DataRecord {
  need(bytes, 48);
  const view = viewOf(bytes);
  // The header has no mark of its byte order. On three days of 2056 the date fits both.
  const fits = (little: boolean) => isDate(view.getUint16(20, little), view.getUint16(22, little));
  const little = fits(true) && (!fits(false) || view.getUint16(46, true) < view.getUint16(46));
  const second = wholeSecond(view, 20, little);
  const blockettes = blockettesOf(bytes, view, little);
  const b100 = blockettes.get(100), b1000 = blockettes.get(1000), b1001 = blockettes.get(1001);
  if (!b1000) throw new AimbatError("it has no blockette 1000 to give its length and encoding");
  const length = 2 ** bytes[b1000 + 6], dataAt = view.getUint16(44, little);
  const count = view.getUint16(30, little);
  if (length < 64 || length > 2 ** 24 || (count && (dataAt < 48 || dataAt > length))) {
    throw new AimbatError("its length or the offset of its samples is damaged");
  }
  need(bytes, length);

  const corrected = bytes[36] & 2;
  const ticks = view.getUint16(28, little) + (corrected ? 0 : view.getInt32(40, little));
  const microseconds = 100 * ticks + (b1001 ? view.getInt8(b1001 + 5) : 0);
  // A negative factor or multiplier divides.
  const factor = view.getInt16(32, little), multiplier = view.getInt16(34, little);
  const nominalRate = (factor < 0 ? -1 / factor : factor) *
    (multiplier < 0 ? -1 / multiplier : multiplier || 1);
  const actualRate = b100 ? view.getFloat32(b100 + 4, little) : 0;
  const code = (from: number, to: number) => ascii(bytes, from, to).trim();
  return {
    codes: {
      network: code(18, 20),
      station: code(8, 13),
      location: code(13, 15),
      channel: code(15, 18),
    },
    start: second + microseconds / 1000,
    isSecond60: bytes[26] === 60,
    sampleRate: actualRate && actualRate !== Math.fround(nominalRate) ? actualRate : nominalRate,
    length,
    payload: {
      view: viewOf(bytes.subarray(dataAt, length)),
      encoding: bytes[b1000 + 4],
      count,
      littleEndian: bytes[b1000 + 5] === 0,
    },
  };
}

/** CRC-32C (RFC 3309), whose polynomial is not that of zip. */
const CASTAGNOLI = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

/** A version 3 record's checksum, in which its own four bytes count as zero. */
export function recordChecksum(record: Uint8Array): number {
  let crc = ~0;
  for (let i = 0; i < record.length; i++) {
    crc = CASTAGNOLI[(crc ^ (i >= 28 && i < 32 ? 0 : record[i])) & 255] ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}

function readVersion3(bytes: Uint8Array): DataRecord {
  need(bytes, 40);
  const view = viewOf(bytes);
  const dataAt = 40 + bytes[33] + view.getUint16(34, true);
  const length = dataAt + view.getUint32(36, true);
  need(bytes, length);
  if (recordChecksum(bytes.subarray(0, length)) !== view.getUint32(28, true)) {
    throw new AimbatError("it fails its checksum");
  }
  const id = ascii(bytes, 40, 40 + bytes[33]);
  const [network, station, location, ...channel] = id.slice(5).split("_");
  if (!id.startsWith("FDSN:") || channel.length !== 3) {
    throw new AimbatError(`its source is ${JSON.stringify(id)}, not FDSN:NET_STA_LOC_B_S_S`);
  }
  const isShort = channel.every((code) => code.length <= 1);
  const name = isShort ? channel.map((code) => code || " ").join("").trim() : channel.join("_");
  const [encoding, rateOrPeriod] = [bytes[15], view.getFloat64(16, true)];
  return {
    codes: { network, station, location, channel: name },
    // Here the start already includes any time correction.
    start: wholeSecond(view, 8, true) + view.getUint32(4, true) / 1e6,
    isSecond60: bytes[14] === 60,
    sampleRate: rateOrPeriod < 0 ? -1 / rateOrPeriod : rateOrPeriod,
    length,
    payload: {
      view: viewOf(bytes.subarray(dataAt, length)),
      encoding,
      count: view.getUint32(24, true),
      littleEndian: encoding !== STEIM1 && encoding !== STEIM2,
    },
  };
}

const QUALITIES = [..."DRQM"].map((letter) => letter.charCodeAt(0));
const isBlank = (byte: number) => byte === 32 || byte === 0;

/** The version of the record that `bytes` starts with, if it starts with one. */
export function recordVersion(bytes: Uint8Array): 2 | 3 | undefined {
  if (bytes[0] === 0x4d && bytes[1] === 0x53 && bytes[2] === 3) return 3;
  // A sequence number of six digits or blanks, the quality's letter, and a blank.
  if (!QUALITIES.includes(bytes[6]) || !isBlank(bytes[7])) return undefined;
  for (let i = 0; i < 6; i++) {
    if (!isBlank(bytes[i]) && (bytes[i] < 48 || bytes[i] > 57)) return undefined;
  }
  return 2;
}

/** The record that `bytes` starts with, or undefined if it starts with none. */
export function readRecord(bytes: Uint8Array): DataRecord | undefined {
  const version = recordVersion(bytes);
  return version && (version === 2 ? readVersion2(bytes) : readVersion3(bytes));
}
