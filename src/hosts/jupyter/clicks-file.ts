/** The file in which a notebook's picker keeps its clicks, and what its Auto button decided. */
import { resolve } from "node:path";
import { AimbatError, type Warn } from "../../errors.ts";
import { formatRecipe, parseRecipe } from "../../formats/archive/recipe-file.ts";
import { type Action, authored, canonical } from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { abridged } from "../../abridged.ts";
import { partialRecipe, recipeActions } from "../../measurement/recipe/recipe.ts";
import { readText, statOf, writeFile } from "../../io/disk.ts";
import { isRecord } from "../../schema.ts";

/** The file whose clicks each measurement holds now. */
const inUse = new WeakMap<Measurement, ClicksFile>();

const isClick = ({ by }: Action): boolean => by === "picker";
const clicksIn = (decisions: Decisions): Action[] => decisions.all.filter(isClick);

const isAutomatic = ({ by }: Action): boolean => by === "automatic";
const automaticIn = ({ all }: Decisions): Action[] => all.filter(isAutomatic);

export class ClicksFile {
  readonly #path: string;
  /** Clicks on traces that this event lacks. They stay in the file. */
  readonly #strays: Action[];
  #kept: Action[];
  /** The automatic decisions in the file. */
  #automatic: Action[];
  /** Each set of automatic decisions that came from the file or the button, and not from a cell. */
  readonly #ownAutomatic = new Set<string>();
  #stamp?: string;
  #unwritable?: string;

  /** Replays the file, if there is one, and takes it over from any other picker. */
  constructor(readonly name: string, readonly measurement: Measurement, warn: Warn) {
    this.#path = resolve(name);
    const clicks = statOf(name) ? readText(name, (text) => parseClicks(text, measurement)) : [];
    const ids = new Set(measurement.gather.traces.map(({ id }) => id));
    this.#strays = clicks.filter(({ trace }) => trace !== undefined && !ids.has(trace));
    if (this.#strays.length > 0) {
      const names = abridged([...new Set(this.#strays.map(({ trace }) => trace!))]);
      warn(`${name} has clicks on traces that this event lacks (${names}). They stay in the file.`);
    }

    const earlier = inUse.get(measurement);
    const present = clicksIn(measurement.decisions);
    if (earlier && earlier.#path !== this.#path && present.length > 0) {
      warn(`the clicks of ${earlier.name} no longer count: this event now takes those of ${name}.`);
    }
    // Auto replaced all automatic decisions when it ran, so those that it saved do so again.
    const replacing = clicks.some(isAutomatic);
    const dropping = replacing || earlier?.ownsAutomatic(measurement.decisions);
    // Clicks that no file of this event accounts for came with a fork, and are its starting point.
    measurement.replace(
      new Decisions([
        ...measurement.decisions.all.filter((action) =>
          !isClick(action) && !(dropping && isAutomatic(action))
        ),
        ...earlier ? [] : authored("person", present),
        ...clicks.filter((click) => !this.#strays.includes(click)),
      ]),
    );
    this.#kept = clicksIn(measurement.decisions);
    this.#automatic = replacing ? automaticIn(measurement.decisions) : [];
    if (replacing) this.claimAutomatic();
    inUse.set(measurement, this);

    try {
      // A new stamp is how an older picker, in any process, learns that the file is no longer its own.
      this.#write(this.#kept, this.#automatic);
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
      warn(this.#unwritable = error.message);
    }
  }

  /** Why no more clicks can be kept; null if they can. */
  get refusal(): string | null {
    const cause = this.#unwritable ??
      (inUse.get(this.measurement) !== this
        ? "a newer picker has taken over this event."
        : fileStamp(this.#path) !== this.#stamp
        ? `a newer picker, or another program, has taken over ${this.name}.`
        : this.#behind
        ? `clicks were taken back elsewhere, and ${this.name} still holds them.`
        : null);
    return cause && `${cause} Run this picker's cell again to go on here.`;
  }

  /** Takes the automatic decisions now in force as this picker's own. */
  claimAutomatic(): void {
    this.#ownAutomatic.add(canonical(automaticIn(this.measurement.decisions)));
  }

  ownsAutomatic(decisions: Decisions): boolean {
    return this.#ownAutomatic.has(canonical(automaticIn(decisions)));
  }

  /** Writes what a request has changed since `before`. */
  keep(before: Decisions): void {
    const { decisions } = this.measurement;
    const automatic = this.ownsAutomatic(decisions)
      ? automaticIn(decisions)
      : this.ownsAutomatic(before)
      ? []
      : this.#automatic;
    if (this.#behind || canonical(automatic) !== canonical(this.#automatic)) {
      this.#write(clicksIn(decisions), automatic);
    }
  }

  get #behind(): boolean {
    return canonical(clicksIn(this.measurement.decisions)) !== canonical(this.#kept);
  }

  #write(clicks: Action[], automatic: Action[]): void {
    const { all } = new Decisions([...clicks, ...automatic, ...this.#strays]);
    writeFile(this.#path, formatRecipe({ ...partialRecipe(all), event: waveOf(this.measurement) }));
    this.#stamp = fileStamp(this.#path);
    this.#kept = clicks;
    this.#automatic = automatic;
  }
}

/** Changes whenever the file is written, by anyone. Undefined if there is no file. */
export function fileStamp(path: string): string | undefined {
  const info = statOf(path);
  return info && `${info.ino} ${info.size} ${info.mtime?.getTime()}`;
}

/** An onset or a pick holds for one wave alone, though another earthquake has the same stations. */
function waveOf({ gather, setup }: Measurement): Record<string, string> {
  return {
    name: gather.quake.name,
    phase: setup.phase,
    component: gather.traces[0].channel.slice(-1),
  };
}

const waveInWords = ({ name, phase, component }: Record<string, unknown>): string =>
  `${phase} of ${name} (component ${component})`;

function parseClicks(text: string, measurement: Measurement): Action[] {
  const recipe = parseRecipe(text);
  if (recipe.complete) {
    throw new AimbatError(
      "it is a complete recipe, which the picker would overwrite with clicks.\n" +
        "Replay it with open(…, { recipe }), and give the picker a file of its own.",
    );
  }
  const [then, now] = [recipe.event, waveOf(measurement)];
  if (isRecord(then) && canonical(then) !== canonical(now)) {
    throw new AimbatError(
      `its clicks were made on ${waveInWords(then)}, and this is ${waveInWords(now)}.\n` +
        'Give the picker another file. If it is the same wave, remove "event" from this one.',
    );
  }
  // An older file's defaults are no clicks.
  return recipeActions(recipe).filter(({ by }) => by !== "default").map((action) =>
    isAutomatic(action) ? action : { ...action, by: "picker" }
  );
}
