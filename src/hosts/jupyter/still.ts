/** The picture that a saved notebook shows where there is no kernel. */
import { messageOf } from "../../errors.ts";
import { View } from "../../measurement/view.ts";
import { freshResults } from "../../picker/jobs.ts";
import { FEWEST_FOR_WORKER, type PickerSession } from "../../picker/session.ts";

/** Few traces keep the notebook small, and the kernel free for the next click. */
export const PER_PAGE = [12, 3] as const;

/** An output's data. Stale steps are run on a fork, so the picker still shows them as stale. */
export async function drawStill(session: PickerSession): Promise<Record<string, string>> {
  const { measurement, options } = session;
  const title = `A picture of the picker on ${measurement.gather.quake.name}`;
  try {
    const { stillPng } = await import("../../picker/still.ts");
    const twin = measurement.fork();
    // A large event's stale steps would hold up the kernel, with no way to cancel them.
    const isLarge = twin.gather.traces.length >= FEWEST_FOR_WORKER;
    const results = isLarge ? freshResults(twin) : twin.results();
    const png = await stillPng(new View(twin.setup, results), {
      ...options,
      perPage: PER_PAGE,
    });
    return { "text/plain": title, "image/png": png.toBase64() };
  } catch (error) {
    return { "text/plain": `${title}\nThere is no picture: ${messageOf(error)}` };
  }
}
