import { isRecord } from "../schema.ts";

/** A value as TypeScript, for a person to paste. Text goes through JSON, so it stays text. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  // A null option is left out, except the offset, which `pickOnset` requires.
  const fields = Object.entries(value)
    .filter(([name, item]) => item !== undefined && (item !== null || name === "offset"))
    .map(([name, item]) => `${/^[a-z]\w*$/i.test(name) ? name : literal(name)}: ${literal(item)}`);
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}
