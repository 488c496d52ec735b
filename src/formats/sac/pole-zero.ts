/** SAC's pole-zero files, as rdseed, EarthScope and ObsPy write them. One may hold many channels. */
import { AimbatError } from "../../errors.ts";
import type { Codes } from "../../gather/trace.ts";
import { badLine, decimal, quoted, splitLines } from "../typed-text.ts";
import { type Complex, plainLocation } from "../xml/station-xml.ts";
import { parseTime } from "../xml/xml.ts";

/** Counts are `constant` times the zeros' factors over the poles', in radians a second. */
interface Roots {
  zeros: Complex[];
  poles: Complex[];
  constant: number;
}

export interface PoleZeroEntry extends Codes, Roots {
  /** As written. SAC's own rule is displacement in metres. */
  inputUnits: string;
  /** UTC ms. Undefined is open. */
  start?: number;
  end?: number;
  latitude?: number;
  longitude?: number;
  elevationM?: number;
  azimuthDeg?: number;
  dipDeg?: number;
  sensor?: string;
}

/** One channel's lines. A comment's key is its letters before any header's name in brackets. */
interface Block extends Partial<Roots> {
  line: number;
  comments: Map<string, string>;
}

/** SAC itself takes 30. */
const MOST_ROOTS = 100;

/** How rdseed, EarthScope and most scripts name a file. */
const NAMES = [
  /^SAC_PZs_(?<network>[^_]*)_(?<station>[^_]+)_(?<channel>[^_.]+)(_(?<location>__|[^_.]*)(_(?<start>[\d.]+)_(?<end>[\d.]+))?)?/i,
  /^((SAC_?)?PZs?[._])?(?<network>\w{0,2})\.(?<station>\w+)\.(?<location>[\w-]{0,2})\.(?<channel>\w{3})(\.|$)/i,
];

export const looksLikePoleZeros = (text: string): boolean =>
  /^[ \t]*(ZEROS|POLES)[ \t]+\d+[ \t]*$/im.test(text);

/** `name` is the file's, which tells the channel where the comments do not. Errors name no file. */
export function readPoleZeros(text: string, name: string): PoleZeroEntry[] {
  const named = NAMES.map((pattern) => pattern.exec(name)?.groups).find(Boolean) ?? {};
  return blocksIn(splitLines(text)).map(({ line, comments, zeros = [], poles = [], constant }) => {
    if (!constant) {
      throw badLine(line, "the response that starts here has no CONSTANT, or one of 0.");
    }
    // Zeros that are not listed lie at the origin. SAC says so of poles too, but no sensor has those.
    if (poles.some(({ re, im }) => !re && !im)) {
      throw badLine(line, "the response that starts here lists too few poles.");
    }
    const [station, channel] = ["station", "channel"].map((key) => comments.get(key) || named[key]);
    if (!station || !channel) {
      throw new AimbatError(
        "neither its comments nor its name say which channel it is of.\n" +
          "Name it SAC_PZs_NET_STA_CHA_LOC or SACPZ.NET.STA.LOC.CHA.",
      );
    }
    const number = (key: string): number | undefined => decimal(comments.get(key)?.split(" ")[0]);
    const time = (key: string): number | undefined => timeIn(comments.get(key) ?? named[key], key);
    const location = comments.get("location") ?? named.location ?? "";
    return {
      network: comments.get("network") ?? named.network ?? "",
      station,
      location: plainLocation(location.replace(/^(__|\?\?)$/, "")),
      channel,
      start: time("start"),
      end: time("end"),
      latitude: number("latitude"),
      longitude: number("longitude"),
      elevationM: number("elevation"),
      azimuthDeg: number("azimuth"),
      // A bare DIP is SEED's in some files and SAC's incidence in others. Only 180 leaves no doubt.
      dipDeg: number("dipseed") ?? (number("dip") === 180 ? 90 : undefined),
      sensor: comments.get("insttype") || undefined,
      inputUnits: comments.get("inputunit") || "M",
      zeros,
      poles,
      constant,
    };
  });
}

function blocksIn(lines: string[]): Block[] {
  const blocks: Block[] = [];
  let comments = new Map<string, string>();
  let unlisted: Complex[] = [];
  for (const [i, line] of lines.entries()) {
    const [word, ...rest] = line.toLowerCase().split(/\s+/);
    const [first, second] = [decimal(word), decimal(rest[0])];
    if (/^([*#]|$)/.test(line)) {
      const [, key, value] = /^[*#]([^:]*):(.*)$/.exec(line) ?? [];
      if (key) comments.set(key.toLowerCase().replace(/\((?!seed).*|[^a-z]/g, ""), value.trim());
    } else if (
      (word === "zeros" || word === "poles" || word === "constant") && second !== undefined
    ) {
      if (blocks.length === 0 || word in blocks.at(-1)!) blocks.push({ line: i + 1, comments });
      comments = new Map();
      if (word === "constant") [blocks.at(-1)!.constant, unlisted] = [second, []];
      else if (second > MOST_ROOTS) throw badLine(i + 1, `no sensor has ${second} ${word}.`);
      else {
        unlisted = Array.from({ length: second }, () => ({ re: 0, im: 0 }));
        blocks.at(-1)![word] = [...unlisted];
      }
    } else if (first !== undefined && second !== undefined && unlisted.length > 0) {
      Object.assign(unlisted.shift()!, { re: first, im: second });
    } else {
      throw badLine(i + 1, `${quoted(line)} is none of the zeros or poles that were announced.`);
    }
  }
  return blocks;
}

/** In ISO's form, or with the day of the year, as in 2018.001.00.00.00.0000. */
function timeIn(text: string | undefined, name: string): number | undefined {
  if (!text || !/\d/.test(text)) return undefined;
  if (!/^\d{4}[.,]\d{3}\b/.test(text)) return parseTime(text, name);
  const [year, day, hour = 0, minute = 0, second = 0] = text.split(/\D/).map(Number);
  return Date.UTC(year, 0, day, hour, minute, second);
}
