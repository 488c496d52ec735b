/** Finds and reads a lab's configuration. docs/start/from-aimbat.md describes it. */
import { message } from "../remedies.ts";
import { join, resolve } from "node:path";
import { withoutUndefined } from "../defined.ts";
import type { Warn } from "../errors.ts";
import { STYLE, type Style } from "../figures/drawing.ts";
import { readText, statOf } from "../io/disk.ts";
import { ConfigValues, parseConfig, type Section } from "../legacy/config/config.ts";
import { type ListedQuake, parseEventList } from "../legacy/config/event-list.ts";
import { type Mcccrc, parseMcccrc } from "../legacy/config/mcccrc.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import type { HeaderUse } from "../measurement/recipe/input-decisions.ts";

export interface Config {
  /** Undefined where all is built in. */
  path?: string;
  values: ConfigValues;
  use: HeaderUse;
  /** Only what the file gives. */
  style: Partial<Style>;
  actions(section: Section): Action[];
  fstack: string;
  ofilename: string;
  rcfile: string;
  evlist: string;
  ichdrs: string[];
  mchdrs: string[];
}

const NAME = "ttdefaults.conf";

/** In the manual's order. The first that exists counts. */
export function configPlaces(): string[] {
  const home = Deno.env.get("HOME") || Deno.env.get("USERPROFILE");
  return [resolve(NAME), home && join(home, ".aimbat", NAME), Deno.env.get("TTCONFIG")]
    .filter((place): place is string => Boolean(place));
}

/** Reads `path`, or else the first file in the manual's order. */
export function loadConfig(warn: Warn, path = configPlaces().find(statOf)): Config {
  if (path === undefined) {
    const named = Deno.env.get("TTCONFIG");
    if (named) warn(`TTCONFIG names ${named}, which is not there, so the built-in values count.`);
    return configOf(new ConfigValues());
  }
  return {
    ...configOf(
      readText(path, (text) => parseConfig(text, (flaw) => warn(message`${path}, ${flaw}`))),
    ),
    path,
  };
}

export function configOf(values: ConfigValues = new ConfigValues()): Config {
  return {
    values,
    use: values.use,
    style: styleOf(values),
    actions: (section) => values.actions(section),
    fstack: values.get("iccs.fstack"),
    ofilename: values.get("mccc.ofilename"),
    rcfile: values.get("mccc.rcfile"),
    evlist: values.get("mccc.evlist"),
    ichdrs: values.get("sachdrs.ichdrs"),
    mchdrs: values.get("sachdrs.mchdrs"),
  };
}

function styleOf(values: ConfigValues): Partial<Style> {
  const count = values.given("sacplot.npick");
  const [colors, dashes] = [values.given("sacplot.pickcolors"), values.given("sacplot.pickstyles")];
  const picks = STYLE.picks.slice(0, count).map(({ color, dash }, n) => ({
    color: colors?.[n % colors.length] ?? color,
    // The next line style starts where the colours run out.
    dash: dashes?.[Math.floor(n / (colors ?? STYLE.picks).length) % dashes.length] ?? dash,
  }));
  const weights = values.given("sachdrs.qweights");
  const style: Partial<Style> = {
    selected: values.given("sacplot.colorwave"),
    deselected: values.given("sacplot.colorwavedel"),
    fillOpacity: values.given("sacplot.alphawave"),
    window: values.given("sacplot.colortwfill"),
    windowOpacity: values.given("sacplot.alphatwfill"),
    span: values.given("sacplot.colortwsele"),
    spanOpacity: values.given("sacplot.alphatwsele"),
    fewestInSpan: values.given("sacplot.minspan"),
    picks: (count ?? colors ?? dashes) === undefined ? undefined : picks,
    qualityWeights: weights && values.byFactor(weights),
  };
  return withoutUndefined(style);
}

export const readMcccrc = (path: string): Mcccrc => readText(path, parseMcccrc);
export const readEventList = (path: string): ListedQuake => readText(path, parseEventList);
