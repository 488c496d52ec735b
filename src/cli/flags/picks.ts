/** The flags that choose and correct picks, for `export` and `invert`. */
import { withoutUndefined } from "../../defined.ts";
import type { ArrivalOptions } from "../../export/options.ts";
import type { Arguments, Flag } from "./flags.ts";

export const PICKS_FLAGS: Record<string, Flag> = {
  "min-grade": {
    takes: "LETTER",
    choices: ["A", "B", "C", "D"],
    help: "leave out the events of a worse grade",
  },
  unflagged: { help: "leave out the picks that have a flag" },
  events: { takes: "NAME…", help: "only these events" },
  stations: { takes: "NET.STA…", help: "only these stations" },
  phases: { takes: "NAME…", help: "only these phases" },
  "exclude-events": { takes: "NAME…", help: "leave out these events" },
  "exclude-stations": { takes: "NET.STA…", help: "leave out these stations" },
  "exclude-phases": { takes: "NAME…", help: "leave out these phases" },
  "min-uncertainty": { takes: "S", numeric: true, help: "raise smaller uncertainties to this" },
  elastic: { help: "the time without attenuation's delay, in place of T3" },
  clocks: { takes: "FILE", help: "correct the times by a study's clocks.csv, or an edited copy" },
  crust: { takes: "FILE", help: "subtract each ray's delay in its station's crust, from a table" },
};

/** For a table, `--event` and `--phase` filter too, and `--station-terms` is not for measuring. */
export function picksOptions(args: Arguments, ofTable: boolean): ArrivalOptions {
  const chosen = (flag: string): string[] | undefined =>
    ofTable && args.texts(flag)
      ? [args.text(flag)!, ...args.list(`${flag}s`) ?? []]
      : args.list(`${flag}s`);
  return withoutUndefined({
    minGrade: args.text("min-grade"),
    unflagged: args.on("unflagged") || undefined,
    events: chosen("event"),
    stations: args.list("stations"),
    phases: chosen("phase"),
    excludeEvents: args.list("exclude-events"),
    excludeStations: args.list("exclude-stations"),
    excludePhases: args.list("exclude-phases"),
    minUncertainty: args.number("min-uncertainty"),
    stationTerms: ofTable ? args.text("station-terms") : undefined,
    elastic: args.on("elastic") || undefined,
    clocks: args.text("clocks"),
    crust: args.text("crust"),
    corrections: args.list("corrections"),
  }) as ArrivalOptions;
}
