/** The bzip2 libraries. compression.ts loads this module only when it meets that format. */
import compressjs from "npm:compressjs@1.0.3";
import seekBzip from "npm:seek-bzip@2.0.0";

export const pack: (bytes: Uint8Array) => Uint8Array = compressjs.Bzip2.compressFile;
export const unpack: (input: object, output: object) => void = seekBzip.decode;
