/** A recipe's settings in words, for the report. */
import type { Recipe } from "../../measurement/recipe/recipe.ts";
import { isRecord, type Settings, STEPS } from "../../measurement/recipe/settings.ts";

const NAMES: Record<keyof Settings, string> = {
  startPick: "Starting pick",
  phase: "Phase",
  model: "Model that predicts missing picks",
  stationTerms: "Station terms (s)",
  delta: "Sample interval (s)",
  filter: "Band-pass (Hz)",
  taper: "Taper",
  wholeSamples: "Lags in whole samples",
  iccs: "ICCS",
  window: "Window around T0 (s)",
  maxShift: "Largest shift in step a (s)",
  onset: "Onset after the stack's T1 (s)",
  fineWindow: "Window around T2 (s)",
  fineMaxShift: "Largest shift in step c (s)",
  maxLag: "MCCC's largest lag (s)",
  weights: "MCCC's weighting",
  align: "Step a: ICCS",
  sync: "Step b: onset",
  refine: "Step c: ICCS",
  mccc: "Step d: MCCC",
};

/** Rows of a setting, its value, and who or what decided it. */
export function settingRows({ settings }: Recipe): string[][] {
  return Object.entries(NAMES).map(([key, name]) => {
    const { value, resolved, by, why } = settings[key];
    const notDone = value === null && STEPS.some((step) => step === key);
    return [name, notDone ? "not done" : inWords(resolved ?? value), why ? `${by}: ${why}` : by];
  });
}

function inWords(value: unknown): string {
  if (value === null) return "none";
  if (value === "input") return "as in the input's picks";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  if (Array.isArray(value)) return value.map(inWords).join(" to ");
  if (!isRecord(value)) return String(value);
  return Object.entries(value).filter(([, part]) => part !== undefined)
    .map(([key, part]) => `${key} ${inWords(part)}`).join(", ");
}
