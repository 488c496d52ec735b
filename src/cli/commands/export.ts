import { dirname } from "node:path";
import { AimbatError, UsageError } from "../../errors.ts";
import { correctionsNote, SOURCE_LIST } from "../../formats/tables/fmtomo.ts";
import { isSameFile } from "../../io/disk.ts";
import { exportEvent, type ExportOptions, formatOf, LAYOUTS } from "../../io/export/formats.ts";
import { rememberSource } from "../../io/export/source.ts";
import { exportTables, readArrivals, STUDY_FORMATS, tableIn } from "../../io/export/study.ts";
import { isBatch, isBehind } from "../../io/study/folder.ts";
import { notesOn } from "../../measurement/doubts/doubts.ts";
import type { Arguments, Command } from "../flags/flags.ts";
import { CHOICE_FLAGS, INPUT } from "../flags/input.ts";
import { note, warn } from "../messages.ts";
import { MODEL_FLAGS } from "../flags/measure.ts";
import { ALIGN_FLAGS, openForPicker, REPLAY_FLAG } from "../flags/picker.ts";

const RAW = "the times include no corrections.";
const IN_TABLE = "only corrected_residual_s includes corrections: those in the column corrections.";

export const command: Command = {
  description: "Writes a measured event in another format. The input is never changed.\n" +
    "For csv and fmtomo, INPUT may also be the folder of a batch, or its arrivals.csv.",
  example: "aimbat export results/event.aimbat --format sac -o picked",
  operands: INPUT,
  flags: {
    format: {
      takes: "FORMAT",
      choices: ["csv", "fmtomo", "mcp", "pkl", "sac"],
      required: true,
      help: "csv, fmtomo, mcp (the MCCC file), pkl (AIMBAT's pickle) or sac",
    },
    out: {
      also: ["-o"],
      takes: "PATH",
      required: true,
      help: "the file; for sac, or a batch's fmtomo, a folder",
    },
    layout: { takes: "NAME", choices: LAYOUTS, help: "of the MCCC file (classic)" },
    corrections: {
      takes: "NAME…",
      help: "for fmtomo, subtract any of elevation, ellipticity and station (none)",
    },
    ...REPLAY_FLAG,
    ...MODEL_FLAGS,
    pick: ALIGN_FLAGS.pick,
    ...CHOICE_FLAGS,
  },
  async run(args) {
    const path = args.text("out")!;
    const options = {
      format: args.text("format"),
      layout: args.text("layout"),
      corrections: args.texts("corrections")?.flatMap((text) => text.split(",")),
    } as ExportOptions;
    const format = formatOf(path, options);
    const included = format === "fmtomo"
      ? correctionsNote(options.corrections ?? [])
      : format === "csv"
      ? IN_TABLE
      : RAW;
    const tables = STUDY_FORMATS.includes(format) ? args.operands.map(tableIn) : [undefined];
    if (tables.every((table) => table !== undefined)) {
      exportStudy(tables, path, options, args);
      return note(included);
    }
    const { input, measurement, resume } = openForPicker(args, { mode: "align" });
    resume();
    rememberSource(measurement.gather, input);
    const paths = await exportEvent(measurement, path, options, warn);
    note(
      `wrote ${format === "sac" ? `${paths.length} SAC files in ${path}` : paths.join(" and ")}.`,
    );
    note(included);
    if (!measurement.plan.mccc) warn("the event has not been through MCCC, so it has no T3.");
    notesOn(measurement, measurement.results()).forEach(note);
  },
};

function exportStudy(
  tables: string[],
  path: string,
  options: ExportOptions,
  args: Arguments,
): void {
  const idle = ["recipe", "pick", ...Object.keys({ ...CHOICE_FLAGS, ...MODEL_FLAGS })]
    .find((flag) => args.texts(flag));
  if (idle) throw new UsageError(`--${idle} does not apply to a table.\nLeave it out.`);
  if (tables.some((table) => isSameFile(table, path))) {
    throw new AimbatError(`the export would replace the input, ${path}.\nGive another name.`);
  }
  for (const folder of tables.map((table) => dirname(table)).filter(isBatch).filter(isBehind)) {
    warn(
      `the tables in ${folder} are behind: a run has not ended, or picks were saved since.\n` +
        "Run the batch again, and then export.",
    );
  }
  const rows = tables.flatMap((table) => readArrivals(table, options.format!));
  const paths = exportTables(rows, path, options, warn);
  if (options.format === "csv") return note(`wrote ${rows.length} rows in ${path}.`);
  const lists = paths.filter((path) => path.endsWith(SOURCE_LIST));
  const picks = paths.filter((path) => path.endsWith(".ttr"));
  note(`wrote ${picks.length} pick files, listed in ${lists.join(", ")}.`);
}
