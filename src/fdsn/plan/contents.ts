/** Which lines of a bulk request an answer has something for. */
import { AimbatError } from "../../errors.ts";
import { type DataRecord, readRecord } from "../../formats/miniseed/record.ts";
import type { Span } from "./question.ts";
import type { BulkService } from "./requests.ts";
import { readChannels } from "./stations.ts";
import { overlap, type Window } from "./windows.ts";

/** Bytes: the step by which the next record is looked for after a damaged one. */
const SHORTEST_RECORD = 64;

function* recordsIn(bytes: Uint8Array): Generator<Span & { id: string }> {
  for (let at = 0; at < bytes.length;) {
    let record: DataRecord | undefined;
    try {
      record = readRecord(bytes.subarray(at));
    } catch (error) {
      if (!(error instanceof AimbatError)) throw error;
    }
    at += record?.length ?? SHORTEST_RECORD;
    if (!record) continue;
    const { codes: { network, station, location, channel }, start, sampleRate, payload } = record;
    const id = [network, station, location.replace("--", ""), channel].join(".");
    yield { id, start, end: start + 1000 * payload.count / sampleRate };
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
    : recordsIn(bytes);
  const plain = (id: string): string => id.replaceAll(" ", "");
  const sent = Map.groupBy<string, Span & { id: string }>(parts, ({ id }) => plain(id));
  return request.flatMap((window, place) =>
    sent.get(plain(window.channel.id))?.some((part) => overlap(part, window)) ? [] : [place]
  );
}
