/**
 * Rows that stay the lines they came as. Where one pattern shows that a line is just as `formatRows`
 * writes it, a cell need be read only when it is asked for, and written only if it was changed.
 */
import { columnNames, type Columns, formatHeading, formatRows } from "./columns.ts";

/** A subclass has a property for each column. These are inherited, so spreading copies none. */
class LazyRow {
  /** What was read or set, at the places of the cells in `match`. */
  readonly values: unknown[];
  isChanged = false;

  /** `match` is the line without its ending, and then its cells. */
  constructor(readonly match: string[]) {
    this.values = new Array(match.length);
  }

  get line(): string {
    return this.isChanged ? this.match.slice(1).join(",") : this.match[0];
  }
}

const unquote = (cell: string): string => cell[0] === '"' ? cell.slice(1, -1) : cell;

/** Gives a `readTable` for these columns, which gives undefined for a table in any other form. */
export function makeLazyReader<Row>(columns: Columns<Row>): (table: string) => Row[] | undefined {
  const [names, heading] = [columnNames(columns), formatHeading(columns)];
  const cells = names.map((name) => `(${columns[name].pattern})`);
  // A line that starts with no value may have none, and is then no row.
  const line = new RegExp(`(?!,)${cells.join(",")}(?=\\n)`, "y");
  class TableRow extends LazyRow {}
  names.forEach((name, i) => {
    const [{ read, write }, place] = [columns[name], i + 1];
    Object.defineProperty(TableRow.prototype, name, {
      get(this: LazyRow): unknown {
        if (this.values[place] === undefined) this.values[place] = read(unquote(this.match[place]));
        return this.values[place];
      },
      set(this: LazyRow, value: Row[typeof name]): void {
        this.values[place] = value;
        this.match[place] = write(value);
        this.isChanged = true;
      },
    });
  });
  return (table) => {
    if (!table.startsWith(heading)) return undefined;
    const rows: Row[] = [];
    for (line.lastIndex = heading.length; line.lastIndex < table.length; line.lastIndex++) {
      const match = line.exec(table);
      if (!match) return undefined;
      rows.push(new TableRow(match) as Row);
    }
    return rows;
  };
}

/** As `formatRows`. The `columns` start with those that any lazy rows were read with. */
export function formatLazyRows<Row>(columns: Columns<Row>, rows: readonly NoInfer<Row>[]): string {
  if (!rows.every((row) => row instanceof LazyRow)) return formatRows(columns, rows);
  const names = columnNames(columns);
  return rows.map((row: Row & LazyRow) => {
    const added = names.slice(row.match.length - 1)
      .map((name) => `,${columns[name].write(row[name])}`);
    return `${row.line}${added.join("")}\n`;
  }).join("");
}
