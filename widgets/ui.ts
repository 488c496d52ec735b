/** Preact and signals, and the plain controls that the picker, the page and the review share. */
import { type Signal, signal, useSignal } from "npm:@preact/signals@2.12.0";
import htm from "npm:htm@3.1.1";
import { type ComponentChildren, h } from "npm:preact@11.3.0";

export { effect, signal, untracked, useSignal } from "npm:@preact/signals@2.12.0";
export type { ReadonlySignal, Signal } from "npm:@preact/signals@2.12.0";
export { render } from "npm:preact@11.3.0";
export { useLayoutEffect, useMemo, useRef } from "npm:preact@11.3.0/hooks";

export type Html = ComponentChildren;

// The package declares its types as CommonJS would have them, a level too deep.
export const html: (texts: TemplateStringsArray, ...values: unknown[]) => Html =
  (htm as unknown as typeof htm.default).bind(h);

/** Keeps a field in a signal, so that a component that reads it is drawn again when it is set. */
export function reactive<This, T>(
  field: ClassAccessorDecoratorTarget<This, T>,
): ClassAccessorDecoratorResult<This, T> {
  const stored = (owner: This): Signal<T> => field.get.call(owner) as Signal<T>;
  return {
    init: (value) => signal(value) as T,
    get() {
      return stored(this).value;
    },
    set(value) {
      stored(this).value = value;
    },
  };
}

/** Any other property, such as `disabled` or `title`, goes to the element. */
export const Button = (props: { onClick(): void; children: Html }): Html =>
  html`<button type="button" ...${props} />`;

export const Group = ({ children }: { children: Html }): Html =>
  html`<div class="aimbat-group">${children}</div>`;

interface Control<T> {
  label: string;
  value: T;
  onChange(value: T): void;
}

const labelled = (label: string, control: Html): Html =>
  html`<label><span>${label}</span>${control}</label>`;

/** `options` are values and their words. With `bare`, the label is only for screen readers. */
export function Select(
  { label, options, onChange, bare, ...more }: Control<string> & {
    options: readonly (readonly string[])[];
    bare?: boolean;
  },
): Html {
  const changed = ({ target }: Event): void => onChange((target as HTMLSelectElement).value);
  const select = html`
    <select aria-label=${label} onChange=${changed} ...${more}>
      ${options.map(([value, words]) =>
        html`<option key=${value} value=${value}>${words}</option>`
      )}
    </select>
  `;
  return bare ? select : labelled(label, select);
}

export function Checkbox({ label, value, onChange, ...more }: Control<boolean>): Html {
  const changed = ({ target }: Event): void => onChange((target as HTMLInputElement).checked);
  return labelled(
    label,
    html`
      <input type="checkbox" aria-label=${label} checked=${value} onChange=${changed}
        ...${more} />
    `,
  );
}

interface TextProps extends Omit<Control<string>, "onChange"> {
  /** When the field is left, or Enter is typed. The field then shows `value` again. */
  onChange?(text: string): void;
  /** At each key. */
  onType?(text: string): void;
  onEnter?(): void;
}

/** Enter hands the keys back to the panel, so that the next ones are not typed into the field. */
export function TextField({ label, value, onChange, onType, onEnter, ...more }: TextProps): Html {
  const typed = useSignal<string | undefined>(undefined);
  const listeners = {
    onInput({ target }: Event): void {
      const text = (target as HTMLInputElement).value;
      if (onType) onType(text);
      else typed.value = text;
    },
    onChange({ target }: Event): void {
      typed.value = undefined;
      onChange?.((target as HTMLInputElement).value.trim());
    },
    onKeyDown({ key, target }: KeyboardEvent): void {
      if (key !== "Enter") return;
      const field = target as HTMLElement;
      field.blur();
      field.closest<HTMLElement>("[tabindex]")?.focus({ preventScroll: true });
      onEnter?.();
    },
  };
  return labelled(
    label,
    html`<input type="text" aria-label=${label} value=${
      typed.value ?? value
    } ...${listeners} ...${more} />`,
  );
}

/** A browser's own field for numbers reads "1,5" as 15 or as nothing, by its language. */
export const NumberField = (props: TextProps): Html =>
  html`<${TextField} inputmode="decimal" ...${props} />`;

/** Undefined for an empty field, and NaN for what is no number. A comma is a decimal point. */
export const parseNumber = (text: string): number | undefined =>
  text.trim() === "" ? undefined : Number(text.replace(",", ".").replace("−", "-"));

export function download(name: string, pieces: (Uint8Array | string)[]): void {
  const href = URL.createObjectURL(new Blob(pieces as BlobPart[]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
