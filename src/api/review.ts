import { basename } from "node:path";
import { UsageError } from "../errors.ts";
import { inJupyter } from "../hosts/jupyter/comm.ts";
import { showReviewStill } from "../hosts/jupyter/review-still.ts";
import { showReview } from "../hosts/jupyter/review.ts";
import { ReviewSession } from "../hosts/review/session.ts";
import { isStudy, Study } from "./study.ts";
import { warn } from "./warn.ts";

/**
 * Shows a measured study in a Jupyter notebook, the most doubtful event first. Each verdict and
 * correction is stored as it is made, and the study's tables follow. The promise resolves once the
 * review is shown; it does not wait for clicks.
 *
 * @example
 * ```ts ignore
 * import { openStudy, review, writeSac } from "aimbat-ts";
 * import { syntheticEvent } from "aimbat-ts/example";
 *
 * // In a cell:
 * const folder = await Deno.makeTempDir();
 * for (const trace of syntheticEvent({ stations: 12 }).traces) {
 *   await writeSac(trace, `${folder}/events/first/${trace.file}`);
 * }
 * const study = await openStudy(`${folder}/events`, { out: `${folder}/results` });
 * await study.measure({ auto: true });
 * await review(study);
 * ```
 */
export async function review(study: Study): Promise<void> {
  if (!isStudy(study)) {
    throw new UsageError('review() needs a study.\nGet one with await openStudy("results").');
  }
  if (!inJupyter()) {
    throw new UsageError(
      "review() needs a Jupyter notebook on Deno's kernel.\n" +
        "Start one with `aimbat lab`, or review in the browser with `aimbat review`.",
    );
  }
  const folder = Study.startReview(study);
  await showReview(new ReviewSession(folder, warn), `The review of ${basename(folder)}`);
  await showReviewStill(folder);
}
