/** The bzip2 libraries. compression.ts loads this module only when it meets that format. */
import compressjs from "compressjs";
import seekBzip from "seek-bzip";

export const pack: (bytes: Uint8Array) => Uint8Array = compressjs.Bzip2.compressFile;
export const unpack: (input: object, output: object) => void = seekBzip.decode;
