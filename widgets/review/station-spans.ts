/** The spans of dates for which a station is rejected or reversed, and the choice of a new one. */
import { covers, type DateRange, isDate, type StationEdit } from "../../src/study/edits/edits.ts";
import type { StationEvent, StationHistory } from "../../src/study/station-history.ts";
import { ink } from "../theme.ts";
import { Button, Group, type Html, html, type Signal, TextField } from "../ui.ts";
import type { ChartContent, Run } from "./station-chart.ts";

type Kind = StationEdit["action"];

const KINDS: Record<Kind, { label: string; color: string }> = {
  reject: { label: "rejected", color: "#882255" },
  reverse: { label: "reversed", color: "#d55e00" },
};
const CHOSEN = "#0072b2";

/** The lengths of an ISO date to the day, the minute and the second. */
const PRECISIONS = [10, 16, 19];

/** The shortest form of `date` that tells it from its neighbour outside the span. */
function parting(date: string, outside?: string | null): string {
  const length = PRECISIONS.find((n) => date.slice(0, n) !== outside?.slice(0, n));
  return date.slice(0, length ?? PRECISIONS.at(-1));
}

/** A typed date in ISO form: "" for none, and undefined for one that does not exist. */
function dateIn(typed: string): string | undefined {
  const text = typed.trim().replace(/\s+/, "T").replace(/Z$/, "");
  return text === "" || isDate(text) ? text : undefined;
}

const spoken = (date: string): string => date.replace("T", " ");
const wordsOf = ({ from, to }: DateRange): string =>
  [from && `from ${spoken(from)}`, to && `through ${spoken(to)}`].filter(Boolean).join(" ") ||
  "at all dates";

/** What the fields From and Through hold. */
export type TypedSpan = readonly [from: string, through: string];
type Events = readonly StationEvent[];

function parseSpan(typed: TypedSpan): DateRange | undefined {
  const [from, to] = typed.map(dateIn);
  return from === undefined || to === undefined
    ? undefined
    : { ...from && { from }, ...to && { to } };
}

/** The dates that hold just these events. */
export function spanOf(events: Events, run?: Run): TypedSpan {
  const end = (index: number, step: number): string => {
    const { date } = events[index];
    if (!date) return "";
    // Other bands and channels of the same event are inside too.
    while (events[index]?.date === date) index += step;
    return spoken(parting(date, events[index]?.date));
  };
  return run ? [end(run[0], -1), end(run[1], 1)] : ["", ""];
}

function runOf(events: Events, span: DateRange): Run | undefined {
  const isInside = ({ date }: StationEvent): boolean => !!date && covers(span, date);
  const first = events.findIndex(isInside);
  return first < 0 ? undefined : [first, events.findLastIndex(isInside)];
}

export function chosenRun(events: Events, typed: TypedSpan): Run | undefined {
  const span = parseSpan(typed);
  return span?.from || span?.to ? runOf(events, span) : undefined;
}

export const drawnSpans = (
  { events, edits }: StationHistory,
  chosen?: Run,
): ChartContent["spans"] =>
  [
    ...edits.map((edit) => ({ run: runOf(events, edit), ...KINDS[edit.action] })),
    { run: chosen, label: "", color: CHOSEN },
  ].flatMap(({ run, ...look }) => run ? [{ run, ...look }] : []);

interface SpanProps {
  history: StationHistory;
  typed: Signal<TypedSpan>;
  /** Each edit replaces the whole list, so a second must wait for the first. */
  isEditing: boolean;
  dark: boolean;
  onEdit(edits: StationEdit[], done: string): void;
}

export function SpanBar({ history, typed, isEditing, dark, onEdit }: SpanProps): Html {
  const { station, events, edits } = history;
  const span = parseSpan(typed.value);
  const eventsIn = (span: DateRange): number =>
    new Set(events.filter(({ date }) => covers(span, date)).map(({ name }) => name)).size;
  const counted = (span: DateRange): string =>
    `${eventsIn(span)} event${eventsIn(span) === 1 ? "" : "s"}`;

  const field = (end: number, label: string, placeholder: string): Html =>
    html`
      <${TextField} ...${{ label, placeholder }} spellcheck=${false} value=${typed.value[end]}
        aria-invalid=${dateIn(typed.value[end]) === undefined}
        onType=${(text: string) =>
          typed.value = end ? [typed.value[0], text] : [text, typed.value[1]]} />
    `;
  function adder(action: Kind, label: string, title: string): Html {
    const add = (span: DateRange): void => {
      const others = edits.filter((old) => old.action !== action || wordsOf(old) !== wordsOf(span));
      const done = `${station} is ${KINDS[action].label} ${wordsOf(span)}, for every phase.`;
      onEdit([...others, { station, action, ...span }], done);
    };
    const disabled = isEditing || !span || eventsIn(span) === 0;
    return html`<${Button} ...${{ title, disabled }} onClick=${() => add(span!)}>${label}<//>`;
  }
  const stored = edits.map((edit) => {
    const { label, color } = KINDS[edit.action];
    const words = `${label} ${wordsOf(edit)}`;
    const remove = (): void =>
      onEdit(edits.filter((other) => other !== edit), `${station} is no longer ${words}.`);
    return html`
      <li style=${`color: ${ink(color, dark)}`}>
        <span>${words} (${counted(edit)})</span>
        <${Button} title=${`No longer ${words}`} disabled=${isEditing} onClick=${remove}>Remove<//>
      </li>
    `;
  });
  const count = span
    ? `in ${span.from || span.to ? "" : "all "}${
      counted(span)
    } here, and for its other phases and channels too`
    : "Give a date in UTC, as 2023-12-05 or 2023-12-05 07:31.";
  return html`
    <div class="aimbat-bar">
      ${field(0, "From", "the start")}${field(1, "Through", "the end")}
      <${Group}>
        ${adder("reject", "Reject", "Set the station aside in these events")}
        ${adder("reverse", "Reverse", "The station's polarity is reversed in these events")}
      <//>
      <span>${count}</span>
    </div>
    <ul class="aimbat-spans">${stored}</ul>
  `;
}
