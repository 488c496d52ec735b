/** The review of a study: the list of events beside the picker. */
import type { Ask } from "../../src/picker/review-protocol.ts";
import { type Keyboard, keyboardFor } from "../keyboard.ts";
import { CSS } from "../style.ts";
import { watchTheme } from "../theme.ts";
import { Button, effect, Group, type Html, html, render } from "../ui.ts";
import { EventList } from "./list.ts";
import { REVIEW_CSS } from "./review-style.ts";
import { Heading, Stage } from "./stage.ts";
import { ReviewState } from "./state.ts";
import { StationView } from "./station.ts";

type Command = [label: string, title: string, run: (review: ReviewState) => void];

/** By their keys. */
const COMMANDS: Record<string, Command> = {
  a: ["Accept", "Keep this event's times, and go on", (review) => review.judge("accepted")],
  r: ["Reject", "Leave this event out, and go on", (review) => review.judge("rejected")],
  k: ["Previous", "The event above", (review) => review.step(-1)],
  j: ["Next", "The event below", (review) => review.step(1)],
  s: ["Station", "The chosen trace's station, through all events", openChosenStation],
  u: ["Undo", "Take back your last change, wherever it was", (review) => review.undoOrRedo("undo")],
  U: ["Redo", "Make it again", (review) => review.undoOrRedo("redo")],
};

/** The view of a station hides the event, so only undo and redo act there. */
const isHidden = (key: string, { station }: ReviewState): boolean =>
  station !== undefined && key !== "u" && key !== "U";

function openChosenStation(review: ReviewState): void {
  if (!review.picker || !review.shown || review.hasOpenQuestion()) return;
  const { store: { view }, cursor } = review.picker;
  const trace = view.traces[cursor.target ?? -1];
  if (trace) review.openStation(trace.name, view.setup.phase);
  else review.news = "Point at a trace and type s, or choose one with ↑ ↓.";
}

interface ReviewProps {
  review: ReviewState;
  keyboard: Keyboard;
  /** Hands the keys back from a control to the review. */
  focus(): void;
}

function Toolbar({ review, focus }: ReviewProps): Html {
  const { shown, host, isAlone } = review;
  const button = (key: string, isPossible: boolean): Html => {
    const [label, title, run] = COMMANDS[key];
    const onClick = (): void => {
      run(review);
      focus();
    };
    return html`<${Button} title=${title} disabled=${
      !isPossible || isHidden(key, review)
    } onClick=${onClick}>
      ${label}<kbd aria-hidden="true">${key}</kbd>
    <//>`;
  };
  const toggleHelp = (): void =>
    review.picker?.store.show({ help: !review.picker.store.screen.help });
  return html`
    <div class="aimbat-bar">
      <${Group}>${button("a", !!shown?.measured.value)}${button("r", !!shown?.revision)}<//>
      <${Group}>${button("k", true)}${button("j", true)}<//>
      ${button("s", !!shown?.state)}
      <${Group}>${button("u", host.canUndo)}${button("U", host.canRedo)}<//>
      <span class="review-news" aria-live="polite" title=${review.news}>${review.news}</span>
      <${Group}>
        <${Button} title="The picker's keys (?)" disabled=${!shown
          ?.state} onClick=${toggleHelp}>?<//>
        ${isAlone &&
          html`<${Button} title="End the command. All is stored already" onClick=${() =>
            review.quit()}>Quit<//>`}
      <//>
    </div>
    ${review.alert && html`
      <div class="review-alert" role="alert">
        <span>${review.alert}</span>
        <${Button} onClick=${() => review.alert = ""}>Dismiss<//>
      </div>
    `}
    <ul class="aimbat-notices">${host.notices.map((text) => html`<li>${text}</li>`)}</ul>
  `;
}

function StationSheet({ review, keyboard }: ReviewProps): Html {
  const { station: history, dark } = review;
  return history && html`
    <div class="review-sheet">
      <${StationView} key=${`${history.station} ${history.phase}`} ...${{ history, dark, keyboard }}
        handlers=${review.handlersFor(history)} />
    </div>
  `;
}

function Review(props: ReviewProps): Html {
  if (props.review.hasEnded) {
    const farewell = "The review has ended, and all of it is stored. You can close this tab.";
    return html`<p class="review-none" role="status">${farewell}</p>`;
  }
  return html`
    <${EventList} review=${props.review} onChosen=${props.focus} />
    <div class="review-event">
      <${Toolbar} ...${props} />
      <div class="review-body">
        <${Heading} ...${props} />
        <${Stage} ...${props} />
        <${StationSheet} ...${props} />
      </div>
    </div>
  `;
}

/** With `alone`, the review fills the window and can end its command. */
export function mountReview(
  parent: HTMLElement,
  ask: Ask,
  { alone = false, signal = new AbortController().signal }: {
    alone?: boolean;
    signal?: AbortSignal;
  } = {},
): void {
  const review = new ReviewState(ask, alone);
  const root = parent.appendChild(document.createElement("div"));
  Object.assign(root, { className: "aimbat aimbat-review", tabIndex: 0, ariaLabel: "Review" });
  root.toggleAttribute("data-alone", alone);
  const keyboard = keyboardFor(root, alone, signal);
  const focus = (): void => root.focus({ preventScroll: true });

  // Before the picker's keys, as it has an undo of its own on the same ones.
  keyboard.listen((key, event) => {
    if (isHidden(key, review)) return false;
    if (key === "R") {
      // Later, as the keyboard takes the focus from a field after each key that it has used.
      queueMicrotask(() => root.querySelector<HTMLElement>(".review-reasons input")?.focus());
      return true;
    }
    if (!Object.hasOwn(COMMANDS, key)) return false;
    // A key that is held down must not judge events that nobody has seen.
    if (!event.repeat || key === "j" || key === "k") COMMANDS[key][2](review);
    return true;
  }, signal);
  addEventListener("beforeunload", (event) => {
    if (review.unconfirmed > 0 || review.picker?.store.hasTypedFilter) event.preventDefault();
  }, { signal });
  addEventListener("focus", () => review.hasEnded || review.readList(), { signal });
  watchTheme((dark) => review.dark = dark, signal);
  const stopMarking = effect(() => {
    const { shown, current, unconfirmed, dark } = review;
    root.ariaBusy = `${unconfirmed > 0 || !shown}`;
    Object.assign(root.dataset, { event: shown ? current : "", theme: dark ? "dark" : "light" });
  });
  signal.addEventListener("abort", () => {
    stopMarking();
    render(null, root);
    root.remove();
  });
  render(
    html`
      <style>${CSS + REVIEW_CSS}</style>
      <${Review} ...${{ review, keyboard, focus }} />
    `,
    root,
  );
  review.start();
}
