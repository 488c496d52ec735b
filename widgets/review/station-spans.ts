/** The spans of dates for which a station is rejected or reversed, and the choice of a new one. */
import { covers, type DateRange, isDate, type StationEdit } from "../../src/study/edits/edits.ts";
import type { StationHistory } from "../../src/study/station-history.ts";
import { button, element, labelled } from "../dom.ts";
import { ink } from "../theme.ts";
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

export interface SpanBar {
  node: HTMLElement;
  /** Fills in the dates that hold just these events. */
  choose(run: Run | undefined): void;
  chosen(): Run | undefined;
  drawn(): ChartContent["spans"];
  update(dark: boolean): void;
}

export function spanBar(history: () => StationHistory, view: {
  onChoose(): void;
  onEdit(edits: StationEdit[], done: string): Promise<void>;
}): SpanBar {
  const field = (placeholder: string): HTMLInputElement =>
    element("input", { type: "text", placeholder, spellcheck: "false", oninput: changed });
  const [from, to] = [field("the start"), field("the end")];
  const [reject, reverse] = [
    button("Reject", "Set the station aside in these events", () => add("reject")),
    button("Reverse", "The station's polarity is reversed in these events", () => add("reverse")),
  ];
  const [count, list] = [element("span"), element("ul", { class: "aimbat-spans" })];
  // Each edit replaces the whole list, so a second must wait for the first.
  let busy = false;

  function typed(): DateRange | undefined {
    const [start, end] = [dateIn(from.value), dateIn(to.value)];
    if (start === undefined || end === undefined) return undefined;
    return { ...start && { from: start }, ...end && { to: end } };
  }

  const inside = (span: DateRange): number[] =>
    history().events.flatMap(({ date }, i) => covers(span, date) ? [i] : []);
  const eventsIn = (span: DateRange): number =>
    new Set(inside(span).map((i) => history().events[i].name)).size;
  const counted = (span: DateRange): string =>
    `${eventsIn(span)} event${eventsIn(span) === 1 ? "" : "s"}`;

  function runOf(span: DateRange): Run | undefined {
    const dated = inside(span).filter((i) => history().events[i].date);
    return dated.length > 0 ? [dated[0], dated.at(-1)!] : undefined;
  }

  function chosen(): Run | undefined {
    const span = typed();
    return span && (span.from || span.to) ? runOf(span) : undefined;
  }

  function changed(): void {
    const span = typed();
    for (const input of [from, to]) input.ariaInvalid = `${dateIn(input.value) === undefined}`;
    reject.disabled = reverse.disabled = busy || !span || eventsIn(span) === 0;
    for (const remove of list.querySelectorAll("button")) remove.disabled = busy;
    count.textContent = !span
      ? "Give a date in UTC, as 2023-12-05 or 2023-12-05 07:31."
      : `in ${span.from || span.to ? "" : "all "}${counted(span)}`;
    view.onChoose();
  }

  async function send(edits: StationEdit[], done: string): Promise<void> {
    busy = true;
    changed();
    await view.onEdit(edits, done);
    busy = false;
    changed();
  }

  function add(action: Kind): void {
    const [{ station, edits }, span] = [history(), typed()!];
    const others = edits.filter((old) => old.action !== action || wordsOf(old) !== wordsOf(span));
    send(
      [...others, { station, action, ...span }],
      `${station} is ${KINDS[action].label} ${wordsOf(span)}, in ${counted(span)}.`,
    );
  }

  return {
    node: element(
      "div",
      {},
      element(
        "div",
        { class: "aimbat-bar" },
        labelled("From", from),
        labelled("Through", to),
        element("div", { class: "aimbat-group" }, reject, reverse),
        count,
      ),
      list,
    ),
    choose(run) {
      const { events } = history();
      const end = (index: number | undefined, step: number): string => {
        const date = index === undefined ? null : events[index].date;
        if (!date) return "";
        // Other bands and channels of the same event are inside too.
        while (events[index!]?.date === date) index! += step;
        return spoken(parting(date, events[index!]?.date));
      };
      [from.value, to.value] = [end(run?.[0], -1), end(run?.[1], 1)];
      changed();
    },
    chosen,
    drawn: () =>
      [
        ...history().edits.map((edit) => ({ run: runOf(edit), ...KINDS[edit.action] })),
        { run: chosen(), label: "", color: CHOSEN },
      ].flatMap(({ run, ...look }) => run ? [{ run, ...look }] : []),
    update(dark) {
      const { station, edits } = history();
      list.replaceChildren(...edits.map((edit) => {
        const { label, color } = KINDS[edit.action];
        const words = `${label} ${wordsOf(edit)}`;
        const remove = (): Promise<void> =>
          send(edits.filter((other) => other !== edit), `${station} is no longer ${words}.`);
        return element(
          "li",
          { style: `color: ${ink(color, dark)}` },
          element("span", {}, `${words} (${counted(edit)})`),
          button("Remove", `No longer ${words}`, remove),
        );
      }));
      changed();
    },
  };
}
