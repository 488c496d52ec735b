/** Grids as NetCDF in its classic format, which every reader opens. It is big-endian, in words of 4 bytes. */

type Attributes = Record<string, string | number[]>;

export interface Variable {
  name: string;
  /** The last one runs fastest. A coordinate has only its own name here. */
  dimensions: string[];
  values: ArrayLike<number>;
  attributes: Attributes;
}

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const [CHAR, DOUBLE] = [2, 6];

function packed(values: ArrayLike<number>, bytes: 4 | 8): Uint8Array {
  const view = new DataView(new ArrayBuffer(bytes * values.length));
  for (let i = 0; i < values.length; i++) {
    if (bytes === 4) view.setInt32(4 * i, values[i]);
    else view.setFloat64(8 * i, values[i]);
  }
  return new Uint8Array(view.buffer);
}

const words = (...values: number[]): Uint8Array => packed(values, 4);

function text(value: string): Uint8Array[] {
  const bytes = new TextEncoder().encode(value);
  return [words(bytes.length), bytes, new Uint8Array(-bytes.length & 3)];
}

const list = (
  tag: number,
  items: Uint8Array[][],
): Uint8Array[] => [words(tag, items.length), ...items.flat()];

const attributeList = (attributes: Attributes): Uint8Array[] =>
  list(
    ATTRIBUTES,
    Object.entries(attributes).map(([name, value]) => [
      ...text(name),
      ...typeof value === "string"
        ? [words(CHAR), ...text(value)]
        : [words(DOUBLE, value.length), packed(value, 8)],
    ]),
  );

/** All values are written as doubles. */
export function writeNetcdf(variables: readonly Variable[], attributes: Attributes): Uint8Array {
  const axes = variables.filter(({ name, dimensions }) => dimensions[0] === name);
  const names = axes.map(({ name }) => name);
  const data = variables.map(({ values }) => packed(values, 8));
  const sizeOf = (pieces: Uint8Array[]): number =>
    pieces.reduce((sum, { length }) => sum + length, 0);
  const header = (start: number): Uint8Array[] => [
    new TextEncoder().encode("CDF\x01"),
    words(0),
    ...list(DIMENSIONS, axes.map(({ name, values }) => [...text(name), words(values.length)])),
    ...attributeList(attributes),
    ...list(
      VARIABLES,
      variables.map((variable, i) => [
        ...text(variable.name),
        words(
          variable.dimensions.length,
          ...variable.dimensions.map((name) => names.indexOf(name)),
        ),
        ...attributeList(variable.attributes),
        words(DOUBLE, data[i].length, start + sizeOf(data.slice(0, i))),
      ]),
    ),
  ];
  const pieces = [...header(sizeOf(header(0))), ...data];
  const file = new Uint8Array(sizeOf(pieces));
  pieces.reduce((at, piece) => (file.set(piece, at), at + piece.length), 0);
  return file;
}
