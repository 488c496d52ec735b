/** The page that stands alone: it opens the event inside it, or the files that a person gives it. */
import { AimbatError, messageOf } from "../../src/errors.ts";
import { formatRecipe } from "../../src/formats/archive/recipe-file.ts";
import type { Input } from "../../src/formats/input-files.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import type { Choice } from "../../src/gather/choose.ts";
import { Measurement } from "../../src/measurement/measurement.ts";
import { canonical, checkAction } from "../../src/measurement/recipe/actions.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { recipeOf } from "../../src/measurement/recipe/recipe.ts";
import type { Settings } from "../../src/measurement/recipe/settings.ts";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import {
  givenActions,
  type Instructions,
  NO_INSTRUCTIONS,
} from "../../src/opening/instructions.ts";
import { type PageData, unpackOpening } from "../../src/picker/opening.ts";
import { inWords, joinMessages, type Message } from "../../src/remedies.ts";
import { asksAboutPreview } from "../commands.ts";
import { button, element } from "../dom.ts";
import { mountPicker } from "../picker.ts";
import type { Store } from "../store.ts";
import { download } from "../ui.ts";
import { hostOf, type LocalHost } from "./local.ts";
import { choiceFields, settingFields } from "./page-fields.ts";
import { type DroppedFiles, readDropped } from "./page-files.ts";

const data: PageData = JSON.parse(document.getElementById("data")!.textContent!);

const workerUrl = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
const startWorker = (): Worker => new Worker(workerUrl);

/** `atOpening` is missing if the picker opened with work that was not saved. */
let shown:
  | { host: LocalHost; store: Store; atOpening?: string; closer: AbortController }
  | undefined;
/** The files given last, kept for another choice of event or component, and for a recipe. */
let given: DroppedFiles & { choice: Choice } = { warnings: [], choice: {} };

const chooser = element("input", {
  type: "file",
  multiple: true,
  hidden: true,
  onchange: () => take([...chooser.files!]),
});
const choices = choiceFields((choice) => reporting(() => open({ ...given, choice })));
const settings = settingFields((changed) => reporting(() => change(changed)));
const downloads = [
  downloader("arrivals.csv", (measurement) => formatArrivals(arrivalRows(measurement))),
  downloader("recipe.json", (measurement) => formatRecipe(recipeOf(measurement))),
];
const [problem, remarks] = [element("p", { role: "alert" }), element("p")];
const welcome = element(
  "p",
  { class: "welcome" },
  "Drop one event's SAC files here, an .aimbat file, or the ZIP that Save wrote.\n" +
    "They stay on this computer.",
);
const main = element("main");

function downloader(name: string, write: (measurement: Measurement) => string): HTMLElement {
  async function save(): Promise<void> {
    const { host, store } = shown!;
    if (asksAboutPreview(store)) return;
    await store.settled;
    download(name, [write(host.measurement.fork())]);
  }
  return button(name, `Download ${name}`, () => reporting(save));
}

async function reporting(work: () => void | Promise<void>): Promise<void> {
  problem.textContent = "";
  try {
    await work();
  } catch (error) {
    problem.textContent = messageOf(error, "page");
  }
  choices.show(given.choice);
  if (shown) settings.show(shown.host.measurement);
  for (const field of choices.nodes) field.hidden = given.input?.kind !== "sac";
  for (const control of [...settings.nodes, ...downloads]) control.hidden = !shown;
  welcome.hidden = Boolean(shown);
}

/** Step a as it ran on opening is nobody's work. */
function hasUnsavedWork(): boolean {
  if (!shown) return false;
  const { host: { state }, store, atOpening } = shown;
  return store.hasTypedFilter || store.pending.length > 0 ||
    state.unsaved && canonical(state.actions) !== atOpening;
}

function show(measurement: Measurement, warnings: Message[], unsaved = false): void {
  const { gather, use } = measurement;
  const host = hostOf(measurement, data.options, { startWorker, unsaved });
  shown?.host.send({ type: "cancel" });
  shown?.closer.abort();
  const atOpening = unsaved ? undefined : canonical(host.state.actions);
  const closer = new AbortController();
  main.replaceChildren();
  document.title = `${gather.quake.name} AIMBAT`;
  remarks.textContent = inWords(joinMessages(warnings, "\n"), "page");
  const { store } = mountPicker(main, { gather, use, options: data.options }, host, closer.signal);
  shown = { host, store, atOpening, closer };
}

function take(files: File[]): Promise<void> {
  return reporting(async () => {
    if (files.length === 0) return;
    const { input, recipe, warnings } = await readDropped(files).finally(() => chooser.value = "");
    if (input) {
      // A recipe that came before any event has waited for these files.
      open({ input, recipe: recipe ?? (shown ? undefined : given.recipe), warnings, choice: {} });
    } else if (given.input) open({ ...given, recipe });
    else {
      given = { ...given, recipe };
      remarks.textContent = "The recipe is read. Drop the SAC files that it was made for.";
    }
  });
}

/** Saved work has its own settings, and those that the page was written with must not overrule it. */
function instructionsFor({ input, recipe }: DroppedFiles): Instructions {
  if (recipe) return { ...NO_INSTRUCTIONS, recipe, use: recipe.headers ?? NO_INSTRUCTIONS.use };
  const isSaved = input!.kind === "archive" || input!.seismograms.some(({ kept }) => kept);
  return isSaved ? { ...data.instructions, settings: {} } : data.instructions;
}

function open(files: typeof given): void {
  const before = given;
  // Files that fail to open stay, since a choice of event or component may open them.
  given = files.input === before.input ? { ...before, choice: files.choice } : files;
  const warnings = [...files.warnings];
  const { measurement, resume } = pickerStart(
    files.input!,
    { ...instructionsFor(files), choice: files.choice },
    (text) => warnings.push(text),
  );
  resume();
  const goesOn = !hasUnsavedWork() || confirm("The work on this page is not saved. Discard it?");
  given = goesOn ? files : before;
  if (goesOn) show(measurement.fork(), warnings);
}

/** Opens the event again with every decision kept, since an origin time makes another gather. */
async function change(changed: Partial<Settings>): Promise<void> {
  givenActions(changed).forEach(checkAction);
  if (changed.origin === null) {
    throw new AimbatError(
      "an origin time can be corrected, but not taken back.\nTo do without it, open the files again.",
    );
  }
  if (asksAboutPreview(shown!.store)) return;
  await shown!.store.settled;
  const warnings: Message[] = [];
  const { measurement } = pickerStart(
    asInput(shown!.host.measurement),
    { ...NO_INSTRUCTIONS, settings: changed },
    (text) => warnings.push(text),
  );
  show(measurement, warnings, true);
}

function asInput(measurement: Measurement): Input {
  return { kind: "archive", path: "the page", bytes: new Uint8Array(), measurement };
}

const opener = button(
  "Open files",
  "SAC files, an .aimbat file, the ZIP that Save wrote, or a recipe",
  () => chooser.click(),
);
const bar = element(
  "header",
  {},
  opener,
  chooser,
  ...choices.nodes,
  ...settings.nodes,
  ...downloads,
);
document.body.append(bar, problem, remarks, welcome, main);

addEventListener("dragover", (drag) => {
  drag.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (drop) => {
  drop.preventDefault();
  document.body.classList.remove("dropping");
  take([...drop.dataTransfer?.files ?? []]);
});
addEventListener("beforeunload", (leaving) => {
  if (hasUnsavedWork()) leaving.preventDefault();
});

reporting(() => {
  if (!data.event) return;
  const text = atob(data.event.opening);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const { gather, use } = unpackOpening(bytes);
  const measurement = new Measurement(gather, use, new Decisions(data.event.actions));
  given = { input: asInput(measurement), warnings: [], choice: {} };
  show(measurement.fork(), []);
});
