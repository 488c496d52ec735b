/** One station through time. From here it is rejected or reversed for a span of dates. */
import type { TimeWindow } from "../../src/align/window.ts";
import { messageOf } from "../../src/errors.ts";
import { median } from "../../src/signal/vectors.ts";
import { areSame, type StationEdit } from "../../src/study/edits/edits.ts";
import {
  PAGE,
  type StationEvent,
  type StationHistory,
  type StationTrace,
  type TracePlace,
} from "../../src/study/station-history.ts";
import type { Keyboard } from "../keyboard.ts";
import { linear, numeral, signed } from "../plots/canvas.ts";
import { ink, MUTED } from "../theme.ts";
import {
  Button,
  Group,
  type Html,
  html,
  Select,
  signal,
  useLayoutEffect,
  useMemo,
  useRef,
  useSignal,
} from "../ui.ts";
import { useSize } from "./size.ts";
import { DIRECTIONS, type Run, StationChart } from "./station-chart.ts";
import { chosenRun, drawnSpans, SpanBar, spanOf, type TypedSpan } from "./station-spans.ts";
import { STATION_CSS } from "./station-style.ts";
import { COLORS, timeTicks, TraceCanvas } from "./station-traces.ts";

export interface StationHandlers {
  /** Gets all of this station's edits, and resolves once they are in force and in the history. */
  onEdit(edits: StationEdit[]): Promise<void>;
  /** Gives the station's waveforms in these events. */
  loadTraces(names: string[]): Promise<StationTrace[]>;
  onOpenEvent(name: string, band: string): void;
  onClose(): void;
}

const keyOf = ({ name, band, file }: TracePlace): string => JSON.stringify([name, band, file]);

interface StationProps {
  history: StationHistory;
  handlers: StationHandlers;
  keyboard: Keyboard;
  dark: boolean;
}

interface Notice {
  text: string;
  kind: "advice" | "note" | "error";
  /** It is true only for as long as these are the station's edits. */
  about?: StationEdit[];
}

const ADVICE: Notice = {
  text:
    "Drag across the chart or the traces to choose a span of dates. Click a point to see its trace.",
  kind: "advice",
};
const EDITING: Notice = { text: "Measuring the events again…", kind: "note" };

type Legend = [mark: string, color: string, words: string][];
const CHART_LEGEND: Legend = [
  ...Object.entries(DIRECTIONS).map(([name, color]): Legend[0] => ["●", color, `from ${name}`]),
  ["○", MUTED, "set aside"],
  ["↑↓", MUTED, "off the scale"],
];
const TRACE_LEGEND: Legend = [
  ["━", COLORS.stack, "the event's stack"],
  ["—", COLORS.kept, "the trace, as recorded"],
  ["—", COLORS.reversed, "taken as reversed"],
  ["—", COLORS.aside, "set aside"],
  ["|", COLORS.kept, "its pick"],
];

function legendOf(legend: Legend, dark: boolean): Html {
  const keys = legend.map(([mark, color, words]) =>
    html`<span><i style=${`color: ${ink(color, dark)}`}>${mark}</i>${words}</span>`
  );
  return html`<div class="aimbat-key aimbat-gap">${keys}</div>`;
}

export function StationView({ history, handlers, keyboard, dark }: StationProps): Html {
  const { events } = history;
  const root = useRef<HTMLElement>(null);
  const width = useSize(root, "clientWidth");
  const [turnedTo, spacing, loading] = [useSignal(0), useSignal("date"), useSignal(0)];
  const [typed, said] = [useSignal<TypedSpan>(["", ""]), useSignal(ADVICE)];
  /** The event last clicked in the chart, and the row at which a drag began. */
  const [found, anchor] = [useSignal(-1), useRef(-1)];
  // What was asked for before an edit goes into the old signal, and is never shown.
  const traces = useMemo(() => signal(history.traces), [history]);

  const lastPage = Math.max(0, Math.ceil(events.length / PAGE) - 1);
  const page = Math.min(lastPage, turnedTo.value);
  const [first, onPage] = [page * PAGE, events.slice(page * PAGE, (page + 1) * PAGE)];
  const loaded = onPage.map((event) => traces.value.find((trace) => keyOf(trace) === keyOf(event)));
  const turn = (by: number): number =>
    turnedTo.value = Math.max(0, Math.min(lastPage, turnedTo.value + by));
  const fail = (error: unknown): Notice => said.value = { text: messageOf(error), kind: "error" };
  const choose = (run?: Run): TypedSpan => typed.value = spanOf(events, run);

  useLayoutEffect(() => root.current!.focus({ preventScroll: true }), []);
  useLayoutEffect(() => {
    const ended = new AbortController();
    const onKey: Record<string, () => void> = {
      Escape: () => handlers.onClose(),
      ArrowLeft: () => turn(-1),
      ArrowRight: () => turn(1),
    };
    keyboard.listen((key) => {
      onKey[key]?.();
      return key in onKey;
    }, ended.signal);
    return () => ended.abort();
  }, [history]);
  useLayoutEffect(() => {
    const missing = new Set(onPage.filter((_, i) => !loaded[i]).map(({ name }) => name));
    if (missing.size === 0) return;
    loading.value++;
    handlers.loadTraces([...missing]).then(
      (more) => traces.value = [...traces.value, ...more],
      fail,
    )
      .finally(() => loading.value--);
  }, [history, page]);

  function onEdit(edits: StationEdit[], text: string): void {
    said.value = EDITING;
    handlers.onEdit(edits).then(() => said.value = { text, kind: "note", about: edits }, fail);
  }
  function find(index: number): void {
    [found.value, turnedTo.value] = [index, Math.floor(index / PAGE)];
  }

  const isEditing = said.value === EDITING;
  const notice = areSame(said.value.about ?? history.edits, history.edits) ? said.value : ADVICE;
  const chosen = chosenRun(events, typed.value);
  const dated = events.filter(({ date }) => date);
  const lead = median(loaded.flatMap((trace) => trace ? [-trace.span[0]] : [])) || 3;
  const range: TimeWindow = [-lead, 2 * lead];
  const ticks = timeTicks(range).map((time) =>
    html`<span style=${`left: ${linear(range, [0, 100])(time)}%`}>${numeral(time)}</span>`
  );

  const rows = onPage.map((event, i) => {
    const { name, band, kept, polarity, reason, flags } = event;
    const [index, where, remark] = [first + i, whereOf(event, events), kept ? flags : reason];
    const extend = (): unknown =>
      anchor.current >= 0 &&
      choose([Math.min(anchor.current, index), Math.max(anchor.current, index)]);
    const begin = ({ target, shiftKey, button }: PointerEvent): void => {
      if (button !== 0 || (target as Element).matches("button")) return;
      if (!shiftKey || anchor.current < 0) anchor.current = index;
      extend();
    };
    const isChosen = chosen && index >= chosen[0] && index <= chosen[1];
    return html`
      <li key=${keyOf(event)} data-found=${index === found.value || null} data-chosen=${isChosen ||
        null}
        onPointerDown=${begin} onPointerEnter=${({ buttons }: PointerEvent) =>
          buttons === 1 && extend()}>
        <div>
          <${Button} title=${`Open ${name}`} onClick=${() =>
            handlers.onOpenEvent(name, band)}>${name}<//>
          <small title=${where}>${where}</small>
        </div>
        <${TraceCanvas} loaded=${loaded[i]} ...${{ event, range, width, dark }} />
        <div>
          <span>${kept ? timeOf(event) : "set aside"}${polarity < 0 && ", reversed"}</span>
          <small title=${remark}>${remark}</small>
        </div>
      </li>
    `;
  });

  return html`
    <div class="aimbat aimbat-station" ref=${root} tabindex="0" role="region" aria-label="Station"
      aria-busy=${isEditing || loading.value > 0} data-theme=${dark ? "dark" : "light"}>
      <style>${STATION_CSS}</style>
      <div class="aimbat-bar">
        <div class="aimbat-title">
          <h2>${history.station}, phase ${history.phase}</h2>
          <span>${summaryOf(events)}</span>
        </div>
        <${Button} title="Leave this station (Esc)" onClick=${() => handlers.onClose()}>Close<//>
      </div>
      <${StationChart} events=${dated} even=${spacing.value === "even"} ...${{ dark, width }}
        spans=${drawnSpans(history, chosen)} page=${[
          first,
          Math.min(dated.length, first + PAGE) - 1,
        ]}
        onDrag=${choose} onClick=${find} />
      <div class="aimbat-bar">
        ${legendOf(CHART_LEGEND, dark)}
        <${Select} label="Spacing" options=${[["date", "by date"], ["even", "even"]]}
          value=${spacing.value} onChange=${(value: string) => spacing.value = value} />
      </div>
      <${SpanBar} ...${{ history, typed, isEditing, dark, onEdit }} />
      <div class="aimbat-message" data-kind=${notice.kind}><span role="status">${notice
        .text}</span></div>
      <div class="aimbat-bar">
        ${legendOf(TRACE_LEGEND, dark)}
        <${Group}>
          <${Button} title="The events before these (←)" disabled=${page === 0} onClick=${() =>
            turn(-1)}>Earlier<//>
          <span class="aimbat-page">${Math.min(first + 1, events.length)}–${first +
            onPage.length} of ${events.length}</span>
          <${Button} title="The events after these (→)" disabled=${page ===
            lastPage} onClick=${() => turn(1)}>Later<//>
        <//>
      </div>
      <ol class="aimbat-history">${rows}</ol>
      <div class="aimbat-axis">
        <div>${ticks}</div>
        <p>seconds from the time that its neighbours predict</p>
      </div>
    </div>
  `;
}

function whereOf(event: StationEvent, events: readonly StationEvent[]): string {
  const { name, band, channel, date, backazimuthDeg } = event;
  return [
    date?.slice(0, 16).replace("T", " ") ?? "no date",
    backazimuthDeg !== null && `from ${Math.round(backazimuthDeg)}°`,
    band,
    events.some((other) => other.name === name && other.channel !== channel) && channel,
  ].filter(Boolean).join(", ");
}

function timeOf({ residual, uncertainty }: StationEvent): string {
  if (residual === null) return "kept";
  return `${signed(residual)}${uncertainty === null ? "" : ` ± ${uncertainty.toFixed(3)}`} s`;
}

function summaryOf(events: readonly StationEvent[]): string {
  if (events.length === 0) return "No measured event has this station.";
  const kept = events.filter(({ kept }) => kept);
  const usual = median(kept.flatMap(({ residual }) => residual ?? []));
  const reversed = kept.filter(({ polarity }) => polarity < 0).length;
  const left = events.filter(({ inRejectedEvent }) => inRejectedEvent).length;
  return `${kept.length} of ${events.length - left} traces kept, ${reversed} of them reversed` +
    (Number.isNaN(usual) ? "" : `; median residual ${signed(usual)} s`) +
    (left > 0 ? `; not counting ${left} in rejected events` : "");
}
