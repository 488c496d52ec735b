import { counted } from "../../counted.ts";
import { UsageError } from "../../errors.ts";
import { fmtomoNote } from "../../export/arrivals.ts";
import { describeSource } from "../../export/files.ts";
import { chooseFormat, exportEvent, type ExportOptions, LAYOUTS } from "../../export/formats.ts";
import { ARRIVAL_FORMATS } from "../../export/options.ts";
import { exportTables, findArrivalsTable } from "../../export/study.ts";
import { SOURCE_LIST } from "../../formats/tables/fmtomo.ts";
import { notesOn } from "../../measurement/quality/flags.ts";
import type { Delay } from "../../measurement/table/corrections.ts";
import { type Arguments, CHOICE_FLAGS, type Command, INPUT, outFlag } from "../flags/flags.ts";
import { MODEL_FLAGS } from "../flags/measure.ts";
import { ALIGN_FLAGS, openForPicker, REPLAY_FLAG } from "../flags/picker.ts";
import { PICKS_FLAGS, picksOptions } from "../flags/picks.ts";
import { note, warn } from "../messages.ts";

export const command: Command = {
  description: "Writes a measured event in another format. The input is never changed.\n" +
    "For csv, fmtomo and quakeml, INPUT may also be a study's results, or an arrivals.csv.",
  example: "aimbat export results --format quakeml --min-grade B --unflagged -o picks.xml",
  operands: INPUT,
  flags: {
    format: {
      takes: "FORMAT",
      choices: [...ARRIVAL_FORMATS, "mcp", "pkl", "sac"],
      required: true,
      help: "csv, fmtomo, quakeml, mcp (the MCCC file), pkl (AIMBAT's pickle) or sac",
    },
    out: outFlag("PATH", "the file; for sac, or a batch's fmtomo, a folder"),
    layout: { takes: "NAME", choices: LAYOUTS, help: "of the MCCC file (classic)" },
    ...PICKS_FLAGS,
    corrections: {
      takes: "NAME…",
      help: "for fmtomo and quakeml, subtract any of elevation, ellipticity and station (none)",
    },
    pierce: { takes: "KM", numeric: true, help: "for csv, add where each ray crosses this depth" },
    ...REPLAY_FLAG,
    ...MODEL_FLAGS,
    pick: ALIGN_FLAGS.pick,
    ...CHOICE_FLAGS,
  },
  async run(args) {
    const [path, format] = [args.text("out")!, args.text("format")];
    const isOfPicks = ARRIVAL_FORMATS.some((name) => name === format);
    const tables = args.operands.map(findArrivalsTable).filter((table) => table !== undefined);
    const ofTable = isOfPicks && tables.length === args.operands.length;
    const options = {
      format,
      layout: args.text("layout"),
      pierce: args.number("pierce"),
      ...picksOptions(args, ofTable),
    } as ExportOptions;
    chooseFormat(path, options);
    if (ofTable) return exportStudy(tables, path, options, args);

    const { input, measurement, resume } = openForPicker(args, { mode: "align" });
    resume();
    const source = describeSource(input);
    const { paths, notes, subtracted } = await exportEvent(
      measurement,
      source,
      path,
      options,
      warn,
    );
    note(
      `wrote ${format === "sac" ? `${paths.length} SAC files in ${path}` : paths.join(" and ")}.`,
    );
    [...notes, describeCorrections(options, subtracted)].forEach(note);
    const takesTerms = isOfPicks && format !== "csv" && args.text("station-terms");
    if (takesTerms && !options.corrections?.includes("station")) {
      warn("the station terms are not subtracted.\nFor one event, add --corrections station.");
    }
    if (!measurement.plan.mccc) warn("the event has not been through MCCC, so it has no T3.");
    notesOn(measurement, measurement.results()).forEach(note);
  },
};

function describeCorrections(options: ExportOptions, subtracted: readonly Delay[]): string {
  if (options.format === "fmtomo") return fmtomoNote(options, subtracted);
  if (options.format === "csv") {
    return "only corrected_residual_s includes corrections: those in the column corrections." +
      (options.clocks ? " Every time includes clock_correction_s." : "");
  }
  const names = [...new Set(subtracted)].join(", ");
  if (names) return `corrections subtracted from the residuals: ${names}.`;
  const made = [options.clocks && "clocks", options.elastic && "attenuation"].filter(Boolean);
  return `the times include no corrections${
    made.length > 0 ? ` but those of ${made.join(" and ")}` : ""
  }.`;
}

function exportStudy(
  tables: string[],
  path: string,
  options: ExportOptions,
  args: Arguments,
): void {
  const idle = args.firstGiven(["recipe", "pick", "component", "origin", "model"]);
  if (idle) throw new UsageError(`--${idle} does not apply to a table.\nLeave it out.`);
  const { paths, notes, size, subtracted } = exportTables(tables, path, options, warn);
  const lists = paths.filter((path) => path.endsWith(SOURCE_LIST)).join(", ");
  const files = paths.filter((path) => path.endsWith(".ttr")).length;
  const place = options.format === "fmtomo"
    ? `${counted(files, "pick file")}, listed in ${lists}`
    : path;
  [`wrote ${size} in ${place}.`, ...notes, describeCorrections(options, subtracted)].forEach(note);
}
