import { join } from "node:path";
import type { Phase } from "../../earth/travel-time.ts";
import { AimbatError } from "../../errors.ts";
import { FAILURES, fetchInto, type FetchOptions } from "../../fetch/fetch.ts";
import type { Command } from "../flags/flags.ts";
import { note, print, say, warn } from "../messages.ts";

export const command: Command = {
  description: "Fetches events, responses and waveforms from data centres, for prepare.\n" +
    "It says first how much that is. Run again, it asks only for what is missing.",
  example: "aimbat fetch --network XA --start 1997-04-01 --end 1999-07-01 --min-magnitude 5.8 " +
    "--distance 30 95 --phase P S --out raw",
  flags: {
    phase: { takes: "NAME…", required: true, help: "the phases to fetch, such as P S" },
    out: { also: ["-o"], takes: "RAW", help: "the folder to fill" },
    network: { takes: "CODE…", help: "networks; in any code, ? and * are wildcards" },
    station: { takes: "CODE…", help: "stations (all)" },
    location: { takes: "CODE…", help: "locations; a blank one is '' (any)" },
    channel: { takes: "CODE…", help: "such as BHZ or 'HH?' (each station's best seismometer)" },
    region: { takes: "SOUTH NORTH WEST EAST", numeric: true, help: "where the stations are" },
    start: { takes: "DATE", help: "the earliest origin time, in UTC" },
    end: { takes: "DATE", help: "the latest; a date alone is the start of that day" },
    "min-magnitude": { takes: "M", numeric: true, help: "the least magnitude" },
    "max-magnitude": { takes: "M", numeric: true, help: "the greatest magnitude" },
    depth: { takes: "MIN MAX", numeric: true, help: "the events' depth in km" },
    distance: { takes: "MIN MAX", numeric: true, help: "degrees from the middle of the array" },
    "event-id": { takes: "ID…", help: "events by the event centre's ids" },
    events: { takes: "FILE", help: "events from a QuakeML file" },
    before: { takes: "S", numeric: true, help: "seconds to prepare before each phase (120)" },
    after: { takes: "S", numeric: true, help: "seconds to prepare after it (120)" },
    centre: {
      also: ["--center"],
      takes: "NAME…",
      help: "names or URLs of data centres, the preferred one first (EARTHSCOPE)",
    },
    "event-centre": {
      also: ["--event-center"],
      takes: "NAME",
      help: "the name or URL of the centre with the catalogue (USGS)",
    },
    credentials: {
      takes: "FILE",
      help: "lines of CENTRE USER PASSWORD or CENTRE JWT, or an EIDA token",
    },
    "dry-run": { help: "say how much it is, and write nothing" },
    "ask-again": { help: "ask anew for the lists, and for what there were no data for" },
  },
  async run(args) {
    const [out, dryRun] = [args.text("out"), args.on("dry-run")];
    const options: FetchOptions = {
      phase: args.texts("phase") as Phase[],
      out,
      network: args.texts("network"),
      station: args.texts("station"),
      location: args.texts("location")?.map((code) => code || "--"),
      channel: args.texts("channel"),
      region: args.numbers("region") as FetchOptions["region"],
      start: args.text("start"),
      end: args.text("end"),
      minMagnitude: args.number("min-magnitude"),
      maxMagnitude: args.number("max-magnitude"),
      depth: args.pair("depth"),
      distance: args.pair("distance"),
      eventId: args.texts("event-id"),
      events: args.text("events"),
      before: args.number("before"),
      after: args.number("after"),
      centre: args.texts("centre"),
      eventCentre: args.text("event-centre"),
      credentials: args.text("credentials"),
      dryRun,
      askAgain: args.on("ask-again"),
    };
    const listener = { progress: say, plan: dryRun ? print : note, note, warn };
    const { failures } = await fetchInto(options, listener);
    if (failures.length === 0) return;
    throw new AimbatError(
      dryRun
        ? "a list could not be had, so the estimate lacks its part."
        : `not all could be fetched: see ${join(out!, FAILURES)}.\n` +
          "Run the same command again to try those parts once more.",
    );
  },
};
