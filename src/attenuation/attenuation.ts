/** Differential t*, amplitude and delay of traces that are already aligned. */
import type { AlignedTraces } from "../align/uncertainty.ts";
import type { TimeWindow } from "../align/window.ts";
import type { Waveform } from "../gather/trace.ts";
import { estimateErrors } from "./errors.ts";
import { commonWaveform, fitPaths, type Path } from "./fit.ts";
import { cutPulses } from "./pulses.ts";
import { pathLaw, product, responseOf, Transform } from "./spectrum.ts";

/** A value and its standard deviation. */
export interface Estimate {
  value: number;
  error: number;
}

/** One trace against the common waveform. Only differences between traces mean anything. */
export interface PulseFit {
  /** Seconds. */
  tstar: Estimate;
  /** Seconds after the trace's pick, at the reference frequency. */
  delay: Estimate;
  /** The natural logarithm of the amplitude before attenuation, in the trace's units. */
  logAmplitude: Estimate;
  /** The part of each error that noise causes. Scattered waves cause the rest. */
  fromNoise: Path;
}

export interface Overlay {
  /** Both count time from the pick, are upright, and have an rms near 1 in the window. */
  seen: Waveform;
  model: Waveform;
}

export interface AttenuationFit {
  fits: PulseFit[];
  /** What was fitted, around each pick. */
  window: TimeWindow;
  /** Each trace and its model, over the window and a little on either side. */
  overlays(): Overlay[];
}

export interface FitOptions {
  /** Around each pick. */
  window: TimeWindow;
  /** The dominant period, in seconds. */
  period: number;
  /** From `topOfBand`. */
  topHz: number;
  referenceHz: number;
}

/** The low-pass has left a 250th at this many times its corner. */
const HIGHEST = 2;
/** Of a pulse's stretch: zeros that keep an attenuated pulse's tail from wrapping round. */
const PADDING = 1.3;

export function fitAttenuation(
  traces: readonly AlignedTraces[],
  options: FitOptions,
): AttenuationFit {
  const { window, period, topHz, referenceHz } = options;
  const cut = cutPulses(traces, window, period, topHz);
  const { pulses, delta, length } = cut;
  const transform = new Transform(PADDING * 3 * length, delta, HIGHEST * topHz);
  // At the pulse's own frequency, delay and t* are least entangled.
  const law = pathLaw(transform.frequencies, 1 / period);
  const fitted = fitPaths(cut, { transform, law, period });

  const earlyPerTstar = Math.log(referenceHz * period) / Math.PI;
  const atReference = <P extends Path>(path: P): P => (
    { ...path, delay: path.delay - earlyPerTstar * path.tstar }
  );
  const errors = estimateErrors(
    pulses,
    fitted.map(({ linearised: { shape, explain }, ...fit }) => (
      { ...fit, linearised: { shape, explain: (values) => atReference(explain(values)) } }
    )),
  );
  const fits = errors.map(({ whole, fromNoise }, i): PulseFit => {
    const { tstar, delay, size } = atReference(fitted[i].path);
    return {
      tstar: { value: tstar, error: whole.tstar },
      delay: { value: delay, error: whole.delay },
      logAmplitude: { value: Math.log(size * pulses[i].scale), error: whole.size },
      fromNoise,
    };
  });

  const overlays = (): Overlay[] => {
    const paths = fitted.map(({ path }) => path);
    const responses = paths.map(({ delay, tstar }) => responseOf(law, delay, tstar));
    const spectra = pulses.map(({ plain }) => transform.spectrumOf(plain));
    const common = commonWaveform(spectra, responses, paths, fitted.map(({ weight }) => weight));
    // The ramps take the outer 60% of each margin.
    const margin = Math.floor(0.4 * length);
    const [first, count] = [length - margin, length + 2 * margin];
    const begin = window[0] - margin * delta;
    return pulses.map(({ plain }, i) => {
      const model = transform.samplesOf(product(common, responses[i]), first, count);
      return {
        seen: { samples: plain.slice(first, first + count), begin, delta },
        model: { samples: model.map((v) => v * paths[i].size), begin, delta },
      };
    });
  };
  return { fits, window, overlays };
}
