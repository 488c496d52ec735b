/** A table of arrivals that is read a piece at a time, as often as needed. */
import { explaining } from "../errors.ts";
import { ARRIVAL_COLUMNS } from "../formats/tables/arrivals-csv.ts";
import { columnNames, readTable } from "../formats/tables/columns.ts";
import { makeLazyReader } from "../formats/tables/lazy-rows.ts";
import type { AdjustedArrival } from "./adjustments.ts";
import { decoderFor, onDisk } from "../io/disk.ts";
import { ADJUSTED_COLUMNS } from "./arrivals.ts";
import { checkLimit } from "../formats/limits.ts";

export interface Table extends Disposable {
  path: string;
  /** Its text from the start, cut anywhere. */
  text(): Iterable<string>;
}

const PIECE_BYTES = 1 << 18;

/** The file stays open, so that every reading gives the same rows even if a review replaces it. */
export function openTable(path: string): Table {
  const reading = <T>(work: () => T): T => onDisk(`cannot read ${path}`, work);
  const file = reading(() => Deno.openSync(path));
  function* text(): Generator<string> {
    reading(() => file.seekSync(0, Deno.SeekMode.Start));
    const bytes = new Uint8Array(PIECE_BYTES);
    let decoder: TextDecoder | undefined;
    for (let count; (count = reading(() => file.readSync(bytes))) !== null;) {
      decoder ??= decoderFor(bytes);
      yield decoder.decode(bytes.subarray(0, count), { stream: true });
    }
  }
  return { path, text, [Symbol.dispose]: () => file.close() };
}

export function readHeading(table: Table): string {
  const [start = ""] = table.text();
  return start.match(/^[^\r\n]*/)![0];
}

type Names = readonly (keyof AdjustedArrival)[];

/** What every row has where a table that a person has made lacks the column. */
const UNSTATED = {
  network: "",
  location: "",
  channel: "",
  file: "",
  recipe_id: "",
  selected: true,
  polarity: 1,
} as const;

type Reader = (text: string, rowsBefore: number) => AdjustedArrival[];

function readerOf(table: Table, only: Names = columnNames(ADJUSTED_COLUMNS)): Reader {
  const heading = readHeading(table).toLowerCase().split(/\W+/);
  const absent = Object.fromEntries(
    Object.entries(UNSTATED).filter(([name]) => !heading.includes(name)),
  );
  const names = only.filter((name) => !(name in absent));
  return (text, before) =>
    readTable(ADJUSTED_COLUMNS, text, names, before).map((row) => Object.assign(row, absent));
}

export const readRows = (table: Table, only: Names): Generator<AdjustedArrival> =>
  readInPieces(table, readerOf(table, only));

const readLazily = makeLazyReader(ARRIVAL_COLUMNS);

/** As `readRows`, but the pieces that are as this program wrote them give lazy rows. */
export function readLazyRows(table: Table, only?: Names): Generator<AdjustedArrival> {
  const read = readerOf(table, only);
  return readInPieces(table, (text, before) => readLazily(text) ?? read(text, before));
}

function* readInPieces(table: Table, read: Reader): Generator<AdjustedArrival> {
  const heading = readHeading(table) + "\n";
  let count = 0;
  for (const lines of inWholeLines(table)) {
    const text = count === 0 && lines.startsWith(heading.slice(0, -1)) ? lines : heading + lines;
    const rows = explaining(`cannot read ${table.path}`, () => read(text, count));
    count += rows.length;
    yield* rows;
  }
}

/** The same text, cut only at ends of lines that are not within quotes. */
function* inWholeLines({ path, text }: Table): Generator<string> {
  let rest = "";
  for (const piece of text()) {
    rest += piece;
    checkLimit("typed", rest.length, `a row of ${path}`);
    const end = (rest.lastIndexOf("\n") + 1) || rest.lastIndexOf("\r") + 1;
    const lines = rest.slice(0, end);
    if (end === 0 || lines.split('"').length % 2 === 0) continue;
    yield lines;
    rest = rest.slice(end);
  }
  yield rest;
}
