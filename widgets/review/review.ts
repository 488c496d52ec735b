/** The review of a study: the list of events beside the picker. */
import type { PickerOptions } from "../../src/picker/protocol.ts";
import type { Ask } from "../../src/picker/review-protocol.ts";
import { asksAboutPreview } from "../commands.ts";
import { button, element } from "../dom.ts";
import { keyboardFor } from "../keyboard.ts";
import { memo } from "../part.ts";
import { type MountedPicker, mountPicker } from "../picker.ts";
import { ROW } from "../plots/layout.ts";
import { BY_DOUBT } from "../store.ts";
import { CSS } from "../style.ts";
import { watchTheme } from "../theme.ts";
import { openingForm } from "./fields.ts";
import { eventList, gradeBadge, verdictMark } from "./list.ts";
import { type LoadedEvent, ReviewState } from "./state.ts";
import { openStation } from "./open-station.ts";
import { REVIEW_CSS } from "./review-style.ts";

/** Pixels: all of the picker that is not rows of traces, and a notice in it. */
const [AROUND_ROWS, NOTICE] = [251, 31];

/** With `alone`, the review fills the window and can end its command. */
export function mountReview(
  parent: HTMLElement,
  ask: Ask,
  { alone = false, signal = new AbortController().signal }: {
    alone?: boolean;
    signal?: AbortSignal;
  } = {},
): void {
  const review = new ReviewState(ask);
  let picker: MountedPicker | undefined;
  let unmount = new AbortController();
  review.clicksSent = () => picker?.store.settled ?? Promise.resolve();
  review.hasOpenQuestion = () => !!picker && !!review.shown && asksAboutPreview(picker.store);

  const commands: Record<string, [label: string, title: string, run: () => void]> = {
    a: ["Accept", "Keep this event's times, and go on", () => review.judge("accepted")],
    r: ["Reject", "Leave this event out, and go on", () => review.judge("rejected")],
    k: ["Previous", "The event above", () => review.step(-1)],
    j: ["Next", "The event below", () => review.step(1)],
    s: ["Station", "The chosen trace's station, through all events", () => showStation()],
    u: ["Undo", "Take back your last change, in any event", () => review.travel("undo")],
    U: ["Redo", "Make it again", () => review.travel("redo")],
  };
  const buttons = Object.fromEntries(
    Object.entries(commands).map(([key, [label, title, run]]) => {
      const control = button(label, title, () => {
        run();
        focus();
      });
      control.append(element("kbd", { "aria-hidden": "true" }, key));
      return [key, control];
    }),
  );
  const help = button("?", "The picker's keys (?)", () => {
    picker?.store.show({ help: !picker.store.screen.help });
  });
  const quit = button("Quit", "End the command. All is stored already", async () => {
    if (review.hasOpenQuestion()) return;
    await review.allSent();
    const { error } = await review.store(() => ({ type: "quit" }));
    if (error) return review.set({ alert: error });
    review.onchange = () => {};
    const farewell = "The review has ended, and all of it is stored. You can close this tab.";
    root.replaceChildren(style, element("p", { class: "review-none", role: "status" }, farewell));
  });
  const group = (...children: (HTMLElement | false)[]): HTMLElement =>
    element("div", { class: "aimbat-group" }, ...children);

  const title = element("div", { class: "review-title" });
  const why = element("div", { class: "review-why" });
  const news = element("span", { class: "review-news", "aria-live": "polite" });
  const stored = element("span", { class: "review-stored" });
  const alertText = element("span");
  const alert = element(
    "div",
    { class: "review-alert", role: "alert" },
    alertText,
    button("Dismiss", "", () => review.set({ alert: "" })),
  );
  const notices = element("ul", { class: "aimbat-notices" });
  const stage = element("div", { class: "review-stage" });
  const sheet = element("div", { class: "review-sheet" });
  const focus = (): void => (picker?.root ?? root).focus({ preventScroll: true });
  const list = eventList(review, () => {
    station.abort();
    focus();
  });
  const style = element("style", {}, CSS, REVIEW_CSS);
  const root = element(
    "div",
    {
      class: "aimbat aimbat-review",
      tabindex: 0,
      "aria-label": "Review",
      "data-alone": alone,
    },
    style,
    list.node,
    element(
      "div",
      { class: "review-event" },
      element(
        "div",
        { class: "aimbat-bar" },
        group(buttons.a, buttons.r),
        group(buttons.k, buttons.j),
        buttons.s,
        group(buttons.u, buttons.U),
        news,
        group(help, alone && quit),
      ),
      alert,
      notices,
      element("div", { class: "review-heading" }, title, stored),
      why,
      stage,
      sheet,
    ),
  );

  const keyboard = keyboardFor(root, alone, signal);

  let station = new AbortController();
  async function showStation(): Promise<void> {
    // An edit of the station opens the event anew.
    if (!picker || !review.shown || review.hasOpenQuestion()) return;
    const { store: { view }, cursor } = picker;
    const trace = view.traces[cursor.target ?? -1];
    if (!trace) {
      return review.set({ news: "Point at a trace and type s, or choose one with ↑ ↓." });
    }
    station.abort();
    station = new AbortController();
    await openStation(
      review,
      sheet,
      trace.name,
      view.setup.phase,
      station.signal,
      focus,
      keyboard,
    );
  }

  function optionsFor({ state, unplaced }: LoadedEvent): PickerOptions {
    if (unplaced) return { mode: "view", picks: true };
    const taken = AROUND_ROWS + NOTICE * state!.notices.length +
      (stage.querySelector(".review-fields")?.clientHeight ?? 0);
    const rows = Math.max(12, Math.floor((stage.clientHeight - taken) / ROW));
    const [start, end] = state!.results.mccc?.window ?? [-15, 15];
    const margin = state!.results.mccc ? end - start : 15;
    return { sort: BY_DOUBT, perPage: [rows, 0], range: [start - margin, end + margin] };
  }

  const showEvent = memo(() => [review.shown], () => {
    const { shown } = review;
    // The last event stays, greyed and deaf, while the next loads.
    stage.inert = !shown;
    const typing = document.activeElement?.matches(".review-list input");
    const focused = !typing && !sheet.hasChildNodes() &&
      (alone || root.contains(document.activeElement));
    if (focused) root.focus({ preventScroll: true });
    if (!shown) return;
    unmount.abort();
    unmount = new AbortController();
    const asks = shown.failure || Object.values(shown.fields).some(Boolean);
    stage.replaceChildren(...asks ? [openingForm(review, shown)] : []);
    stage.scrollTop = 0;
    picker = shown.opening && mountPicker(
      stage,
      { ...shown.opening, options: optionsFor(shown) },
      review.hostFor(shown),
      unmount.signal,
      // No key may change an event that is being left, or one that the view of a station hides.
      {
        ...keyboard,
        listen: (handler, signal) =>
          keyboard.listen(
            (...key) => !stage.inert && !sheet.hasChildNodes() && handler(...key),
            signal,
          ),
      },
    );
    if (focused) focus();
  });

  const showRow = memo(() => [review.row, review.shown?.outcome], () => {
    const { current, shown } = review;
    const measured = shown?.outcome && { ...shown.outcome, failed: false };
    const row = review.row && { ...review.row, ...measured };
    if (!row) return title.replaceChildren();
    const clear = row.verdict &&
      button("Clear", "Take back the verdict", () => review.judge(null));
    const kept = row.traces !== null && `${row.kept} of ${row.traces} traces kept`;
    const parts = [
      gradeBadge(row),
      element("b", {}, current),
      element(
        "span",
        {},
        [row.title?.replace(/^Event .*?, /, ""), kept].filter(Boolean).join(", "),
      ),
      verdictMark(row),
      clear,
    ];
    title.replaceChildren(...parts.filter((part) => part !== null));
    // The picker has the notes, and the form has the failure.
    const reasons = row.failed
      ? []
      : row.why.filter((text) => !shown?.state?.notices.includes(text));
    why.textContent = reasons.join(" · ");
    why.title = reasons.join("\n");
  });

  review.onchange = () => {
    const { shown, host, unconfirmed } = review;
    root.setAttribute("aria-busy", `${unconfirmed > 0 || !shown}`);
    root.dataset.event = shown ? review.current : "";
    buttons.r.disabled = !shown?.revision;
    buttons.a.disabled = !shown?.outcome;
    buttons.s.disabled = help.disabled = !shown?.state;
    buttons.u.disabled = !host.canUndo;
    buttons.U.disabled = !host.canRedo;
    news.textContent = review.news;
    stored.textContent = unconfirmed > 0
      ? "storing…"
      : host.tablesBehind
      ? "stored; writing the tables…"
      : "";
    alert.hidden = !review.alert;
    alertText.textContent = review.alert;
    notices.replaceChildren(...host.notices.map((text) => element("li", {}, text)));
    showRow();
    showEvent();
    list.update();
  };

  // Before the picker's keys, as it has an undo of its own on the same ones.
  keyboard.listen((key, event) => {
    if (sheet.hasChildNodes() || !Object.hasOwn(commands, key)) return false;
    // A key that is held down must not judge events that nobody has seen.
    if (!event.repeat || key === "j" || key === "k") commands[key][2]();
    return true;
  }, signal);
  addEventListener("beforeunload", (event) => {
    if (review.unconfirmed > 0 || picker?.store.hasTypedFilter) event.preventDefault();
  }, { signal });
  addEventListener("focus", () => root.contains(stage) && review.readList(), { signal });
  watchTheme((dark) => root.dataset.theme = dark ? "dark" : "light", signal);
  signal.addEventListener("abort", () => {
    unmount.abort();
    station.abort();
    root.remove();
  });
  parent.append(root);
  review.onchange();
  review.start();
}
