/** Arrays of any size for the benchmark, from the Fiji traces with added noise. */
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "../example/random.ts";
import { groundNoise } from "../example/waveform.ts";
import { readSac, type SacFile, writeSac } from "../src/formats/sac/sac.ts";
import { envelopeLevel } from "../src/signal/envelope.ts";

export const SHARED = fileURLToPath(new URL("../../shared/", import.meta.url));
const FIJI = join(SHARED, "data/events/fiji-2011");

/** The rms of the added noise, over the trace's peak. */
const NOISE = 0.02;

/** The 163 traces as they were before anyone picked them. */
function fijiTraces(): (SacFile & { name: string })[] {
  const names = [...Deno.readDirSync(FIJI)].map(({ name }) => name).filter((n) => n.endsWith("Z"));
  return names.sort().map((name) => {
    const { headers, samples } = readSac(Deno.readFileSync(join(FIJI, name)));
    const kept = Object.entries(headers).filter(([key]) => !/^(t[1-9]|k?user\d)$/.test(key));
    return { name, samples, headers: Object.fromEntries(kept) };
  });
}

/** Writes `count` traces, or with `seconds` records that long, and returns their paths. */
export function writeArray(folder: string, count: number, seconds?: number): string[] {
  const originals = fijiTraces();
  // UW.HOOD has no signal, and its copies would only measure noise.
  const good = originals.filter(({ name }) => !name.includes("HOOD"));
  Deno.mkdirSync(folder, { recursive: true });
  return Array.from({ length: count }, (_, i) => {
    const isCopy = i >= originals.length;
    let { name, headers, samples } = isCopy ? good[i % good.length] : originals[i];
    const [delta, random] = [Number(headers.delta), new Random(1, i)];
    const level = NOISE * envelopeLevel(samples, [0, Infinity]).peak;
    if (isCopy) {
      const noise = groundNoise(samples.length, delta, level, random);
      samples = samples.map((value, k) => value + noise[k]);
      const [stla, stlo] = [headers.stla, headers.stlo].map((d) => Number(d) + random.normal(0.2));
      headers = { ...headers, knetwk: "XX", kstnm: `N${i}`, stla, stlo };
      name = `XX.N${i}.__.BHZ`;
    }
    if (seconds) {
      const long = groundNoise(Math.round(seconds / delta), delta, level, random);
      const before = long.length >> 1;
      long.set(samples, before);
      [samples, headers] = [long, { ...headers, b: Number(headers.b) - before * delta }];
    }
    Deno.writeFileSync(join(folder, name), writeSac({ headers, samples }));
    return join(folder, name);
  });
}
