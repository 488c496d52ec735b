/** One measurement of a study, opened for a person to correct. Each change is stored as an edit. */
import { type Message, message } from "../../remedies.ts";
import { isHandsFree } from "../../auto/after-edit.ts";
import { AimbatError, attempt, ConflictError, ifPossible, type Warn } from "../../errors.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import { type Action, canonical, isGiven, settingKey } from "../../measurement/recipe/actions.ts";
import { Decisions } from "../../measurement/recipe/decisions.ts";
import { ENTRIES, PARTS, STEPS } from "../../measurement/recipe/settings.ts";
import { arrivalRows } from "../../measurement/table/arrivals.ts";
import { keyOf, withoutWriting } from "../../store/store.ts";
import { asLastingEdit, canBeEdit, editsToActions } from "./actions.ts";
import {
  areSame,
  checkEdit,
  type Edit,
  findEdit,
  isOpening,
  isSetting,
  mergeChanges,
  ofBand,
  ofPhase,
  type Verdict,
} from "./edits.ts";
import type { StudyFolder } from "../folder.ts";
import { resultBands } from "../bands.ts";
import { expectedIn, isPass, NoTraces } from "../passes.ts";
import { bandsOf, type EventRecord } from "../record.ts";
import { importSaved } from "./saved-work.ts";
import { type LastPass, Stages } from "../stages.ts";
import { currentVerdict, seenTimes, withWholeRejection } from "./verdicts.ts";

/** An event's folder, and the band if it has several. */
export interface EventRef {
  name: string;
  band?: string | null;
}

/** What a person has done. What is left out stays as it is. */
export interface Decision {
  /** The editor's measurement, or a fork of it, as the person has left it. */
  measurement?: Measurement;
  /** Single changes. One without a value takes an edit back. */
  changes?: readonly Edit[];
  /** Null takes it back. */
  verdict?: Verdict | null;
  note?: string | null;
}

const isOwn = ({ by }: Action): boolean => by === "person" || by === "picker";
const automaticIn = ({ all }: Decisions): string =>
  canonical(all.filter(({ by, set }) => by === "automatic" && set !== "selected"));

export class Editor {
  readonly #band: string;
  readonly #record: EventRecord;
  readonly #stages: Stages;
  readonly #lastPass: LastPass | NoTraces;
  /** The edits of its phase, verdicts too. */
  readonly #edits: Edit[];
  /** The edit of `auto` that leads to each set of hands-free's choices that the person has had. */
  #autoEdits = new Map<string, Edit>();
  #decisionsAtOpening?: Decisions;
  #opened?: { measurement?: Measurement; failure?: Message };

  /** It reads no traces until the measurement is asked for. */
  constructor(readonly folder: StudyFolder, readonly place: EventRef, readonly warn: Warn) {
    const { name, band } = place;
    const record = folder.record(name)?.value;
    if (!record) throw new AimbatError(`the study has no event ${name}.`);
    const { model } = folder.manifest().events.find((each) => each.name === name) ?? {};
    [this.#band, this.#record] = [band ?? "", record];
    this.#stages = Stages.ofRecord(folder, name, record, model, withoutWriting(folder.store));
    importSaved(this.#stages, (text) => warn(message`${name}: ${text}`));
    this.#edits = folder.editsOf(record);
    this.#lastPass = attempt(() => this.#stages.lastPass());
  }

  /** The edits that are in force here. */
  get edits(): Edit[] {
    return ofBand(this.#edits, this.#band);
  }

  /** Of the edits, and of the study's own result under them. It changes whenever the times may. */
  get revision(): string {
    const lastPass = this.#lastPass;
    if (lastPass instanceof AimbatError || !isPass(lastPass.pass)) return `${keyOf(this.edits)} `;
    const { pass: { traces, bands }, edits: { ofStations } } = lastPass;
    const timing = PARTS.filter((part) => ENTRIES[part].step !== null);
    const decisions = Object.values(bands).map(({ actions }) =>
      new Decisions(actions).fingerprint(timing)
    );
    return `${keyOf(this.edits)} ${keyOf(traces, decisions, ofStations)}`;
  }

  /** With its edits as the person's actions. A failed event has no step run, and is missing if unreadable. */
  get measurement(): Measurement | undefined {
    return (this.#opened ??= this.#open()).measurement;
  }

  /** Why the study cannot measure it. */
  get failure(): Message | undefined {
    return (this.#opened ??= this.#open()).failure;
  }

  #open(): { measurement?: Measurement; failure?: Message } {
    const lastPass = this.#lastPass;
    if (lastPass instanceof AimbatError) return { failure: lastPass.parts };
    const { pass, edits, expected = {}, usualBand } = lastPass;
    if (!isPass(pass)) return { failure: pass.failure };
    const names = Object.keys(pass.bands);
    // The row of an event's failure has no band.
    const band = this.#band || resultBands(names).find((name) => pass.bands[name].failure) ||
      resultBands(names)[0];
    if (!names.includes(band)) throw new AimbatError(`${this.place.name} has no band ${band}.`);
    const result = this.#stages.measured(lastPass, band);
    const failed = result instanceof AimbatError;
    const start = failed ? this.#stages.open(edits.own).bands.get(band)! : result;
    const own = editsToActions(ofBand(edits.own, band), start.gather);
    const ofStudy = [...pass.bands[band].actions, ...editsToActions(edits.ofStations, start.gather)]
      .map((action): Action => isGiven(action) ? { ...action, by: "study" } : action)
      .filter(({ by, set }) =>
        failed ? by !== "default" || !STEPS.some((step) => step === set) : by !== "automatic"
      );
    const automatic = failed ? [] : result.decisions.all.filter(({ by }) => by === "automatic");
    const context = { expected: expectedIn(expected, edits, band), usualBand, isEditing: true };
    const measurement = start.fork(new Decisions([...ofStudy, ...automatic, ...own]), context);
    this.#decisionsAtOpening = measurement.decisions;
    if (!this.#autoEdits.has(automaticIn(measurement.decisions))) {
      this.#autoEdits.set(
        automaticIn(measurement.decisions),
        findEdit(this.edits, "auto") ?? { set: "auto" },
      );
    }
    measurement.subscribe(() => this.#autoEditFor(measurement));
    return { measurement, failure: failed ? result.parts : undefined };
  }

  /**
   * Stores what the person has done since the editor was opened, and gives an editor of the result.
   * Throws a `ConflictError`, and writes nothing, if the event is no longer as it was shown.
   */
  store({ measurement, changes = [], verdict, note }: Decision, shown = this.revision): Editor {
    const made = [...measurement ? this.#changesIn(measurement) : [], ...changes];
    const seen = measurement ?? this.measurement;
    const rows = (): ReturnType<typeof arrivalRows> =>
      seen && ifPossible(() => arrivalRows(seen)) || [];
    const old = findEdit(this.edits, "verdict");
    // A person who corrects an event that they have accepted sees its new times.
    const staysAccepted = (): boolean =>
      old?.value === "accepted" && measurement !== undefined && made.length > 0 &&
      currentVerdict(this.#edits, this.#band, () => this.#rowsAtOpening()).verdict === "accepted";
    const isJudged = verdict !== undefined || staysAccepted();
    if (isJudged || note !== undefined) {
      const value = (verdict === undefined ? old?.value : verdict) ?? undefined;
      const times = value !== "accepted" ? undefined : isJudged ? seenTimes(rows()) : old?.times;
      made.push({
        set: "verdict",
        value,
        why: (note === undefined ? old?.why : note) || undefined,
        times,
      });
    }
    return this.#change(
      shown,
      (edits, place) =>
        withWholeRejection(
          mergeChanges(edits, made.map(checkEdit), place),
          place.phase,
          place.bands,
        ),
    );
  }

  /** Goes back to `edits`, which an earlier editor had. */
  restore(edits: readonly Edit[]): Editor {
    const parts = new Set(edits.map(settingKey));
    const changes = [
      ...this.edits.filter((edit) => !parts.has(settingKey(edit))).map(({ set, trace }) => ({
        set,
        trace,
      })),
      ...edits.filter((edit) => !this.edits.some((now) => areSame(now, edit))),
    ];
    return this.store({ changes });
  }

  #rowsAtOpening(): ReturnType<typeof arrivalRows> {
    return ifPossible(() => arrivalRows(this.measurement!.fork(this.#decisionsAtOpening))) ?? [];
  }

  #change(
    shown: string,
    change: (edits: Edit[], place: { phase?: string; band: string; bands: string[] }) => Edit[],
  ): Editor {
    const { folder, place, warn } = this;
    const now = new Editor(folder, place, warn);
    const [edited, measured] = now.revision.split(" ").map((part, i) =>
      part !== shown.split(" ")[i]
    );
    if (edited) throw changedElsewhere("this event");
    if (measured) {
      throw new ConflictError(
        "a batch or a station's edit has measured this event anew.\nLook at it again.",
      );
    }
    const { task, phase = now.#phase } = now.#record;
    folder.changeEdits(task.source, ({ edits }) => {
      if (!areSame(ofPhase(edits, now.#record.phase), now.#edits)) {
        throw changedElsewhere("this event");
      }
      return { edits: change(edits, { phase, band: this.#band, bands: bandsOf(now.#record) }) };
    });
    const next = new Editor(folder, place, warn);
    next.#autoEdits = this.#autoEdits;
    return next;
  }

  get #phase(): string | undefined {
    return this.#lastPass instanceof AimbatError ? undefined : this.#lastPass.phase;
  }

  /** The person's own actions are the edits, so nothing has to be inferred. */
  #changesIn(measurement: Measurement): Edit[] {
    const { decisions, gather, plan } = measurement;
    const before = new Map(
      editsToActions(this.edits, gather).map((action) => [settingKey(action), action]),
    );
    const [own, asEdit] = [
      this.#ownIn(decisions),
      ({ by: _, seenWith: __, ...rest }: Action): object => rest,
    ];
    const parts = new Set(own.map(settingKey));
    const changes: Edit[] = [
      ...[...before.values()].filter((action) => !parts.has(settingKey(action))).map((
        { set, trace },
      ) => ({ set, trace })),
      ...own.filter((action) =>
        !before.has(settingKey(action)) ||
        !areSame(asEdit(before.get(settingKey(action))!), asEdit(action))
      ).map((action) => asLastingEdit(measurement, action)),
    ];
    if (this.#band && decisions.all.some((action) => action.set === "filter" && isOwn(action))) {
      this.warn(
        `${this.place.name}: the filter is not stored, as the study sets that of the band ${this.#band}.`,
      );
    }
    // Steps run by hand stand in for hands-free only once the last has been run.
    const isByHand = !isHandsFree(decisions) && plan.mccc && this.#hasGivenUp;
    const auto: Edit = isByHand ? { set: "auto", value: false } : this.#autoEditFor(measurement);
    const stored = findEdit(this.edits, "auto");
    return areSame([auto.value, auto.given], [stored?.value, stored?.given])
      ? changes
      : [...changes, auto];
  }

  #ownIn({ inForce }: Decisions): Action[] {
    return inForce.filter((action) =>
      isOwn(action) && !isOpening(action) && canBeEdit(action, this.#band)
    );
  }

  /** Choices that are new were made when the person asked for them, with the settings of that moment. */
  #autoEditFor(measurement: Measurement): Edit {
    const { decisions } = measurement;
    if (this.#autoEdits.size === 0) this.#opened ??= this.#open();
    if (!this.#autoEdits.has(automaticIn(decisions))) {
      const given = this.#ownIn(decisions).filter(isSetting).map((action) =>
        asLastingEdit(measurement, action)
      );
      this.#autoEdits.set(automaticIn(decisions), { set: "auto", value: true, given });
    }
    return this.#autoEdits.get(automaticIn(decisions))!;
  }

  get #hasGivenUp(): boolean {
    const lastPass = this.#lastPass;
    return !(lastPass instanceof AimbatError) && isPass(lastPass.pass) &&
      Object.entries(lastPass.pass.bands).some(([band, { failure }]) =>
        failure && (!this.#band || band === this.#band)
      );
  }
}

export const changedElsewhere = (what: string): ConflictError =>
  new ConflictError(
    `${what} was changed meanwhile, in another tab or program, so your change was not stored.\n` +
      "That change stands. Look at it, and make yours again.",
  );
