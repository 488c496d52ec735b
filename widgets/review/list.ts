/** The list of events. Only the rows in view are in the page, and only their pictures are fetched. */
import type { ReviewRow } from "../../src/picker/review-protocol.ts";
import {
  Button,
  type Html,
  html,
  Select,
  TextField,
  useLayoutEffect,
  useRef,
  useSignal,
} from "../ui.ts";
import { type Choice, FILTERS, namedStations, seldomKept, SORTS } from "./list-state.ts";
import { useSize } from "./size.ts";
import type { ReviewState } from "./state.ts";

/** Pixels. */
export const ROW_HEIGHT = 76;
/** Pictures wait for a pause in the scrolling. */
const PICTURES_AFTER_MS = 60;

export function GradeBadge({ grade, failed }: ReviewRow): Html {
  const text = grade ?? (failed ? "failed" : "no grade");
  return html`<span class="review-grade" data-grade=${text} title="Grade">${text}</span>`;
}

export const VerdictMark = ({ verdict }: ReviewRow): Html =>
  verdict && html`
    <span class="review-verdict" data-verdict=${verdict}>${verdict === "accepted"
      ? "✓"
      : "✕"} ${verdict}</span>
  `;

interface ListProps {
  review: ReviewState;
  /** Hands the keys back to the event. */
  onChosen(): void;
}

export function EventList({ review, onChosen }: ListProps): Html {
  const { rows, listed, choice } = review.list;
  const done = [...rows.values()].filter(({ verdict }) => verdict).length;
  async function showFirst(changes: Partial<Choice> = {}): Promise<void> {
    onChosen();
    await review.list.choose(changes);
    if (review.list.listed.length > 0) review.open(review.list.listed[0]);
  }
  const menu = (label: string, part: "show" | "sort", table: typeof FILTERS | typeof SORTS): Html =>
    html`
      <${Select} bare label=${label} title=${label} value=${choice[part]}
        options=${Object.entries(table).map(([key, [words]]) => [key, words])}
        onChange=${(value: string) => showFirst({ [part]: value })} />
    `;
  return html`
    <nav class="review-list">
      <div class="review-count">
        <span>${done} of ${rows.size} reviewed</span>
        <progress aria-label="Reviewed" max=${rows.size || 1} value=${done} />
      </div>
      <${TextField} label="Find" type="search" placeholder="an event, a station or a reason"
        value=${choice.text} onType=${(text: string) =>
          review.list.choose({ text })} onEnter=${showFirst} />
      <div>${menu("Show", "show", FILTERS)}${menu("Sort events", "sort", SORTS)}</div>
      <${Stations} review=${review} />
      ${listed.length === 0 && rows.size > 0 && html`<p class="review-none">No event fits.</p>`}
      <${Rows} review=${review} onChosen=${onChosen} />
    </nav>
  `;
}

/** The stations that the search names, or else those that are seldom kept. */
function Stations({ review }: { review: ReviewState }): Html {
  const { stations, choice } = review.list;
  const named = namedStations(stations, choice.text);
  const shown = named.length > 0 ? named : seldomKept(stations);
  const hasPhases = new Set(stations.map(({ phase }) => phase)).size > 1;
  const buttons = shown.map(({ station, phase, kept, events }) =>
    html`<${Button} title="Show it through all events" onClick=${() =>
      review.openStation(station, phase)}>
      ${station}${hasPhases && ` (${phase})`} is kept in ${kept} of ${events}
    <//>`
  );
  return shown.length > 0 &&
    html`<section class="review-stations" aria-label="To look at">${buttons}</section>`;
}

function Rows({ review, onChosen }: ListProps): Html {
  const { current, list: { rows, listed, pictures } } = review;
  const scroller = useRef<HTMLElement>(null);
  const height = useSize(scroller, "clientHeight");
  const scrolledPast = useSignal(0);
  const first = scrolledPast.value;
  const inView = listed.slice(first, first + Math.ceil(height / ROW_HEIGHT) + 1);

  useLayoutEffect(() => {
    const timer = setTimeout(() => review.list.loadPictures(inView), PICTURES_AFTER_MS);
    return () => clearTimeout(timer);
  }, [inView.join("\n"), rows]);
  useLayoutEffect(() => {
    const node = scroller.current!;
    const top = Math.max(0, listed.indexOf(current)) * ROW_HEIGHT;
    node.scrollTop = Math.min(
      top,
      Math.max(top + 2 * ROW_HEIGHT - node.clientHeight, node.scrollTop),
    );
  }, [current, listed]);

  const options = inView.map((key, i) => {
    const [row, png] = [rows.get(key)!, pictures.get(key)?.png];
    // A long name loses its middle, because its end has the phase and the band.
    const end = -"-SKS".length - (row.band ? row.band.length + 1 : 0);
    const choose = (): void => {
      review.open(key);
      onChosen();
    };
    return html`
      <div key=${key} role="option" aria-label=${key} aria-selected=${key === current}
        data-verdict=${row.verdict} title=${[row.title, ...row.why].filter(Boolean).join("\n")}
        style=${`top:${(first + i) * ROW_HEIGHT}px`} onClick=${choose}>
        ${png ? html`<img src=${`data:image/png;base64,${png}`} alt="" />` : html`<i />`}
        <b><span>${key.slice(0, end)}</span>${key.slice(end)}</b>
        <div>
          <${GradeBadge} ...${row} />
          ${row.traces !== null && html`<span>${row.kept}/${row.traces}</span>`}
          ${row.verdict
            ? html`<${VerdictMark} ...${row} />`
            : row.edited && html`<span>edited</span>`}
        </div>
        <small>${row.why[0]}</small>
      </div>
    `;
  });
  const onScroll = (): number =>
    scrolledPast.value = Math.floor(scroller.current!.scrollTop / ROW_HEIGHT);
  return html`
    <div class="review-rows" ref=${scroller} onScroll=${onScroll}>
      <div role="listbox" aria-label="Events" style=${`height:${
        listed.length * ROW_HEIGHT
      }px`}>${options}</div>
    </div>
  `;
}
