/** One station through time. From here it is rejected or reversed for a span of dates. */
import type { TimeWindow } from "../../src/align/window.ts";
import { messageOf } from "../../src/errors.ts";
import { median } from "../../src/signal/vectors.ts";
import type { StationEdit } from "../../src/study/edits/edits.ts";
import {
  PAGE,
  type StationEvent,
  type StationHistory,
  type StationTrace,
  type TracePlace,
} from "../../src/study/station-history.ts";
import { button, choice, element, labelled } from "../dom.ts";
import { type Keyboard, keyboardFor } from "../keyboard.ts";
import { linear, numeral } from "../plots/canvas.ts";
import { CSS } from "../style.ts";
import { ink, MUTED, watchTheme } from "../theme.ts";
import { DIRECTIONS, type Run, stationChart } from "./station-chart.ts";
import { spanBar } from "./station-spans.ts";
import { STATION_CSS } from "./station-style.ts";
import { COLORS, drawTrace, timeTicks } from "./station-traces.ts";

export interface StationHandlers {
  /** Gets all of this station's edits, and gives its history once they are in force. */
  onEdit(edits: StationEdit[]): Promise<StationHistory>;
  /** Gives the station's waveforms in these events. */
  loadTraces(names: string[]): Promise<StationTrace[]>;
  onOpenEvent(name: string, band: string): void;
  onClose(): void;
}

const keyOf = ({ name, band, file }: TracePlace): string => JSON.stringify([name, band, file]);

/** Shows the view in `parent` until it is closed, or `signal` aborts. */
export function stationView(
  parent: HTMLElement,
  history: StationHistory,
  handlers: StationHandlers,
  signal?: AbortSignal,
  keyboard?: Keyboard,
): void {
  const closing = new AbortController();
  const ended = AbortSignal.any([closing.signal, ...signal ? [signal] : []]);
  let [page, even, dark] = [0, false, false];
  let traces = new Map(history.traces.map((trace) => [keyOf(trace), trace]));
  /** The event last clicked in the chart, and the row at which a drag began. */
  let [found, anchor]: (number | undefined)[] = [];

  const message = element("span", { role: "status" });
  const messageBar = element("div", { class: "aimbat-message" }, message);
  const say = (text: string, kind = "advice"): void => {
    [message.textContent, messageBar.dataset.kind] = [text, kind];
  };
  const spans = spanBar(() => history, { onChoose: drawChoice, onEdit: edit });
  const chart = stationChart(spans.choose, (index) => {
    found = index;
    turnTo(Math.floor(index / PAGE));
  });
  const [summary, pageLabel] = [element("span"), element("span", { class: "aimbat-page" })];
  const [keys, rows] = [element("div", { class: "aimbat-key" }), element("ol")];
  const [traceKeys, axis] = [element("div", { class: "aimbat-key" }), element("div")];
  const earlier = button("Earlier", "The events before these (←)", () => turnTo(page - 1));
  const later = button("Later", "The events after these (→)", () => turnTo(page + 1));
  const spacing = choice({ date: "by date", even: "even" }, (value) => {
    even = value === "even";
    drawChoice();
  });
  const bar = (...children: Node[]): Node => element("div", { class: "aimbat-bar" }, ...children);
  const gap = (): Node => element("span", { class: "aimbat-gap" });
  const title = element("h2", {}, `${history.station}, phase ${history.phase}`);
  rows.className = "aimbat-history";
  const root = element(
    "div",
    {
      class: "aimbat aimbat-station",
      tabindex: 0,
      role: "region",
      "aria-label": "Station",
      "aria-busy": "false",
    },
    element("style", {}, CSS + STATION_CSS),
    bar(
      element("div", { class: "aimbat-title" }, title, summary),
      button("Close", "Leave this station (Esc)", close),
    ),
    chart.node,
    bar(keys, gap(), labelled("Spacing", spacing)),
    spans.node,
    messageBar,
    bar(traceKeys, gap(), element("div", { class: "aimbat-group" }, earlier, pageLabel, later)),
    rows,
    element(
      "div",
      { class: "aimbat-axis" },
      axis,
      element("p", {}, "seconds from the time that its neighbours predict"),
    ),
  );

  function close(): void {
    closing.abort();
    handlers.onClose();
  }

  const onKey: Record<string, () => void> = {
    Escape: close,
    ArrowLeft: () => turnTo(page - 1),
    ArrowRight: () => turnTo(page + 1),
  };
  (keyboard ?? keyboardFor(root, true, ended)).listen((key) => {
    onKey[key]?.();
    return key in onKey;
  }, ended);

  const onPage = (): StationEvent[] => history.events.slice(page * PAGE, (page + 1) * PAGE);
  const lastPage = (): number => Math.max(0, Math.ceil(history.events.length / PAGE) - 1);

  let pending = 0;
  /** A failure is told, and leaves the view as it was. */
  async function waitFor(work: () => Promise<void>): Promise<void> {
    root.ariaBusy = `${++pending > 0}`;
    await work().catch((error) => say(messageOf(error), "error"));
    root.ariaBusy = `${--pending > 0}`;
  }

  function turnTo(wanted: number): void {
    page = Math.max(0, Math.min(lastPage(), wanted));
    drawAll();
    const missing = onPage().filter((event) => !traces.has(keyOf(event)));
    // What was asked for before an edit goes into the old map, and is never shown.
    const into = traces;
    if (missing.length === 0) return;
    waitFor(async () => {
      const loaded = await handlers.loadTraces([...new Set(missing.map(({ name }) => name))]);
      for (const trace of loaded) into.set(keyOf(trace), trace);
      drawAll();
    });
  }

  function edit(edits: StationEdit[], done: string): Promise<void> {
    say("Measuring the events again…", "note");
    root.focus({ preventScroll: true });
    return waitFor(async () => {
      history = await handlers.onEdit(edits);
      traces = new Map(history.traces.map((trace) => [keyOf(trace), trace]));
      say(done, "note");
      turnTo(page);
    });
  }

  function drawChoice(): void {
    const events = history.events.filter(({ date }) => date);
    const shown: Run = [page * PAGE, Math.min(events.length, (page + 1) * PAGE) - 1];
    chart.draw({ events, even, dark, spans: spans.drawn(), page: shown });
    const [first, last] = spans.chosen() ?? [0, -1];
    [...rows.children].forEach((row, i) =>
      row.toggleAttribute("data-chosen", shown[0] + i >= first && shown[0] + i <= last)
    );
  }

  function drawAll(): void {
    if (ended.aborted) return;
    const { events } = history;
    const shown = onPage();
    const key = (mark: string, color: string, text: string): Node =>
      element("span", {}, element("i", { style: `color: ${ink(color, dark)}` }, mark), text);
    root.dataset.theme = dark ? "dark" : "light";
    summary.textContent = summaryOf(events);
    keys.replaceChildren(
      ...Object.entries(DIRECTIONS).map(([name, color]) => key("●", color, `from ${name}`)),
      key("○", MUTED, "set aside"),
      key("↑↓", MUTED, "off the scale"),
    );
    traceKeys.replaceChildren(
      key("━", COLORS.stack, "the event's stack"),
      key("—", COLORS.kept, "the trace, as recorded"),
      key("—", COLORS.reversed, "taken as reversed"),
      key("—", COLORS.aside, "set aside"),
      key("|", COLORS.kept, "its pick"),
    );
    const from = Math.min(page * PAGE + 1, events.length);
    pageLabel.textContent = `${from}–${page * PAGE + shown.length} of ${events.length}`;
    [earlier.disabled, later.disabled] = [page === 0, page === lastPage()];
    rows.replaceChildren(...shown.map((event, i) => rowOf(event, page * PAGE + i)));

    const loaded = shown.map((event) => traces.get(keyOf(event)));
    const lead = median(loaded.flatMap((trace) => trace ? [-trace.span[0]] : [])) || 3;
    const range: TimeWindow = [-lead, 2 * lead];
    const canvases = rows.querySelectorAll("canvas");
    const width = canvases[0]?.clientWidth;
    loaded.forEach((trace, i) =>
      trace && drawTrace(canvases[i], width, shown[i], trace, range, dark)
    );
    axis.replaceChildren(
      ...timeTicks(range).map((time) =>
        element("span", { style: `left: ${linear(range, [0, 100])(time)}%` }, numeral(time))
      ),
    );
    spans.update(dark);
    drawChoice();
  }

  function rowOf(event: StationEvent, index: number): HTMLElement {
    const { name, band, channel, date, backazimuthDeg, kept, polarity, reason, flags } = event;
    const extend = (): void => {
      if (anchor === undefined) return;
      spans.choose([Math.min(anchor, index), Math.max(anchor, index)]);
    };
    const where = [
      date?.slice(0, 16).replace("T", " ") ?? "no date",
      backazimuthDeg !== null && `from ${Math.round(backazimuthDeg)}°`,
      band,
      history.events.some((other) => other.name === name && other.channel !== channel) && channel,
    ].filter(Boolean).join(", ");
    const remark = kept ? flags ?? "" : reason ?? "";
    return element(
      "li",
      {
        "data-found": index === found,
        onpointerdown: ({ target, shiftKey, button }: PointerEvent) => {
          if (button !== 0 || (target as Element).matches("button")) return;
          anchor = shiftKey ? anchor ?? index : index;
          extend();
        },
        onpointerenter: ({ buttons }: PointerEvent) => buttons === 1 && extend(),
      },
      element(
        "div",
        {},
        button(name, `Open ${name}`, () => handlers.onOpenEvent(name, band)),
        element("small", { title: where }, where),
      ),
      element("canvas", { height: 1, role: "img", "aria-label": `Trace in ${name}` }),
      element(
        "div",
        {},
        element("span", {}, kept ? timeOf(event) : "set aside", polarity < 0 && ", reversed"),
        element("small", { title: remark }, remark),
      ),
    );
  }

  parent.append(root);
  say(
    "Drag across the chart or the traces to choose a span of dates. Click a point to see its trace.",
  );
  watchTheme((isDark) => {
    dark = isDark;
    drawAll();
  }, ended);
  let width = root.clientWidth;
  const observer = new ResizeObserver(() => {
    if (width !== (width = root.clientWidth)) requestAnimationFrame(drawAll);
  });
  observer.observe(root);
  ended.addEventListener("abort", () => {
    observer.disconnect();
    root.remove();
  });
  turnTo(0);
  root.focus({ preventScroll: true });
}

const signed = (seconds: number): string =>
  `${seconds < 0 ? "−" : "+"}${Math.abs(seconds).toFixed(2)}`;

function timeOf({ residual, uncertainty }: StationEvent): string {
  if (residual === null) return "kept";
  return `${signed(residual)}${uncertainty === null ? "" : ` ± ${uncertainty.toFixed(3)}`} s`;
}

function summaryOf(events: readonly StationEvent[]): string {
  if (events.length === 0) return "No measured event has this station.";
  const kept = events.filter(({ kept }) => kept);
  const usual = median(kept.flatMap(({ residual }) => residual ?? []));
  const reversed = kept.filter(({ polarity }) => polarity < 0).length;
  return `${kept.length} of ${events.length} traces kept, ${reversed} of them reversed` +
    (Number.isNaN(usual) ? "" : `; median residual ${signed(usual)} s`);
}
