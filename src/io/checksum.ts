import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { ifPossible } from "../errors.ts";
import type { InputFile } from "../opening/parse-input.ts";
import { VERSION } from "../version.ts";
import { listFolder, readBytes, statOf } from "./disk.ts";

export function digestOf(contents: string | Uint8Array | readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const piece of [contents].flat()) hash.update(piece);
  return hash.digest("hex");
}

export function digestOnDisk(path: string): string | undefined {
  return statOf(path)?.isFile ? digestOf(readBytes(path)) : undefined;
}

let program: string | undefined;

/** Of the code that is running. Any change of it gives another, so no number has to be raised by hand. */
export function programDigest(): string {
  const root = new URL("../", import.meta.url);
  const filesIn = (folder: URL): (string | Uint8Array)[] =>
    listFolder(fileURLToPath(folder)).flatMap(({ name, isDirectory }) =>
      isDirectory
        ? filesIn(new URL(`${name}/`, folder))
        : name.endsWith(".ts")
        ? [name, Deno.readFileSync(new URL(name, folder))]
        : []
    );
  // Code from the network cannot be listed, but its address names its version.
  return program ??= digestOf(root.protocol === "file:" ? filesIn(root) : [root.href, VERSION]);
}

/** Of names and contents, not of dates: a copied catalogue is the same catalogue. */
export function inputDigest(files: readonly InputFile[]): string {
  const digests = files.map(({ file, read }) => {
    const bytes = ifPossible(read);
    // The measurement names an unreadable file, and goes on without it.
    return bytes ? [file, digestOf(bytes)] : [file];
  });
  return digestOf(JSON.stringify(digests));
}
