/** The keys of `ttdefaults.conf`: the manual's Table 1, and those that AIMBAT 1.0.7 adds. */
import { WEIGHTINGS } from "../../align/mccc.ts";
import { PICKS } from "../../measurement/recipe/settings.ts";
import { decimal } from "../../formats/typed-text.ts";

interface Kind<T> {
  /** What to tell a user who wrote something else. */
  wanted: string;
  read(text: string): T | undefined;
}

interface Key<T> extends Kind<T> {
  /** Absent where the key has no effect, or where the figures' own look stands in. */
  usual?: string;
  ignored?: boolean;
}

const key = <T>(kind: Kind<T>, usual?: string): Key<T> => ({ ...kind, usual });

const number = (wanted: string, accepts: (value: number) => boolean): Kind<number> => ({
  wanted,
  read(text) {
    const value = decimal(text);
    return value !== undefined && accepts(value) ? value : undefined;
  },
});
const between = (least: number, most: number): Kind<number> =>
  number(`a number from ${least} to ${most}`, (v) => v >= least && v <= most);
const integer = (least: number, most: number): Kind<number> =>
  number(
    `a whole number from ${least} to ${most}`,
    (v) => Number.isInteger(v) && v >= least && v <= most,
  );
const among = <T>(
  meanings: Record<string, T>,
  wanted = `one of ${Object.keys(meanings).join(", ")}`,
): Kind<T> => ({
  wanted,
  read: (text) => new Map(Object.entries(meanings)).get(text.toLowerCase()),
});
const oneOf = <const T extends string>(words: readonly T[], wanted?: string): Kind<T> =>
  among(Object.fromEntries(words.map((word) => [word, word])), wanted);

function list<T>(kind: Kind<T>, count?: number): Kind<T[]> {
  return {
    wanted: `${count ?? "one or more"} values, each ${kind.wanted}`,
    read(text) {
      // A comma between digits may be a decimal comma, so it splits nothing.
      const values = text.split(/\s*,\s+|,(?!\d)|\s+/).map(kind.read);
      const fits = values.length === (count ?? values.length) && !values.includes(undefined);
      return fits ? values as T[] : undefined;
    },
  };
}

const CSS_NAMES = `
aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet
brown burlywood cadetblue chartreuse chocolate coral cornflowerblue cornsilk crimson cyan
darkblue darkcyan darkgoldenrod darkgray darkgreen darkgrey darkkhaki darkmagenta darkolivegreen
darkorange darkorchid darkred darksalmon darkseagreen darkslateblue darkslategray darkslategrey
darkturquoise darkviolet deeppink deepskyblue dimgray dimgrey dodgerblue firebrick floralwhite
forestgreen fuchsia gainsboro ghostwhite gold goldenrod gray green greenyellow grey honeydew
hotpink indianred indigo ivory khaki lavender lavenderblush lawngreen lemonchiffon lightblue
lightcoral lightcyan lightgoldenrodyellow lightgray lightgreen lightgrey lightpink lightsalmon
lightseagreen lightskyblue lightslategray lightslategrey lightsteelblue lightyellow lime
limegreen linen magenta maroon mediumaquamarine mediumblue mediumorchid mediumpurple
mediumseagreen mediumslateblue mediumspringgreen mediumturquoise mediumvioletred midnightblue
mintcream mistyrose moccasin navajowhite navy oldlace olive olivedrab orange orangered orchid
palegoldenrod palegreen paleturquoise palevioletred papayawhip peachpuff peru pink plum
powderblue purple rebeccapurple red rosybrown royalblue saddlebrown salmon sandybrown seagreen
seashell sienna silver skyblue slateblue slategray slategrey snow springgreen steelblue tan teal
thistle tomato turquoise violet wheat white whitesmoke yellow yellowgreen`.trim().split(/\s/);

const LETTERS = new Map(Object.entries({
  b: "#0000ff",
  g: "#008000",
  r: "#ff0000",
  c: "#00bfbf",
  m: "#bf00bf",
  y: "#bfbf00",
  k: "#000000",
  w: "#ffffff",
}));

/** Matplotlib's ways to name a colour, as CSS colours. */
function parseColor(text: string): string | undefined {
  if (/^#([\da-f]{3}|[\da-f]{6})$/.test(text) || CSS_NAMES.includes(text)) return text;
  const gray = decimal(text);
  if (gray === undefined || gray < 0 || gray > 1) return LETTERS.get(text);
  return "#" + Math.round(255 * gray).toString(16).padStart(2, "0").repeat(3);
}

const TIME = oneOf(PICKS, "a header from t0 to t9");
const USER = oneOf(PICKS.map((pick) => pick.replace("t", "user")), "a header from user0 to user9");
const TEXT = oneOf(["kuser0", "kuser1", "kuser2"]);
const FILE: Kind<string> = { wanted: "a file's name", read: (text) => text || undefined };
const SWITCH = among({ 0: false, 1: true, false: false, true: true });
const HERTZ = number("a positive frequency in Hz", (v) => v > 0);
const RATE = key(
  number("samples per second, or -1 for the traces' own", (v) => v < 0 || v >= 1e-3),
  "-1",
);
const COLOR: Kind<string> = {
  wanted: "a colour: a name, one of the letters bgrcmykw, #rrggbb, or a gray from 0 to 1",
  read: (text) => parseColor(text.toLowerCase()),
};
const COLORS: Kind<string[]> = {
  wanted: "letters of bgrcmykw, or names of colours",
  read: (text) => list(COLOR).read(/^[bgrcmykw]+$/i.test(text) ? [...text].join(" ") : text),
};
/** In pixels. The manual's type sets "--" as an en dash. */
const DASH = among(
  { "-": [], "--": [5, 2], "–": [5, 2], ":": [2, 2], "-.": [7, 2, 2, 2] },
  "one of - -- : -.",
);
const FACTORS = list(oneOf(["ccc", "snr", "coh"]), 3);
const IGNORED: Key<string> = { wanted: "anything", read: (text) => text, ignored: true };

export const KEYS = {
  "sacplot.colorwave": key(COLOR),
  "sacplot.colorwavedel": key(COLOR),
  "sacplot.colortwfill": key(COLOR),
  "sacplot.colortwsele": key(COLOR),
  "sacplot.alphawave": key(between(0, 1)),
  "sacplot.alphatwfill": key(between(0, 1)),
  "sacplot.alphatwsele": key(between(0, 1)),
  "sacplot.npick": key(integer(0, 10)),
  "sacplot.pickcolors": key(COLORS),
  "sacplot.pickstyles": key(list<number[]>(DASH)),
  "sacplot.figsize": key(list(between(2, 40), 2)),
  "sacplot.rectseis": IGNORED,
  "sacplot.minspan": key(integer(0, 1e6)),
  "sacplot.srate": RATE,
  "sachdrs.twhdrs": key(list(USER, 2), "user8 user9"),
  "sachdrs.ichdrs": key(list(TIME, 3), "t0 t1 t2"),
  "sachdrs.mchdrs": key(list(TIME, 2), "t2 t3"),
  "sachdrs.hdrsel": key(TEXT, "kuser0"),
  "sachdrs.qfactors": key({
    wanted: "ccc, snr and coh, in the order of qheaders and qweights",
    read: (text) => new Set(FACTORS.read(text)).size === 3 ? FACTORS.read(text) : undefined,
  }, "ccc snr coh"),
  "sachdrs.qheaders": key(list(USER, 3), "user0 user1 user2"),
  "sachdrs.qweights": key(list(number("0 or more", (v) => v >= 0), 3), "1 1 1"),
  "iccs.srate": RATE,
  "iccs.xcorr_modu": IGNORED,
  "iccs.xcorr_func": IGNORED,
  "iccs.shift": IGNORED,
  "iccs.maxiter": key(integer(1, 1000), "10"),
  "iccs.convepsi": key(number("a number, 0 or more", (v) => v >= 0), "0.001"),
  "iccs.convtype": key(oneOf(["coef", "resi"]), "coef"),
  "iccs.stackwgt": key(
    among<"coef" | "equal">({ coef: "coef", equal: "equal", none: "equal" }),
    "coef",
  ),
  "iccs.fstack": key(FILE, "fstack.sac"),
  "mccc.srate": RATE,
  "mccc.ofilename": key(FILE, "mc"),
  "mccc.xcorr_modu": IGNORED,
  "mccc.xcorr_func": IGNORED,
  "mccc.shift": key(integer(1, 1e6), "10"),
  "mccc.extraweight": IGNORED,
  "mccc.lsqr": key(oneOf(WEIGHTINGS), "nowe"),
  "mccc.rcfile": key(FILE, ".mcccrc"),
  "mccc.evlist": key(FILE, "event.list"),
  "signal.tapertype": key(oneOf(["hanning", "hamming", "cosine"]), "hanning"),
  "signal.taperwidth": key(between(0, 0.9), "0.1"),
  "signal.fhdrband": key(TEXT, "kuser1"),
  "signal.fhdrapply": key(USER, "user3"),
  "signal.fhdrrevpass": key(USER, "user4"),
  "signal.fhdrlowfreq": key(USER, "user5"),
  "signal.fhdrhighfreq": key(USER, "user6"),
  "signal.fhdrorder": key(USER, "user7"),
  "signal.fvalband": key(oneOf(["bandpass", "lowpass", "highpass"]), "bandpass"),
  "signal.fvalapply": key(SWITCH, "0"),
  "signal.fvalrevpass": key(SWITCH, "0"),
  "signal.fvallowfreq": key(HERTZ, "0.05"),
  "signal.fvalhighfreq": key(HERTZ, "2"),
  "signal.fvalorder": key(integer(1, 10), "2"),
};

export type KeyName = keyof typeof KEYS;
export type ValueOf<K extends KeyName> = typeof KEYS[K] extends Key<infer T> ? T : never;
