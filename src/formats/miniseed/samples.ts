/** The encodings of miniSEED's samples (SEED manual 2.4, blockette 1000 and appendix B). */

import { AimbatError } from "../../errors.ts";

export interface Payload {
  view: DataView;
  encoding: number;
  count: number;
  littleEndian: boolean;
}

export const [TEXT, STEIM1, STEIM2, OPAQUE] = [0, 10, 11, 100];
const FRAME_BYTES = 64;

const PLAIN: Record<number, [bytes: number, "getInt16" | "getInt32" | `getFloat${32 | 64}`]> = {
  1: [2, "getInt16"],
  3: [4, "getInt32"],
  4: [4, "getFloat32"],
  5: [8, "getFloat64"],
};

/** How many differences a word holds and their bits, by its code of 2 and then its top two bits. */
const STEIM2_WORDS = [
  [undefined, [1, 30], [2, 15], [3, 10]],
  [[5, 6], [6, 5], [7, 4], undefined],
];

function decodeSteim({ view, encoding, count, littleEndian }: Payload, out: Float64Array): void {
  let done = 0;
  let value = view.getInt32(4, littleEndian);
  // The first difference is from the record before, and the first sample is given whole.
  const add = (difference: number) => {
    if (done < count) out[done] = value = done ? (value + difference) | 0 : value;
    done++;
  };
  for (let frame = 0; frame + FRAME_BYTES <= view.byteLength; frame += FRAME_BYTES) {
    const codes = view.getUint32(frame, littleEndian);
    for (let w = frame ? 1 : 3; w < 16 && done < count; w++) {
      const [code, at] = [(codes >>> (30 - 2 * w)) & 3, frame + 4 * w];
      if (code === 0) continue;
      const word = view.getInt32(at, littleEndian);
      if (code === 1) {
        for (let i = 0; i < 4; i++) add(view.getInt8(at + i));
      } else if (encoding === STEIM2) {
        const packing = STEIM2_WORDS[code - 2][word >>> 30];
        if (!packing) throw new AimbatError("its Steim compression is damaged");
        const [n, bits] = packing;
        for (let i = n; i > 0; i--) add((word << (32 - i * bits)) >> (32 - bits));
      } else if (code === 2) {
        for (let i = 0; i < 4; i += 2) add(view.getInt16(at + i, littleEndian));
      } else add(word);
    }
  }
  if (done < count) throw new AimbatError(`it claims ${count} samples and holds ${done}`);
  if (value !== view.getInt32(8, littleEndian)) {
    throw new AimbatError("its Steim compression is damaged: the last sample fails its check");
  }
}

/** Refuses a payload that cannot hold its count, before anything of that size is allocated. */
export function checkPayload({ view, encoding, count }: Payload): void {
  const steim = encoding === STEIM1 || encoding === STEIM2;
  if (!steim && !PLAIN[encoding]) {
    throw new AimbatError(
      `its encoding, number ${encoding}, is not read: convert it to integers, floats or Steim`,
    );
  }
  const room = steim
    ? Math.floor(view.byteLength / FRAME_BYTES) * 15 * 7
    : Math.floor(view.byteLength / PLAIN[encoding][0]);
  if (count > room) throw new AimbatError(`it claims ${count} samples and has room for ${room}`);
}

/** Fills the start of `out` from a checked payload. */
export function decodeSamples(payload: Payload, out: Float64Array): void {
  const { view, encoding, count, littleEndian } = payload;
  if (!PLAIN[encoding]) return decodeSteim(payload, out);
  const [bytes, get] = PLAIN[encoding];
  for (let i = 0; i < count; i++) out[i] = view[get](i * bytes, littleEndian);
}
