/** The font, and other files of npm packages. `fetch` reads them in Deno and in a browser alike. */
import { FONT } from "./text.ts";
// The package's own module is for React Native. This import makes Deno fetch its files.
import "npm:@expo-google-fonts/arimo@0.4.3/package.json" with { type: "json" };

export async function packageFile(specifier: string): Promise<Uint8Array<ArrayBuffer>> {
  return (await fetch(import.meta.resolve(specifier))).bytes();
}

let fontFiles: Promise<Uint8Array[]> | undefined;
let subsetter: Promise<WebAssembly.Module> | undefined;

/** Regular and bold, as TrueType. */
export function fonts(): Promise<Uint8Array[]> {
  return fontFiles ??= Promise.all(
    ["400Regular", "700Bold"].map((face) =>
      packageFile(`npm:@expo-google-fonts/arimo@0.4.3/${face}/${FONT.family}_${face}.ttf`)
    ),
  );
}

const [HB_MEMORY_MODE_WRITABLE, HB_SUBSET_FLAGS_NO_HINTING] = [2, 1];

/** A font cut down to some characters, by HarfBuzz. Its memory goes with the instance. */
export async function subsetFont(font: Uint8Array, characters: string): Promise<Uint8Array> {
  subsetter ??= import("npm:harfbuzzjs@1.6.4")
    .then(() => packageFile("npm:harfbuzzjs@1.6.4/dist/harfbuzz-subset.wasm"))
    .then((bytes) => WebAssembly.compile(bytes));
  const { exports } = await WebAssembly.instantiate(await subsetter);
  const hb = exports as Record<string, (...values: number[]) => number>;
  const heap = (): Uint8Array => new Uint8Array((exports.memory as WebAssembly.Memory).buffer);
  hb._initialize();
  const address = hb.malloc(font.length);
  heap().set(font, address);
  const whole = hb.hb_blob_create(address, font.length, HB_MEMORY_MODE_WRITABLE, 0, 0);
  const input = hb.hb_subset_input_create_or_fail();
  hb.hb_subset_input_set_flags(input, HB_SUBSET_FLAGS_NO_HINTING);
  const wanted = hb.hb_subset_input_unicode_set(input);
  for (const character of new Set(characters)) hb.hb_set_add(wanted, character.codePointAt(0)!);
  const part = hb.hb_face_reference_blob(hb.hb_subset_or_fail(hb.hb_face_create(whole, 0), input));
  const start = hb.hb_blob_get_data(part, 0);
  return heap().slice(start, start + hb.hb_blob_get_length(part));
}
