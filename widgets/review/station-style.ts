/** What the view of a station adds to the picker's look. */
export const STATION_CSS = `
.aimbat.aimbat-station {
  --left: 190px; --right: 230px;
  h2 { margin: 0; font-size: 16px; overflow-wrap: anywhere; }
  .aimbat-title { white-space: normal; }
  input[type=text] { width: 150px; }
  input[aria-invalid=true] { border-color: var(--bad); }
  > canvas { cursor: crosshair; touch-action: pan-y; user-select: none; }
  .aimbat-key { display: flex; flex-wrap: wrap; gap: 2px 12px; color: var(--muted); font-size: 11px; }
  .aimbat-key i { font-style: normal; font-weight: 700; margin-right: 3px; }
  .aimbat-spans li {
    display: inline-flex; gap: 8px; align-items: center; margin: 0 6px 6px 0; padding: 2px 2px 2px 8px;
    border: 1px solid var(--edge); border-left: 3px solid; border-radius: 4px;
    span { color: var(--text); } button { color: var(--text); padding: 1px 8px; }
  }
  .aimbat-axis {
    position: sticky; bottom: 0; margin: 0; padding: 2px var(--right) 0 var(--left); background: var(--paper);
    box-shadow: 0 8px var(--paper);
  }
  .aimbat-history {
    user-select: none; border-block: 1px solid var(--edge);
    li { display: grid; grid-template-columns: var(--left) minmax(0, 1fr) var(--right); align-items: center; height: 36px; }
    li:hover { background: #8881; }
    li[data-chosen] { background: #0072b222; }
    li[data-found] { outline: 1px solid var(--accent); outline-offset: -1px; }
    li > div { display: grid; justify-items: start; padding: 0 6px; line-height: 1.25; }
    li > div > * { max-width: 100%; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
    li button { padding: 0; border: 0; background: none; color: var(--accent); }
    li button:hover { text-decoration: underline; }
    small { font-size: 11px; color: var(--muted); }
  }
}
@container (width < 720px) {
  .aimbat-station :is(.aimbat-history, .aimbat-axis) { --left: 150px; --right: 130px; }
}
`;
