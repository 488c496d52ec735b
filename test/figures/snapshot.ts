import assert from "node:assert/strict";

/** Compares a figure, less its font, with its kept SVG. UPDATE_SNAPSHOTS=1 keeps this one. */
export async function matchesSnapshot(name, figure) {
  const kept = new URL(`snapshots/${name}.svg`, import.meta.url);
  const svg = (await figure.svg()).replace(/<style>.*?<\/style>/s, "");
  if (Deno.env.get("UPDATE_SNAPSHOTS")) Deno.writeTextFileSync(kept, svg);
  assert.ok(svg === Deno.readTextFileSync(kept), `${name} differs from its snapshot`);
}
