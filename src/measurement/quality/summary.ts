import { labelsOf } from "../../gather/trace.ts";
import type { FrontEnd } from "../../remedies.ts";
import { mean } from "../../signal/vectors.ts";
import { findFlags, notesOn } from "./flags.ts";
import { type Grade, gradeWithReasons, usualUncertainty } from "./grade.ts";
import { attenuationInWords } from "./pulse-widths.ts";
import type { Measurement } from "../measurement.ts";
import { abridged } from "../../abridged.ts";
import { keptIndices, lastAlignment, lastResult } from "../steps/results.ts";
import { describeReason, type Reason, reasonHeading } from "../steps/reasons.ts";

type Line = [label: string, text: string];

/** A measurement in a few lines, for a terminal, a cell or a report. */
export interface Summary {
  title: string;
  /** A label may repeat. */
  lines: Line[];
  /** The lines that bear on trust, each as "label: text". */
  doubts: string[];
  notes: string[];
  grade?: Grade;
}

export function summarise(measurement: Measurement, frontEnd: FrontEnd = "command"): Summary {
  const { gather: { quake, traces }, setup } = measurement;
  const results = measurement.results();
  const [last, alignment] = [lastResult(results), lastAlignment(results)];
  const title = [
    `Event ${quake.name}`,
    `phase ${setup.phase}`,
    quake.magnitude !== undefined && `magnitude ${quake.magnitude.toFixed(1)}`,
    quake.depthKm !== undefined && `${quake.depthKm.toFixed(1)} km deep`,
  ].filter(Boolean).join(", ");
  if (!last || !alignment) {
    return {
      title,
      lines: [["Traces", `${traces.length}, not yet aligned`]],
      doubts: [],
      notes: [],
    };
  }

  const [kept, labels] = [keptIndices(last), labelsOf(traces)];
  const grouped = (label: string, reasons: (Reason | null)[]): Line[] => {
    const named = reasons.flatMap((reason, i) => reason ? [{ reason, name: labels[i] }] : []);
    return [...Map.groupBy(named, ({ reason }) => reasonHeading(reason))].map(
      ([heading, group]) => {
        const [words, ...others] = new Set(group.map(({ reason }) => describeReason(reason)));
        const names = abridged(group.map(({ name }) => name));
        return [label, `${names} (${others.length > 0 ? heading : words})`];
      },
    );
  };
  const reversed = kept.filter((i) => last.polarities[i] < 0).map((i) => labels[i]);
  const { mccc } = results;
  const correlation = mccc
    ? `${mean(kept.map((i) => mccc.fits[i]!.ccMean)).toFixed(3)} between pairs`
    : `${mean(kept.map((i) => alignment.quality[i]!.ccc)).toFixed(3)} with the stack`;
  const { grade, causes = [] } = gradeWithReasons(setup, results) ?? {};
  const flags = findFlags(measurement, results);
  const ofTraces = grouped("Set aside", last.reasons).concat(
    reversed.length > 0 ? [["Reversed", abridged(reversed)]] : [],
    grouped("Flagged", flags.map(([first]) => first ?? null)),
  );
  const uncertainty = `median uncertainty ${(1000 * usualUncertainty(results)).toFixed(1)} ms`;
  const graded: Line[] = grade ? [["Grade", `${grade}, ${uncertainty}`]] : [];
  if (grade === "C" || grade === "D") {
    graded.push(...causes.map((cause): Line => [`Why ${grade}`, cause]));
  }
  const count: Line = ["Kept", `${kept.length} of ${traces.length} traces`];
  const attenuation = attenuationInWords(measurement);
  const measured: Line[] = attenuation ? [["Attenuation", attenuation]] : [];
  return {
    title,
    lines: [count, ...ofTraces, ["Mean correlation", correlation], ...graded, ...measured],
    doubts: [...ofTraces, ...graded].map((line) => line.join(": ")),
    notes: notesOn(measurement, results, frontEnd),
    grade,
  };
}

export function summaryText({ title, lines }: Pick<Summary, "title" | "lines">): string {
  const width = Math.max(...lines.map(([label]) => label.length));
  return [title, ...lines.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`)].join("\n");
}
