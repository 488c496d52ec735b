/** The picker as one file that needs no server and no network. */
import { AimbatError } from "../errors.ts";
import type { Measurement } from "../measurement/measurement.ts";
import { type Instructions, NO_INSTRUCTIONS } from "../opening/instructions.ts";
import { packOpening, type PageData, sampleBytes } from "../picker/opening.ts";
import type { PickerOptions } from "../picker/protocol.ts";
import { widgetBundle, workerBundle } from "./bundle.ts";
import { pickerDocument } from "./html.ts";

/** The samples are one text in the page, a third longer than this. Chromium's limit is 512 MiB. */
const MOST_MEBIBYTES = 256;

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
    const mebibytes = Math.ceil(sampleBytes(gather) / 2 ** 20);
    if (mebibytes > MOST_MEBIBYTES) {
      throw new AimbatError(
        `the records take ${mebibytes} MiB, and a page can hold ${MOST_MEBIBYTES} MiB.\n` +
          "Use ttpick, or write a page without an event and open the files in it.",
      );
    }
    const opening = packOpening({ gather, use, options }).toBase64();
    data.event = { opening, actions: decisions.all };
  }
  const title = `${measurement?.gather.quake.name ?? ""} AIMBAT`.trim();
  return pickerDocument({ title, script, data }).html;
}
