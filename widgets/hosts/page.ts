/** The page that stands alone: it opens the event inside it, or the files that a person gives it. */
import { messageOf } from "../../src/errors.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import type { Input } from "../../src/formats/input-files.ts";
import { formatRecipe } from "../../src/formats/archive/recipe-file.ts";
import { type Action, canonical } from "../../src/measurement/recipe/actions.ts";
import { arrivalsOf } from "../../src/measurement/table/arrivals.ts";
import type { Measurement } from "../../src/measurement/measurement.ts";
import { recipeOf } from "../../src/measurement/recipe/recipe.ts";
import { PICKS } from "../../src/measurement/recipe/settings.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import { inputIn } from "../../src/opening/input-in.ts";
import { NO_INSTRUCTIONS } from "../../src/opening/instructions.ts";
import { type Opening, type PageData, unpackOpening } from "../../src/picker/opening.ts";
import { button, choice, download, element, labelled } from "../dom.ts";
import { mountPicker } from "../picker.ts";
import { type LocalHost, localHost } from "./local.ts";

const data: PageData = JSON.parse(document.getElementById("data")!.textContent!);

const workerUrl = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
const startWorker = (): Worker => new Worker(workerUrl);

let shown: { host: LocalHost; atOpening: string; closer: AbortController } | undefined;
/** The files given last, kept for another choice of event, component or starting pick. */
let given: { input: Input; warnings: string[] } | undefined;

const chooser = element("input", {
  type: "file",
  multiple: true,
  hidden: true,
  onchange: () => take([...chooser.files!]),
});
const reopen = (): Promise<void> => reporting(openGiven);
const [event, component] = [0, 1].map(() => element("input", { type: "text", onchange: reopen }));
const pick = choice([...PICKS, "a", "f"].map((name) => [name, name.toUpperCase()]), reopen);
const choices = [
  labelled("Event", event),
  labelled("Component", component),
  labelled("Starting pick", pick),
];
const downloads = [
  downloader("arrivals.csv", (measurement) => formatArrivals(arrivalsOf(measurement))),
  downloader("recipe.json", (measurement) => formatRecipe(recipeOf(measurement))),
];
const [problem, remarks] = [element("p", { role: "alert" }), element("p")];
const welcome = element(
  "p",
  { class: "welcome" },
  "Drop one event's SAC files here, or an .aimbat file.\nThey stay on this computer.",
);
const main = element("main");

function downloader(name: string, write: (measurement: Measurement) => string): HTMLElement {
  const save = (): void => download(name, [write(shown!.host.measurement.fork())]);
  return button(name, `Download ${name}`, () => reporting(save));
}

async function reporting(work: () => void | Promise<void>): Promise<void> {
  problem.textContent = "";
  try {
    await work();
  } catch (error) {
    // The messages name the command's flags; here those are fields.
    problem.textContent = messageOf(error)
      .replace(/with --event NAME/, "in the field Event")
      .replace(/with --component LETTER/, "in the field Component");
  }
  for (const field of choices) field.hidden = given?.input.kind !== "sac";
  for (const control of downloads) control.hidden = !shown;
  welcome.hidden = Boolean(shown);
}

/** Step a as it ran on opening is nobody's work. */
function hasUnsavedWork(): boolean {
  return shown !== undefined && shown.host.state.unsaved &&
    canonical(shown.host.state.actions) !== shown.atOpening;
}

function show(opening: Opening, actions: readonly Action[]): void {
  const host = localHost(opening, { actions }, { startWorker });
  shown?.host.send({ type: "cancel" });
  shown?.closer.abort();
  shown = { host, atOpening: canonical(host.state.actions), closer: new AbortController() };
  main.replaceChildren();
  document.title = `${opening.gather.quake.name} AIMBAT`;
  mountPicker(main, opening, host, shown.closer.signal);
}

function take(files: File[]): Promise<void> {
  return reporting(async () => {
    if (files.length === 0) return;
    const sorted = files.toSorted((a, b) => a.name < b.name ? -1 : 1);
    const read = await Promise.all(sorted.map(async (file) => {
      const buffer = await file.arrayBuffer().catch(() => {
        throw new Error(`cannot read ${file.name}.\nIf it is a folder, give the files in it.`);
      });
      const bytes = new Uint8Array(buffer);
      return { path: file.name, file: file.name, inFolder: files.length > 1, read: () => bytes };
    }));
    chooser.value = "";
    const warnings: string[] = [];
    given = {
      input: inputIn(read, "the files given", (text) => warnings.push(text)),
      warnings,
    };
    [event.value, component.value, pick.value] = ["", "", "t0"];
    openGiven();
  });
}

function openGiven(): void {
  const { input, warnings: [...warnings] } = given!;
  const [name, letter] = [event, component].map(({ value }) => value.trim() || undefined);
  const { measurement } = pickerStart(input, {
    ...NO_INSTRUCTIONS,
    choice: { event: name, component: letter },
    settings: pick.value === "t0" ? {} : { startPick: pick.value },
  }, (text) => warnings.push(text));
  if (hasUnsavedWork() && !confirm("The work on this page is not saved. Discard it?")) return;
  const { gather, use, decisions } = measurement;
  show({ gather, use, options: data.options }, decisions.all);
  remarks.textContent = warnings.join("\n");
}

const opener = button("Open files", "SAC files, or an .aimbat file", () => chooser.click());
const bar = element("header", {}, opener, chooser, ...choices, ...downloads);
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
  show(unpackOpening(bytes), data.event.actions);
});
