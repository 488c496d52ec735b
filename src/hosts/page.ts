/** The picker as one file that needs no server and no network. */
import { Buffer } from "node:buffer";
import type { Measurement } from "../measurement/measurement.ts";
import { type Instructions, NO_INSTRUCTIONS } from "../opening/instructions.ts";
import { packOpening, type PageData } from "../picker/opening.ts";
import type { PickerOptions } from "../picker/protocol.ts";
import { widgetBundle, workerBundle } from "./bundle.ts";
import { pickerDocument } from "./html.ts";

/** Without a measurement, the page waits for files. It opens those by `instructions`. */
export async function pickerPage(
  measurement: Measurement | undefined,
  options: PickerOptions,
  instructions: Instructions = NO_INSTRUCTIONS,
): Promise<string> {
  const [script, worker] = await Promise.all([widgetBundle("page"), workerBundle()]);
  const data: PageData = { options, instructions, worker };
  if (measurement) {
    const { gather, use, decisions } = measurement;
    const opening = Buffer.from(packOpening({ gather, use, options })).toString("base64");
    data.event = { opening, actions: decisions.all };
  }
  const title = `${measurement?.gather.quake.name ?? ""} AIMBAT`.trim();
  return pickerDocument({ title, script, data }).html;
}
