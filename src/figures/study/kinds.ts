/** The kinds of figure of a study, by the names that users give. */
import { explaining, UsageError } from "../../errors.ts";
import type { StudyContents } from "../../study/reading.ts";
import { type AnnotatedOptions, checkKind, type Figure, makeFigure } from "../figure.ts";
import type { Panel } from "../panel.ts";
import { checkSelection, select, type Selection, type SelectionOptions } from "./selection.ts";
import { directionsPanels } from "./directions.ts";
import { eventsPanel } from "./events.ts";
import { historyPanels } from "./history.ts";
import { repeatsPanels } from "./repeats.ts";
import { termsPanels } from "./terms.ts";

/** What to draw of a study, and how large. */
export interface StudyFigureOptions extends SelectionOptions, AnnotatedOptions {}

export const STUDY_KINDS = {
  terms: (selection) => termsPanels(selection, "time"),
  directions: directionsPanels,
  events: (selection) => [eventsPanel(selection)],
  history: historyPanels,
  repeats: repeatsPanels,
  "tstar-terms": (selection) => termsPanels(selection, "tstar"),
  "amplitude-terms": (selection) => termsPanels(selection, "logAmplitude"),
} satisfies Record<string, (selection: Selection) => Panel[]>;

export type StudyKind = keyof typeof STUDY_KINDS;

/** With a panel each, more stations than this fit no page. */
const MOST_PANELS = 24;

/** Throws an `AimbatError` that says why, if the study has nothing to draw of this kind. */
export function studyFigure(
  contents: StudyContents,
  kind: StudyKind,
  options: StudyFigureOptions = {},
): Figure {
  checkKind(kind, STUDY_KINDS);
  checkSelection(options);
  const { length } = [options.stations ?? []].flat();
  if (["directions", "history"].includes(kind) && length > MOST_PANELS) {
    throw new UsageError(
      `${kind} has a panel for each station, and ${length} are too many.\nName at most ${MOST_PANELS}.`,
    );
  }
  const panels: Panel[] = explaining(
    `cannot draw the ${kind}`,
    () => STUDY_KINDS[kind](select(contents, options)),
  );
  // A round panel that stands alone fills one column.
  const [{ isRound }] = panels;
  const { width = isRound && panels.length === 1 ? "single" : "double" } = options;
  return makeFigure([panels], { ...options, width }, { inPairs: isRound || kind === "repeats" });
}
