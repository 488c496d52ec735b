/** Why a trace is set aside or flagged: a kind and its details, made into words where it is shown. */
import { byFrontEnd, type Message, message, withOption } from "../../remedies.ts";

interface Kind {
  /** A reason's words begin with it. Stored files hold those words, so it never changes. */
  heading: string;
  /** The details, where they are always the same. */
  details?: string;
  /** What to do when too few traces are left for this reason. */
  remedy?: Message;
}

/** The library's own `maxShift` is the limit of one round. */
const WITH_SHIFT_LIMIT = byFrontEnd({
  command: withOption("maxShift"),
  library: withOption("shiftLimit"),
  page: withOption("maxShift"),
});

const KINDS = {
  // What the steps cannot measure.
  empty: { heading: "no samples" },
  notFinite: { heading: "NaN or infinite samples" },
  dead: { heading: "dead", details: "all samples are equal" },
  flatWindow: {
    heading: "dead",
    details: "all samples in the window are equal",
    remedy: "Choose a window that holds the arrival.",
  },
  tooShort: {
    heading: "too short",
    remedy: "Check that the records hold this phase, and choose a window that they cover.",
  },
  duplicate: { heading: "duplicate" },
  noPick: {
    heading: "no pick in",
    remedy: message`Name the header that holds the starting pick ${
      withOption("pick")
    }, or predict it ${withOption("phase")}.`,
  },
  shadow: {
    heading: "in the shadow of",
    remedy: message`Name a phase that arrives at these distances ${withOption("phase")}.`,
  },
  unpredictable: {
    heading: "cannot predict",
    remedy: message`Supply what the prediction lacks, such as an origin time ${
      withOption("origin")
    }${
      byFrontEnd({ command: message` or the stations' places ${withOption("stations")}`, page: "" })
    }, or name a header that holds a pick ${withOption("pick")}.`,
  },
  atLimit: {
    heading: "no peak within the largest shift",
    remedy: message`Allow a larger shift ${WITH_SHIFT_LIMIT}.`,
  },
  // What the automatic rules deselect.
  spike: { heading: "spike" },
  clipped: { heading: "clipped" },
  noSignal: { heading: "no signal" },
  farOff: { heading: "far off" },
  unlike: { heading: "unlike the others" },
  ambiguous: { heading: "ambiguous", details: "another cycle or polarity fits about as well" },
  looksReversed: { heading: "looks reversed", details: "reversals are forbidden" },
  unsteady: { heading: "unsteady", details: "its time depends on the band and the window" },
  overlapped: { heading: "overlapped", details: "another wave arrives at about the same time" },
  otherWave: {
    heading: "of another wave",
    details: "it is in a group that lies seconds from the rest",
  },
  lowQuality: { heading: "low" },
  tooNoisy: { heading: "too noisy" },
  // Flags on a trace that is kept.
  unlikeNeighbours: { heading: "unlike its neighbours" },
  unexpected: { heading: "unlike its other events" },
  nodal: { heading: "reversed like its neighbours", details: "a nodal plane rather than wiring" },
  atEdge: { heading: "peak at the edge of the lag range" },
  beyondLimit: { heading: "fits better beyond the largest shift" },
  mayBeReversed: { heading: "polarity in doubt", details: "the other fits a little better" },
  poorCorrelation: { heading: "correlates poorly" },
  padded: { heading: "short", details: "padded with zeros" },
  otherUnits: { heading: "units unlike the others'" },
  otherInstrument: { heading: "instrument unlike the others'" },
  pickedByHand: { heading: "T3 picked by hand" },
  // Why a kept trace has no t*, or no amplitude. `otherInstrument` is one too.
  unresolved: { heading: "t* not resolved" },
  slowSampling: { heading: "sampled too slowly" },
  fewAlike: {
    heading: "too few traces",
    details: "fewer than five share an instrument and a sample rate",
  },
  noAmplitude: { heading: "no amplitude" },
  // Any other words, such as a person's own.
  other: { heading: "" },
} satisfies Record<string, Kind>;

export type ReasonKind = keyof typeof KINDS;
const kindOf = (kind: ReasonKind): Kind => KINDS[kind];

/** In words, "heading subject: details", as in "cannot predict P: no origin time (O)". */
export interface Reason {
  kind: ReasonKind;
  subject: string;
  details: string;
}

export function reason(kind: ReasonKind, parts: Partial<Omit<Reason, "kind">> = {}): Reason {
  return { kind, subject: "", details: kindOf(kind).details ?? "", ...parts };
}

/** The words without the details. Reasons are counted together when they share it. */
export function reasonHeading({ kind, subject }: Reason): string {
  return [kindOf(kind).heading, subject].filter(Boolean).join(" ");
}

export function describeReason(reason: Reason): string {
  return reasonHeading(reason) + (reason.details && `: ${reason.details}`);
}

export const remedyFor = ({ kind }: Reason): Message | undefined => kindOf(kind).remedy;

/** Reads the words that a recipe or a saved event holds. `describeReason` gives any of them back exactly. */
export function parseReason(words: string): Reason {
  const [, head = words, details = ""] = /^(.*?): (.+)$/s.exec(words) ?? [];
  for (const kind of Object.keys(KINDS) as ReasonKind[]) {
    const read = reason(kind, { subject: head.slice(kindOf(kind).heading.length + 1) });
    read.details ||= details;
    if (describeReason(read) === words) return read;
  }
  return reason("other", { subject: head, details });
}
