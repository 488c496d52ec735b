/** The Response element of StationXML. */

import { AimbatError, attempt, explaining } from "../../errors.ts";
import { child, children, numberAt, requiredNumber, textAt, type XmlElement } from "./xml.ts";

export interface Complex {
  re: number;
  im: number;
}

/** The variable of a transfer function: s in rad/s, s in Hz, or z. */
export type Transfer = "radians" | "hertz" | "digital";

type StageFilter =
  | {
    kind: "poles-zeros";
    transfer: Transfer;
    a0: number;
    /** Hz, at which `a0` makes the amplitude 1. */
    a0Frequency?: number;
    poles: Complex[];
    zeros: Complex[];
  }
  /** Also FIR stages, with a symmetric filter written out whole. */
  | { kind: "coefficients"; transfer: Transfer; numerators: number[]; denominators: number[] }
  | { kind: "gain" }
  /** Their values are not read. */
  | { kind: "polynomial" | "response-list" };

export type Stage = StageFilter & {
  gain?: number;
  /** Hz. */
  gainFrequency?: number;
  inputUnits?: string;
  /** `inputRate` is in Hz, and 0 if not given; `delay` and `correction` are in s. */
  decimation?: { inputRate: number; factor: number; delay: number; correction: number };
};

export interface Response {
  /** Counts per input unit, at `frequency` in Hz. */
  sensitivity?: number;
  frequency?: number;
  /** As written, such as M/S or nm/s**2. */
  inputUnits?: string;
  /** From the ground to the counts. */
  stages: Stage[];
  /** Why the stages cannot be read. There are then none. */
  fault?: string;
}

function transferOf(filter: XmlElement, name: string): Transfer {
  const type = textAt(filter, name) ?? "";
  if (/radians/i.test(type)) return "radians";
  if (/hertz/i.test(type)) return "hertz";
  if (/digital/i.test(type)) return "digital";
  throw new AimbatError(`its ${name} is "${type}", not in radians, hertz or digital`);
}

const numbers = (filter: XmlElement, name: string) =>
  children(filter, name).map((element) => requiredNumber(element));

const roots = (filter: XmlElement, name: string): Complex[] =>
  children(filter, name).map((root) => ({
    re: requiredNumber(root, "Real"),
    im: requiredNumber(root, "Imaginary"),
  }));

function wholeFir(filter: XmlElement): number[] {
  const listed = numbers(filter, "NumeratorCoefficient");
  const symmetry = textAt(filter, "Symmetry")?.toUpperCase() ?? "NONE";
  if (symmetry === "NONE") return listed;
  if (symmetry === "EVEN") return listed.concat(listed.toReversed());
  if (symmetry === "ODD") return listed.concat(listed.toReversed().slice(1));
  throw new AimbatError(`its Symmetry is "${symmetry}", not NONE, EVEN or ODD`);
}

const FILTERS: Record<string, (filter: XmlElement) => StageFilter> = {
  PolesZeros: (filter) => ({
    kind: "poles-zeros",
    transfer: transferOf(filter, "PzTransferFunctionType"),
    a0: numberAt(filter, "NormalizationFactor") ?? 1, // the schema's default
    a0Frequency: numberAt(filter, "NormalizationFrequency"),
    poles: roots(filter, "Pole"),
    zeros: roots(filter, "Zero"),
  }),
  Coefficients: (filter) => ({
    kind: "coefficients",
    transfer: transferOf(filter, "CfTransferFunctionType"),
    numerators: numbers(filter, "Numerator"),
    denominators: numbers(filter, "Denominator"),
  }),
  FIR: (filter) => ({
    kind: "coefficients",
    transfer: "digital",
    numerators: wholeFir(filter),
    denominators: [],
  }),
  Polynomial: () => ({ kind: "polynomial" }),
  ResponseList: () => ({ kind: "response-list" }),
};

function readStage(stage: XmlElement): Stage {
  const name = Object.keys(FILTERS).find((name) => child(stage, name));
  const decimation = child(stage, "Decimation");
  return {
    ...(name ? FILTERS[name](child(stage, name)!) : { kind: "gain" }),
    gain: numberAt(stage, "StageGain", "Value"),
    gainFrequency: numberAt(stage, "StageGain", "Frequency"),
    inputUnits: name && textAt(stage, name, "InputUnits", "Name"),
    decimation: decimation && {
      inputRate: numberAt(decimation, "InputSampleRate") ?? 0,
      factor: numberAt(decimation, "Factor") || 1,
      delay: numberAt(decimation, "Delay") ?? 0,
      correction: numberAt(decimation, "Correction") ?? 0,
    },
  };
}

/** Undefined for a Response that is absent or empty. */
export function readResponse(response: XmlElement | undefined): Response | undefined {
  const overall = child(response, "InstrumentSensitivity");
  const listed = children(response, "Stage")
    .map((stage, index) => ({ stage, number: Number(stage.attributes.number ?? index + 1) }))
    .sort((a, b) => a.number - b.number);
  if (!overall && !listed.length) return undefined;
  const read = attempt(() =>
    listed.map(({ stage, number }) => explaining(`stage ${number}`, () => readStage(stage)))
  );
  const stages = read instanceof AimbatError ? [] : read;
  return {
    sensitivity: numberAt(overall, "Value"),
    frequency: numberAt(overall, "Frequency"),
    inputUnits: textAt(overall, "InputUnits", "Name") ?? stages[0]?.inputUnits,
    stages,
    ...read instanceof AimbatError && { fault: read.message },
  };
}
