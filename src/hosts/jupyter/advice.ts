/** What stands in for a widget in a notebook that was saved and opened again. */
import { escapeHtml } from "../../figures/tables.ts";

const OUTPUT = ".jp-OutputArea-child";
/** The widget's front end gives this class to what it draws in. */
const RUNNING = ".aimbat-widget";
/** Of JupyterLab's outputs, only a widget's is a panel. */
const WIDGET = ".jp-OutputArea-output.lm-Panel";

/**
 * Either the advice or the widget after it is seen. A widget that is not running says only "model
 * not found". One that is starting gets two seconds.
 */
const CSS = `
${OUTPUT}:has(.aimbat-advice):has(+ ${OUTPUT} ${RUNNING}),
${OUTPUT}:has(.aimbat-advice) + ${OUTPUT}:has(${WIDGET}):not(:has(${RUNNING})) { display: none; }
${OUTPUT}:has(+ ${OUTPUT} ${WIDGET}) .aimbat-advice { animation: aimbat-starting 2s step-end; }
@keyframes aimbat-starting { from { visibility: hidden; } }`;

/** The data of the output that goes before the widget's. */
export function adviceOn(name: string): Record<string, string> {
  const text = `${name} is not running. To use it, choose Run ▸ Run All Cells in JupyterLab.`;
  const html = `<style>${CSS}</style><p class="aimbat-advice">${escapeHtml(text)}</p>`;
  return { "text/html": html, "text/plain": text };
}
