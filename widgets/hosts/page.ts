/** The page that stands alone: it opens the event inside it, or the files that a person gives it. */
import { PHASES } from "../../src/earth/phases.ts";
import { AimbatError, messageOf } from "../../src/errors.ts";
import { formatRecipe } from "../../src/formats/archive/recipe-file.ts";
import type { Input } from "../../src/formats/input-files.ts";
import { formatArrivals } from "../../src/formats/tables/arrivals-csv.ts";
import type { Choice } from "../../src/gather/choose.ts";
import { Measurement } from "../../src/measurement/measurement.ts";
import { checkAction } from "../../src/measurement/recipe/actions.ts";
import { Decisions } from "../../src/measurement/recipe/decisions.ts";
import { recipeOf } from "../../src/measurement/recipe/recipe.ts";
import { checkTypedPhase } from "../../src/measurement/recipe/rules.ts";
import { PICKS, type Settings } from "../../src/measurement/recipe/settings.ts";
import { arrivalRows } from "../../src/measurement/table/arrivals.ts";
import { pickerStart } from "../../src/opening/for-picker.ts";
import {
  givenActions,
  type Instructions,
  NO_INSTRUCTIONS,
} from "../../src/opening/instructions.ts";
import { type PageData, unpackOpening } from "../../src/picker/opening.ts";
import { fromBase64 } from "../../src/picker/packing.ts";
import { FIELD_LABELS, inWords, joinMessages, type Message } from "../../src/remedies.ts";
import { asksAboutPreview } from "../commands.ts";
import { mountPicker } from "../picker.ts";
import type { Store } from "../store.ts";
import {
  Button,
  download,
  type Html,
  html,
  NumberField,
  parseNumber,
  render,
  Select,
  signal,
  TextField,
  useRef,
} from "../ui.ts";
import { localHost } from "./local.ts";
import { type DroppedFiles, readDropped } from "./page-files.ts";

const data: PageData = JSON.parse(document.getElementById("data")!.textContent!);

const workerUrl = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
const startWorker = (): Worker => new Worker(workerUrl);

const shown = signal<
  { input?: Input; measurement: Measurement; store: Store; closer: AbortController }
>();
/** The files given last, kept for another choice of event or component, and for a recipe. */
const given = signal<DroppedFiles & { choice: Choice }>({ warnings: [], choice: {} });
const [problem, remarks] = [signal(""), signal("")];
const [top, main] = [document.createElement("div"), document.createElement("main")];

async function saveAs(name: string, write: (measurement: Measurement) => string): Promise<void> {
  const { measurement, store } = shown.value!;
  if (asksAboutPreview(store)) return;
  await store.settled;
  download(name, [write(measurement.fork())]);
}

async function reporting(work: () => void | Promise<void>): Promise<void> {
  problem.value = "";
  try {
    await work();
  } catch (error) {
    problem.value = messageOf(error, "page");
  }
}

function hasUnsavedWork(): boolean {
  const store = shown.value?.store;
  return !!store && (store.hasTypedFilter || store.hasUnsavedWork);
}

function show(measurement: Measurement, warnings: Message[], unsaved = false): void {
  const { gather, use } = measurement;
  const host = localHost(measurement, data.options, { startWorker, unsaved });
  shown.value?.store.host.send({ type: "cancel" });
  shown.value?.closer.abort();
  const closer = new AbortController();
  document.title = `${gather.quake.name} AIMBAT`;
  remarks.value = inWords(joinMessages(warnings, "\n"), "page");
  const { store } = mountPicker(main, { gather, use, options: data.options }, host, closer.signal);
  shown.value = { input: given.value.input, measurement, store, closer };
}

function take(files: File[]): Promise<void> {
  return reporting(async () => {
    if (files.length === 0) return;
    const { input, recipe, warnings } = await readDropped(files);
    if (input) {
      // A recipe that came before any event has waited for these files.
      open({
        input,
        recipe: recipe ?? (shown.value ? undefined : given.value.recipe),
        warnings,
        choice: {},
      });
    } else if (given.value.input) open({ ...given.value, recipe });
    else {
      given.value = { ...given.value, recipe };
      remarks.value = "The recipe is read. Drop the SAC files that it was made for.";
    }
  });
}

/** Saved work has its own settings, and those that the page was written with must not overrule it. */
function instructionsFor({ input, recipe }: DroppedFiles): Instructions {
  if (recipe) return { ...NO_INSTRUCTIONS, recipe, use: recipe.headers ?? NO_INSTRUCTIONS.use };
  const isSaved = input!.kind === "archive" || input!.seismograms.some(({ kept }) => kept);
  return isSaved ? { ...data.instructions, settings: {} } : data.instructions;
}

function open(files: typeof given.value): void {
  const before = given.value;
  // Files that fail to open stay, since a choice of event or component may open them.
  given.value = files.input === before.input ? { ...before, choice: files.choice } : files;
  const warnings = [...files.warnings];
  const { measurement, resume } = pickerStart(
    files.input!,
    { ...instructionsFor(files), choice: files.choice },
    (text) => warnings.push(text),
  );
  resume();
  const goesOn = !hasUnsavedWork() || confirm("The work on this page is not saved. Discard it?");
  given.value = goesOn ? files : before;
  if (goesOn) show(measurement.fork(), warnings);
}

/** Opens the event again with every decision kept, since an origin time makes another gather. */
async function change(changed: Partial<Settings>): Promise<void> {
  if (changed.phase) checkTypedPhase(changed.phase);
  givenActions(changed).forEach(checkAction);
  if (changed.origin === null) {
    throw new AimbatError(
      "an origin time can be corrected, but not taken back.\nTo do without it, open the files again.",
    );
  }
  if (asksAboutPreview(shown.value!.store)) return;
  await shown.value!.store.settled;
  const warnings: Message[] = [];
  const { measurement } = pickerStart(
    asInput(shown.value!.measurement),
    { ...NO_INSTRUCTIONS, settings: changed },
    (text) => warnings.push(text),
  );
  show(measurement, warnings, true);
}

function asInput(measurement: Measurement): Input {
  return { kind: "archive", path: "the page", bytes: new Uint8Array(), measurement };
}

const DOWNLOADS: Record<string, (measurement: Measurement) => string> = {
  "arrivals.csv": (measurement) => formatArrivals(arrivalRows(measurement)),
  "recipe.json": (measurement) => formatRecipe(recipeOf(measurement)),
};
const START_PICKS = [...[...PICKS, "a", "f"].map((name) => [name, name.toUpperCase()]), [
  "model",
  "Predicted",
]];

/** Which of the records in SAC files to open. */
function choiceField(name: keyof Choice): Html {
  const { choice } = given.value;
  const choose = (text: string): Promise<void> =>
    reporting(() => open({ ...given.value, choice: { ...choice, [name]: text || undefined } }));
  return html`<${TextField} label=${FIELD_LABELS[name]} class=${
    name === "component" ? "short" : ""
  } value=${choice[name] ?? ""} onChange=${choose} />`;
}

/** The settings that the picker has no control for. An empty field leaves it to the files. */
function settingFields({ decisions, setup }: Measurement): Html {
  const set = (settings: Partial<Settings>): Promise<void> => reporting(() => change(settings));
  return html`
    <${Select} label=${FIELD_LABELS.pick} options=${START_PICKS} value=${decisions.get(
      "startPick",
    )} onChange=${(startPick: string) => set({ startPick })} />
    <${TextField} label=${FIELD_LABELS.phase} class="short" list="phases"
      title="Naming the phase predicts the starting pick of the traces that have none"
      placeholder=${setup.phase} value=${decisions.get("phase") ?? ""} onChange=${(text: string) =>
        set({ phase: text || null })} />
    <datalist id="phases">${PHASES.map((phase) => html`<option value=${phase} />`)}</datalist>
    <${TextField} label=${FIELD_LABELS.origin} class="long" placeholder="as in the files"
      title="For files with no O: a UTC time such as 2011-09-15T19:31:04.08, or reference"
      value=${decisions.get("origin") ?? ""} onChange=${(text: string) =>
        set({ origin: text || null })} />
    <${NumberField} label=${FIELD_LABELS.maxShift} class="short" placeholder="no limit"
      title="How far a time may lie from its starting pick, beyond the array's median shift"
      value=${`${decisions.get("shiftLimit") ?? ""}`} onChange=${(text: string) =>
        set({ shiftLimit: parseNumber(text) ?? null })} />
  `;
}

function PageTop(): Html {
  const chooser = useRef<HTMLInputElement>(null);
  const takeChosen = (): Promise<unknown> =>
    take([...chooser.current!.files!]).then(() => chooser.current!.value = "");
  // While newer files wait for a choice, a setting would seem to be for them and change the old event.
  const isOpen = shown.value && shown.value.input === given.value.input;
  return html`
    <header>
      <${Button} title="SAC files, an .aimbat file, the ZIP that Save wrote, or a recipe"
        onClick=${() => chooser.current!.click()}>Open files<//>
      <input type="file" multiple hidden ref=${chooser} onChange=${takeChosen} />
      ${given.value.input?.kind === "sac" && [choiceField("event"), choiceField("component")]}
      ${isOpen && settingFields(shown.value!.measurement)}
      ${shown.value && Object.entries(DOWNLOADS).map(([name, write]) =>
        html`
          <${Button} title=${`Download ${name}`} onClick=${() =>
            reporting(() => saveAs(name, write))}>${name}<//>
        `
      )}
    </header>
    <p role="alert">${problem.value || null}</p>
    <p>${remarks.value || null}</p>
    ${!shown.value && html`<p class="welcome">${WELCOME}</p>`}
  `;
}

const WELCOME =
  "Drop one event's SAC files here, an .aimbat file, or the ZIP that Save wrote.\nThey stay on this computer.";

top.className = "top";
document.body.append(top, main);
render(html`<${PageTop} />`, top);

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
  const { gather, use } = unpackOpening(fromBase64(data.event.opening));
  const measurement = new Measurement(gather, use, new Decisions(data.event.actions));
  given.value = { input: asInput(measurement), warnings: [], choice: {} };
  show(measurement.fork(), []);
});
