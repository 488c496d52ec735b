/** A slice of an image, with sliders for its depth and its smoothing. */
import type { ViewerSetting, ViewerState } from "../src/picker/viewer-protocol.ts";
import { CSS } from "./style.ts";
import { type Html, html, type ReadonlySignal } from "./ui.ts";

const VIEWER_CSS = `
.aimbat.aimbat-viewer {
  display: flex; flex-wrap: wrap; gap: 10px 20px; align-items: start; font-size: 13px;
  img { width: 560px; max-width: 100%; }
  img[aria-busy=true] { opacity: .6; transition: opacity .2s .5s; }
  > div { flex: 1 1 260px; max-width: 420px; display: grid; gap: 12px; padding-top: 8px; }
  label span { width: 76px; }
  input { flex: 1; min-width: 0; padding: 0; accent-color: var(--accent); }
  output { width: 56px; }
  code { user-select: all; padding: 6px 8px; background: var(--panel); }
  [role=alert] { color: var(--bad); }
}`;

interface ViewerProps {
  view: ReadonlySignal<ViewerState | undefined>;
  /** Where the sliders were last put. The view follows. */
  wanted: ReadonlySignal<ViewerSetting | undefined>;
  /** Why the sliders no longer work. */
  failure: ReadonlySignal<string>;
  dark: boolean;
  onMove(setting: ViewerSetting): void;
}

export function Viewer({ view, wanted, failure, dark, onMove }: ViewerProps): Html {
  if (!view.value) return html`<p>${failure.value || "Drawing the image…"}</p>`;
  const { setting: shown, stops, png, verdict, advice, code, warning } = view.value;
  const setting = !failure.value && wanted.value || shown;
  const alert = failure.value || warning;

  /** JupyterLab would take the arrow keys, unless its shortcuts are suppressed. */
  function slider(label: string, name: keyof ViewerSetting, words: string): Html {
    const moved = ({ target }: Event): void =>
      onMove({ ...setting, [name]: stops[name][(target as HTMLInputElement).valueAsNumber] });
    return html`
      <label>
        <span>${label}</span>
        <input type="range" aria-label=${label} aria-valuetext=${words} onInput=${moved}
          max=${stops[name].length - 1} value=${stops[name].indexOf(setting[name])}
          disabled=${failure.value !== ""} data-lm-suppress-shortcuts="true" />
        <output>${words}</output>
      </label>
    `;
  }

  return html`
    <style>${CSS + VIEWER_CSS}</style>
    <div class="aimbat aimbat-viewer" data-theme=${dark ? "dark" : "light"}>
      <img src="data:image/png;base64,${png}"
        alt="The slice at ${shown.depthKm} km, with smoothing ${shown.smoothing}"
        aria-busy=${setting.depthKm !== shown.depthKm || setting.smoothing !== shown.smoothing} />
      <div>
        ${slider("Depth", "depthKm", `${setting.depthKm} km`)}
        ${slider("Smoothing", "smoothing", `${setting.smoothing}`)}
        <p>${verdict}</p>
        <p>${advice}</p>
        <code>${code}</code>
        ${alert && html`<p role="alert">${alert}</p>`}
      </div>
    </div>
  `;
}
