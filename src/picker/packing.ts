/** Plain data and samples as one run of bytes. */

/** The length of a JSON listing, the listing padded to whole words, and the arrays. */
export function pack(listing: unknown, arrays: readonly Float32Array[]): Uint8Array<ArrayBuffer> {
  const text = new TextEncoder().encode(
    JSON.stringify([listing, arrays.map(({ length }) => length)]),
  );
  let word = firstSampleWord(text.length);
  const words = new Float32Array(arrays.reduce((n, { length }) => n + length, word));
  for (const array of arrays) {
    words.set(array, word);
    word += array.length;
  }
  const bytes = new Uint8Array(words.buffer);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  return bytes;
}

/** `next` gives the arrays in the order in which they were packed. They lie in `packed` itself. */
export function unpack<Listing>(packed: Uint8Array): { listing: Listing; next(): Float32Array } {
  const { buffer, byteOffset, length } = packed.byteOffset % 4 === 0 ? packed : packed.slice();
  const size = new DataView(buffer, byteOffset).getUint32(0, true);
  const text = new TextDecoder().decode(packed.subarray(4, 4 + size));
  const [listing, lengths]: [Listing, number[]] = JSON.parse(text);
  const words = new Float32Array(buffer, byteOffset, length / 4);
  let [word, taken] = [firstSampleWord(size), 0];
  return { listing, next: () => words.subarray(word, word += lengths[taken++]) };
}

function firstSampleWord(listingBytes: number): number {
  return 1 + Math.ceil(listingBytes / 4);
}

/** Browsers older than 2025 lack the quick way. */
export function fromBase64(base64: string): Uint8Array {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
}
