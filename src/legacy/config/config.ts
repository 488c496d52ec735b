/** `ttdefaults.conf`: its lines, and the headers and settings that they stand for. */
import type { Warn } from "../../errors.ts";
import { type Action, authored, setting } from "../../measurement/recipe/actions.ts";
import type { HeaderUse } from "../../measurement/recipe/input-decisions.ts";
import type { Band } from "../../signal/butterworth.ts";
import { type KeyName, KEYS, type ValueOf } from "./keys.ts";
import { badLine, quoted, splitLines } from "../../formats/typed-text.ts";

/** Whose settings are wanted. They differ only in the sample rate. */
export type Section = "sacplot" | "iccs" | "mccc" | "measure" | "ttpick";

/** The first positive rate counts. */
const RATES = {
  sacplot: ["sacplot.srate"],
  iccs: ["iccs.srate"],
  mccc: ["mccc.srate"],
  measure: ["iccs.srate", "mccc.srate"],
  ttpick: ["sacplot.srate", "iccs.srate", "mccc.srate"],
} as const;

const NAMES = Object.keys(KEYS) as KeyName[];
const SECTIONS = [...new Set(NAMES.map((name) => name.split(".")[0]))];
const short = (name: string): string => name.split(".")[1];

export class ConfigValues {
  /** `written` holds what the file says. All else is built in. */
  constructor(readonly written: ReadonlyMap<KeyName, { text: string; line: number }> = new Map()) {}

  /** The value in the file, if it has one. */
  given<K extends KeyName>(name: K): ValueOf<K> | undefined {
    return this.written.has(name) ? this.get(name) : undefined;
  }

  /** The value in force, for a key that has a built-in one. */
  get<K extends KeyName>(name: K): ValueOf<K> {
    return KEYS[name].read(this.written.get(name)?.text ?? KEYS[name].usual!) as ValueOf<K>;
  }

  get use(): HeaderUse {
    const [t0, t1, t2] = this.get("sachdrs.ichdrs");
    const [start, end] = this.get("sachdrs.twhdrs");
    const [ccc, snr, coh] = this.byFactor(this.get("sachdrs.qheaders"));
    return {
      picks: [t0, t1, t2, this.get("sachdrs.mchdrs")[1]],
      window: [start, end],
      selected: this.get("sachdrs.hdrsel"),
      quality: { ccc, snr, coh },
      filter: {
        type: this.get("signal.fhdrband"),
        on: this.get("signal.fhdrapply"),
        twoPasses: this.get("signal.fhdrrevpass"),
        low: this.get("signal.fhdrlowfreq"),
        high: this.get("signal.fhdrhighfreq"),
        order: this.get("signal.fhdrorder"),
      },
    };
  }

  /** From the order of `qfactors` to CCC, SNR, COH. */
  byFactor<T>(values: T[]): [T, T, T] {
    const of = (factor: "ccc" | "snr" | "coh"): T =>
      values[this.get("sachdrs.qfactors").indexOf(factor)];
    return [of("ccc"), of("snr"), of("coh")];
  }

  get filter(): Band | undefined {
    if (!this.get("signal.fvalapply")) return undefined;
    const type = this.get("signal.fvalband");
    return {
      ...type !== "lowpass" && { low: this.get("signal.fvallowfreq") },
      ...type !== "highpass" && { high: this.get("signal.fvalhighfreq") },
      order: this.get("signal.fvalorder"),
      passes: this.get("signal.fvalrevpass") ? 2 : 1,
    };
  }

  /** The settings that the file gives. Their author is the weakest, so flags and headers win. */
  actions(section: Section): Action[] {
    const rate = RATES[section].map((name) => this.get(name)).find((rate) => rate > 0);
    const isGiven = (...names: KeyName[]): boolean => names.some((name) => this.written.has(name));
    const taper = { type: this.get("signal.tapertype"), width: this.get("signal.taperwidth") };
    const iccs = {
      maxRounds: this.get("iccs.maxiter"),
      tolerance: this.get("iccs.convepsi"),
      convergence: this.get("iccs.convtype"),
      stackWeights: this.get("iccs.stackwgt"),
    };
    const changes = setting({
      delta: rate && 1 / rate,
      filter: this.filter,
      weights: this.given("mccc.lsqr"),
      ...isGiven("signal.tapertype", "signal.taperwidth") && { taper },
      ...isGiven("iccs.maxiter", "iccs.convepsi", "iccs.convtype", "iccs.stackwgt") && { iccs },
    }, "from the configuration");
    return authored("default", changes.filter(({ value }) => value !== undefined));
  }
}

/** A bad value fails. An unknown key only warns: labs' own scripts keep keys in this file too. */
export function parseConfig(text: string, warn: Warn): ConfigValues {
  const written = new Map<KeyName, { text: string; line: number }>();
  const shared = new Map<KeyName, { text: string; line: number }>();
  let section: string | undefined;
  splitLines(text).forEach((content, i) => {
    const line = i + 1;
    if (/^($|[#;])/.test(content)) return;
    const heading = content.match(/^\[([^\]]*)\]\s*([#;].*)?$/);
    if (heading) return void (section = heading[1].trim().toLowerCase());
    const split = content.search(/[=:]/);
    if (split < 1) {
      throw badLine(
        line,
        `${quoted(content)} is not a setting.\nWrite KEY = VALUE, or start it with #.`,
      );
    }
    if (section === undefined) {
      throw badLine(line, "a key comes before any section.\nPut one above it, such as [iccs].");
    }
    // The manual prints xcorr_modu with a space.
    const word = content.slice(0, split).trim().toLowerCase().replace(/\s+/g, "_");
    const homes = NAMES.filter((name) => short(name) === word);
    // As in Python's reader, [DEFAULT] speaks for every section.
    const names = homes.filter((name) => section === "default" || name === `${section}.${word}`);
    if (names.length === 0) {
      const problem = `[${section}] has no key ${quoted(word)}, so it is ignored.`;
      return warn(`line ${line}: ${problem}\n${advice(section, homes)}`);
    }
    const value = bare(content.slice(split + 1));
    const into = section === "default" ? shared : written;
    for (const name of names) {
      if (KEYS[name].read(value) === undefined) {
        throw badLine(line, `${word} is ${quoted(value)}.\nGive ${KEYS[name].wanted}.`);
      }
      const earlier = into.get(name);
      if (earlier && earlier.text !== value) {
        warn(`line ${line}: ${word} replaces the value of line ${earlier.line}.`);
      }
      into.set(name, { text: value, line });
    }
  });
  const values = new ConfigValues(new Map([...shared, ...written]));
  checkTogether(values, warn);
  return values;
}

/** Less a trailing comment and quotes. A # at the very start belongs to a colour. */
function bare(value: string): string {
  return value.trim().replace(/\s[#;].*/s, "").trim().replace(/^["'“‘](.*)["'”’]$/, "$1");
}

function advice(section: string, homes: KeyName[]): string {
  if (homes.length > 0) {
    return `It belongs under ${homes.map((name) => `[${name.split(".")[0]}]`).join(" or ")}.`;
  }
  const keys = NAMES.filter((name) => name.startsWith(`${section}.`)).map(short);
  return keys.length > 0
    ? `Its keys are ${keys.join(", ")}.`
    : `The sections are ${SECTIONS.join(", ")}.`;
}

function checkTogether(values: ConfigValues, warn: Warn): void {
  const lineOf = (...names: KeyName[]): number =>
    Math.max(...names.map((name) => values.written.get(name)?.line ?? 0));
  const { picks } = values.use;
  const { low = 0, high = Infinity } = values.filter ?? {};
  if (low >= high) {
    throw badLine(
      lineOf("signal.fvallowfreq", "signal.fvalhighfreq"),
      `the band is ${low} to ${high} Hz.\nGive fvalLowFreq under fvalHighFreq.`,
    );
  }
  if (values.get("sachdrs.qweights").every((weight) => weight === 0)) {
    throw badLine(lineOf("sachdrs.qweights"), "all qweights are 0.\nMake one positive.");
  }
  // Files from before 1.0.7 know no filter, so its built-in headers count only when one is saved.
  const filterKeys = NAMES.filter((name) =>
    name.startsWith("signal.fhdr") && values.written.has(name)
  );
  const owners = new Map<string, KeyName>();
  const headerKeys = ["ichdrs", "mchdrs", "twhdrs", "qheaders", "hdrsel"] as const;
  for (const name of [...headerKeys.map((key) => `sachdrs.${key}` as const), ...filterKeys]) {
    const headers = name === "sachdrs.mchdrs" ? [picks[3]] : [values.get(name)].flat().map(String);
    for (const header of headers) {
      const other = owners.get(header);
      if (other) {
        const where = other === name
          ? `twice in ${short(name)}`
          : `in both ${short(other)} and ${short(name)}`;
        throw badLine(
          lineOf(name, other),
          `${header} is ${where}, so one value would overwrite another.\nGive each its own header.`,
        );
      }
      owners.set(header, name);
    }
  }
  const [from] = values.get("sachdrs.mchdrs");
  if (from !== picks[2]) {
    const line = lineOf("sachdrs.ichdrs", "sachdrs.mchdrs");
    warn(
      `line ${line}: ichdrs ends in ${picks[2]}, but mchdrs starts with ${from}.\n` +
        `Only the command mccc reads ${from}; the four steps go on from ${picks[2]}.`,
    );
  }
}
