/** The first few of a list, for a message. */
export function abridged(names: readonly string[], most = 5): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** Each cause once, with the first few of the names that share it. */
export function namesByCause<Cause>(
  entries: readonly { name: string; cause: Cause }[],
  most?: number,
): [names: string, cause: Cause][] {
  return [...Map.groupBy(entries, ({ cause }) => JSON.stringify(cause)).values()]
    .map((alike) => [abridged(alike.map(({ name }) => name), most), alike[0].cause]);
}
