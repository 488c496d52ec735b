/** From plain options to what is done with each event, in each phase and band. */
import { UsageError, type Warn } from "../errors.ts";
import { bandName } from "../formats/tables/fmtomo.ts";
import { authored, checkAction, setting } from "../measurement/recipe/actions.ts";
import { FILTER_SHAPE, type Settings } from "../measurement/recipe/settings.ts";
import { isRecord } from "../schema.ts";
import type { PassBand } from "../study/bands.ts";
import type { StudyPlan } from "../study/plan.ts";
import { type MeasureOptions, parseInstructions } from "./instructions.ts";

/** A band's corners in Hz, or a whole band-pass. */
export type BandOption =
  | readonly [low: number, high: number]
  | { low: number; high: number; order?: number; passes?: 1 | 2 };

export interface PlanOptions extends Omit<MeasureOptions, "phase"> {
  /** With a list, each event is measured once for each phase. */
  phase?: string | readonly string[];
  /** Each event is measured once in each band, and all share one onset. */
  bands?: readonly BandOption[];
}

/** Fails on a wrong call, before any seismogram is read. */
export function planStudy({ phase, bands, ...options }: PlanOptions, warn: Warn): StudyPlan {
  if (bands && options.filter) throw new UsageError("a band and bands clash.\nGive one of them.");
  const phases = Array.isArray(phase) ? listOf("phases", phase, String) : undefined;
  const passBands = bands &&
    listOf("bands", [bands].flat().map(passBand), ({ low, high }) => bandName(low, high));
  phases?.forEach((phase) => check({ phase }));
  const one = phases ? undefined : phase as string | undefined;
  return {
    instructions: parseInstructions({ ...options, phase: one }, warn),
    phases,
    bands: passBands,
  };
}

const check = (settings: Partial<Settings>): void =>
  authored("person", setting(settings)).forEach(checkAction);

/** With two, a strong pulse an octave or two away leaks into a weak band, and is timed in its place. */
const BAND_POLES = 4;

function passBand(band: BandOption): PassBand {
  const [low, high] = Array.isArray(band) && band.length === 2 ? band : [];
  const filter = { ...FILTER_SHAPE, order: BAND_POLES, low, high, ...isRecord(band) && band };
  if (filter.low === undefined || filter.high === undefined) {
    throw new UsageError(`a band is ${JSON.stringify(band)}.\nGive its low and its high corner.`);
  }
  check({ filter });
  return filter;
}

function listOf<T>(what: string, items: readonly T[], nameOf: (item: T) => string): readonly T[] {
  const names = items.map(nameOf);
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new UsageError(`the ${what} have ${twice} twice.\nGive each once.`);
  if (items.length === 0) throw new UsageError(`the list of ${what} is empty.\nGive one or more.`);
  return items;
}
