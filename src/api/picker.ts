import { withoutUndefined } from "../defined.ts";
import { UsageError } from "../errors.ts";
import { inJupyter } from "../hosts/jupyter/comm.ts";
import { showPicker } from "../hosts/jupyter/picker.ts";
import { NotebookSession } from "../hosts/jupyter/session.ts";
import { isSameFile } from "../io/disk.ts";
import { checkCall } from "./arguments.ts";
import type { NotebookPickerOptions } from "./calls.ts";
import { SeismicEvent, unwrapMeasurement } from "./event.ts";
import { warn } from "./warn.ts";

/**
 * Shows the picker in a Jupyter notebook. Clicks change `event`, and a cell that changes `event`
 * updates the picker. The promise resolves once the picker is shown; it does not wait for clicks.
 *
 * @example
 * ```ts ignore
 * import assert from "node:assert/strict";
 * import { open, picker } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * // In a cell:
 * const event = await open(syntheticEvent({ stations: 12 }).traces);
 * await picker(event, { recipe: "clicks.json" });
 * assert.notEqual(event.arrivals()[0].t1, null);
 * ```
 */
export async function picker(
  event: SeismicEvent,
  options: NotebookPickerOptions = {},
): Promise<void> {
  checkPickerOptions(event, options);
  if (!inJupyter()) {
    throw new UsageError(
      "picker() needs a Jupyter notebook on Deno's kernel.\n" +
        "Start one with `aimbat lab`, or pick in the browser with `aimbat ttpick`.",
    );
  }
  await showPicker(() => notebookSession(event, options));
}

/** All of `picker` but the screen. */
export function notebookSession(
  event: SeismicEvent,
  options: NotebookPickerOptions = {},
): NotebookSession {
  const { recipe, save = defaultSave(event), ...shown } = checkPickerOptions(event, options);
  return new NotebookSession(unwrapMeasurement(event), shown, { recipe, save }, warn);
}

function checkPickerOptions(
  event: SeismicEvent,
  options: NotebookPickerOptions,
): NotebookPickerOptions {
  unwrapMeasurement(event);
  checkCall("picker", [options]);
  const given = withoutUndefined(options);
  for (const [name, ending] of [["recipe", ".json"], ["save", ".aimbat"]] as const) {
    const path = given[name];
    if (path !== undefined && !path.toLowerCase().endsWith(ending)) {
      throw new UsageError(`the picker's ${name} is "${path}".\nName a file ending in ${ending}.`);
    }
  }
  if (given.save !== undefined && isInput(event, given.save)) {
    throw new UsageError(`${given.save} is this event's input.\nSave to another file.`);
  }
  return given;
}

function isInput(event: SeismicEvent, path: string): boolean {
  const input = SeismicEvent.unwrap(event).archive;
  return input !== undefined && isSameFile(input, path);
}

function defaultSave(event: SeismicEvent): string {
  // The name may be a header's text, which must not choose the folder.
  const name = unwrapMeasurement(event).gather.quake.name.replace(/[^\w.-]+/g, "_");
  return isInput(event, `${name}.aimbat`) ? `${name}.picked.aimbat` : `${name}.aimbat`;
}
