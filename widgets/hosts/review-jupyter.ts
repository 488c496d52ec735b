/** The review of a study as an anywidget. */
import { assemble, chunkName, type Manifest } from "../../src/picker/jupyter-wire.ts";
import { type Ask, type ReviewResponse, unpackAnswer } from "../../src/picker/review-protocol.ts";
import { mountReview } from "../review/review.ts";
import { findDataModel, GONE, kernelOf, type Model } from "./jupyter-kernel.ts";

const NO_WAY_UP = "This front end offers no way to the kernel. Use `aimbat review` instead.";
const DAMAGED = "The kernel's answer did not arrive whole. Run the cell again.";

/** How long an answer may trail the kernel's word that it was sent. */
const ANSWER_WITHIN_MS = 20_000;

const newId = (): string => Math.random().toString(36).slice(2);

/** A way to ask for each tab, which is here each output that shows the review. */
function connect(model: Model): (tab: string) => Ask {
  const waiting = new Map<string, PromiseWithResolvers<ReviewResponse>>();
  let isGone = false;
  const call = kernelOf(model, () => {
    isGone = true;
    for (const { reject } of waiting.values()) reject(new Error(GONE));
  });
  model.on("change:answer", () => {
    const asked = waiting.get(model.get<string>("receipt")!);
    if (!asked) return;
    const bytes = assemble(
      model.get<Manifest>("answer")!,
      (i) => model.get(chunkName("answer", i)),
    );
    if (bytes) asked.resolve(unpackAnswer(bytes));
    else asked.reject(new Error(DAMAGED));
  });
  return (tab) => (request) => {
    if (!call || isGone) return Promise.reject(new Error(call ? GONE : NO_WAY_UP));
    const [id, asked] = [newId(), Promise.withResolvers<ReviewResponse>()];
    waiting.set(id, asked);
    call({ id, tab, request }).then(
      () => setTimeout(() => asked.reject(new Error(DAMAGED)), ANSWER_WITHIN_MS),
      asked.reject,
    );
    return asked.promise.finally(() => waiting.delete(id));
  };
}

export default function widget() {
  let askAs: (tab: string) => Ask;
  return {
    async initialize({ model }: { model: Model }): Promise<void> {
      askAs = connect(await findDataModel(model));
    },

    render({ el }: { el: HTMLElement }): () => void {
      const removal = new AbortController();
      el.classList.add("aimbat-widget");
      mountReview(el, askAs(newId()), { signal: removal.signal });
      return () => removal.abort();
    },
  };
}
