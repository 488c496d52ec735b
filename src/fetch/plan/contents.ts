/** Which lines of a bulk request an answer has something for. */
import { spanOf } from "../../formats/miniseed/record-index.ts";
import { recordsIn } from "../../formats/miniseed/walk.ts";
import { plainLocation } from "../../formats/xml/station-xml.ts";
import type { Span } from "./question.ts";
import type { BulkService } from "./requests.ts";
import { readChannels } from "./stations.ts";
import { overlap, type Window } from "./windows.ts";

function* spansIn(bytes: Uint8Array): Generator<Span & { id: string }> {
  const read = (at: number, length: number): Uint8Array => bytes.subarray(at, at + length);
  for (const entry of recordsIn(read, { from: 0, to: bytes.length })) {
    if (!("record" in entry)) continue;
    const { network, station, location, channel } = entry.record.codes;
    const id = [network, station, plainLocation(location), channel].join(".");
    yield { id, ...spanOf(entry.record) };
  }
}

/** The places in `request` of the lines that `bytes` has nothing for. */
export function emptyLines(
  request: readonly Window[],
  bytes: Uint8Array,
  service: BulkService,
): number[] {
  const parts = service === "station"
    ? readChannels(new TextDecoder().decode(bytes), "", () => {})
    : spansIn(bytes);
  const plain = (id: string): string => id.replaceAll(" ", "");
  const sent = Map.groupBy<string, Span & { id: string }>(parts, ({ id }) => plain(id));
  return request.flatMap((window, place) =>
    sent.get(plain(window.channel.id))?.some((part) => overlap(part, window)) ? [] : [place]
  );
}
