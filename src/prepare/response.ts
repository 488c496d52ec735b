/** A channel's response at a frequency, by the conventions of evalresp. */
import { AimbatError } from "../errors.ts";
import type { ChannelEpoch, Stage, Transfer } from "../formats/xml/station-xml.ts";
import { type Complex, over, size, times } from "../signal/deconvolve.ts";

/** Of a frequency in Hz. */
type Transform = (frequency: number) => Complex;

const ONE: Complex = [1, 0];
const turned = (angle: number): Complex => [Math.cos(angle), Math.sin(angle)];

/** Whether the stages describe the sensor itself, and not only gains and the digitiser. */
export function hasPoles({ response }: ChannelEpoch): boolean {
  const stages = response?.stages ?? [];
  return stages.some((s) =>
    s.kind === "poles-zeros" && s.transfer !== "digital" && s.poles.length
  ) &&
    stages.every((s) => s.kind !== "polynomial" && s.kind !== "response-list");
}

/** Counts per input unit, for a channel that `hasPoles`. */
export function responseOf({ channel, response }: ChannelEpoch): Transform {
  const { stages, sensitivity, frequency } = response!;
  const shapes = stages.map((stage) => shapeOf(stage, channel));
  const shape: Transform = (f) => shapes.reduce((product, of) => times(product, of(f)), ONE);
  let scale: number;
  if (stages.every(({ gain }) => gain)) {
    // Each gain holds at its own frequency. A sensor's response is 0 at 0 Hz, and there A0 stands.
    scale = stages.reduce(
      (product, { gain, gainFrequency = frequency ?? 0 }, i) =>
        product * gain! / (size(shapes[i](gainFrequency)) || 1),
      1,
    );
  } else if (sensitivity && frequency) scale = sensitivity / size(shape(frequency));
  else throw new AimbatError(`the response of ${channel} has neither gains nor a sensitivity`);
  return (f) => times(shape(f), [scale, 0]);
}

function shapeOf(stage: Stage, channel: string): Transform {
  if (stage.kind === "poles-zeros") {
    const variable = variableOf(stage.transfer, stage, channel);
    const product = (roots: typeof stage.poles, [re, im]: Complex): Complex =>
      roots.reduce((all, root) => times(all, [re - root.re, im - root.im]), ONE);
    return (f) => {
      const s = variable(f);
      return times([stage.a0 || 1, 0], over(product(stage.zeros, s), product(stage.poles, s)));
    };
  }
  if (stage.kind !== "coefficients" || stage.numerators.length === 0) return () => ONE;
  const { numerators, denominators, transfer, decimation } = stage;
  const variable = variableOf(transfer, stage, channel);
  // A digital filter is a polynomial in 1 / z.
  const at = (f: number): Complex => variable(transfer === "digital" ? -f : f);
  if (denominators.length > 0) {
    return (f) => over(polynomial(numerators, at(f)), polynomial(denominators, at(f)));
  }
  if (transfer !== "digital") return (f) => polynomial(numerators, at(f));
  // The digitiser's clock has had the delay taken off: all of it for a symmetric filter, whatever
  // the metadata say, and else the correction that they state.
  const symmetric = numerators.every((value, i) => value === numerators.at(-1 - i));
  const { inputRate, correction } = decimation!;
  const advance = symmetric ? (numerators.length - 1) / 2 / inputRate : correction;
  return (f) => times(polynomial(numerators, at(f)), turned(2 * Math.PI * f * advance));
}

/** Laplace's s, or z. */
function variableOf(transfer: Transfer, { decimation }: Stage, channel: string): Transform {
  if (transfer !== "digital") return (f) => [0, transfer === "hertz" ? f : 2 * Math.PI * f];
  if (decimation?.inputRate) return (f) => turned(2 * Math.PI * f / decimation.inputRate);
  throw new AimbatError(`a digital stage of ${channel} has no sample rate`);
}

/** Horner's rule; the constant term comes first. */
function polynomial(coefficients: number[], [x, y]: Complex): Complex {
  let re = 0, im = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) {
    const next = re * x - im * y + coefficients[i];
    im = re * y + im * x;
    re = next;
  }
  return [re, im];
}
