/** A response that lacks something or contradicts itself, repaired as far as it can be. */
import type { ChannelEpoch, Response, Stage } from "../formats/xml/station-xml.ts";
import { magnitude } from "../signal/deconvolve.ts";
import { isAtRate, isDigital, parseUnits, shapeAt } from "./response.ts";

/** The part by which evalresp lets the stages' gains and the overall sensitivity differ. */
const SAME_GAIN = 0.05;

type Note = (text: string) => void;
type Analog = Stage & { kind: "poles-zeros" };

const isAnalog = (stage: Stage): stage is Analog =>
  stage.kind === "poles-zeros" && stage.transfer !== "digital";
const isNear = (a: number, b: number): boolean => Math.abs(Math.abs(a / b) - 1) < SAME_GAIN;

/** `rate` is the record's, in Hz. */
export function repairResponse(
  epoch: ChannelEpoch,
  rate: number,
): { response?: Response; notes: string[] } {
  if (!epoch.response) return { notes: [] };
  const notes: string[] = [];
  const note: Note = (text) => notes.push(`the response of ${epoch.channel} ${text}`);
  if (!isAtRate(epoch, rate)) {
    note(`is for ${epoch.sampleRate} samples a second, and the record has ${+rate.toPrecision(6)}`);
  }
  const stages = withRates(epoch.response.stages, epoch.sampleRate || rate, note)
    .map((stage) => isAnalog(stage) ? withStablePoles(stage, note) : stage);
  for (const stage of stages.filter(isAnalog)) checkTransfer(stage, note);
  const response = { ...epoch.response, stages };
  const gain = gainOf(response);
  if (gain && response.sensitivity && gain * response.sensitivity < 0 && !isTurnedByA0(stages)) {
    note("has gains and a sensitivity of opposite signs, so its polarity is in doubt");
  }
  if (response.stages[0]?.inputUnits) response.sensitivity ||= gain;
  return { response: withOneUnit(response, note), notes };
}

function gainOf({ stages }: Response): number | undefined {
  return stages.length > 0 && stages.reduce((all, { gain = 0 }) => all * gain, 1) || undefined;
}

const isTurnedByA0 = (stages: Stage[]): boolean =>
  stages.filter(isAnalog).filter(({ a0 }) => a0 < 0).length % 2 === 1;

/** A digital stage runs at the rate that the one before gives, or that the one after takes. */
function withRates(stages: Stage[], lastRate: number, note: Note): Stage[] {
  const rated = (some: Stage[]) =>
    some.flatMap(({ decimation }) => decimation?.inputRate ? [decimation] : []);
  return stages.map((stage, i) => {
    if (!isDigital(stage) || stage.decimation?.inputRate) return stage;
    const [before, after] = [rated(stages.slice(0, i)).at(-1), rated(stages.slice(i + 1))[0]];
    const decimation = { factor: 1, delay: 0, correction: 0, ...stage.decimation };
    const inputRate = before
      ? before.inputRate / before.factor
      : (after?.inputRate ?? lastRate) * decimation.factor;
    note(`has no sample rate in stage ${i + 1}, which is taken to run at ${inputRate} Hz`);
    return { ...stage, decimation: { ...decimation, inputRate } };
  });
}

/** No sensor has a pole that grows with time. A lost sign keeps the amplitude and turns the phase. */
function withStablePoles(stage: Analog, note: Note): Analog {
  if (stage.poles.every(({ re }) => re <= 0)) return stage;
  note("has a pole with a positive real part, which is taken as negative");
  return { ...stage, poles: stage.poles.map(({ re, im }) => ({ re: -Math.abs(re), im })) };
}

/** Poles in hertz that are labelled radians, or the reverse, show in the normalisation factor. */
function checkTransfer(stage: Analog, note: Note): void {
  const { a0, a0Frequency, transfer } = stage;
  if (!a0Frequency || a0 === 1) return;
  const other = transfer === "hertz" ? "radians" : "hertz";
  const fits = (as: Stage): boolean => isNear(magnitude(shapeAt(as, a0Frequency)), 1);
  if (fits(stage) || !fits({ ...stage, transfer: other })) return;
  note(`has poles in ${transfer} whose normalisation fits ${other}, so its phase is in doubt`);
}

/**
 * The poles were written for the first stage's units, so those hold. The exception is a sensor
 * whose zeros at 0 Hz bear out the sensitivity's: two for velocity, and none for acceleration.
 */
function withOneUnit(response: Response, note: Note): Response {
  const { inputUnits, sensitivity, stages: [first, ...rest] } = response;
  const [overall, staged] = [parseUnits(inputUnits), parseUnits(first?.inputUnits)];
  if (!first?.inputUnits || JSON.stringify(overall) === JSON.stringify(staged)) return response;
  const analog = response.stages.filter(isAnalog);
  const zeros = analog.flatMap(({ zeros }) => zeros).filter(({ re, im }) => !re && !im).length;
  const shown = analog.length === 0 ? undefined : zeros === 2 ? 1 : zeros === 0 ? 2 : undefined;
  const overallHolds = !staged || overall && overall.order === shown && staged.order !== shown;
  note(
    `starts from ${first.inputUnits} in stage 1 but from ${inputUnits} in its sensitivity: ` +
      `${overallHolds ? inputUnits : first.inputUnits} is used`,
  );
  if (overallHolds) return { ...response, stages: [{ ...first, inputUnits }, ...rest] };
  // A sensitivity that is not the product of the gains was converted to its own units.
  const gain = gainOf(response);
  const converted = overall && gain && sensitivity && !isNear(gain, sensitivity);
  return converted ? response : { ...response, inputUnits: first.inputUnits };
}
