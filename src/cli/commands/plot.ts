import { join } from "node:path";
import { compose, type Figure, figureFile, OF_RESULTS, viewFor } from "../../api/plot.ts";
import { isStudyFolder, readContents } from "../../batch/folder.ts";
import { withoutUndefined } from "../../defined.ts";
import { explaining, UsageError } from "../../errors.ts";
import { isImageFolder, readImage } from "../../export/image.ts";
import { drawEvent, type Kind, type KindOptions, KINDS } from "../../figures/event/kinds.ts";
import type { FigureOptions } from "../../figures/figure.ts";
import {
  IMAGE_KINDS,
  imageFigure,
  type ImageFigureOptions,
  type ImageKind,
} from "../../figures/image/kinds.ts";
import {
  checkStudyFigure,
  STUDY_KINDS,
  studyFigure,
  type StudyFigureOptions,
  type StudyKind,
} from "../../figures/study/kinds.ts";
import { tracesNamed } from "../../gather/gather.ts";
import { writeFile } from "../../io/disk.ts";
import type { Grade } from "../../measurement/quality/grade.ts";
import { givenSettings } from "../../options/instructions.ts";
import { ARCHIVE } from "../../study/names.ts";
import {
  BASELINE_FLAGS,
  DRAW_FLAGS,
  drawOptions,
  figurePath,
  KIND_OF,
  PAGE_FLAGS,
  PLOT_FLAGS,
  SIZE_FLAGS,
  sizeOf,
} from "../flags/draw.ts";
import { type Arguments, CHOICE_FLAGS, type Command, outFlag } from "../flags/flags.ts";
import { MEASURE_FLAGS, measureOptions } from "../flags/measure.ts";
import { openMeasured, REPLAY_FLAG } from "../flags/picker.ts";
import { warn } from "../messages.ts";

const COMMON_FLAGS = ["out", "kind", "title", "columns", "no-letters", ...Object.keys(SIZE_FLAGS)];
const STUDY_FLAGS = [...COMMON_FLAGS, "phase", "band", "stations", "min-grade"];
const IMAGE_FLAGS: Command["flags"] = {
  depths: { takes: "KM…", numeric: true, help: "of an image, the depths of the slices" },
  line: {
    takes: "LAT LON LAT LON",
    numeric: true,
    help: "of an image, the ends of the profile (the array's long axis)",
  },
  limit: { takes: "PERCENT", numeric: true, help: "of an image, the end of the colour bar" },
};

export const command: Command = {
  description:
    "Draws an event, a study or an image as SVG, PNG or PDF. Several kinds make lettered panels.\n" +
    "The input is never changed.",
  example: "aimbat plot data --recipe recipe.json --kind section map -x -10 20 -o figure.pdf",
  operands: [
    "INPUT…",
    "SAC files, a folder of them, a pickle, an .aimbat file, a study's results, or an image",
  ],
  flags: {
    out: outFlag("FILE", "ends in .svg, .png or .pdf"),
    kind: {
      takes: "KIND…",
      help: `${Object.keys(KINDS).join(", ")}; of a study: ${
        Object.keys(STUDY_KINDS).join(", ")
      }; of an image: ${Object.keys(IMAGE_KINDS).join(", ")}`,
    },
    ...REPLAY_FLAG,
    pick: MEASURE_FLAGS.pick,
    phase: MEASURE_FLAGS.phase,
    model: MEASURE_FLAGS.model,
    band: {
      ...MEASURE_FLAGS.band,
      help: "band-pass the drawn traces, in Hz; of a study, the band to show",
    },
    poles: MEASURE_FLAGS.poles,
    "zero-phase": MEASURE_FLAGS["zero-phase"],
    stations: { takes: "NET.STA…", help: "draw only these, in this order" },
    "min-grade": { takes: "LETTER", help: "of a study, leave out the events of a worse grade" },
    ...IMAGE_FLAGS,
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
    const layout = withoutUndefined({
      ...sizeOf(args),
      columns: args.number("columns"),
      letters: args.on("no-letters") ? false : undefined,
    });
    const draw = args.operands.some(isImageFolder)
      ? imageFigures
      : args.operands.some(isStudyFolder)
      ? studyFigures
      : eventFigures;
    if (draw !== imageFigures) refuseImageFlags(args);
    const figures = draw(args, layout);
    const figure = figures.length === 1 ? figures[0] : compose(figures, layout);
    writeFile(path, await figureFile(figure, path, args.number("dpi")));
  },
};

function imageFigures(args: Arguments, layout: FigureOptions): Figure[] {
  const [folder, ...others] = args.operands;
  if (others.length > 0) throw new UsageError("an image is drawn alone.\nGive one folder.");
  const stray = args.firstGiven(
    Object.keys(command.flags).filter((key) =>
      !COMMON_FLAGS.includes(key) && !(key in IMAGE_FLAGS)
    ),
  );
  if (stray) throw new UsageError(`--${stray} is not for the figures of an image.\nLeave it out.`);
  const kinds = args.list("kind");
  if (!kinds) {
    throw new UsageError(
      `${folder} holds an image.\nGive --kind with any of ${Object.keys(IMAGE_KINDS).join(", ")}.`,
    );
  }
  const options = withoutUndefined({
    ...layout,
    title: args.text("title"),
    depths: args.numbers("depths"),
    line: args.numbers("line") as ImageFigureOptions["line"],
    limit: args.number("limit"),
  });
  return [imageFigure(readImage(folder), kinds as ImageKind[], options)];
}

/** Fails if the call asks for what only an image has. */
function refuseImageFlags(args: Arguments): void {
  const kind = args.list("kind")?.find((kind) => Object.hasOwn(IMAGE_KINDS, kind));
  const flag = args.firstGiven(Object.keys(IMAGE_FLAGS));
  if (!kind && !flag) return;
  throw new UsageError(
    `${
      kind ? `"${kind}" is a figure of` : `--${flag} is for`
    } an image.\nGive the folder that invert wrote.`,
  );
}

function studyFigures(args: Arguments, layout: FigureOptions): Figure[] {
  const [folder, ...others] = args.operands;
  if (others.length > 0) {
    throw new UsageError("a study is drawn from one folder of results.\nJoin several with merge.");
  }
  const ofEvent = `For one event, give ${join(folder, "EVENT", ARCHIVE)}.`;
  const kinds = args.list("kind");
  if (!kinds || kinds.some((kind) => Object.hasOwn(KINDS, kind))) {
    throw new UsageError(
      `${folder} holds a study.\nGive --kind with any of ${
        Object.keys(STUDY_KINDS).join(", ")
      }. ${ofEvent}`,
    );
  }
  const stray = Object.keys(command.flags).find((key) =>
    args.has(key) && !STUDY_FLAGS.includes(key)
  );
  if (stray) throw new UsageError(`--${stray} is not for the figures of a study.\n${ofEvent}`);
  const options: StudyFigureOptions = withoutUndefined({
    ...kinds.length === 1 && layout,
    phase: args.text("phase"),
    stations: args.texts("stations"),
    band: args.pair("band"),
    minGrade: args.text<Grade>("min-grade"),
  });
  for (const kind of kinds) checkStudyFigure(kind, options);
  const contents = readContents(folder, warn);
  return kinds.map((kind, n) =>
    studyFigure(contents, kind as StudyKind, {
      ...options,
      title: n === 0 ? args.text("title") : undefined,
    })
  );
}

function eventFigures(args: Arguments, layout: FigureOptions): Figure[] {
  const { baseline, ...drawing } = drawOptions(args);
  const kinds = kindsOf(args, baseline);
  if (args.texts("min-grade")) {
    throw new UsageError("--min-grade chooses among the events of a study.\nDrop it.");
  }
  const { filter } = givenSettings({ filter: measureOptions(args).filter });
  if (filter && kinds.every((kind) => OF_RESULTS.includes(kind))) {
    warn("--band filters drawn traces, so it changes nothing here.\nGive it to measure.");
  }

  const measurement = openMeasured(args);
  const { gather } = measurement;
  const indices = args.texts("stations")?.flatMap((name) => tracesNamed(gather, name))
    .map((trace) => gather.traces.indexOf(trace));
  return kinds.map((kind, n) => {
    const options: KindOptions = withoutUndefined({
      ...drawing,
      ...kinds.length === 1 && layout,
      indices,
      unit: baseline === "km" ? baseline : undefined,
      title: n === 0 ? args.text("title") : undefined,
    });
    const view = viewFor(measurement, kind, filter);
    const draw = () => drawEvent(view, kind, options);
    return kinds.length === 1 ? draw() : explaining(`cannot draw the panel "${kind}"`, draw);
  });
}

/** A baseline flag of `sacplot` may stand for `--kind`. */
function kindsOf(args: Arguments, baseline: KindOptions["baseline"]): Kind[] {
  const implied = baseline && KIND_OF[baseline];
  const kinds = args.list("kind") ?? (implied && [implied]);
  const use = `Give --kind with any of ${Object.keys(KINDS).join(", ")}.`;
  if (!kinds) throw new UsageError(`no kind of figure was given.\n${use}`);
  const unknown = kinds.find((kind) => !Object.hasOwn(KINDS, kind));
  if (unknown !== undefined && Object.hasOwn(STUDY_KINDS, unknown)) {
    throw new UsageError(
      `"${unknown}" is a figure of a study.\nGive the folder of results that batch wrote.`,
    );
  }
  if (unknown !== undefined) throw new UsageError(`there is no figure "${unknown}".\n${use}`);
  if (implied && !kinds.includes(implied)) {
    throw new UsageError(`--${baseline} is for the kind ${implied}.\nGive that kind, or drop it.`);
  }
  return kinds as Kind[];
}
