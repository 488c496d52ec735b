/** The event that is shown: its heading, the form that opens it, and its picker. */
import { widened } from "../../src/picker/excerpts.ts";
import type { PickerOptions } from "../../src/picker/protocol.ts";
import type { Keyboard } from "../keyboard.ts";
import { mountPicker } from "../picker.ts";
import { ROW } from "../plots/layout.ts";
import { BY_DOUBT } from "../store.ts";
import { Button, type Html, html, TextField, useLayoutEffect, useRef } from "../ui.ts";
import { OpeningForm } from "./fields.ts";
import { GradeBadge, VerdictMark } from "./list.ts";
import type { LoadedEvent, ReviewState } from "./state.ts";

/** Pixels: all of the picker that is not rows of traces, and a notice in it. */
const [AROUND_ROWS, NOTICE] = [251, 31];
const FEWEST_ROWS = 12;

export function Heading({ review }: { review: ReviewState }): Html {
  const { current, shown, host, unconfirmed } = review;
  if (!review.row) return null;
  const outcome = shown?.measured.value;
  const row = { ...review.row, ...outcome && { ...outcome, failed: false } };
  const kept = row.traces !== null && `${row.kept} of ${row.traces} traces kept`;
  // The picker has the notes, and the form has the failure.
  const why = row.failed ? [] : row.why.filter((text) => !shown?.state?.notices.includes(text));
  // The field for the reason is never disabled: the rest of a word would be taken for commands.
  return html`
    <div class="review-heading">
      <div class="review-title">
        <${GradeBadge} ...${row} />
        <b>${current}</b>
        <span>${[row.title?.replace(/^Event .*?, /, ""), kept].filter(Boolean).join(", ")}</span>
        <${VerdictMark} ...${row} />
        ${row.verdict &&
          html`<${Button} title="Take back the verdict" onClick=${() =>
            review.judge(null)}>Clear<//>`}
      </div>
      <span class="review-stored">
        ${unconfirmed > 0 ? "storing…" : host.tablesBehind && "stored; writing the tables…"}
      </span>
    </div>
    <div class="review-heading review-reasons">
      <span class="review-why" title=${why.join("\n")}>${why.join(" · ")}</span>
      <${TextField} label="Reason" placeholder="why you reject it (R)" title="Enter rejects the event"
        value=${review.reason} onEnter=${() => review.judge("rejected")}
        onType=${(text: string) => review.reason = text} />
    </div>
  `;
}

interface StageProps {
  review: ReviewState;
  keyboard: Keyboard;
}

/** The last event stays, greyed and deaf, while the next loads. */
export function Stage({ review, keyboard }: StageProps): Html {
  const last = useRef<LoadedEvent | undefined>(undefined);
  const event = last.current = review.shown ?? last.current;
  return html`
    <div class="review-stage" inert=${!review.shown}>
      ${event && html`<${Picker} key=${event} ...${{ review, keyboard, event }} />`}
    </div>
  `;
}

function Picker({ review, keyboard, event }: StageProps & { event: LoadedEvent }): Html {
  const place = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const [parent, stage] = [place.current!, place.current!.parentElement!];
    const removal = new AbortController();
    const height = stage.clientHeight - (parent.previousElementSibling?.clientHeight ?? 0);
    stage.scrollTop = 0;
    review.picker = event.opening && mountPicker(
      parent,
      { ...event.opening, options: optionsFor(event, height) },
      review.hostFor(event),
      removal.signal,
      // No key may change an event that is being left, or one that the view of a station hides.
      {
        ...keyboard,
        listen: (handler, signal) =>
          keyboard.listen(
            (...key) => review.shown === event && !review.station && handler(...key),
            signal,
          ),
      },
    );
    return () => removal.abort();
  }, []);
  const asks = event.failure || Object.values(event.fields).some(Boolean);
  return html`${
    asks && html`<${OpeningForm} review=${review} event=${event} />`
  }<div ref=${place} />`;
}

/** `height` is the room for the picker, in pixels. */
function optionsFor({ state, unplaced }: LoadedEvent, height: number): PickerOptions {
  if (unplaced) return { mode: "view", picks: true };
  const rows = Math.floor((height - AROUND_ROWS - NOTICE * state!.notices.length) / ROW);
  const window = state!.results.mccc?.window;
  return {
    sort: BY_DOUBT,
    perPage: [Math.max(FEWEST_ROWS, rows), 0],
    range: window ? widened(window, 1) : [-30, 30],
  };
}
