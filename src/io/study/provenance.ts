import { AimbatError } from "../../errors.ts";
import { parseRecipe } from "../../formats/archive/recipe-file.ts";
import type { Warn } from "../../formats/input-files.ts";
import type { Made, Provenance } from "../../study/provenance.ts";
import { bandOf, inBand, isRejected, subjectOf } from "../../study/record.ts";
import { isBehind, StudyFolder } from "./folder.ts";

/** The recipes say what was done. The study's settings say only what was asked for, before edits. */
export function readProvenance(out: string, warn: Warn): Provenance {
  const folder = new StudyFolder(out);
  const settingsIn = (path: string): Made["settings"] => {
    try {
      return folder.read(path, parseRecipe).settings;
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      warn(`${error.message}\nThe report leaves out this event's settings.`);
    }
  };
  const records = folder.records();
  const made = [...records].flatMap(([name, record]) =>
    record.outcomes.filter((outcome) => !isRejected(record, outcome)).map(bandOf).map((band) => ({
      phase: subjectOf(record).phase ?? "",
      band,
      record,
      settings: settingsIn(`${name}/${inBand(band, "recipe.json")}`),
    }))
  );
  return { records, made, isBehind: isBehind(out) };
}
