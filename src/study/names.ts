/** The files in a study's folder. docs/guides/running-a-study.md says what each holds. */
export const TABLES = [
  "arrivals.csv",
  "stations.csv",
  "events.csv",
  "directions.csv",
  "clocks.csv",
  "polarities.csv",
  "bands.csv",
] as const;
export type Table = typeof TABLES[number];

export const [EDITS, SETTINGS_FILE] = ["edits", "settings.json"];
export const [MANIFEST, INDEX, UNDER_WAY] = ["batch.json", "index.html", "BEHIND.txt"];
/** After its key, a model's name lists the places of the rejected events in it, as in KEY_3_17. */
export const modelFile = (model: string): string => `model-${model.split("_")[0]}.json`;

/** No event may be named so. */
export const RESERVED_NAMES = [...TABLES, INDEX, MANIFEST, UNDER_WAY, EDITS, SETTINGS_FILE]
  .map((name) => name.toLowerCase());

/** In an event's folder, and again in that of each of its bands. */
export const [ARCHIVE, RECIPE, ARRIVALS, PICTURE] = [
  "event.aimbat",
  "recipe.json",
  "arrivals.csv",
  "picture.png",
];
/** In the folder of an event with several bands, and in the study's. */
export const BANDS = "bands.csv";
/** The stages of an event, each under its key. */
export const [FIRST_PASS, SECOND_PASS, RECORD] = [
  "first-pass.json",
  "second-pass.json",
  "status.json",
];
/** An event's traces while it has no results, so that its edits can be changed without its input. */
export const SPARE_TRACES = "gather.aimbat";

/** The path of a band's file from the event's folder. */
export const inBand = (band: string, file: string): string => band ? `${band}/${file}` : file;

/** `name`, or else `name-2` and so on. Some disks do not tell upper from lower case. */
export function freeName(name: string, taken: Set<string>): string {
  let free = name;
  for (let n = 2; taken.has(free.toLowerCase()); n++) free = `${name}-${n}`;
  taken.add(free.toLowerCase());
  return free;
}

export const byName = (a: { name: string }, b: { name: string }): number =>
  a.name < b.name ? -1 : 1;
