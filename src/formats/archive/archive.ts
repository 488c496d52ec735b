/** The `.aimbat` file: a zip of `manifest.json` and `samples.npy`. docs/reference/formats.md describes it. */
import * as v from "npm:valibot@1.6.0";
import { AimbatError } from "../../errors.ts";
import { makeGather } from "../../gather/gather.ts";
import { decodedText, type Headers } from "../../gather/headers.ts";
import { Measurement } from "../../measurement/measurement.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import { HEADER_USE } from "../../measurement/recipe/input-decisions.ts";
import {
  type Recipe,
  recipeActions,
  recipeOf,
  traceDigests,
} from "../../measurement/recipe/recipe.ts";
import { parseResults, STORED_RESULTS, storedResults } from "../../measurement/steps/results.ts";
import { isRecord } from "../../schema.ts";
import { digest } from "../../signal/checksums.ts";
import { checkLimit } from "../limits.ts";
import { checkRecipe, checkVersion, parseJson } from "./recipe-file.ts";
import { unzipFiles, zipPieces } from "./zip.ts";

const VERSION = 1;

/** Any values will do: `numberIn` and `textIn` check each as it is read. */
export const HEADERS = v.custom<Headers>(isRecord);
const COUNT = v.pipe(v.number(), v.integer(), v.minValue(0));

const CONTENTS = v.object({
  recipe: v.unknown(),
  headerUse: HEADER_USE,
  /** In the order of the samples and of the results. `order` is the place in the input. */
  traces: v.array(
    v.object({ file: v.nullish(v.string()), order: COUNT, npts: COUNT, headers: HEADERS }),
  ),
  results: STORED_RESULTS,
});
type ArchiveContents = v.InferOutput<typeof CONTENTS>;

/** The pieces of the file, to write in turn. */
export function writeArchive(
  measurement: Measurement,
  recipe: Recipe = recipeOf(measurement),
): Uint8Array[] {
  const { traces } = measurement.gather;
  const contents: ArchiveContents = {
    recipe,
    headerUse: measurement.use,
    traces: traces.map(({ file, order, samples, headers }) => (
      { file, order, npts: samples.length, headers }
    )),
    results: storedResults(measurement.results()),
  };
  const encoder = new TextEncoder();
  const body = encoder.encode(JSON.stringify(contents));
  const start = `{"format":"aimbat","version":${VERSION},"digest":"${digest(body)}",`;
  return zipPieces({
    "manifest.json": [encoder.encode(start), body.subarray(1)],
    "samples.npy": [
      npyHeader(totalSamples(contents)),
      ...traces.map(({ samples: s }) => new Uint8Array(s.buffer, s.byteOffset, s.byteLength)),
    ],
  });
}

function totalSamples({ traces }: ArchiveContents): number {
  return traces.reduce((total, trace) => total + trace.npts, 0);
}

/** Opens a saved measurement with its results as they were. Nothing is computed again. */
export function readArchive(bytes: Uint8Array): Measurement {
  const [manifestBytes, sampleBytes] = unzipFiles(bytes, ["manifest.json", "samples.npy"]);
  checkLimit("text", manifestBytes.length, "its manifest");
  checkLimit("nesting", nestingOf(manifestBytes), "its manifest");
  const manifest = parseJson(new TextDecoder().decode(manifestBytes));
  checkVersion(manifest, "aimbat", VERSION);
  const { format: _format, version: _version, digest: expected, ...contents } = manifest;
  if (digest(JSON.stringify(contents)) !== expected) throw damaged("manifest");
  checkSizes(contents);
  if (!v.is(CONTENTS, contents)) throw damaged("manifest");

  const all = npySamples(sampleBytes, totalSamples(contents));
  let end = 0;
  const seismograms = contents.traces
    .map((trace) => ({
      ...trace,
      // A seismogram that a script made may have had no name, and the ids must come out as they did.
      file: trace.file!,
      headers: decoded(trace.headers),
      samples: all.subarray(end, end += trace.npts),
    }))
    .sort((a, b) => a.order - b.order);
  const recipe = checkRecipe(contents.recipe);
  const decisions = new Decisions(recipeActions(recipe));
  const measurement = new Measurement(makeGather(seismograms), contents.headerUse, decisions);
  const digests = Object.entries(traceDigests(measurement));
  if (digests.some(([id, value]) => recipe.digests?.traces[id] !== value)) throw damaged("samples");
  measurement.adopt(parseResults(contents.results));
  return measurement;
}

/** The first release stored the bytes of a text header undecoded. */
function decoded(headers: Headers): Headers {
  const entries = Object.entries(headers);
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === "string" ? decodedText(value) : value]),
  );
}

/** How deep the brackets of a JSON text go, outside its strings. */
function nestingOf(json: Uint8Array): number {
  let [depth, deepest, quoted] = [0, 0, false];
  for (let i = 0; i < json.length; i++) {
    const letter = String.fromCharCode(json[i]);
    if (letter === '"') quoted = !quoted;
    else if (quoted) i += letter === "\\" ? 1 : 0;
    else if (letter === "[" || letter === "{") deepest = Math.max(deepest, ++depth);
    else if (letter === "]" || letter === "}") depth--;
  }
  return deepest;
}

/** The limits come first, so that a file that is too large is told so. */
function checkSizes({ traces }: Record<string, unknown>): void {
  if (!Array.isArray(traces)) return;
  checkLimit("traces", traces.length, "it");
  for (const { file, npts } of traces.filter(isRecord)) {
    if (v.is(COUNT, npts)) checkLimit("samples", npts, `its trace ${file}`);
  }
}

function damaged(part: string): AimbatError {
  return new AimbatError(`its ${part} changed after it was saved.\nCopy or save it again.`);
}

// NumPy's .npy format, version 1, for one row of little-endian 32-bit floats.

const HEADER_BYTES = 128;

/** The bytes that stand before `length` samples. */
export function npyHeader(length: number): Uint8Array {
  const description = `{'descr': '<f4', 'fortran_order': False, 'shape': (${length},), }`;
  const text = `\x93NUMPY\x01\x00${String.fromCharCode(HEADER_BYTES - 10)}\x00${description}`;
  return Uint8Array.from(text.padEnd(HEADER_BYTES - 1) + "\n", (letter) => letter.charCodeAt(0));
}

/** The samples of a file that starts with `npyHeader(length)`. */
export function npySamples(bytes: Uint8Array, length: number): Float32Array {
  const whole = bytes.length === HEADER_BYTES + 4 * length &&
    npyHeader(length).every((byte, i) => byte === bytes[i]);
  if (!whole) throw new AimbatError(`its samples are not the ${length} that it lists.`);
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : bytes.slice();
  return new Float32Array(aligned.buffer, aligned.byteOffset + HEADER_BYTES, length);
}
