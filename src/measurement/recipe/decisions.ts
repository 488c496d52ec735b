import { type Action, AUTHORS, canonical, settingKey } from "./actions.ts";
import {
  DEFAULTS,
  ENTRIES,
  type SettingName,
  type Settings,
  type TraceSettings,
} from "./settings.ts";

/** Every author's last word on each part of the recipe. The strongest author's is in force. */
export class Decisions {
  /** In an order that does not depend on the order of the actions. */
  readonly all: readonly Action[];
  readonly #inForce = new Map<string, Action>();
  /** The parts with any action. Most have none, for any trace. */
  readonly #parts: Set<SettingName>;
  #sorted?: readonly Action[];

  /** Where an author acts twice on one part, the later action counts. */
  constructor(actions: readonly Action[]) {
    const last = new Map(actions.map((a) => [`${AUTHORS.indexOf(a.by)} ${settingKey(a)}`, a]));
    this.all = [...last.keys()].sort().map((key) => last.get(key)!)
      .filter((action) => action.value !== undefined);
    for (const action of this.all) this.#inForce.set(settingKey(action), action);
    this.#parts = new Set(this.all.map((action) => action.set));
  }

  with(actions: readonly Action[]): Decisions {
    return new Decisions([...this.all, ...actions]);
  }

  equals(other: Decisions): boolean {
    return this.all.length === other.all.length &&
      this.all.every((one, i) =>
        one === other.all[i] || canonical(one) === canonical(other.all[i])
      );
  }

  /** The actions in force, sorted by their part. */
  get inForce(): readonly Action[] {
    return this.#sorted ??= [...this.#inForce.keys()].sort().map((key) => this.#inForce.get(key)!);
  }

  action(set: SettingName, trace?: string): Action | undefined {
    return this.#parts.has(set) ? this.#inForce.get(settingKey({ set, trace })) : undefined;
  }

  get<K extends keyof Settings>(set: K): Settings[K] {
    const action = this.action(set);
    return action ? action.value as Settings[K] : DEFAULTS[set];
  }

  of<K extends keyof TraceSettings>(trace: string, set: K): TraceSettings[K] | undefined {
    return this.action(set, trace)?.value as TraceSettings[K] | undefined;
  }

  /** The values in force for `parts`, as text. A decision that only repeats a default is left out. */
  fingerprint(parts: readonly SettingName[]): string {
    return this.inForce
      .filter(({ set }) => parts.includes(set))
      .filter(({ set, value }) => canonical(value) !== canonical(ENTRIES[set].default))
      .map((action) =>
        `${settingKey(action)}=${canonical(action.value)}${canonical(action.anchors) ?? ""}`
      ).join("\n");
  }
}
