/** All that passes between the picker and its host. Everything but samples is plain JSON. */
import type { Polarity } from "../align/iccs.ts";
import type { Baseline, DrawOptions } from "../figures/drawing.ts";
import type { Action } from "../measurement/recipe/actions.ts";
import type { StepStatus } from "../measurement/measurement.ts";
import type { TraceAttenuation } from "../measurement/steps/attenuation.ts";
import type { Results } from "../measurement/steps/results.ts";
import type { Step } from "../measurement/recipe/settings.ts";
import type { Gather } from "../gather/gather.ts";
import type { ExcerptRequest, Excerpts } from "./excerpts.ts";
import type { Queue } from "./queue.ts";
import type { PickerRequest } from "./requests.ts";

/** How the picker opens. All of it can be changed on the screen, and none of it is a decision. */
export interface PickerOptions extends DrawOptions {
  /** `align` is the manual's ttpick (the default), `pick` its sacppk, and `view` its sacplot. */
  mode?: "align" | "pick" | "view";
  /** For `view`. */
  baseline?: Baseline;
  /** The most selected and deselected traces on a page. */
  perPage?: readonly [number, number];
  /** Scales the traces again after each zoom. */
  rescaleOnZoom?: boolean;
  /** Draws a line between traces. */
  dividers?: boolean;
  /** Labels a trace by its station (the default) or by its file. */
  labels?: "station" | "file";
}

export type { PickerRequest };

export const runsSteps = (request: PickerRequest): boolean =>
  request.type === "auto" || (request.type === "act" && request.through !== undefined);

export const CANCELLED = "Cancelled. Nothing has changed.";

/** Only work that can be cancelled tells of its progress. */
export interface Progress {
  /** Empty until the work has named one. */
  stage: string;
  /** From 0 to 1 within the stage. */
  fraction: number;
}

/** What is shown beside a trace. */
export interface TraceNote {
  /** The lowest comes first. */
  rank: number;
  /** Why the trace is flagged or set aside, in a few words and in full. */
  doubt?: { heading: string; words: string };
  /** Where the station's other events put the pick, on the trace's clock, in seconds. */
  expected?: { time: number; spread: number };
  /** The station's polarity in other events of about this date. */
  polarity?: Polarity;
}

export interface PickerState {
  /** Rises with each change, so that a late state can be dropped. */
  revision: number;
  actions: readonly Action[];
  /** The author of this picker's clicks. */
  author: "person" | "picker";
  /** Stale ones too. */
  results: Results;
  status: Record<Step, StepStatus>;
  /** For each trace. Only while it is asked for and MCCC is up to date. */
  attenuation?: TraceAttenuation[];
  canUndo: boolean;
  canRedo: boolean;
  /** Decisions have changed since the last Save. */
  unsaved: boolean;
  /** What the person should know for as long as it holds. */
  notices: string[];
  /** Why the picker takes no changes; null if it does. */
  readOnly: string | null;
  /** A note on each trace, once they are aligned. */
  notes?: TraceNote[];
}

export interface PickerReply {
  message?: string;
  /** The request failed and changed nothing. */
  error?: string;
  /** The failed Save would work with `force`. */
  canForce?: boolean;
  state: PickerState;
}

/** What the picker knows of where it runs. */
export interface Host {
  /** The state that a new picker starts from. */
  readonly state: PickerState;
  /** Rejects, with a message for the person, only when the host cannot be reached. */
  send(request: PickerRequest, onProgress?: (progress: Progress) => void): Promise<PickerReply>;
  /** For the changes that do not come from this picker's requests. */
  subscribe?(listener: (state: PickerState) => void, signal?: AbortSignal): void;
  /** Where the picker's requests wait, if they must keep their order among others. */
  readonly inTurn?: Queue;
  /** Needed with an opening that holds only the first screen. */
  excerpts?(wanted: ExcerptRequest): Promise<Excerpts>;
  /** Resolves if the whole records follow such an opening. */
  readonly records?: Promise<Gather>;
}
