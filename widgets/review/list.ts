/** The list of events. Only the rows in view are in the page, and only their pictures are fetched. */
import type { ReviewRow } from "../../src/picker/review-protocol.ts";
import { choice, element } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { type Choice, FILTERS, SORTS } from "./choice.ts";
import type { ReviewState } from "./state.ts";

/** Pixels. */
export const ROW_HEIGHT = 76;
/** Pictures wait for a pause in the scrolling. */
const PICTURES_AFTER_MS = 60;

export function gradeBadge({ grade, failed }: ReviewRow): HTMLElement {
  const text = grade ?? (failed ? "failed" : "no grade");
  return element("span", { class: "review-grade", "data-grade": text, title: "Grade" }, text);
}

export const verdictMark = ({ verdict }: ReviewRow): HTMLElement | null =>
  verdict && element(
    "span",
    { class: "review-verdict", "data-verdict": verdict },
    `${verdict === "accepted" ? "✓" : "✕"} ${verdict}`,
  );

export function eventList(review: ReviewState, onChosen: () => void): Part {
  const menu = (label: string, part: "show" | "sort", table: typeof FILTERS | typeof SORTS) => {
    const entries = Object.entries(table).map(([key, [text]]) => [key, text]);
    const select = choice(entries, (value) => {
      review.choose({ [part]: value } as Partial<Choice>);
      showFirst();
    });
    select.ariaLabel = select.title = label;
    return select;
  };
  const showFirst = (): void => {
    scroller.scrollTop = 0;
    if (review.listed.length > 0) review.open(review.listed[0]);
    onChosen();
  };
  const search = element("input", {
    type: "search",
    placeholder: "Find an event, a station or a reason",
    "aria-label": "Find",
    oninput: () => review.choose({ text: search.value }),
    onkeydown: ({ key }: KeyboardEvent) => key === "Enter" && showFirst(),
  });
  const [count, progress] = [element("span"), element("progress", { "aria-label": "Reviewed" })];
  const rows = element("div", { role: "listbox", "aria-label": "Events" });
  const scroller = element("div", { class: "review-rows", onscroll: () => draw() }, rows);
  const none = element("p", { class: "review-none" }, "No event fits.");

  const pictures = new Map<string, { version: number; src?: string }>();
  const versionOf = (key: string): number =>
    review.versions.get(review.rows.get(key)?.name ?? "") ?? 0;
  let inView: string[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function fetchPictures(): Promise<void> {
    const keys = inView.filter((key) => pictures.get(key)?.version !== versionOf(key));
    if (keys.length === 0) return;
    for (const key of keys) pictures.set(key, { ...pictures.get(key), version: versionOf(key) });
    const events = keys.map((key) => review.rows.get(key)!).map(({ name, band }) => ({
      name,
      band,
    }));
    const answer = await review.ask({ type: "pictures", events }).catch(() => undefined);
    answer?.pictures?.forEach((png, i) => {
      pictures.get(keys[i])!.src = png ? `data:image/png;base64,${png}` : undefined;
    });
    draw();
  }

  function rowOf(key: string, position: number): HTMLElement {
    const [row, src] = [review.rows.get(key)!, pictures.get(key)?.src];
    return element(
      "div",
      {
        role: "option",
        "aria-label": key,
        "aria-selected": `${key === review.current}`,
        "data-verdict": row.verdict ?? undefined,
        title: [row.title, ...row.why].filter(Boolean).join("\n"),
        style: `top:${position * ROW_HEIGHT}px`,
        onclick() {
          review.open(key);
          onChosen();
        },
      },
      src ? element("img", { src, alt: "" }) : element("i"),
      element("b", {}, key),
      element(
        "div",
        {},
        gradeBadge(row),
        row.traces !== null && element("span", {}, `${row.kept}/${row.traces}`),
        verdictMark(row) ?? (row.edited && element("span", {}, "edited")),
      ),
      element("small", {}, row.why[0]),
    );
  }

  /** A row that has not changed keeps its element, so that a click on it is not lost. */
  let drawn = new Map<string, HTMLElement>();
  function draw(): void {
    const first = Math.floor(scroller.scrollTop / ROW_HEIGHT);
    inView = review.listed.slice(first, first + Math.ceil(scroller.clientHeight / ROW_HEIGHT) + 1);
    const before = drawn;
    drawn = new Map(inView.map((key, i) => {
      const [row, picture] = [review.rows.get(key), pictures.get(key)?.src];
      const look = JSON.stringify([first + i, key === review.current, row, picture]);
      return [look, before.get(look) ?? rowOf(key, first + i)];
    }));
    for (const [look, node] of before) if (!drawn.has(look)) node.remove();
    [...drawn.values()].forEach((node, i) => {
      if (rows.children[i] !== node) rows.insertBefore(node, rows.children[i] ?? null);
    });
    clearTimeout(timer);
    timer = setTimeout(fetchPictures, PICTURES_AFTER_MS);
  }
  new ResizeObserver(draw).observe(scroller);

  const follow = memo(() => [review.current], () => {
    const top = review.listed.indexOf(review.current ?? "") * ROW_HEIGHT;
    const lowest = top + 2 * ROW_HEIGHT - scroller.clientHeight;
    if (top >= 0) scroller.scrollTop = Math.min(top, Math.max(lowest, scroller.scrollTop));
  });

  return {
    node: element(
      "nav",
      { class: "review-list" },
      element("div", { class: "review-count" }, count, progress),
      search,
      element("div", {}, menu("Show", "show", FILTERS), menu("Sort events", "sort", SORTS)),
      none,
      scroller,
    ),
    update() {
      const done = [...review.rows.values()].filter(({ verdict }) => verdict).length;
      count.textContent = `${done} of ${review.rows.size} reviewed`;
      Object.assign(progress, { max: review.rows.size || 1, value: done });
      none.hidden = review.listed.length > 0 || review.rows.size === 0;
      rows.style.height = `${review.listed.length * ROW_HEIGHT}px`;
      follow();
      draw();
    },
  };
}
