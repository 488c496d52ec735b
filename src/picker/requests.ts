/** What a picker may ask of its host. It comes from a browser, so nothing is taken on trust. */
import * as v from "npm:valibot@1.6.0";
import { UsageError } from "../errors.ts";
import type { Change } from "../measurement/recipe/actions.ts";
import { STEPS } from "../measurement/recipe/settings.ts";
import { isRecord } from "../schema.ts";

export const PICKER_REQUEST = v.variant("type", [
  // Applies the changes as the person's, then computes the steps up to `through`.
  v.object({
    type: v.literal("act"),
    // The measurement checks each change, in words that the person can act on.
    changes: v.array(v.custom<Change>(isRecord)),
    through: v.optional(v.picklist(STEPS)),
  }),
  // Makes the automatic decisions anew, and computes all steps.
  v.object({ type: v.literal("auto") }),
  v.object({ type: v.picklist(["undo", "redo", "quit"]) }),
  // Stops the step under way, whose request then fails with `CANCELLED`.
  v.object({ type: v.literal("cancel") }),
  // With `force`, also over files that someone else has changed.
  v.object({ type: v.literal("save"), force: v.optional(v.boolean()) }),
]);

export type PickerRequest = v.InferOutput<typeof PICKER_REQUEST>;

/** A wrong request is a fault of the program, so the person is not told which part is wrong. */
export function parseRequest<T>(
  schema: v.GenericSchema<unknown, T>,
  request: unknown,
  sender: "picker" | "review",
): T {
  const result = v.safeParse(schema, request);
  if (result.success) return result.output;
  throw new UsageError(`the ${sender} sent a request that is not understood.`);
}
