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

const isSteim = ({ encoding }: Payload) => encoding === STEIM1 || encoding === STEIM2;

/** Fills `out` with as many samples as `count`, and returns the sample before the first. */
function decodeSteim({ view, encoding, count, littleEndian }: Payload, out: Float64Array): number {
  let done = 0;
  let before = 0;
  let value = view.getInt32(4, littleEndian);
  // The first difference is from the record before, and the first sample is given whole.
  const add = (difference: number) => {
    if (!done) before = (value - difference) | 0;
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
  return before;
}

/** Whether the last sample that was decoded is the one that a Steim record gives as a check. */
export function passesCheck(payload: Payload, last: number): boolean {
  return !isSteim(payload) || last === payload.view.getInt32(8, payload.littleEndian);
}

/** The last sample of the record before, which a Steim record's first difference gives. */
export function sampleBefore(payload: Payload): number | undefined {
  return isSteim(payload) ? decodeSteim({ ...payload, count: 1 }, new Float64Array(1)) : undefined;
}

/** Refuses a payload that cannot hold its count, before anything of that size is allocated. */
export function checkPayload(payload: Payload): undefined {
  const { view, encoding, count } = payload;
  const steim = isSteim(payload);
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
export function decodeSamples(payload: Payload, out: Float64Array): undefined {
  const { view, encoding, count, littleEndian } = payload;
  if (!PLAIN[encoding]) return void decodeSteim(payload, out);
  const [bytes, get] = PLAIN[encoding];
  for (let i = 0; i < count; i++) out[i] = view[get](i * bytes, littleEndian);
}
