import { type Baseline, PLACES } from "../src/figures/drawing.ts";
import { type PickName, PICKS } from "../src/measurement/recipe/settings.ts";
import { SORT_KEYS } from "../src/measurement/sort.ts";
import { quit, save, setReference, turnPage, zoomBack } from "./commands.ts";
import { button, choice, element, labelled } from "./dom.ts";
import { memo, type Part } from "./part.ts";
import { byTouch } from "./pointer.ts";
import { advice, runAuto, stepBar } from "./steps.ts";
import { BY_DOUBT, type Store } from "./store.ts";

const group = (...children: (HTMLElement | false)[]): HTMLElement =>
  element("div", { class: "aimbat-group" }, ...children);

/** The steps, and the buttons that concern the whole measurement. */
export function actionBar(store: Store): Part {
  const editing = store.mode !== "view";
  const steps = store.mode === "align" && stepBar(store);
  const auto = button(
    "Auto",
    "Choose all that you have not, and run the four steps",
    () => runAuto(store),
  );
  const undo = button("Undo", "Take back the last change (u)", () => store.send({ type: "undo" }));
  const redo = button("Redo", "Make it again (U)", () => store.send({ type: "redo" }));
  const saver = button("Save", "Write the picks", () => save(store));
  const help = button("?", "The keys (?)", () => store.show({ help: !store.screen.help }));
  help.setAttribute("aria-label", "Keys");
  const title = element("div", { class: "aimbat-title" });
  return {
    node: element(
      "div",
      { class: "aimbat-bar" },
      steps && steps.node,
      steps && auto,
      title,
      editing && group(undo, redo),
      group(editing && saver, button("Quit", "Close the picker", () => quit(store))),
      help,
    ),
    update() {
      const { state, view, editable } = store;
      if (steps) steps.update();
      auto.disabled = !editable || store.pending.some(({ type }) => type === "auto");
      undo.disabled = !editable || !state.canUndo;
      redo.disabled = !editable || !state.canRedo;
      saver.disabled = !editable;
      saver.toggleAttribute("data-unsaved", state.unsaved && state.author !== "picker");
      title.replaceChildren(
        element("b", {}, `${view.setup.gather.quake.name} ${view.setup.phase}`),
        element("span", {}, `${view.selected.length} of ${view.traces.length} selected`),
      );
    },
  };
}

function sortChoices({ view, reviewing }: Store): [string, string][] {
  const headers = new Set(view.traces.flatMap((trace) => Object.keys(trace.headers)));
  const named = ["i", "1", "2", "3", "0", "t", "dist", "az", "baz", "kstnm"];
  const others = [...headers].filter((name) => !named.includes(name)).sort();
  const keys = [...named, ...others]
    .map((key): [string, string] => [key, SORT_KEYS[key] ?? key.toUpperCase()]);
  return reviewing ? [[BY_DOUBT, "need of a look"], ...keys] : keys;
}

/** What changes only the look: order, time axis, baseline and page. */
export function viewBar(store: Store, keySign: HTMLElement): Part {
  const descending = (): boolean => store.screen.sort.endsWith("-");
  const sortBy = (key: string, down: boolean): void =>
    store.show({ sort: key + (down ? "-" : ""), page: 0 });
  const sort = choice(sortChoices(store), (key) => sortBy(key, descending()));
  const direction = button("", "Reverse the order", () => sortBy(sort.value, !descending()));
  direction.setAttribute("aria-label", "Reverse the order");

  const picks = PICKS.map((pick): [string, string] => [pick, pick.toUpperCase()]);
  const axis = choice(
    store.mode === "align" ? picks : [["", "origin"], ...picks],
    (value) => setReference(store, value as PickName || null),
  );
  const offerPicks = memo(() => [store.view], () => {
    for (const option of axis.options) {
      option.hidden = option.value !== "" &&
        store.view.traces.every((_, i) =>
          store.view.pick(i, option.value as PickName) === undefined
        );
    }
  });
  const places = Object.entries(PLACES).map(([key, { label }]): [string, string] => [key, label]);
  const baseline = choice(
    [["index", "Index"], ["zero", "Zero"], ...places],
    (value) => store.show({ baseline: value as Baseline }),
  );
  const overlay = button(
    "SAC P2",
    "Lay the selected traces over each other (p)",
    () => toggleOverlay(store),
  );
  const closer = button(
    "Closer",
    "A page of traces at a time, each with its name",
    () => store.show({ closer: !store.screen.closer }),
  );
  const back = button(
    "Zoom back",
    "The time range before the last zoom (z)",
    () => zoomBack(store),
  );
  // In a review, Previous and Next turn the events.
  const [before, after] = store.reviewing ? ["‹ Traces", "Traces ›"] : ["Prev", "Next"];
  const previous = button(before, "The page before (b)", () => turnPage(store, -1));
  const next = button(after, "The page after (n)", () => turnPage(store, 1));
  const page = element("span", { class: "aimbat-page" });
  const pager = group(previous, page, next);

  // A review has no bar for the steps, and shows them only for an event that lacks one.
  const steps = store.reviewing && store.mode === "align" && store.state.status.mccc !== "done" &&
    stepBar(store);
  const viewing = store.mode === "view";
  return {
    node: element(
      "div",
      { class: "aimbat-bar" },
      steps && steps.node,
      group(labelled("Sort by", sort), direction),
      labelled("Time from", axis),
      viewing ? labelled("Baseline", baseline) : overlay,
      back,
      keySign,
      pager,
      viewing && closer,
    ),
    update() {
      const { screen, pages } = store;
      const overlaid = screen.baseline === "zero";
      if (steps) steps.update();
      offerPicks();
      sort.value = screen.sort.replace(/[-+]$/, "").toLowerCase();
      direction.textContent = descending() ? "↓ falling" : "↑ rising";
      axis.value = screen.reference ?? "";
      baseline.value = screen.baseline;
      overlay.setAttribute("aria-pressed", `${overlaid}`);
      closer.hidden = screen.baseline !== "index" || pages.length === 1;
      closer.setAttribute("aria-pressed", `${screen.closer}`);
      pager.hidden = viewing && !store.paged;
      back.disabled = screen.earlierRanges.length === 0;
      previous.disabled = overlaid || screen.page === 0;
      next.disabled = overlaid || screen.page === pages.length - 1;
      page.textContent = `${screen.page + 1} / ${pages.length}`;
    },
  };
}

export function toggleOverlay(store: Store): void {
  store.show({ baseline: store.screen.baseline === "zero" ? store.screen.apart : "zero" });
}

const sentence = (text: string): string =>
  /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;

/** What has just happened, or else what to do next. */
export function messageBar(store: Store): Part {
  const node = element("div", { class: "aimbat-message", role: "status" });
  const standing = (): string =>
    store.reviewing && store.state.status.mccc === "done"
      ? "Click a trace to set it aside or bring it back; f flips it. Each change is measured and stored."
      : store.mode === "align"
      ? advice(store)
      : store.mode === "pick" && byTouch()
      ? "Tap a trace to deselect it. Hold a trace to pick on it or to set the window."
      : store.mode === "pick"
      ? "Click a trace to deselect it. Type t and a digit to pick, w to set the window."
      : byTouch()
      ? "Drag sideways to zoom. Tap a trace for its file."
      : "Drag to zoom, and type z to go back. Click a trace for its file.";
  const update = memo(() => [store.screen.message, standing()], () => {
    const { text, kind, offers = {} } = store.screen.message ?? { text: standing() };
    node.dataset.kind = kind ?? (store.screen.message ? "news" : "advice");
    node.replaceChildren(
      element("span", {}, sentence(text)),
      ...Object.entries(offers).map(([label, run]) => button(label, label, run)),
    );
    // In a notebook the bar cannot stick to the top, and its buttons must be seen.
    if (Object.keys(offers).length > 0) node.scrollIntoView({ block: "nearest" });
  });
  return { node, update };
}

/** What holds for longer: a picker that is read-only, or an onset to look at again. */
export function noticeList(store: Store): Part {
  const node = element("ul", { class: "aimbat-notices" });
  const update = memo(() => [store.state], () => {
    const { readOnly, notices } = store.state;
    const all = [...readOnly ? [readOnly] : [], ...notices];
    node.replaceChildren(...all.map((text) => element("li", {}, sentence(text))));
  });
  return { node, update };
}
