import { extname } from "node:path";
import { orientStudy } from "../../batch/orient.ts";
import { UsageError } from "../../errors.ts";
import { formatOrientations } from "../../formats/tables/orientations-csv.ts";
import { sensorName } from "../../gather/sensors.ts";
import { writeFile } from "../../io/disk.ts";
import { isFaulty, type SensorOrientation } from "../../orient/table.ts";
import { type Command, outFlag } from "../flags/flags.ts";
import { print, warn } from "../messages.ts";

export const command: Command = {
  description:
    "Finds each sensor's true azimuth from a study's three-component P waves, and tells a swapped\n" +
    "or reversed channel from a turn. measure, batch and prepare take the table as --orientations.",
  example: "aimbat orient events -o orientations.csv --figure orientations.png",
  operands: ["INPUT", "a folder of events with three components, as batch takes it"],
  flags: {
    out: outFlag("FILE.csv", "the table to write"),
    figure: { takes: "FILE", help: "also draw the table, as .svg, .png or .pdf" },
    origin: { takes: "reference", help: "for files with no O, whose time 0 is the origin" },
    stations: { takes: "FILE", help: "places and stated directions, from a table or StationXML" },
  },
  async run(args) {
    const [out, figure] = [args.text("out")!, args.text("figure")];
    if (figure !== undefined && !/^\.(svg|png|pdf)$/i.test(extname(figure))) {
      throw new UsageError(`cannot tell the format of ${figure}.\nEnd it in .svg, .png or .pdf.`);
    }
    const options = { origin: args.text("origin"), stations: args.text("stations") };
    const rows = orientStudy(args.operands[0], options, warn);
    writeFile(out, formatOrientations(rows));
    if (figure !== undefined) {
      const { figureFile, plot } = await import("../../api/plot.ts");
      writeFile(figure, await figureFile(plot(rows), figure));
    }
    print([...summarize(rows), `Written  ${out}${figure ? `, ${figure}` : ""}`].join("\n"));
  },
};

function summarize(rows: readonly SensorOrientation[]): string[] {
  const known = rows.filter((row) => row.azimuth_error_deg !== null);
  const faulty = known.filter(isFaulty);
  const unsure = known.filter((row) => !row.handedness_known).length;
  return [
    `Sensors  ${known.length} of ${rows.length} oriented, ${faulty.length} with a fault`,
    ...faulty.map((row) =>
      `         ${sensorName(row).padEnd(13)}` +
      `${row.azimuth_error_deg!.toFixed(0).padStart(4)}° ± ${
        Math.ceil(row.uncertainty_deg!)
      }°  ${row.fault}`
    ),
    ...unsure > 0
      ? [`Unsure   at ${unsure}, the events' directions cannot tell a reversed channel from a turn`]
      : [],
  ];
}
