import { AimbatError, UsageError } from "../../errors.ts";
import {
  type HeaderChanges,
  type Headers,
  type HeaderValue,
  numberHeader,
} from "../../gather/headers.ts";
import { checkLimit } from "../limits.ts";
import {
  damaged,
  fieldNamed,
  FIELDS,
  FOOTER_BYTES,
  FOOTER_NAMES,
  HEADER_BYTES,
  readField,
  storedNumber,
  TEXT_OFFSET,
  tooFewSamples,
  unlessUnset,
  UNSET,
  writeField,
} from "./layout.ts";
import { looksLikeSacText, patchSacText, sacTextToBinary } from "./text.ts";

export interface SacFile {
  headers: Headers;
  samples: Float32Array;
}

type ByteOrder = "little" | "big";

/** A file whose header has been read and checked. An alphanumeric one is held as its binary twin. */
interface OpenFile {
  headers: Headers;
  view: DataView;
  little: boolean;
  alphanumeric: boolean;
  npts: number;
  hasFooter: boolean;
}

const TIME_SERIES = 1;
/** The codes of IFTYPE for two kinds of spectrum, x-y data and a grid. */
const OTHER_FILE_TYPES = [2, 3, 4, 51];
const VERSION_OFFSET = fieldNamed("nvhdr").offset;
const FILE_TYPE_OFFSET = fieldNamed("iftype").offset;

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether the bytes begin like a SAC file, whole or cut short. */
export function looksLikeSac(bytes: Uint8Array): boolean {
  return byteOrderOf(viewOf(bytes)) !== undefined || looksLikeSacText(bytes);
}

/**
 * Reads a SAC file: binary in either byte order, or alphanumeric; version 6 or 7.
 * The samples share their memory with `bytes` when those are little-endian and aligned.
 */
export function readSac(bytes: Uint8Array): SacFile {
  const { headers, view, little, npts } = open(bytes);
  const start = view.byteOffset + HEADER_BYTES;
  if (little && start % 4 === 0) {
    return { headers, samples: new Float32Array(view.buffer, start, npts) };
  }
  const samples = new Float32Array(npts);
  for (let i = 0; i < npts; i++) samples[i] = view.getFloat32(HEADER_BYTES + 4 * i, little);
  return { headers, samples };
}

/** From the first bytes of a binary file. Undefined for any other. */
export function readSacHeaders(start: Uint8Array): Headers | undefined {
  const view = viewOf(start);
  const order = byteOrderOf(view);
  return order && headersOf(view, order === "little");
}

/** A binary SAC file: little-endian and version 6, which every program reads, unless told. */
export function writeSac(
  file: SacFile,
  { byteOrder = "little", version = 6 }: { byteOrder?: ByteOrder; version?: 6 | 7 } = {},
): Uint8Array {
  const { samples } = file;
  const little = byteOrder === "little";
  const headers: HeaderChanges = {};
  for (const { name } of FIELDS) headers[name] = null;
  for (const [name, value] of Object.entries(file.headers)) headers[name] = value ?? null;
  Object.assign(headers, derivedHeaders(file), { nvhdr: version });

  const footerOffset = HEADER_BYTES + 4 * samples.length;
  const bytes = new Uint8Array(footerOffset + (version === 7 ? FOOTER_BYTES : 0));
  const view = viewOf(bytes);
  writeHeaders(view, headers, little, version === 7 ? footerOffset : undefined);
  for (let i = 0; i < samples.length; i++) {
    view.setFloat32(HEADER_BYTES + 4 * i, samples[i], little);
  }
  return bytes;
}

/** A copy of a SAC file with the given headers changed, and every other byte as it was. */
export function patchSac(bytes: Uint8Array, changes: HeaderChanges): Uint8Array {
  const { headers, little, alphanumeric, npts, hasFooter } = open(bytes);
  for (const name of ["npts", "nvhdr"]) {
    if (name in changes && changes[name] !== headers[name]) {
      throw new UsageError(
        `${name.toUpperCase()} cannot be changed by itself.\nWrite a new file instead.`,
      );
    }
  }
  if (alphanumeric) return patchSacText(bytes, changes, hasFooter ? npts : undefined);
  const copy = new Uint8Array(bytes);
  writeHeaders(viewOf(copy), changes, little, hasFooter ? HEADER_BYTES + 4 * npts : undefined);
  return copy;
}

/** SAC has no magic number: the version tells the byte order, and unset headers confirm it. */
function byteOrderOf(view: DataView): ByteOrder | undefined {
  const holds = (offset: number, codes: number[], little: boolean) =>
    offset + 4 <= view.byteLength && codes.includes(view.getInt32(offset, little));
  return (["little", "big"] as const).find((order) => {
    const little = order === "little";
    const reachesVersion = view.byteLength >= VERSION_OFFSET + 4;
    if (reachesVersion && !holds(VERSION_OFFSET, [6, 7], little)) return false;
    for (let offset = 0; offset + 4 <= Math.min(view.byteLength, TEXT_OFFSET); offset += 4) {
      if (view.getFloat32(offset, little) === UNSET) return true;
    }
    return holds(FILE_TYPE_OFFSET, [TIME_SERIES], little);
  });
}

function open(bytes: Uint8Array): OpenFile {
  if (bytes.length === 0) throw damaged("the file is empty");
  let view = viewOf(bytes);
  let order = byteOrderOf(view);
  const alphanumeric = order === undefined && looksLikeSacText(bytes);
  if (alphanumeric) {
    view = viewOf(sacTextToBinary(bytes));
    order = byteOrderOf(view);
  }
  if (order === undefined) {
    throw new AimbatError(
      "it is not a SAC file of version 6 or 7.\nConvert it to SAC, or leave it out.",
    );
  }
  const little = order === "little";
  const headers = headersOf(view, little);
  const npts = numberHeader(headers, "npts") ?? UNSET;
  if (npts < 0) throw damaged(`the header gives ${npts} as the number of samples (NPTS)`);
  const held = Math.floor((view.byteLength - HEADER_BYTES) / 4);
  if (npts > held) throw tooFewSamples(npts, held);
  checkLimit("samples", npts, "it");

  // A program that knows only version 6 copies NVHDR and drops the footer; the header still holds.
  const footerOffset = HEADER_BYTES + 4 * npts;
  const hasFooter = headers.nvhdr === 7 && view.byteLength > footerOffset;
  if (hasFooter) readFooter(view, footerOffset, little, headers);
  // An object that was filled key by key is a hash table. Its copy is quicker to read and to save.
  return { headers: { ...headers }, view, little, alphanumeric, npts, hasFooter };
}

function headersOf(view: DataView, little: boolean): Record<string, HeaderValue> {
  if (view.byteLength < HEADER_BYTES) throw damaged("the file ends inside its header");
  const headers: Record<string, HeaderValue> = {};
  for (const field of FIELDS) {
    const value = readField(view, field, little);
    if (value !== undefined) headers[field.name] = value;
  }
  checkTimeSeries(headers);
  return headers;
}

function checkTimeSeries(headers: Headers): void {
  const fileType = numberHeader(headers, "iftype") ?? TIME_SERIES;
  if (headers.leven === false || OTHER_FILE_TYPES.includes(fileType)) {
    const evidence = headers.leven === false ? "LEVEN is false" : `IFTYPE is ${fileType}`;
    throw new AimbatError(
      `it is not an evenly spaced time series (${evidence}).\n` +
        "Use the seismogram that it was made from, or interpolate it in SAC.",
    );
  }
  samplingInterval(headers);
}

function samplingInterval(headers: Headers): number {
  const delta = numberHeader(headers, "delta");
  if (delta !== undefined && delta > 0) return delta;
  throw new AimbatError(
    `the sampling interval (DELTA) is ${headers.delta ?? "unset"}.\n` +
      "Set it to the seconds between samples.",
  );
}

function readFooter(
  view: DataView,
  offset: number,
  little: boolean,
  headers: Record<string, HeaderValue>,
): void {
  if (view.byteLength < offset + FOOTER_BYTES) throw damaged("the file ends inside its footer");
  // With a wrong NPTS, samples would be taken for times. DELTA comes first and gives that away.
  if (!(Math.abs(view.getFloat64(offset, little) / samplingInterval(headers) - 1) < 1e-5)) {
    throw damaged("the header and the footer disagree on the sampling interval (DELTA)");
  }
  FOOTER_NAMES.forEach((name, i) => {
    const value = unlessUnset(view.getFloat64(offset + 8 * i, little));
    if (value !== undefined) headers[name] = value;
    else if (name in headers) delete headers[name];
  });
}

function writeHeaders(
  view: DataView,
  headers: HeaderChanges,
  little: boolean,
  footerOffset?: number,
): void {
  for (const [name, value] of Object.entries(headers)) {
    const field = fieldNamed(name);
    writeField(view, field, value, little);
    if (footerOffset !== undefined && FOOTER_NAMES.includes(name)) {
      const offset = footerOffset + 8 * FOOTER_NAMES.indexOf(name);
      view.setFloat64(offset, storedNumber(field, value), little);
    }
  }
}

/** The headers that follow from the samples. */
function derivedHeaders({ headers, samples }: SacFile): HeaderChanges {
  const npts = samples.length;
  const b = numberHeader(headers, "b") ?? 0;
  const [least, greatest, sum] = rangeAndSum(samples);
  return {
    npts,
    b,
    e: b + Math.max(npts - 1, 0) * samplingInterval(headers),
    depmin: npts > 0 ? least : null,
    depmax: npts > 0 ? greatest : null,
    depmen: npts > 0 ? sum / npts : null,
    iftype: TIME_SERIES,
    leven: true,
  };
}

/** Apart from the code that follows its loop, which would make the engine compile that anew each time. */
function rangeAndSum(samples: Float32Array): [least: number, greatest: number, sum: number] {
  let least = Infinity, greatest = -Infinity, sum = 0;
  for (let i = 0; i < samples.length; i++) {
    least = Math.min(least, samples[i]);
    greatest = Math.max(greatest, samples[i]);
    sum += samples[i];
  }
  return [least, greatest, sum];
}
