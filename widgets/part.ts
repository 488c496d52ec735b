/** A piece of the picker. `update` makes it show the store, and is called after every change. */
export interface Part {
  node: HTMLElement;
  update(): void;
}

/** `compute`, run again only when one of `inputs` is no longer the same. */
export function memo<T>(inputs: () => unknown[], compute: () => T): () => T {
  let last: { inputs: unknown[]; value: T } | undefined;
  return () => {
    const now = inputs();
    if (!last || now.some((input, i) => input !== last!.inputs[i])) {
      last = { inputs: now, value: compute() };
    }
    return last.value;
  };
}
