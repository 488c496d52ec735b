/** The browser's end of `aimbat ttpick`, `sacppk` and `sacplot`. The session is in the command. */
import { messageOf } from "../../src/errors.ts";
import { unpackExcerpts } from "../../src/picker/excerpts.ts";
import { unpackOpening } from "../../src/picker/opening.ts";
import type { Host, PickerReply, PickerState, Progress } from "../../src/picker/protocol.ts";
import { mountPicker } from "../picker.ts";
import { html, render } from "../ui.ts";
import { ask, ENDED, query } from "./loopback.ts";

const contentOf = (state: PickerState): string => JSON.stringify({ ...state, revision: 0 });

function serverHost(state: PickerState): Host {
  let listener: ((state: PickerState) => void) | undefined;
  let watcher: ((progress: Progress) => void) | undefined;
  const keep = (next: PickerState): PickerState =>
    state = next.revision > state.revision ? next : state;
  const changes = new WebSocket(`ws://${location.host}/changes${query}`);
  let isFirst = true;
  changes.onmessage = ({ data }) => {
    const news: PickerState | { progress: Progress } = JSON.parse(data);
    if ("progress" in news) watcher?.(news.progress);
    // The first news mostly repeats the state that was just drawn.
    else if (!isFirst || contentOf(news) !== contentOf(state)) listener?.(keep(news));
    isFirst = false;
  };
  changes.onclose = () => listener?.({ ...state, revision: Infinity, readOnly: ENDED });
  return {
    state,
    async send(request, onProgress) {
      watcher = onProgress ?? watcher;
      const response = await ask("/request", request);
      const reply: PickerReply = await response.json();
      keep(reply.state);
      return reply;
    },
    subscribe: (given) => void (listener = given),
    async excerpts(wanted) {
      const response = await ask("/excerpts", wanted);
      return unpackExcerpts(new Uint8Array(await response.arrayBuffer()));
    },
  };
}

try {
  const [opening, state] = await Promise.all([
    ask("/opening").then((response) => response.arrayBuffer()),
    ask("/state").then((response) => response.json()),
  ]);
  mountPicker(document.body, unpackOpening(new Uint8Array(opening)), serverHost(state));
} catch (error) {
  const box = document.body.appendChild(document.createElement("div"));
  render(html`<p role="alert">${messageOf(error)}</p>`, box);
}
