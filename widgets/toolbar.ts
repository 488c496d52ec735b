import { type Baseline, PLACES } from "../src/figures/drawing.ts";
import { type PickName, PICKS } from "../src/measurement/recipe/settings.ts";
import { SORT_KEYS } from "../src/measurement/sort.ts";
import { quit, save, setReference, toggleOverlay, turnPage, zoomBack } from "./commands.ts";
import { type Keyboard, KeySign } from "./keyboard.ts";
import { byTouch } from "./pointer.ts";
import { advice, runAuto, StepBar } from "./steps.ts";
import { BY_DOUBT, type Store } from "./store.ts";
import { Button, Group, type Html, html, Select, useLayoutEffect, useMemo, useRef } from "./ui.ts";

/** The steps, and the buttons that concern the whole measurement. */
export function ActionBar({ store }: { store: Store }): Html {
  const { state, view, editable, mode } = store;
  const isUnsaved = state.unsaved && state.author !== "picker";
  const isBusy = store.pending.some(({ type }) => type === "auto");
  return html`
    <div class="aimbat-bar">
      ${mode === "align" && html`
        <${StepBar} store=${store} />
        <${Button} title="Choose all that you have not, and run the four steps" disabled=${!editable ||
          isBusy}
          onClick=${() => runAuto(store)}>Auto<//>
      `}
      <div class="aimbat-title">
        <b>${`${view.setup.gather.quake.name} ${view.setup.phase}`}</b>
        <span>${`${view.selected.length} of ${view.traces.length} selected`}</span>
      </div>
      ${mode !== "view" && html`
        <${Group}>
          <${Button} title="Take back the last change (u)" disabled=${!editable || !state.canUndo}
            onClick=${() => store.send({ type: "undo" })}>Undo<//>
          <${Button} title="Make it again (U)" disabled=${!editable ||
            !state.canRedo} onClick=${() => store.send({ type: "redo" })}>Redo<//>
        <//>
      `}
      <${Group}>
        ${mode !== "view" && html`
          <${Button} title="Write the picks" disabled=${!editable} data-unsaved=${isUnsaved || null}
            onClick=${() => save(store)}>Save<//>
        `}
        <${Button} title="Close the picker" onClick=${() => quit(store)}>Quit<//>
      <//>
      <${Button} title="The keys (?)" aria-label="Keys" onClick=${() =>
        store.show({ help: !store.screen.help })}>?<//>
    </div>
  `;
}

function sortChoices({ view, reviewing }: Store): [string, string][] {
  const headers = new Set(view.traces.flatMap((trace) => Object.keys(trace.headers)));
  const named = ["i", "1", "2", "3", "0", "t", "dist", "az", "baz", "kstnm"];
  const others = [...headers].filter((name) => !named.includes(name)).sort();
  const keys = [...named, ...others]
    .map((key): [string, string] => [key, SORT_KEYS[key] ?? key.toUpperCase()]);
  return reviewing ? [[BY_DOUBT, "need of a look"], ...keys] : keys;
}

function axisChoices({ view, mode, screen }: Store): string[][] {
  const picks = PICKS.filter((pick) =>
    pick === screen.reference || view.traces.some((_, i) => view.pick(i, pick) !== undefined)
  );
  return [
    ...mode === "align" ? [] : [["", "origin"]],
    ...picks.map((pick) => [pick, pick.toUpperCase()]),
  ];
}

const BASELINES = [
  ["index", "Index"],
  ["zero", "Zero"],
  ...Object.entries(PLACES).map(([key, { label }]) => [key, label]),
];

/** What changes only the look: order, time axis, baseline and page. */
export function ViewBar({ store, keyboard }: { store: Store; keyboard: Keyboard }): Html {
  const { screen, view, mode, reviewing } = store;
  const sorts = useMemo(() => sortChoices(store), []);
  const axes = useMemo(() => axisChoices(store), [view, screen.reference]);
  const sortKey = screen.sort.replace(/[-+]$/, "").toLowerCase();
  const isFalling = screen.sort.endsWith("-");
  const sortBy = (key: string, down: boolean): void =>
    store.show({ sort: key + (down ? "-" : ""), page: 0 });
  // A review has no bar for the steps, and shows them only for an event that lacked one.
  const needsSteps = useMemo(
    () => reviewing && mode === "align" && store.state.status.mccc !== "done",
    [],
  );
  return html`
    <div class="aimbat-bar">
      ${needsSteps && html`<${StepBar} store=${store} />`}
      <${Group}>
        <${Select} label="Sort by" options=${sorts} value=${sortKey} onChange=${(key: string) =>
          sortBy(key, isFalling)} />
        <${Button} title="Reverse the order" aria-label="Reverse the order" onClick=${() =>
          sortBy(sortKey, !isFalling)}>${isFalling ? "↓ falling" : "↑ rising"}<//>
      <//>
      <${Select} label="Time from" options=${axes} value=${screen.reference ?? ""} onChange=${(
        pick: PickName,
      ) => setReference(store, pick || null)} />
      ${mode === "view"
        ? html`<${Select} label="Baseline" options=${BASELINES} value=${screen.baseline} onChange=${(
          baseline: Baseline,
        ) => store.show({ baseline })} />`
        : html`
          <${Button} title="Lay the selected traces over each other (p)" aria-pressed=${screen
            .baseline === "zero"}
            onClick=${() => toggleOverlay(store)}>SAC P2<//>
        `}
      <${Button} title="The time range before the last zoom (z)" disabled=${screen.earlierRanges
        .length === 0} onClick=${() => zoomBack(store)}>Zoom back<//>
      <${KeySign} keyboard=${keyboard} />
      ${(mode !== "view" || store.paged) && html`<${Pager} store=${store} />`}
      ${mode === "view" && screen.baseline === "index" && store.pages.length > 1 && html`
        <${Button} title="A page of traces at a time, each with its name" aria-pressed=${screen
          .closer}
          onClick=${() => store.show({ closer: !screen.closer })}>Closer<//>
      `}
    </div>
  `;
}

function Pager({ store }: { store: Store }): Html {
  const { screen: { page, baseline }, pages } = store;
  // In a review, Previous and Next turn the events.
  const [before, after] = store.reviewing ? ["‹ Traces", "Traces ›"] : ["Prev", "Next"];
  return html`
    <${Group}>
      <${Button} title="The page before (b)" disabled=${baseline === "zero" ||
        page === 0} onClick=${() => turnPage(store, -1)}>${before}<//>
      <span class="aimbat-page">${`${page + 1} / ${pages.length}`}</span>
      <${Button} title="The page after (n)" disabled=${baseline === "zero" ||
        page === pages.length - 1} onClick=${() => turnPage(store, 1)}>${after}<//>
    <//>
  `;
}

const sentence = (text: string): string =>
  /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;

function whatToDo(store: Store): string {
  if (store.reviewing && store.state.status.mccc === "done") {
    return "Click a trace to set it aside or bring it back; f flips it. Each change is measured and stored.";
  }
  if (store.mode === "align") return advice(store);
  if (store.mode === "pick") {
    return byTouch()
      ? "Tap a trace to deselect it. Hold a trace to pick on it or to set the window."
      : "Click a trace to deselect it. Type t and a digit to pick, w to set the window.";
  }
  return byTouch()
    ? "Drag sideways to zoom. Tap a trace for its file."
    : "Drag to zoom, and type z to go back. Click a trace for its file.";
}

/** What has just happened, or else what to do next. */
export function MessageBar({ store }: { store: Store }): Html {
  const { message } = store.screen;
  const offers = Object.entries(message?.offers ?? {});
  const node = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    // In a notebook the bar cannot stick to the top, and its buttons must be seen.
    if (offers.length > 0) node.current!.scrollIntoView({ block: "nearest" });
  }, [message]);
  return html`
    <div class="aimbat-message" role="status" ref=${node} data-kind=${message
      ? message.kind ?? "news"
      : "advice"}>
      <span>${sentence(message?.text ?? whatToDo(store))}</span>
      ${offers.map(([label, run]) =>
        html`<${Button} key=${label} onClick=${() => run()}>${label}<//>`
      )}
    </div>
  `;
}

/** What holds for longer: a picker that is read-only, or an onset to look at again. */
export function Notices({ store }: { store: Store }): Html {
  const { readOnly, notices } = store.state;
  const all = [...readOnly ? [readOnly] : [], ...notices];
  return html`<ul class="aimbat-notices">${
    all.map((text) => html`<li>${sentence(text)}</li>`)
  }</ul>`;
}

/** How far a long step has come, and the way out of it. It lies over the end of the message bar. */
export function ProgressBar({ store }: { store: Store }): Html {
  const { progress } = store.screen;
  return progress && html`
    <div class="aimbat-progress">
      <div>
        <span>${progress.stage}</span>
        <progress max="1" aria-label="Progress" value=${progress.stage
          ? progress.fraction
          : undefined} />
        <${Button} title="Stop, and change nothing" onClick=${() => store.cancel()}>Cancel<//>
      </div>
    </div>
  `;
}
