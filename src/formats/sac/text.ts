/**
 * Alphanumeric SAC: 22 lines of five numbers, 8 lines of 24 characters, the samples, and in
 * version 7 the footer. Writers disagree on the columns of the numbers, so blanks split them.
 */
import type { HeaderChanges } from "../../gather/headers.ts";
import { checkLimit } from "../limits.ts";
import {
  bytesOfText,
  damaged,
  type Field,
  fieldNamed,
  FIELDS,
  FOOTER_NAMES,
  HEADER_BYTES,
  storedNumber,
  storedText,
  TEXT_OFFSET,
  textOfBytes,
  tooFewSamples,
  UNSET,
} from "./layout.ts";

const NUMBER_LINES = 22;
const TEXT_LINES = 8;
const TEXT_COLUMNS = 24;
const NUMBER = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|nan|inf(inity)?)$/i;

/** As an editor on Windows writes it before UTF-8, with a character for each byte. */
const BYTE_ORDER_MARK = /^\xef\xbb\xbf/;

const wordsOf = (text: string): string[] => text.match(/\S+/g) ?? [];

export function looksLikeSacText(bytes: Uint8Array): boolean {
  const start = textOfBytes(bytes.subarray(0, 1200));
  const isRow = (words: string[]) => words.length === 5 && words.every((w) => NUMBER.test(w));
  return start.includes(String(UNSET)) &&
    start.replace(BYTE_ORDER_MARK, "").split(/\r*\n|\r/, 2).map(wordsOf).every(isRow);
}

function numberOf(word: string): number {
  if (!NUMBER.test(word)) {
    throw damaged(`it holds ${JSON.stringify(word.slice(0, 20))} where a number belongs`);
  }
  return Number(word.replace(/inf(inity)?/i, "Infinity"));
}

/** The three parts of the file, which joined give it back, less any byte-order mark. Text lines keep their line ends. */
function split(bytes: Uint8Array): { numbers: string; texts: string[]; data: string } {
  checkLimit("text", bytes.length, "it");
  const text = textOfBytes(bytes).replace(BYTE_ORDER_MARK, "");
  const lines = text.split(/(?<=\n|\r(?!\r?\n))/, NUMBER_LINES + TEXT_LINES);
  if (lines.length < NUMBER_LINES + TEXT_LINES) throw damaged("the file ends inside its header");
  return {
    numbers: lines.slice(0, NUMBER_LINES).join(""),
    texts: lines.slice(NUMBER_LINES, NUMBER_LINES + TEXT_LINES),
    data: text.slice(lines.join("").length),
  };
}

const withoutLineEnd = (line: string) => line.replace(/[\r\n]+$/, "");
const wordIndex = (name: string) => fieldNamed(name).offset / 4;

/** The little-endian binary file that says the same as an alphanumeric one. */
export function sacTextToBinary(bytes: Uint8Array): Uint8Array {
  const { numbers, texts, data } = split(bytes);
  const header = wordsOf(numbers).map(numberOf);
  if (header.length !== TEXT_OFFSET / 4) {
    throw damaged(`its header holds ${header.length} numbers in place of ${TEXT_OFFSET / 4}`);
  }
  const npts = header[wordIndex("npts")];
  if (!Number.isInteger(npts)) {
    throw damaged(`the header gives ${npts} as the number of samples (NPTS)`);
  }
  checkLimit("samples", npts, "it");
  const words = wordsOf(data);
  if (npts > words.length) throw tooFewSamples(npts, words.length);
  const samples = words.slice(0, Math.max(npts, 0));
  const footerLength = header[wordIndex("nvhdr")] === 7 ? FOOTER_NAMES.length : 0;
  const footer = words.slice(samples.length, samples.length + footerLength);

  const footerOffset = HEADER_BYTES + 4 * samples.length;
  const binary = new Uint8Array(footerOffset + 8 * footer.length);
  const view = new DataView(binary.buffer);
  header.forEach((value, i) => {
    if (FIELDS[i].kind === "float") view.setFloat32(4 * i, value, true);
    else view.setInt32(4 * i, value, true);
  });
  texts.forEach((line, i) => {
    const columns = withoutLineEnd(line).slice(0, TEXT_COLUMNS).padEnd(TEXT_COLUMNS);
    binary.set(bytesOfText(columns), TEXT_OFFSET + TEXT_COLUMNS * i);
  });
  samples.forEach((word, i) => view.setFloat32(HEADER_BYTES + 4 * i, numberOf(word), true));
  footer.forEach((word, i) => view.setFloat64(footerOffset + 8 * i, numberOf(word), true));
  return binary;
}

/** Nine digits give a 32-bit float back exactly; eight must do where they would fill the column. */
function formatNumber(field: Field, value: number): string {
  if (field.kind !== "float") return String(value);
  const exact = Math.fround(value).toPrecision(9);
  return exact.length < 15 ? exact : value.toPrecision(8);
}

/** Replaces words by their position. Each ends in the old one's column if there is room. */
function replaceWords(text: string, replacements: Map<number, string>): string {
  let index = 0;
  return text.replace(/([ \t]*)\S+/g, (old, blanks: string) => {
    const word = replacements.get(index++);
    if (word === undefined) return old;
    return blanks ? ` ${word}`.padStart(old.length) : word;
  });
}

function replaceColumns(line: string, column: number, text: string): string {
  const content = withoutLineEnd(line);
  return content.slice(0, column).padEnd(column) + text + content.slice(column + text.length) +
    line.slice(content.length);
}

/** `footerStart` is the number of samples before the footer, if the file has one. */
export function patchSacText(
  bytes: Uint8Array,
  changes: HeaderChanges,
  footerStart?: number,
): Uint8Array {
  const { numbers, texts, data } = split(bytes);
  const inHeader = new Map<number, string>();
  const inFooter = new Map<number, string>();
  for (const [name, value] of Object.entries(changes)) {
    const field = fieldNamed(name);
    if (field.kind === "text") {
      const position = field.offset - TEXT_OFFSET;
      const row = Math.floor(position / TEXT_COLUMNS);
      texts[row] = replaceColumns(texts[row], position % TEXT_COLUMNS, storedText(field, value));
      continue;
    }
    const number = storedNumber(field, value);
    inHeader.set(field.offset / 4, formatNumber(field, number));
    if (footerStart !== undefined && FOOTER_NAMES.includes(name)) {
      inFooter.set(footerStart + FOOTER_NAMES.indexOf(name), String(number));
    }
  }
  return bytesOfText(
    replaceWords(numbers, inHeader) + texts.join("") + replaceWords(data, inFooter),
  );
}
