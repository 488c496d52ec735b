/** How a study's results came about, as its events' own records and recipes tell it. */
import type { Recipe } from "../measurement/recipe/recipe.ts";
import type { Settings } from "../measurement/recipe/settings.ts";
import type { EventRecord, StudyEvents } from "./record.ts";

/** A measurement whose times are in the tables. */
export interface MeasurementOrigin {
  phase: string;
  /** Empty unless each event is measured in several. */
  band: string;
  record: EventRecord;
  /** What other events say of its stations had a part in it. */
  isGuided: boolean;
  /** Those in force. Undefined where the recipe cannot be read. */
  settings?: Recipe["settings"];
}

export interface Provenance {
  records: StudyEvents;
  made: MeasurementOrigin[];
  /** A run has not ended, or edits were made since the tables were written. */
  isBehind: boolean;
}

/** The value that a measurement used, also where it was worked out from the data. */
export function settingUsed<K extends keyof Settings>(
  { settings }: MeasurementOrigin,
  name: K,
): Settings[K] | undefined {
  return (settings?.[name]?.resolved ?? settings?.[name]?.value) as Settings[K] | undefined;
}

export const isHandsFree = ({ settings = {} }: MeasurementOrigin): boolean =>
  Object.values(settings).some(({ by }) => by === "automatic");
