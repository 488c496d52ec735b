/** What a saved notebook shows of a review: the head of its list, and its most doubtful event. */
import { openToRead } from "../../batch/folder.ts";
import { ifPossible } from "../../errors.ts";
import { escapeHtml } from "../../figures/tables.ts";
import { lastResult } from "../../measurement/steps/results.ts";
import { View } from "../../measurement/view.ts";
import { widened } from "../../picker/excerpts.ts";
import { ARCHIVE, inBand } from "../../study/names.ts";
import { type EventRow, listEvents } from "../../study/record.ts";
import { gradeOf } from "../../study/summary.ts";
import { display, inTurn } from "./comm.ts";
import { PER_PAGE } from "./still.ts";

const MOST_LISTED = 5;

const STILL = ".jp-OutputArea:has(.aimbat-widget) .jp-OutputArea-child:has(.aimbat-review-still)";
/** A live review makes the list and the picture after it needless. */
const HIDE_STILL = `<style>${STILL}, ${STILL} + * { display: none; }</style>`;

const describe = (row: EventRow): string =>
  [row.name, row.band, gradeOf(row), row.kept !== null && `${row.kept} of ${row.traces} kept`]
    .filter(Boolean).join(", ");

/** Two outputs, or none if no event was measured. */
export async function showReviewStill(out: string): Promise<void> {
  const folder = openToRead(out);
  const rows = listEvents(folder.events());
  const first = rows.find(({ kept }) => kept !== null);
  const measurement = first &&
    ifPossible(() => folder.archive(first.name, inBand(first.band ?? "", ARCHIVE)));
  if (!measurement) return;
  const { stillPng } = await import("../../picker/still.ts");
  const view = new View(measurement.setup, measurement.results());
  const window = lastResult(view.results)?.window;
  const png = await stillPng(view, { perPage: PER_PAGE, range: window && widened(window, 1) });

  const lines = rows.slice(0, MOST_LISTED).map(describe);
  const title = `A picture of the review on ${first.name}`;
  const items = lines.map((line) => `<li>${escapeHtml(line)}</li>`).join("");
  const list = `<div class="aimbat-review-still">The most doubtful of ${rows.length} in the list:` +
    `<ol>${items}</ol>${escapeHtml(title)}:</div>`;
  await inTurn(async () => {
    await display({ "text/plain": lines.join("\n"), "text/html": HIDE_STILL + list });
    await display({ "text/plain": title, "image/png": png.toBase64() });
  });
}
