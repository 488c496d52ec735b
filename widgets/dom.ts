type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

/** An element. Text is always a text node, never markup. A function under `onclick` is a listener. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false) {
      node.setAttribute(name, value === true ? "" : `${value}`);
    }
  }
  node.append(...children.filter((child): child is Node | string => Boolean(child)));
  return node;
}

export function button(label: string, title: string, onclick: () => void): HTMLButtonElement {
  return element("button", { type: "button", title, onclick }, label);
}

/** A control under or beside its label. */
export function labelled(label: string, control: HTMLElement): HTMLLabelElement {
  control.setAttribute("aria-label", label);
  return element("label", {}, element("span", {}, label), control);
}

export function choice(
  options: Record<string, string> | string[][],
  onchange: (value: string) => void,
): HTMLSelectElement {
  const entries = Array.isArray(options) ? options : Object.entries(options);
  const select = element(
    "select",
    {},
    ...entries.map(([value, text]) => element("option", { value }, text)),
  );
  select.addEventListener("change", () => onchange(select.value));
  return select;
}
