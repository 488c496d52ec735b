/** The browser's end of `aimbat review`. */
import { unpackAnswer } from "../../src/picker/review-protocol.ts";
import { mountReview } from "../review/review.ts";
import { ask } from "./loopback.ts";

Object.assign(document.body.style, { padding: 0, maxWidth: "none" });
mountReview(document.body, async (request) => {
  const response = await ask("/request", request);
  return unpackAnswer(new Uint8Array(await response.arrayBuffer()));
}, { alone: true });
