import { definedIn } from "../defined.ts";
import { UsageError } from "../errors.ts";
import { isRecord } from "../measurement/recipe/settings.ts";

/**
 * The options that are given. A notebook checks no types, and a misspelt option that was passed
 * over in silence would give a wrong time that looks right.
 */
export function checkOptions<T extends object>(
  call: string,
  options: T,
  names: readonly string[],
): T {
  const takes = `It takes { ${names.join(", ")} }.`;
  if (!isRecord(options)) throw new UsageError(`${call} needs an object of options.\n${takes}`);
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new UsageError(`${call} has no option "${unknown}".\n${takes}`);
  return definedIn(options);
}
