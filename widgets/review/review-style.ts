import { ROW_HEIGHT } from "./list.ts";

/** In pixels. In a narrower review, the list moves above the event to leave the traces room. */
const NARROWEST_WITH_LIST = 960;

/** On top of the picker's style, whose colours and controls it shares. */
export const REVIEW_CSS = `
.aimbat.aimbat-review {
  display: grid; grid-template-columns: clamp(230px, 22%, 320px) minmax(0, 1fr); grid-template-rows: auto minmax(0, 1fr);
  height: clamp(640px, 85vh, 1000px); padding: 0; overflow: hidden;
  &[data-alone] { height: 100vh; border: 0; border-radius: 0; }
  .aimbat { padding: 0 2px; border: 0; min-width: 0; outline: none; }
  /* A page of traces fits the screen, so the axis under the stack serves them all. */
  .aimbat-plots:has(.aimbat-stack) { .aimbat-traces + .aimbat-axis { display: none; } .aimbat-overlay { bottom: 0; } }
  kbd { margin-left: 6px; padding: 0 4px; font: 11px ui-monospace, monospace; color: var(--muted); background: var(--paper); border: 1px solid var(--edge); border-radius: 3px; box-shadow: none; }

  .review-list, .review-event { grid-row: 1 / -1; }
  .review-list {
    display: flex; flex-direction: column; gap: 6px; padding-top: 8px; border-right: 1px solid var(--edge);
    > :not(.review-rows) { margin: 0 8px; }
    > div:not(.review-rows) { display: flex; gap: 6px; align-items: center; }
    input, select, progress { flex: 1; min-width: 0; accent-color: var(--good); }
  }
  .review-count { font-weight: 600; white-space: nowrap; }
  .review-stations {
    display: grid; flex: none; gap: 2px; max-height: 70px; overflow-y: auto;
    button { padding: 1px 6px; font-size: 11px; text-align: left; border-left: 3px solid var(--warn); }
  }
  .review-none { padding: 12px; color: var(--muted); }
  .review-rows { flex: 1; min-height: 0; overflow-y: auto; border-top: 1px solid var(--edge); > div { position: relative; } }
  .review-rows [role=option] {
    position: absolute; left: 0; right: 0; height: ${ROW_HEIGHT}px; padding: 4px 6px 4px 8px; cursor: pointer;
    display: grid; grid-template: 17px 16px 1fr / 32% minmax(0, 1fr); gap: 1px 8px; border-bottom: 1px solid var(--panel);
    &:hover { background: var(--panel); }
    &[aria-selected=true] { background: color-mix(in srgb, var(--accent) 13%, var(--paper)); box-shadow: inset 3px 0 var(--accent); }
    &[data-verdict] img { opacity: .55; }
    img, i { grid-row: span 3; width: 100%; height: ${
  ROW_HEIGHT - 9
}px; border-radius: 2px; background: var(--panel); }
    b { display: flex; white-space: pre; span { overflow: hidden; text-overflow: ellipsis; } }
    div { display: flex; gap: 6px; color: var(--muted); font-size: 11px; white-space: nowrap; }
    small { font-size: 11px; line-height: 14px; height: 28px; overflow: hidden; overflow-wrap: anywhere; color: var(--muted); }
  }
  .review-grade {
    padding: 0 5px; border-radius: 3px; font-weight: 700; color: var(--paper); background: var(--bad); white-space: nowrap;
    &[data-grade=A] { background: var(--good); } &[data-grade=B] { background: var(--accent); } &[data-grade=C] { background: var(--warn); }
  }
  .review-verdict { font-weight: 600; white-space: nowrap; color: var(--good); &[data-verdict=rejected] { color: var(--bad); } }

  .review-event, .review-body { display: flex; flex-direction: column; > * { flex: none; } }
  .review-event { padding: 8px 8px 0 10px; > .review-body { position: relative; flex: 1; min-height: 0; } }
  .review-news { flex: 1; width: 0; min-width: 80px; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; color: var(--muted); }
  .review-heading { display: flex; gap: 8px; align-items: center; justify-content: space-between; }
  .review-stored { color: var(--muted); white-space: nowrap; }
  .review-title {
    display: flex; gap: 8px; align-items: center; min-width: 0; min-height: 24px; font-size: 13px;
    b { white-space: nowrap; } b + span { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; color: var(--muted); }
    button { padding: 0 6px; font-size: 11px; }
  }
  .review-reasons { margin-bottom: 2px; input { width: 180px; padding-block: 1px; } }
  .review-why { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; color: var(--warn); }
  .review-alert {
    display: flex; gap: 8px; align-items: center; justify-content: space-between; margin-bottom: 6px; padding: 4px 8px;
    white-space: pre-line; color: var(--bad); background: var(--panel); border-left: 3px solid;
    button { color: var(--text); background: var(--paper); }
  }
  .review-body > .review-stage { flex: 1; min-height: 0; overflow: hidden auto; scrollbar-gutter: stable; &[inert] { opacity: .35; } }
  .review-sheet { position: absolute; inset: 0; z-index: 3; padding-bottom: 8px; overflow: auto; background: var(--paper); }
  .review-fields {
    display: flex; flex-wrap: wrap; gap: 8px 12px; margin-bottom: 8px; padding: 8px; background: var(--panel); border-radius: 4px;
    p { width: 100%; white-space: pre-line; overflow-wrap: anywhere; color: var(--bad); }
    input, button { background: var(--paper); }
  }
}
@container (width < ${NARROWEST_WITH_LIST}px) {
  .aimbat.aimbat-review {
    .review-list {
      grid-area: 1 / 1 / 2 / -1; position: relative; min-height: ${
  Math.round(1.5 * ROW_HEIGHT)
}px; border-right: 0; border-bottom: 1px solid var(--edge);
      > :not(.review-rows) { width: 220px; }
      > :is(.review-rows, .review-none) { position: absolute; inset: 0 0 0 236px; border-top: 0; }
    }
    .review-stations { max-height: 24px; margin-bottom: 4px; }
    .review-rows [role=option] { grid-template-columns: 80px minmax(0, 1fr); }
    .review-event { grid-area: 2 / 1 / 3 / -1; }
  }
}
`;
