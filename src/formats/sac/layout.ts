import { AimbatError, UsageError } from "../../errors.ts";
import { decodedText, type HeaderValue } from "../../gather/headers.ts";

/** Where a header lies in a binary SAC file. Offsets and widths are in bytes. */
export interface Field {
  name: string;
  kind: "float" | "integer" | "logical" | "text";
  offset: number;
  width: number;
}

export const UNSET = -12345;
export const HEADER_BYTES = 632;
/** The numeric headers come first, four bytes each; the text follows. */
export const TEXT_OFFSET = 440;

const words = (list: string) => list.trim().split(/\s+/);

// A dash is a word that SAC leaves spare. It is named by its position, so that it is written back.
const FLOATS = words(`
  delta depmin depmax scale odelta b e o a fmt t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 f
  resp0 resp1 resp2 resp3 resp4 resp5 resp6 resp7 resp8 resp9
  stla stlo stel stdp evla evlo evel evdp mag
  user0 user1 user2 user3 user4 user5 user6 user7 user8 user9
  dist az baz gcarc sb sdelta depmen cmpaz cmpinc xminimum xmaximum yminimum ymaximum
  - - - - - - -`);
const INTEGERS = words(`
  nzyear nzjday nzhour nzmin nzsec nzmsec nvhdr norid nevid npts nsnpts nwfid nxsize nysize -
  iftype idep iztype - iinst istreg ievreg ievtyp iqual isynth imagtyp imagsrc ibody - - - - - - -`);
const LOGICALS = words("leven lpspol lovrok lcalda -");
const TEXTS = words(`
  kstnm kevnm khole ko ka kt0 kt1 kt2 kt3 kt4 kt5 kt6 kt7 kt8 kt9 kf
  kuser0 kuser1 kuser2 kcmpnm knetwk kdatrd kinst`);

/** The headers that version 7 repeats after the samples as 64-bit floats, in their order. */
export const FOOTER_NAMES: readonly string[] = words(
  "delta b e o a t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 f evlo evla stlo stla sb sdelta",
);
export const FOOTER_BYTES = 8 * FOOTER_NAMES.length;

function layOut(): Field[] {
  const fields: Field[] = [];
  let offset = 0;
  const add = (kind: Field["kind"], name: string) => {
    const width = kind !== "text" ? 4 : name === "kevnm" ? 16 : 8;
    fields.push({ name: name === "-" ? `unused${offset / 4}` : name, kind, offset, width });
    offset += width;
  };
  for (const name of FLOATS) add("float", name);
  for (const name of INTEGERS) add("integer", name);
  for (const name of LOGICALS) add(name === "-" ? "integer" : "logical", name);
  for (const name of TEXTS) add("text", name);
  return fields;
}

export const FIELDS: readonly Field[] = layOut();
export const HEADER_NAMES: readonly string[] = FIELDS.map((field) => field.name);
const FIELD_BY_NAME = new Map(FIELDS.map((field) => [field.name, field]));

export function fieldNamed(name: string): Field {
  const field = FIELD_BY_NAME.get(name);
  if (field) return field;
  throw new UsageError(`SAC has no header "${name}".\nUse a lower-case name, such as t0 or kstnm.`);
}

export function damaged(cause: string): AimbatError {
  return new AimbatError(`${cause}.\nCopy or download it again.`);
}

export function tooFewSamples(promised: number, held: number): AimbatError {
  return damaged(`the header promises ${promised} samples but the file holds ${held}`);
}

/**
 * Each byte as one character (Latin-1), so that any bytes read and are written back unchanged.
 * TextDecoder's "latin1" is Windows-1252, which would change some.
 */
export function textOfBytes(bytes: Uint8Array): string {
  let text = "";
  // Letter by letter, a long file would take thirty times its size in memory.
  for (let i = 0; i < bytes.length; i += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + 8192));
  }
  return text;
}

export function bytesOfText(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// ObsPy unsets each half of KEVNM by itself, and AIMBAT 1.0.7 writes -1234567.
const UNSET_TEXT = /^(-12345(67)? *)*$/;

/** The value of a header in a binary file, or undefined if it is unset. */
export function readField(view: DataView, field: Field, little: boolean): HeaderValue | undefined {
  const { kind, offset, width } = field;
  if (kind === "float") return unlessUnset(view.getFloat32(offset, little));
  if (kind !== "text") {
    const value = unlessUnset(view.getInt32(offset, little));
    return kind === "logical" && value !== undefined ? value !== 0 : value;
  }
  // Most text headers hold "-12345  ", which can be told without building a string.
  if (width === 8 && view.getUint32(offset) === 0x2d313233) {
    if (view.getUint32(offset + 4) === 0x34352020) return undefined;
  }
  let text = "";
  for (let i = offset; i < offset + width && view.getUint8(i) !== 0; i++) {
    text += String.fromCharCode(view.getUint8(i));
  }
  text = decodedText(text).trim();
  return UNSET_TEXT.test(text) ? undefined : text;
}

export function unlessUnset(value: number): number | undefined {
  return value === UNSET || Number.isNaN(value) ? undefined : value;
}

/**
 * What a text header stores for a value, as a character for each byte: UTF-8, cut between letters or
 * padded with blanks to the header's width. A text that fits only in Latin-1 is stored in that.
 */
export function storedText(field: Field, value: HeaderValue | null): string {
  if (value !== null && typeof value !== "string") throw wrongType(field, value, "text");
  const text = decodedText(value ?? String(UNSET)).replace(/\p{Cc}/gu, "?");
  if (/^[ -~]*$/.test(text)) return text.slice(0, field.width).padEnd(field.width);
  const bytes = new Uint8Array(field.width).fill(32);
  const { read } = new TextEncoder().encodeInto(text, bytes);
  const fitsInLatin1 = text.length <= field.width && /^[ -\xff]*$/.test(text);
  return read < text.length && fitsInLatin1 ? text.padEnd(field.width) : textOfBytes(bytes);
}

/** What a numeric or logical header stores for a value. */
export function storedNumber(field: Field, value: HeaderValue | null): number {
  if (value === null || Number.isNaN(value)) return UNSET;
  if (field.kind === "logical") {
    if (typeof value !== "boolean") throw wrongType(field, value, "true or false");
    return Number(value);
  }
  if (typeof value !== "number") throw wrongType(field, value, "a number");
  if (field.kind === "integer" && (value | 0) !== value) {
    throw wrongType(field, value, "a 32-bit whole number");
  }
  return value;
}

export function writeField(
  view: DataView,
  field: Field,
  value: HeaderValue | null,
  little: boolean,
): void {
  const { kind, offset } = field;
  if (kind === "float") view.setFloat32(offset, storedNumber(field, value), little);
  else if (kind !== "text") view.setInt32(offset, storedNumber(field, value), little);
  else {
    const text = storedText(field, value);
    for (let i = 0; i < text.length; i++) view.setUint8(offset + i, text.charCodeAt(i));
  }
}

function wrongType(field: Field, value: HeaderValue, wanted: string): UsageError {
  return new UsageError(
    `the header ${field.name.toUpperCase()} cannot hold ${JSON.stringify(value)}.\nGive ${wanted}.`,
  );
}
