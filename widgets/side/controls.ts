/** The filter, the steps' settings, and selection by threshold. */
import type { Weighting } from "../../src/align/mccc.ts";
import { shortfall, USUAL_MINIMA } from "../../src/auto/thresholds.ts";
import { setting } from "../../src/measurement/recipe/actions.ts";
import { FILTER_SHAPE, SETTINGS } from "../../src/measurement/recipe/settings.ts";
import { describeReason } from "../../src/measurement/steps/reasons.ts";
import type { Band } from "../../src/signal/butterworth.ts";
import { act, applyFilter, dropPreview, flip, setSelected } from "../commands.ts";
import { STACK, type Store } from "../store.ts";
import {
  Button,
  Checkbox,
  Group,
  type Html,
  html,
  NumberField,
  parseNumber,
  Select,
  useMemo,
  useSignal,
} from "../ui.ts";

const section = (title: string, controls: Html): Html =>
  html`<fieldset><legend>${title}</legend>${controls}</fieldset>`;

interface TypedFilter {
  low: string;
  high: string;
  order: string;
  zeroPhase: boolean;
}

function previewFilter(store: Store, { low, high, order, zeroPhase }: TypedFilter): void {
  const band: Band = {
    low: parseNumber(low),
    high: parseNumber(high),
    order: parseNumber(order) ?? NaN,
    passes: zeroPhase ? 2 : 1,
  };
  const preview = (band.low ?? band.high) === undefined ? null : band;
  const nyquist = 0.5 / store.view.setup.delta;
  store.show(
    SETTINGS.filter.rule.accepts(preview) && (band.high ?? band.low ?? 0) < nyquist
      ? { preview, filterProblem: null }
      : { filterProblem: `Give 0 < low < high < ${nyquist} Hz, and 1 to 10 poles.` },
  );
}

export function FilterControls({ store }: { store: Store }): Html {
  const { hasTypedFilter, screen: { preview, filterProblem } } = store;
  const typed = useSignal<TypedFilter | undefined>(undefined);
  const { low = "", high = "", order, passes } = {
    ...FILTER_SHAPE as Band,
    ...store.decided.setup.decisions.get("filter"),
  };
  const shown = hasTypedFilter && typed.value ||
    { low: `${low}`, high: `${high}`, order: `${order}`, zeroPhase: passes === 2 };
  const change = (part: Partial<TypedFilter>): void =>
    previewFilter(store, typed.value = { ...shown, ...part });
  const field = (label: string, name: "low" | "high" | "order"): Html =>
    html`
      <${NumberField} label=${label} placeholder=${name === "order"
        ? ""
        : "none"} value=${shown[name]} onType=${(text: string) => change({ [name]: text })}
        onEnter=${() => applyFilter(store)} />
    `;
  return section(
    "Filter (Butterworth)",
    html`
      ${[
        field("Low corner (Hz)", "low"),
        field("High corner (Hz)", "high"),
        field("Poles", "order"),
      ]}
      <${Checkbox} label="Zero phase" value=${shown.zeroPhase} onChange=${(zeroPhase: boolean) =>
        change({ zeroPhase })} />
      <${Group}>
        <${Button} title="Use this filter for all steps" disabled=${preview === undefined ||
          filterProblem !== null || !store.editable}
          onClick=${() => applyFilter(store)}>Apply filter<//>
        <${Button} title="Go back to the filter in use" disabled=${!hasTypedFilter} onClick=${() =>
          dropPreview(store)}>Cancel<//>
      <//>
      <p class="aimbat-hint">${filterProblem ??
        (hasTypedFilter && "This is only on the screen until you apply it or run a step.")}</p>
    `,
  );
}

const FACTORS = ["ccc", "snr", "coh"] as const;

export function SelectionControls({ store }: { store: Store }): Html {
  const { view, editable, screen: { chosen } } = store;
  const typed = useSignal(FACTORS.map((factor) => `${USUAL_MINIMA[factor]}`));
  const [ccc, snr, coh] = typed.value.map((text) => parseNumber(text) ?? -Infinity);
  const why = (index: number): string => {
    const quality = view.quality(index);
    const reason = quality && shortfall(quality, { ccc, snr, coh });
    return reason ? describeReason(reason) : "";
  };
  const under = useMemo(() => view.selected.filter(why), [view, typed.value]);
  const deselected = store.order.filter((i) => view.setup.deselection(view.traces[i]));
  const trace = chosen === null || chosen === STACK ? undefined : view.traces[chosen];
  return section(
    "Selection",
    html`
      ${FACTORS.map((factor, n) =>
        html`
          <${NumberField} label=${`Least ${factor.toUpperCase()}`} value=${typed
            .value[n]} onType=${(text: string) => typed.value = typed.value.with(n, text)} />
        `
      )}
      <${Group}>
        <${Button} title="Deselect the traces under any minimum" disabled=${!editable ||
          under.length === 0}
          onClick=${() => setSelected(store, under, false, why)}>${`Deselect ${under.length}`}<//>
        <${Button} title="Select every trace" disabled=${!editable ||
          deselected.length === 0} onClick=${() =>
          setSelected(store, deselected, true)}>Bring all back<//>
      <//>
      <${Button} title="Reverse the chosen trace (f)" disabled=${!editable ||
        !trace} onClick=${() => flip(store, chosen!)}>${`Flip ${trace?.name ?? "a trace"}`}<//>
    `,
  );
}

const WEIGHTING_NAMES: Record<Weighting, string> = {
  nowe: "none",
  lnco: "correlation",
  lnre: "residual",
};

export function StepControls({ store }: { store: Store }): Html {
  const { decisions } = store.view.setup;
  const window = decisions.get("window");
  const setEdge = (edge: 0 | 1) => (text: string): void => {
    const typed = window.with(edge, parseNumber(text) ?? NaN);
    if (SETTINGS.window.rule.accepts(typed)) act(store, setting({ window: typed }));
    else store.say("The window must be two numbers, and end after it starts.", "error");
  };
  function setLag(text: string): void {
    const maxLag = parseNumber(text) ?? null;
    if (SETTINGS.maxLag.rule.accepts(maxLag)) act(store, setting({ maxLag }));
    else store.say("The largest lag must be positive.", "error");
  }
  function setAttenuation(attenuation: boolean): void {
    const done = attenuation
      ? "t* and amplitude are measured after MCCC. The Views tab shows them."
      : "t* and amplitude are not measured.";
    act(store, setting({ attenuation }), done);
  }
  return html`
    <div>
      ${section(
        "First alignment",
        html`
          <${NumberField} label="Window start (s)" value=${`${window[0]}`} onChange=${setEdge(0)} />
          <${NumberField} label="Window end (s)" value=${`${window[1]}`} onChange=${setEdge(1)} />
        `,
      )}
      ${section(
        "All pairs",
        html`
          <${NumberField} label="Largest lag (s)" placeholder="auto" value=${`${
            decisions.get("maxLag") ?? ""
          }`} onChange=${setLag} />
          <${Select} label="Weights" options=${Object.entries(WEIGHTING_NAMES)} value=${decisions
            .get("weights")} onChange=${(weights: Weighting) => act(store, setting({ weights }))} />
        `,
      )}
      ${section(
        "Attenuation",
        html`
          <${Checkbox} label="Measure t* and amplitude" value=${decisions.get(
            "attenuation",
          )} disabled=${!store.editable}
            onChange=${setAttenuation} />
        `,
      )}
    </div>
  `;
}
