/** Writes the `.aimbat` file. It stands apart from the reader, which needs a library. */
import type { Headers } from "../../gather/headers.ts";
import type { HeaderUse } from "../../measurement/recipe/input-decisions.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Recipe, recipeOf } from "../../measurement/recipe/recipe.ts";
import type { Results } from "../../measurement/steps/results.ts";
import { digest } from "../../signal/digest.ts";
import { npyHeader } from "./npy.ts";
import { zipPieces } from "./zip-write.ts";

export const VERSION = 1;

export interface Contents {
  recipe: Recipe;
  headerUse: HeaderUse;
  /** In the order of the samples and of the results. `order` is the place in the input. */
  traces: { file: string; order: number; npts: number; headers: Headers }[];
  results: Results;
}

/** The pieces of the file, to write in turn. */
export function writeArchive(
  measurement: Measurement,
  recipe: Recipe = recipeOf(measurement),
): Uint8Array[] {
  const { traces } = measurement.gather;
  const contents: Contents = {
    recipe,
    headerUse: measurement.use,
    traces: traces.map(({ file, order, samples, headers }) => (
      { file, order, npts: samples.length, headers }
    )),
    results: measurement.results(),
  };
  const body = JSON.stringify(contents);
  const manifest = `{"format":"aimbat","version":${VERSION},"digest":"${digest(body)}",${
    body.slice(1)
  }`;
  return zipPieces({
    "manifest.json": [new TextEncoder().encode(manifest)],
    "samples.npy": [
      npyHeader(totalSamples(contents)),
      ...traces.map(({ samples: s }) => new Uint8Array(s.buffer, s.byteOffset, s.byteLength)),
    ],
  });
}

export function totalSamples({ traces }: Contents): number {
  return traces.reduce((total, trace) => total + trace.npts, 0);
}
