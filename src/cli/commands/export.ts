import { AimbatError, UsageError } from "../../errors.ts";
import { formatArrivals } from "../../formats/tables/arrivals-csv.ts";
import {
  CORRECTIONS_NOTE,
  correctionsNote,
  formatFmtomo,
  SOURCE_LIST,
} from "../../formats/tables/fmtomo.ts";
import { formatMcccFile, type McccFileOptions } from "../../formats/tables/mccc-file.ts";
import { pickleOf } from "../../legacy/pickle/group.ts";
import { type Contents, isSameFile, makeFolder, writeFiles } from "../../io/disk.ts";
import { exportFmtomo, tableIn } from "../../io/export/fmtomo.ts";
import { exportedHeaders, exportSac } from "../../io/export/sac.ts";
import { dirname } from "node:path";
import { arrivalsOf } from "../../measurement/table/arrivals.ts";
import { type Correction, CORRECTIONS } from "../../measurement/table/corrections.ts";
import { notesOn } from "../../measurement/doubts/doubts.ts";
import type { Measurement } from "../../measurement/measurement.ts";
import type { Arguments, Command } from "../flags/flags.ts";
import { CHOICE_FLAGS, INPUT } from "../flags/input.ts";
import { note, warn } from "../messages.ts";
import { MODEL_FLAGS } from "../flags/measure.ts";
import { ALIGN_FLAGS, openForPicker, REPLAY_FLAG } from "../flags/picker.ts";

type Write = (measurement: Measurement, args: Arguments) => Contents;

/** The formats that are one file. */
const WRITERS: Record<string, Write> = {
  csv: (measurement) => formatArrivals(arrivalsOf(measurement)),
  fmtomo: (measurement, args) => formatFmtomo(arrivalsOf(measurement), warn, correctionsOf(args)),
  mcp: (measurement, args) =>
    formatMcccFile(measurement, { layout: args.text("layout") as McccFileOptions["layout"] }),
  pkl(measurement, args) {
    const compression = args.text("out")!.match(/\.(gz|bz2)$/)?.[1] as "gz" | "bz2" | undefined;
    return pickleOf(measurement, compression, exportedHeaders(measurement, warn));
  },
};

const RAW = "the times include no corrections.";
const IN_TABLE = "only corrected_residual_s includes corrections: those in the column corrections.";

export const command: Command = {
  description: "Writes a measured event in another format. The input is never changed.\n" +
    "For fmtomo, INPUT may also be the folder of a batch, or its arrivals.csv.",
  example: "aimbat export results/event.aimbat --format sac -o picked",
  operands: INPUT,
  flags: {
    format: {
      takes: "FORMAT",
      choices: [...Object.keys(WRITERS), "sac"],
      required: true,
      help: "csv, fmtomo, mcp (the MCCC file), pkl (AIMBAT's pickle) or sac",
    },
    out: {
      also: ["-o"],
      takes: "PATH",
      required: true,
      help: "the file; for sac or a batch, a folder",
    },
    layout: { takes: "NAME", choices: ["classic", "1.0.7"], help: "of the MCCC file (classic)" },
    corrections: {
      takes: "NAME…",
      help: "for fmtomo, subtract any of elevation, ellipticity and station (none)",
    },
    ...REPLAY_FLAG,
    ...MODEL_FLAGS,
    pick: ALIGN_FLAGS.pick,
    ...CHOICE_FLAGS,
  },
  run(args) {
    const [format, path] = [args.text("format")!, args.text("out")!];
    const corrections = correctionsOf(args);
    const tables = format === "fmtomo" ? args.operands.map(tableIn) : [undefined];
    if (tables.every((table) => table !== undefined)) return exportTables(tables, args);
    const { input, measurement, resume } = openForPicker(args, { mode: "align" });
    resume();
    if (format === "sac") {
      note(`wrote ${exportSac(input, measurement, path, warn)} SAC files in ${path}.`);
    } else {
      const sources = input.kind === "sac" ? input.seismograms : [input];
      if (sources.some((source) => isSameFile(source.path, path))) {
        throw new AimbatError(`the export would replace the input, ${path}.\nGive another name.`);
      }
      const files: [string, Contents][] = [[path, WRITERS[format](measurement, args)]];
      if (format === "fmtomo") {
        files.push([`${path}.${CORRECTIONS_NOTE}`, correctionsNote(corrections) + "\n"]);
      }
      makeFolder(dirname(path));
      writeFiles(files);
      note(`wrote ${files.map(([name]) => name).join(" and ")}.`);
    }
    note(format === "fmtomo" ? correctionsNote(corrections) : format === "csv" ? IN_TABLE : RAW);
    if (!measurement.plan.mccc) warn("the event has not been through MCCC, so it has no T3.");
    notesOn(measurement, measurement.results()).forEach(note);
  },
};

function correctionsOf(args: Arguments): Correction[] {
  const names = args.texts("corrections")?.flatMap((text) => text.split(",")) ?? [];
  if (names.length > 0 && args.text("format") !== "fmtomo") {
    throw new UsageError("--corrections is for --format fmtomo.\nThe CSV has them in columns.");
  }
  const unknown = names.find((name) => !CORRECTIONS.some((known) => known === name));
  if (unknown === undefined) return names as Correction[];
  throw new UsageError(`there is no correction "${unknown}".\nUse ${CORRECTIONS.join(", ")}.`);
}

function exportTables(tables: string[], args: Arguments): void {
  const idle = ["recipe", "pick", ...Object.keys({ ...CHOICE_FLAGS, ...MODEL_FLAGS })].find((
    flag,
  ) => args.texts(flag));
  if (idle) throw new UsageError(`--${idle} does not apply to a table.\nLeave it out.`);
  const paths = exportFmtomo(tables, args.text("out")!, warn, correctionsOf(args));
  const lists = paths.filter((path) => path.endsWith(SOURCE_LIST));
  const picks = paths.filter((path) => path.endsWith(".ttr"));
  note(`wrote ${picks.length} pick files, listed in ${lists.join(", ")}.`);
  note(correctionsNote(correctionsOf(args)));
}
