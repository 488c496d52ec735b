import { definedIn } from "../../defined.ts";
import { compose, figureFile } from "../../api/plot.ts";
import { explaining, UsageError } from "../../errors.ts";
import { figureOf, type Kind, type KindOptions, KINDS } from "../../figures/event/kinds.ts";
import { tracesNamed } from "../../gather/gather.ts";
import { writeFile } from "../../io/disk.ts";
import { settingsOf } from "../../io/instructions.ts";
import { givenActions } from "../../opening/instructions.ts";
import { View } from "../../measurement/view.ts";
import { BASELINE_FLAGS, DRAW_FLAGS, drawOptions, PAGE_FLAGS, PLOT_FLAGS } from "../flags/draw.ts";
import { figurePath, KIND_OF, SIZE_FLAGS, sizeOf } from "../flags/figure.ts";
import type { Arguments, Command } from "../flags/flags.ts";
import { CHOICE_FLAGS, INPUT } from "../flags/input.ts";
import { MEASURE_FLAGS, measureOptions } from "../flags/measure.ts";
import { warn } from "../messages.ts";
import { openMeasured, REPLAY_FLAG } from "../flags/picker.ts";

/** These show what the steps computed, so they keep the band of the measurement. */
const OF_RESULTS: readonly string[] = ["quality", "map", "rounds", "times"];

export const command: Command = {
  description: "Draws an event as SVG, PNG or PDF. Several kinds make lettered panels.\n" +
    "The input is never changed.",
  example: "aimbat plot data --recipe recipe.json --kind section map -x -10 20 -o figure.pdf",
  operands: INPUT,
  flags: {
    out: { also: ["-o"], takes: "FILE", required: true, help: "ends in .svg, .png or .pdf" },
    kind: { takes: "KIND…", help: Object.keys(KINDS).join(", ") },
    ...REPLAY_FLAG,
    pick: MEASURE_FLAGS.pick,
    phase: MEASURE_FLAGS.phase,
    model: MEASURE_FLAGS.model,
    band: { ...MEASURE_FLAGS.band, help: "band-pass the drawn traces, in Hz; the picks stay" },
    poles: MEASURE_FLAGS.poles,
    "zero-phase": MEASURE_FLAGS["zero-phase"],
    stations: { takes: "NET.STA…", help: "draw only these, in this order" },
    sort: { ...PAGE_FLAGS.sort, also: [] },
    title: { takes: "TEXT", help: "above the first panel" },
    ...SIZE_FLAGS,
    columns: { takes: "N", numeric: true, help: "panels side by side" },
    "no-letters": { help: "do not letter the panels" },
    ...DRAW_FLAGS,
    ...BASELINE_FLAGS,
    ...PLOT_FLAGS,
    ...CHOICE_FLAGS,
  },
  async run(args) {
    const path = figurePath(args);
    const { baseline, ...drawing } = drawOptions(args);
    const kinds = kindsOf(args, baseline);
    const band = givenActions(settingsOf({ filter: measureOptions(args).filter }));
    if (band.length > 0 && kinds.every((kind) => OF_RESULTS.includes(kind))) {
      warn("--band filters drawn traces, so it changes nothing here.\nGive it to measure.");
    }

    const measurement = openMeasured(args);
    const { gather } = measurement;
    const measured = new View(measurement.setup, measurement.results());
    const filtered = new View(measurement.fork(measurement.after(band)).setup, measured.results);
    const indices = args.texts("stations")?.flatMap((name) => tracesNamed(gather, name))
      .map((trace) => gather.traces.indexOf(trace));
    const layout = definedIn({
      ...sizeOf(args),
      columns: args.number("columns"),
      letters: args.on("no-letters") ? false : undefined,
    });

    const figures = kinds.map((kind, n) => {
      const options: KindOptions = definedIn({
        ...drawing,
        ...kinds.length === 1 && layout,
        indices,
        unit: baseline === "km" ? baseline : undefined,
        title: n === 0 ? args.text("title") : undefined,
      });
      const draw = () => figureOf(OF_RESULTS.includes(kind) ? measured : filtered, kind, options);
      return kinds.length === 1 ? draw() : explaining(`cannot draw the panel "${kind}"`, draw);
    });
    const figure = figures.length === 1 ? figures[0] : compose(figures, layout);
    writeFile(path, await figureFile(figure, path, args.number("dpi")));
  },
};

/** A baseline flag of `sacplot` may stand for `--kind`. */
function kindsOf(args: Arguments, baseline: KindOptions["baseline"]): Kind[] {
  const implied = baseline && KIND_OF[baseline];
  const kinds = args.texts("kind")?.flatMap((text) => text.split(",")) ?? (implied && [implied]);
  const use = `Give --kind with any of ${Object.keys(KINDS).join(", ")}.`;
  if (!kinds) throw new UsageError(`no kind of figure was given.\n${use}`);
  const unknown = kinds.find((kind) => !Object.hasOwn(KINDS, kind));
  if (unknown !== undefined) throw new UsageError(`there is no figure "${unknown}".\n${use}`);
  if (implied && !kinds.includes(implied)) {
    throw new UsageError(`--${baseline} is for the kind ${implied}.\nGive that kind, or drop it.`);
  }
  return kinds as Kind[];
}
