import { PAPER } from "./theme.ts";

/**
 * The fewest pixels that the side panel leaves for the traces. With fewer, it moves under them. So
 * many are left in JupyterLab on a screen of 1280 pixels, with its file browser open.
 */
const NARROWEST_TRACES = 380;

/** The picker's look. Every rule is under `.aimbat`, so the page around it is left alone. */
export const CSS = `
@keyframes aimbat-appear { to { opacity: 1; } }
.aimbat {
  --paper: ${PAPER.light}; --panel: #f4f5f7; --edge: #cfd3da; --text: #1c2026; --muted: #5c6470;
  --accent: #0072b2; --good: #00785a; --warn: #9a5b00; --bad: #b3261e; --mark: #b04a00;
  --left: 78px; --right: 108px;
  box-sizing: border-box; width: 100%; min-width: 340px; padding: 8px 10px;
  background: var(--paper); color: var(--text); color-scheme: light;
  border: 1px solid var(--edge); border-radius: 6px; outline: none; text-align: left;
  font: 12px/1.35 system-ui, "Segoe UI", Helvetica, Arial, sans-serif;
  font-variant-numeric: tabular-nums; container-type: inline-size;

  &[data-theme=dark] {
    --paper: ${PAPER.dark}; --panel: #24272c; --edge: #434850; --text: #e6e8eb; --muted: #a4abb5;
    --accent: #56b4e9; --good: #2fd3a3; --warn: #f0b445; --bad: #ff9188; --mark: #ff8a3d;
    color-scheme: dark;
  }
  &[data-expected] { --right: 176px; }
  &[data-keys=on] { border-color: var(--accent); box-shadow: inset 0 0 0 1px var(--accent); }
  * { box-sizing: border-box; }
  [hidden] { display: none !important; }
  ol, ul, dl, dd, p, figure { margin: 0; padding: 0; list-style: none; }
  canvas { display: block; width: 100%; min-width: 0; }

  button, select, input, textarea {
    font: inherit; color: inherit; background: var(--panel); margin: 0;
    border: 1px solid var(--edge); border-radius: 4px; padding: 3px 8px;
  }
  button { cursor: pointer; white-space: nowrap; }
  button:hover:enabled { border-color: var(--accent); }
  button:disabled { opacity: .45; cursor: default; }
  button[aria-pressed=true] { background: var(--accent); border-color: var(--accent); color: var(--paper); }
  button[data-unsaved] { border-color: var(--warn); box-shadow: inset 0 -2px var(--warn); }
  select { padding: 2px 4px; }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
  label { display: flex; gap: 5px; align-items: center; margin: 0; span { color: var(--muted); white-space: nowrap; } }

  .aimbat-bar { display: flex; flex-wrap: wrap; gap: 6px 10px; align-items: center; margin-bottom: 6px; }
  .aimbat-group { display: flex; gap: 4px; align-items: center; }
  .aimbat-gap { flex: 1; }
  .aimbat-keys {
    flex: 1; width: 0; min-width: 110px; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; color: var(--warn);
    &::before { content: "○ "; }
  }
  &[data-keys=on] .aimbat-keys { color: var(--good); &::before { content: "● "; } }
  .aimbat-reveal { position: absolute; height: 1px; width: 1px; scroll-margin: 40px 0; }
  .aimbat-page { min-width: 48px; text-align: center; }
  .aimbat-title { flex: 1; display: grid; white-space: nowrap; span { color: var(--muted); } }

  .aimbat-steps {
    display: flex; gap: 4px; margin-right: 6px;
    li { display: grid; gap: 1px; width: 78px; text-align: center; }
    button { font-weight: 600; }
    .aimbat-step-status { font-size: 11px; color: var(--muted); }
    [data-status=done] { --state: var(--good); }
    [data-status=stale] { --state: var(--warn); button { border-style: dashed; } }
    [data-status=next], [data-status=running] { --state: var(--accent); }
    li:not([data-status=todo]) { button { border-color: var(--state); } span { color: var(--state); } }
    [data-next] button { background: var(--state); color: var(--paper); }
  }

  .aimbat-texts { overflow: hidden; }
  .aimbat-texts:has(button) { position: sticky; top: 0; z-index: 2; background: var(--paper); }
  .aimbat-message {
    display: flex; gap: 8px; align-items: center; min-height: 28px; padding: 2px 8px; margin-bottom: 8px;
    background: var(--panel); border-left: 3px solid var(--accent); border-radius: 3px;
    span { white-space: pre-line; overflow-wrap: anywhere; }
    &[data-kind=advice] { color: var(--muted); border-color: var(--edge); }
    &[data-kind=error] { color: var(--bad); border-color: var(--bad); }
    button { padding: 1px 8px; color: var(--text); background: var(--paper); }
  }
  .aimbat-progress {
    position: relative;
    > div {
      position: absolute; top: 0; right: 0; height: 28px; padding: 0 8px; display: flex; gap: 8px; align-items: center;
      background: var(--panel); color: var(--muted); animation: aimbat-late .3s step-end;
    }
    progress { width: 160px; accent-color: var(--accent); }
    button { padding: 1px 8px; color: var(--text); background: var(--paper); }
  }
  .aimbat-notices {
    max-height: 120px; overflow: auto;
    li { margin-bottom: 6px; padding: 4px 8px; color: var(--warn); border-left: 3px solid; white-space: pre-line; }
  }

  .aimbat-body { position: relative; display: flex; flex-wrap: wrap; gap: 8px 14px; align-items: flex-start; }
  .aimbat-plots { flex: 999 1 calc(var(--left) + ${NARROWEST_TRACES}px + var(--right)); }
  .aimbat-plots { position: relative; min-width: 0; user-select: none; touch-action: pan-y; cursor: crosshair; }
  .aimbat-plots { -webkit-user-select: none; -webkit-touch-callout: none; }
  &[data-loading] .aimbat-traces::after {
    content: "Loading the traces…"; position: absolute; top: 8px; left: 50%; translate: -50%;
    padding: 2px 8px; background: var(--panel); opacity: 0; animation: aimbat-appear 0s .4s forwards;
  }
  .aimbat-plots canvas { outline: 1px solid var(--edge); }
  .aimbat-stack, .aimbat-legend { display: grid; grid-template-columns: var(--left) minmax(0, 1fr) var(--right); align-items: center; }
  .aimbat-stack > b { padding-right: 12px; font-size: 11px; }
  .aimbat-stack[data-chosen] > b { color: var(--mark); }
  .aimbat-readout {
    display: grid; padding-left: 8px; font-size: 11px; white-space: nowrap;
    span { color: var(--muted); } b { font-weight: 500; margin-bottom: 6px; }
  }
  .aimbat-legend {
    height: 24px; font-size: 11px; color: var(--muted);
    > div { display: flex; gap: 12px; overflow: hidden; white-space: nowrap; }
    p { margin-right: auto; b { margin-left: 12px; color: var(--warn); } }
    > div > span { display: flex; gap: 4px; align-items: center; }
    i { height: 14px; }
  }
  .aimbat-traces { position: relative; padding: 0 var(--right) 0 var(--left); }
  .aimbat-undrawn { margin: 4px var(--right) 4px var(--left); color: var(--warn); &:empty { display: none; } }
  .aimbat-labels { position: absolute; inset: 0; }
  .aimbat-row {
    position: absolute; left: 0; right: 0; display: flex; align-items: center; justify-content: space-between;
    font-size: 11px; border-radius: 3px;
    &:hover { background: #8881; }
    &[aria-checked=false] { color: var(--muted); .aimbat-name { text-decoration: line-through; } }
    &[data-chosen] { background: #d55e001c; .aimbat-name { color: var(--mark); font-weight: 600; } }
  }
  .aimbat-name, .aimbat-reason { overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
  .aimbat-name { width: calc(var(--left) - 2px); i { font-style: normal; color: var(--mark); } }
  .aimbat-reason { width: 108px; padding-left: 10px; font-style: italic; }
  .aimbat-factors { display: grid; grid-template-columns: repeat(3, 1fr); width: 108px; text-align: right; }
  .aimbat-heads { display: flex; justify-content: flex-end; }
  .aimbat-usual { width: 68px; margin-left: auto; text-align: right; white-space: nowrap; [data-off] { color: var(--bad); font-weight: 600; } }
  .aimbat-doubt {
    margin: 0 4px 0 auto; padding: 0 4px; border-radius: 3px; line-height: 1.2; white-space: nowrap;
    color: var(--warn); background: color-mix(in srgb, var(--paper) 85%, transparent);
    [aria-checked=false] > & { color: var(--muted); }
    + .aimbat-usual { margin-left: 0; }
  }
  .aimbat-tick { position: absolute; width: calc(var(--left) - 6px); text-align: right; translate: 0 -50%; font-size: 11px; }
  .aimbat-axis-label { position: absolute; top: 50%; left: 4px; translate: 0 -50%; writing-mode: vertical-rl; rotate: 180deg; }
  .aimbat-axis {
    margin: 2px var(--right) 0 var(--left); font-size: 11px;
    div { position: relative; height: 16px; }
    span { position: absolute; translate: -50%; }
    p { text-align: center; color: var(--muted); }
    &[data-side] {
      margin-top: 1px;
      div { height: 21px; }
      span { top: 6px; }
      i, span::before { content: ""; position: absolute; height: 3px; margin-left: -.5px; border-left: 1px solid var(--muted); }
      span::before { left: 50%; top: -6px; height: 6px; }
    }
    &[data-side=above] { margin-block: 0 1px; span { top: 0; } i { bottom: 0; } span::before { top: 15px; } }
  }
  .aimbat-time, .aimbat-tag {
    position: absolute; z-index: 1; padding: 0 5px; border-radius: 3px; pointer-events: none;
    font-size: 11px; font-weight: 400; white-space: nowrap; background: var(--text); color: var(--paper);
  }
  .aimbat-time { top: 6px; translate: -50%; [data-side=above] & { top: 0; } }
  .aimbat-tag { min-width: calc(var(--left) - 2px); translate: 0 -50%; }
  [data-thinned] .aimbat-row {
    &:hover { background: none; }
    &::before { content: ""; position: absolute; left: calc(var(--left) - 7px); width: 6px; border-top: 1px solid var(--muted); }
  }
  .aimbat-overlay {
    position: absolute; inset: 0 var(--right) 36px var(--left); pointer-events: none;
    > div { position: absolute; top: 0; bottom: 0; }
  }
  .aimbat-rule { border-left: 1px solid var(--muted); }

  .aimbat-side {
    flex: 1 0 clamp(210px, 24%, 340px); min-width: 0;
    [role=tabpanel] { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 0 20px; align-items: start; > * { min-width: 0; } }
    [role=tablist] { display: flex; margin-bottom: 6px; border-bottom: 1px solid var(--edge); }
    [role=tab] { flex: 1; border: 0; border-radius: 0; background: none; color: var(--muted); }
    [role=tab][aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--accent); }
    figure { margin-bottom: 6px; > div { position: relative; } canvas { cursor: pointer; } }
    .aimbat-spot { height: 15px; font-size: 11px; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
    figcaption { margin-bottom: -2px; }
    figcaption, legend { padding: 0 0 2px; font-size: 11px; font-weight: 600; }
    fieldset { display: grid; gap: 4px; min-width: 0; margin: 0 0 12px; padding: 0; border: 0; }
    label { justify-content: space-between; }
    input[type=text], select { width: 92px; padding: 2px 4px; }
    .aimbat-group button { flex: 1; }
    textarea { display: block; width: 100%; margin: 8px 0 6px; font: 11px/1.4 ui-monospace, monospace; resize: vertical; }
  }
  .aimbat-hint { color: var(--warn); }
  .aimbat-marker {
    position: absolute; pointer-events: none; border: 2px solid var(--text);
    &[data-shape=ring] { width: 14px; height: 14px; border-radius: 50%; translate: -50% -50%; }
    &[data-shape=row] { width: 100%; height: 5px; border-width: 1px; translate: 0 -50%; }
  }
  .aimbat-recipe {
    max-height: 380px; overflow: auto;
    li { display: flex; align-items: center; justify-content: space-between; padding: 2px 0; border-bottom: 1px solid var(--panel); overflow-wrap: anywhere; }
    small { display: block; color: var(--muted); }
    button { padding: 0 6px; border-color: transparent; background: none; }
  }
  .aimbat-help {
    position: absolute; z-index: 1; top: 0; right: 0; display: grid; grid-template-columns: auto auto; gap: 3px 14px;
    padding: 12px 14px; background: var(--panel); border: 1px solid var(--edge); border-radius: 6px; box-shadow: 0 4px 16px #0003;
    dt { font-weight: 600; white-space: nowrap; }
  }
}
@media (pointer: coarse) {
  .aimbat {
    button, select, input:not([type=checkbox]) { min-height: 36px; min-width: 36px; }
    input[type=checkbox] { width: 24px; height: 24px; }
    .aimbat-message { min-height: 44px; flex-wrap: wrap; gap: 4px 8px; }
    .aimbat-progress > div { z-index: 3; height: 44px; }
    .aimbat-bar { gap: 6px; }
    .aimbat-steps li { width: 70px; }
    .aimbat-keys { min-width: 24px; }
  }
}
@keyframes aimbat-late { from { visibility: hidden; } }
@container (width < 560px) {
  .aimbat .aimbat-body {
    --right: 40px;
    .aimbat-factors, .aimbat-reason { width: var(--right); grid-template-columns: 1fr; }
    .aimbat-factors > * + *, .aimbat-usual { display: none; }
    .aimbat-readout { grid-row: 1; grid-column: 1 / -1; display: flex; flex-wrap: wrap; gap: 0 6px; padding: 0; }
    .aimbat-legend > div { gap: 6px; }
  }
}
`;
