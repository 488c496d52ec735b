/** The review of a study as an anywidget. */
import { unpackAnswer } from "../../src/picker/review-protocol.ts";
import { mountReview } from "../review/review.ts";
import { defineWidget, Kernel, newId } from "./jupyter-kernel.ts";

export default defineWidget((model) => {
  const kernel = new Kernel(model);
  if (kernel.loss) kernel.loss += " Use `aimbat review` instead.";
  return (output, signal) => {
    const tab = newId();
    mountReview(output, (request) => kernel.ask({ tab, request }).then(unpackAnswer), { signal });
  };
});
