import { compose, eventFigure, type Figure, figureFile, OF_RESULTS } from "../../api/plot.ts";
import { isStudyFolder, readContents } from "../../batch/folder.ts";
import { withoutUndefined } from "../../defined.ts";
import { explaining, UsageError } from "../../errors.ts";
import { isImageFolder, readImage } from "../../export/image.ts";
import { type Kind, KINDS } from "../../figures/event/kinds.ts";
import type { AnnotatedOptions } from "../../figures/figure.ts";
import { IMAGE_KINDS, imageFigure, type ImageKind } from "../../figures/image/kinds.ts";
import { STUDY_KINDS, studyFigure, type StudyKind } from "../../figures/study/kinds.ts";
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
const IMAGE_FLAGS: Command["flags"] = {
  depths: { takes: "KM…", numeric: true, help: "of an image, the depths of the slices" },
  line: {
    takes: "LAT LON LAT LON",
    numeric: true,
    help: "of an image, the ends of the profile (the array's long axis)",
  },
  limit: { takes: "PERCENT", numeric: true, help: "of an image, the end of the colour bar" },
};

/** What can be drawn. */
interface Subject {
  name: string;
  kinds: string[];
  /** Whether it takes a flag, other than the common ones. */
  takes(flag: string): boolean;
  /** What to give as the input. */
  input: string;
  draw(args: Arguments, kinds: string[], layout: AnnotatedOptions): Figure;
}

const EVENT: Subject = {
  name: "an event",
  kinds: Object.keys(KINDS),
  takes: (flag) => !(flag in IMAGE_FLAGS) && flag !== "min-grade",
  input: `its files, or RESULTS/EVENT/${ARCHIVE}`,
  draw: drawEvent,
};
const STUDY: Subject = {
  name: "a study",
  kinds: Object.keys(STUDY_KINDS),
  takes: (flag) => ["phase", "band", "stations", "min-grade"].includes(flag),
  input: "the folder of results that batch wrote",
  draw: drawStudy,
};
const IMAGE: Subject = {
  name: "an image",
  kinds: Object.keys(IMAGE_KINDS),
  takes: (flag) => flag in IMAGE_FLAGS,
  input: "the folder that invert wrote",
  draw: drawImage,
};
const SUBJECTS = [EVENT, STUDY, IMAGE];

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
      help: SUBJECTS.map(({ name, kinds }) => `of ${name}: ${kinds.join(", ")}`).join("; "),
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
    const { operands } = args;
    const subject = operands.some(isImageFolder)
      ? IMAGE
      : operands.some(isStudyFolder)
      ? STUDY
      : EVENT;
    if (subject !== EVENT && operands.length > 1) {
      throw new UsageError(`${subject.name} is drawn alone.\nGive one folder.`);
    }
    const kinds = kindsOf(args, subject);
    const flags = Object.keys(command.flags).filter((flag) => !COMMON_FLAGS.includes(flag));
    const stray = args.firstGiven(flags.filter((flag) => !subject.takes(flag)));
    if (stray) {
      throw new UsageError(`--${stray} is not for the figures of ${subject.name}.\nLeave it out.`);
    }
    const layout = withoutUndefined({
      ...sizeOf(args),
      title: args.text("title"),
      columns: args.number("columns"),
      letters: args.on("no-letters") ? false : undefined,
    });
    writeFile(path, await figureFile(subject.draw(args, kinds, layout), path, args.number("dpi")));
  },
};

/** A baseline flag of `sacplot` may stand for `--kind`. */
function kindsOf(args: Arguments, subject: Subject): string[] {
  const baseline = subject === EVENT ? drawOptions(args).baseline : undefined;
  const implied = baseline && KIND_OF[baseline];
  const kinds = args.list("kind") ?? (implied && [implied]);
  const holds = subject === EVENT ? "an event" : `${args.operands[0]} holds ${subject.name}, which`;
  const use = `Give --kind with any of ${subject.kinds.join(", ")}.`;
  if (!kinds) throw new UsageError(`${holds} needs a kind of figure.\n${use}`);
  const unknown = kinds.find((kind) => !subject.kinds.includes(kind));
  if (unknown !== undefined) {
    const owner = SUBJECTS.find(({ kinds }) => kinds.includes(unknown));
    const hint = owner ? `\nThat is a figure of ${owner.name}: give ${owner.input}.` : "";
    throw new UsageError(`${holds} has no figure "${unknown}".\n${use}${hint}`);
  }
  if (implied && !kinds.includes(implied)) {
    throw new UsageError(`--${baseline} is for the kind ${implied}.\nGive that kind, or drop it.`);
  }
  return kinds;
}

/** The figures of several kinds on one page, with the title above the first. */
function composeKinds(
  kinds: string[],
  { title, ...layout }: AnnotatedOptions,
  draw: (kind: string, options: AnnotatedOptions) => Figure,
): Figure {
  if (kinds.length === 1) return draw(kinds[0], { ...layout, title });
  return compose(kinds.map((kind, n) => draw(kind, n === 0 ? { title } : {})), layout);
}

function drawEvent(args: Arguments, kinds: string[], layout: AnnotatedOptions): Figure {
  const { baseline, ...drawing } = drawOptions(args);
  const { filter } = givenSettings({ filter: measureOptions(args).filter });
  if (filter && kinds.every((kind) => OF_RESULTS.includes(kind))) {
    warn("--band filters drawn traces, so it changes nothing here.\nGive it to measure.");
  }
  const measurement = openMeasured(args);
  const unit = baseline === "km" ? baseline : undefined;
  const options = { ...drawing, filter, unit, stations: args.texts("stations") };
  return composeKinds(kinds, layout, (kind, own) => {
    const draw = (): Figure => eventFigure(measurement, kind as Kind, { ...options, ...own });
    return kinds.length === 1 ? draw() : explaining(`cannot draw the panel "${kind}"`, draw);
  });
}

function drawStudy(args: Arguments, kinds: string[], layout: AnnotatedOptions): Figure {
  const options = {
    phase: args.text("phase"),
    stations: args.texts("stations"),
    band: args.pair("band"),
    minGrade: args.text<Grade>("min-grade"),
  };
  const contents = readContents(args.operands[0], warn);
  return composeKinds(
    kinds,
    layout,
    (kind, own) => studyFigure(contents, kind as StudyKind, { ...options, ...own }),
  );
}

function drawImage(args: Arguments, kinds: string[], layout: AnnotatedOptions): Figure {
  return imageFigure(readImage(args.operands[0]), kinds as ImageKind[], {
    ...layout,
    depths: args.numbers("depths"),
    line: args.numbers("line") as [number, number, number, number] | undefined,
    limit: args.number("limit"),
  });
}
