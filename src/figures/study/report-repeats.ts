/** The part of a study's report that says how true its error bars are. */
import { median } from "../../signal/vectors.ts";
import { WRONG_S } from "../../study/model/repeats.ts";
import { paragraph } from "../report/page.ts";
import { reportTable } from "../tables.ts";
import type { PhaseRows } from "../report/study-phases.ts";
import { milliseconds, percent, whole } from "../report/words.ts";

/** The shares within one deviation where the errors are a quarter larger, or smaller, than stated. */
const TRUE_ENOUGH = { least: 0.58, most: 0.79 };
/** With so many picks, chance moves that share by 0.05: half of what is allowed. */
const FEWEST_TO_JUDGE = 90;

export const usualUncertainty = ({ kept }: PhaseRows): number =>
  median(kept.flatMap(({ uncertainty_s }) => uncertainty_s ?? []));

export const areTooSmall = ({ repeats }: PhaseRows): boolean =>
  repeats.compared >= FEWEST_TO_JUDGE && repeats.withinUncertainty < TRUE_ENOUGH.least;

export function verdictOnErrors(rows: PhaseRows): string {
  const { phase, repeats: { compared, withinUncertainty } } = rows;
  if (compared === 0) {
    return `The error bars of ${phase} are untested: too few of its earthquakes repeat each other.`;
  }
  const verdict = compared < FEWEST_TO_JUDGE
    ? "rest on too few repeats to be judged"
    : areTooSmall(rows)
    ? "look too small"
    : withinUncertainty > TRUE_ENOUGH.most
    ? "look too large"
    : "are about right";
  return `The error bars of ${phase} ${verdict}: ${percent(withinUncertainty)} of ` +
    `${whole(compared)} errors lie within them, where 68% should.`;
}

export function repeatsHtml(phases: readonly PhaseRows[]): string {
  const rows = phases.filter(({ repeats }) => repeats.compared > 0).map((each) => {
    const { compared, scatter, wrong, withinUncertainty, scatterOverUncertainty } = each.repeats;
    return [
      each.phase,
      whole(compared),
      milliseconds(scatter),
      whole(wrong),
      percent(withinUncertainty),
      scatterOverUncertainty.filter(Number.isFinite).map((ratio) => ratio.toFixed(2)).join(", "),
    ];
  });
  const headings = [
    "phase",
    "times compared",
    "scatter (ms)",
    `over ${WRONG_S} s off`,
    "within uncertainty",
    "scatter over uncertainty, by third",
  ];
  return [
    paragraph(
      "Distant earthquakes of one small region take the same path to a station, so their " +
        "residuals should repeat. What does not repeat is taken as a time's error. That is an " +
        "upper bound, since the paths do differ a little.",
    ),
    ...phases.map((each) => paragraph(verdictOnErrors(each))),
    rows.length > 0 && reportTable(headings, rows) + paragraph(
        "The last column is for the smallest, middle and largest third of the uncertainties. " +
          "True error bars give 1 for each.",
      ),
  ].filter(Boolean).join("\n");
}
