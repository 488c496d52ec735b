/** The filter, the steps' settings, and selection by threshold. */
import { type Weighting, WEIGHTINGS } from "../../src/align/mccc.ts";
import { shortfall, USUAL_MINIMA } from "../../src/auto/thresholds.ts";
import { setting } from "../../src/measurement/recipe/actions.ts";
import { FILTER_SHAPE, SETTINGS } from "../../src/measurement/recipe/settings.ts";
import type { Band } from "../../src/signal/butterworth.ts";
import { act, applyFilter, dropPreview, flip, setSelected } from "../commands.ts";
import { button, choice, element, labelled } from "../dom.ts";
import { memo, type Part } from "../part.ts";
import { STACK, type Store } from "../store.ts";
import { describeReason } from "../../src/measurement/steps/reasons.ts";

const numberField = (step: number | "any", placeholder = ""): HTMLInputElement =>
  element("input", { type: "number", step, placeholder });
const valueOf = (field: HTMLInputElement): number | undefined =>
  field.value === "" ? undefined : field.valueAsNumber;
const section = (title: string, ...children: HTMLElement[]): HTMLElement =>
  element("fieldset", {}, element("legend", {}, title), ...children);

export function filterControls(store: Store): Part {
  const [low, high, order] = [numberField(0.01, "none"), numberField(0.1, "none"), numberField(1)];
  const zeroPhase = element("input", { type: "checkbox" });
  const problem = element("p", { class: "aimbat-hint" });
  const apply = button("Apply filter", "Use this filter for all steps", () => applyFilter(store));
  const cancel = button("Cancel", "Go back to the filter in use", () => dropPreview(store));

  const node = section(
    "Filter (Butterworth)",
    labelled("Low corner (Hz)", low),
    labelled("High corner (Hz)", high),
    labelled("Poles", order),
    labelled("Zero phase", zeroPhase),
    element("div", { class: "aimbat-group" }, apply, cancel),
    problem,
  );
  node.addEventListener("input", () => {
    const band: Band = {
      low: valueOf(low),
      high: valueOf(high),
      order: order.valueAsNumber,
      passes: zeroPhase.checked ? 2 : 1,
    };
    const preview = (band.low ?? band.high) === undefined ? null : band;
    const nyquist = 0.5 / store.view.setup.delta;
    const sound = SETTINGS.filter.rule.accepts(preview) && (band.high ?? band.low ?? 0) < nyquist &&
      !low.validity.badInput && !high.validity.badInput;
    store.show(
      sound
        ? { preview, filterProblem: null }
        : { filterProblem: `Give 0 < low < high < ${nyquist} Hz, and 1 to 10 poles.` },
    );
  });
  for (const field of [low, high, order]) {
    field.addEventListener("keydown", ({ key }) => key === "Enter" && applyFilter(store));
  }
  const update = memo(() => [store.state, store.screen.preview, store.screen.filterProblem], () => {
    const { preview, filterProblem } = store.screen;
    const typed = store.hasTypedFilter;
    apply.disabled = preview === undefined || filterProblem !== null || !store.editable;
    cancel.disabled = !typed;
    problem.textContent = filterProblem ??
      (typed ? "This is only on the screen until you apply it or run a step." : "");
    if (typed) return;
    const filter = store.view.setup.decisions.get("filter");
    [low.value, high.value] = [`${filter?.low ?? ""}`, `${filter?.high ?? ""}`];
    order.value = `${filter?.order ?? FILTER_SHAPE.order}`;
    zeroPhase.checked = filter?.passes === 2;
  });
  return { node, update };
}

export function selectionControls(store: Store): Part {
  const fields = { ccc: numberField(0.05), snr: numberField(0.1), coh: numberField(0.05) };
  const factors = ["ccc", "snr", "coh"] as const;
  for (const factor of factors) fields[factor].value = `${USUAL_MINIMA[factor]}`;
  const why = (index: number): string => {
    const [ccc, snr, coh] = factors.map((factor) => valueOf(fields[factor]) ?? -Infinity);
    const quality = store.view.quality(index);
    const reason = quality && shortfall(quality, { ccc, snr, coh });
    return reason ? describeReason(reason) : "";
  };
  const under = (): number[] => store.view.selected.filter(why);
  const deselected = (): number[] =>
    store.order.filter((i) => store.view.setup.deselection(store.view.traces[i]));
  const drop = button(
    "",
    "Deselect the traces under any minimum",
    () => setSelected(store, under(), false, why),
  );
  const restore = button(
    "Bring all back",
    "Select every trace",
    () => setSelected(store, deselected(), true),
  );
  const flipper = button(
    "",
    "Reverse the chosen trace (f)",
    () => flip(store, store.screen.chosen!),
  );

  const node = section(
    "Selection",
    ...factors.map((factor) => labelled(`Least ${factor.toUpperCase()}`, fields[factor])),
    element("div", { class: "aimbat-group" }, drop, restore),
    flipper,
  );
  const update = (): void => {
    const { chosen } = store.screen;
    const trace = chosen === null || chosen === STACK ? undefined : store.view.traces[chosen];
    const count = under().length;
    drop.textContent = `Deselect ${count}`;
    drop.disabled = !store.editable || count === 0;
    restore.disabled = !store.editable || deselected().length === 0;
    flipper.textContent = `Flip ${trace?.name ?? "a trace"}`;
    flipper.disabled = !store.editable || !trace;
  };
  node.addEventListener("input", update);
  return { node, update };
}

export function stepControls(store: Store): Part {
  const [start, end, lag] = [numberField("any"), numberField("any"), numberField("any", "auto")];
  for (const field of [start, end]) {
    field.addEventListener("change", () => {
      const window = [start.valueAsNumber, end.valueAsNumber] as const;
      if (SETTINGS.window.rule.accepts(window)) act(store, setting({ window }));
      else store.say("The window must end after it starts.", "error");
    });
  }
  lag.addEventListener("change", () => {
    const maxLag = valueOf(lag) ?? null;
    if (SETTINGS.maxLag.rule.accepts(maxLag)) act(store, setting({ maxLag }));
    else store.say("The largest lag must be positive.", "error");
  });
  const names = { nowe: "none", lnco: "correlation", lnre: "residual" };
  const weights = choice(
    WEIGHTINGS.map((key) => [key, names[key]]),
    (key) => act(store, setting({ weights: key as Weighting })),
  );
  const attenuation = element("input", { type: "checkbox" });
  attenuation.addEventListener("change", () => {
    const done = attenuation.checked
      ? "t* and amplitude are measured after MCCC. The Views tab shows them."
      : "t* and amplitude are not measured.";
    act(store, setting({ attenuation: attenuation.checked }), done);
  });
  const node = element(
    "div",
    {},
    section(
      "First alignment",
      labelled("Window start (s)", start),
      labelled("Window end (s)", end),
    ),
    section("All pairs", labelled("Largest lag (s)", lag), labelled("Weights", weights)),
    section("Attenuation", labelled("Measure t* and amplitude", attenuation)),
  );
  const update = memo(() => [store.state], () => {
    const { decisions } = store.view.setup;
    const values = [...decisions.get("window"), decisions.get("maxLag") ?? ""];
    [start, end, lag].forEach((field, i) =>
      field !== document.activeElement && (field.value = `${values[i]}`)
    );
    weights.value = decisions.get("weights");
    attenuation.checked = decisions.get("attenuation");
    attenuation.disabled = !store.editable;
  });
  return { node, update };
}
