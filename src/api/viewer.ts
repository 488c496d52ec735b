import { UsageError } from "../errors.ts";
import { inJupyter } from "../hosts/jupyter/comm.ts";
import { ViewerSession } from "../hosts/jupyter/viewer-session.ts";
import { showViewer } from "../hosts/jupyter/viewer.ts";
import { checkCall } from "./arguments.ts";
import { isImage, VelocityImage } from "./image.ts";

/**
 * Shows an image in a Jupyter notebook, with sliders for the depth and the smoothing. They change
 * only what is shown. Their setting is kept in `file` (`aimbat-viewer.json`), so the same image
 * opens as it was left. The promise resolves once the viewer is shown.
 *
 * @example
 * ```ts ignore
 * import { invert, openStudy, viewer } from "aimbat-ts";
 * import { exampleStudy } from "aimbat-ts/example/study";
 *
 * // In a cell:
 * const folder = await Deno.makeTempDir();
 * const events = exampleStudy(`${folder}/events`, { events: 5, stations: 12, rolling: false });
 * const study = await openStudy(events, { out: `${folder}/results` });
 * await study.measure({ auto: true });
 * await viewer(await invert(study));
 * ```
 */
export async function viewer(image: VelocityImage, options: { file?: string } = {}): Promise<void> {
  if (!isImage(image)) {
    throw new UsageError("viewer() needs an image.\nGet one with await invert(study).");
  }
  checkCall("viewer", [options]);
  if (!inJupyter()) {
    throw new UsageError(
      "viewer() needs a Jupyter notebook on Deno's kernel.\n" +
        'Start one with `aimbat lab`, or draw the image with plot(image, "slice").',
    );
  }
  const { file = "aimbat-viewer.json" } = options;
  await showViewer(
    new ViewerSession(VelocityImage.unwrap(image), file, VelocityImage.optionsOf(image)),
  );
}
