/**
 * Hands-free's parameters, under the file that uses each. A comment gives the source of a value. One
 * that gives none, or says "tuned", was set on Qaidam, Kaapvaal and the synthetic events. The tasks
 * `bench:auto`, `bench:planted` and `bench:steady` score a change to any of them.
 */

// arrival.ts

/** In gaps. The first search is centred on T0 unless the energy sets in further from it. */
export const NEAR_T0_GAPS = 1.25;
/** A second search is believed if it finds its wave in this share of the traces of the first. */
export const LEAST_FOUND_AGAIN = 0.6;
/** A wave searched alone replaces a sound result if so many times as many traces show it. Chance gives a few more. */
export const CLEARLY_MORE = 1.25;
/** In gaps: a wave that is nearer than this to another is bent by it. */
export const OVERLAP_GAPS = 0.75;
/** Six median deviations are four standard ones. */
export const MOST_MEDIAN_DEVIATIONS = 6;
/** Two waves are of two earthquakes if their tilts, as shares of the most allowed, differ by this. */
export const DISTINCT_TILTS = 0.25;
/** The right wave seldom has a larger tilt. */
export const SUSPECT_TILT = 0.6;

// survey.ts

/** The middles of the octaves, in Hz. Teleseismic body waves lie among them. */
export const OCTAVES = [0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4];
/** Enough for a median. */
export const SURVEY_TRACES = 21;
/** How far from T0 an arrival may lie: P's allowed delay in seconds, or more at long periods. */
export const REACH = { least: 6, periods: 1.2, most: 15 };
/** In reaches: the record that is used, from long before the arrival for the noise and the filter. */
export const RECORD_REACHES = [-7, 4];
/** An octave has signal where the peak after T0 is this many times that before it. Tuned. */
export const CLEAR_OCTAVE = 1.5;
/** Seconds before T0 from which an arrival may lie: about P's allowed delay. */
export const EARLIEST_S = 5;
/** Samples in a period: the fewest that hold an octave, what the highest one gets, and the pulse's. */
export const SAMPLES_PER_PERIOD = { fewest: 4, highest: 5, pulse: 8 };
/** In times the pulse's frequency: where matching ends. Above lie waves scattered under each station. */
export const TOP_OF_MATCHING = { least: 4, most: 8 };
/** A finer grid across the reach only costs time. */
export const MOST_SAMPLES_IN_REACH = 64;
/** An octave's peak is sought for so long after T0, and a tenth more is filtered. Tuned. */
export const SURVEY_SPAN = { seconds: 20, periods: 2.5, filtered: 1.1 };

// glitches.ts

/** A spike's edges are this many times as steep as any other step of the trace. */
export const SPIKE_STEEPNESS = 4;
/** Samples that a spike may last. */
export const SPIKE_WIDTH = 4;
/** Samples in a row at the extreme, and all together, that make a clipped trace. */
export const [FLAT_RUN, FLAT_TOTAL] = [3, 5];
/** And this many times as much so as in the median trace, where a pulse may be coarsely sampled. */
export const SHARPER_THAN_USUAL = 2.5;
/** A spike's bend is at least this share of the trace's range. A sharp onset bends it far less. */
export const SPIKE_HEIGHT = 0.5;
/** A clipped peak would have risen by this share of the range. A smooth one enters its top flatly. */
export const CLIPPED_HEIGHT = 0.05;
/** Around the expected wave, in reaches: where a glitch could be matched in its place. */
export const GLITCH_REACHES = [-1.5, 2.5];

// match.ts

/** The share of a signal's power that is taken to be unlike the other stations', and so is noise. */
export const UNLIKE_POWER = 0.25;
/** A median margin that leaves hardly any trace in doubt, and a coarser grid little to gain. */
export const CLEAR_MARGIN = 25;
/**
 * Of the pulse's frequency. What lies below is taken off first: a short whitening filter cannot
 * follow the tilt or the microseism that is large at one station only.
 */
export const HIGH_PASS_SHARE = 0.15;
/** First templates that are tried, traces in a template, and rounds of it. Tuned. */
export const [SEEDS, TEMPLATE_TRACES, TEMPLATE_ROUNDS] = [5, 48, 3];
/** A trace joins the template with this share of the median trace's correlation. Tuned. */
export const TEMPLATE_LIKENESS = 0.6;
/** The coarsest grid that is tried has so many samples in a period. Tuned. */
export const COARSEST_GRID = 15;
/** In reaches: the wave and the noise that rank the traces, the wave that is whitened, and a template. Tuned. */
export const MATCHED_REACHES = {
  wave: [-0.5, 2],
  noise: [-5, -0.5],
  whitened: [-1, 2.5],
  template: [-1, 2.2],
};
/** The traces among which the loudest are sought, and those that judge a first template. Enough for a median. */
export const [RANKED_TRACES, JUDGING_TRACES] = [192, 12];
/** A corner over this share of the sampling rate is left out: nine tenths of the Nyquist frequency. */
export const HIGHEST_ON_GRID = 0.45;
/** The tapered shares of a stretch whose spectrum is taken, and of each end of a template. Tuned. */
export const TAPERS = { spectrum: 0.6, template: 0.1 };
/** Of the power: a floor under the spectrum, so that empty bands are not raised without limit. */
export const WATER_LEVEL = 1e-3;

// match-trace.ts

/** Of the whitening filter. */
export const TAPS = 20;
/** Matches are sought this many reaches out, or a later swing would stand in for an arrival beyond. */
export const SEARCHED_REACHES = 2.5;
/**
 * The ground under a station changes the heights of neighbouring peaks by about this share, however
 * long and clean the record. So no waveform tells two peaks of nearly equal height apart.
 */
export const SITE_EFFECT = 0.1;
/** The noise is cut into this many parts, each about as long as the template. */
export const NOISE_PARTS = 3;
/** Lower peaks stand no chance. */
export const MOST_CYCLES = 12;
/** A strong but unlike arrival is judged by the noise before it, at this many times its variance. */
export const NOISE_DOUBT = 2;
/** With no more samples before the wave than five whitening filters have, the noise is not known. */
export const FEWEST_OF_NOISE = 5 * TAPS;

// cycle.ts

/** The most that an unexpected lag costs: a clock is off in about one record of a hundred. */
export const CLOCK_ODDS = 4.5;
/** What an arrival out of reach costs besides. */
export const DISTANCE_ODDS = 5;
/** The waveform tells two cycles apart when it favours one by more than this: twenty to one. */
export const TOLD_APART = 3;
/** In spreads. A lag further from the expected one is no longer chance. */
export const UNEXPECTED_SPREADS = 4;

// priors.ts

/** A median of five outvotes two that are wrong. They are sought among the nearest `NEAREST_STATIONS`. */
export const [NEIGHBOURS, NEAREST_STATIONS] = [5, 40];
/** In periods. A match is no more precise than this, however well the neighbours agree. */
export const LEAST_SPREAD = 0.06;
/** Of the spread that other events give. The neighbours take up the rest, as they move alike. */
export const OWN_SHARE = 0.5;
/** Those that are chosen with help become sure in turn, so an anomaly is followed to its edge. */
export const PRIOR_ROUNDS = 3;

// expected.ts

/**
 * For a person's word that a station is reversed: 20,000 to one. That settles any tie between the
 * polarities, and a clear waveform still overrules it and is flagged.
 */
export const STATED_ODDS = 10;
/** Seconds. A smaller offset may come from the path alone. */
export const LEAST_OFFSET = 0.3;

// detect.ts

/**
 * In standard deviations. Noise alone reaches about 3 somewhere in the search, and 2.5 at a given
 * place once in a hundred. Of the real noise that `bench/planted.ts` plants, under 1% is kept.
 */
export const LEAST_SIGNIFICANCE = { anywhere: 4.8, alike: 4, inPlace: 2.5 };
/** A trace of this significance may vouch for its neighbours, who take a median of several. */
export const SURE_SIGNIFICANCE = 3.5;
/** A peak was expected if it lies within so many spreads, and a spread is under so many periods. */
export const [MOST_SURPRISE, NARROW_SPREAD] = [2.5, 1 / 3];
/** Of the neighbours' amplitude. Sites seldom differ by more than a factor of three. */
export const LEAST_AMPLITUDE = 1 / 3;
/** The logarithm of the odds: twenty to one. */
export const LEAST_MARGIN = 3;
/**
 * Of the median trace's correlation with the template. The coda stands far above the noise and can
 * be half as like the wave as the wave itself, whereas a wrong clock leaves the likeness whole.
 */
export const LEAST_LIKENESS = { near: 0.35, astray: 0.7 };
/** A match so many periods from where it was expected may be one with the coda. */
export const ASTRAY_PERIODS = 3;
/** An event is refused if the waveform is found in a smaller share of its traces. */
export const LEAST_SHARE = 0.2;
/** Where the lags of the whole array spread widely, an arrival may lie so many reaches out. Tuned. */
export const MOST_REACHES = 1.4;

// band.ts

/** The pulse's spectrum starts, has its middle, ends its strong part and ends at these shares. Tuned. */
export const SPECTRUM_SHARES = { start: 0.055, middle: 0.5, strong: 0.85, end: 0.93 };
/** A corner lies at most this factor beyond the pulse's spectrum: a two-pole filter passes 90% there. */
export const CORNER_MARGIN = 1.5;
/** The largest loss in error, as a logarithm, that a wider band or a shorter window may cost. Tuned. */
export const TOLERANCES = { low: 0.8, high: 0.12, window: 0.5 };
/** The high corner over the low. A narrower band rings, and its cycles look alike. */
export const LEAST_WIDTH = 3;
/** The highest corner over the sampling rate: four fifths of the Nyquist frequency. */
export const HIGHEST_CORNER = 0.4;
/** The survey's grid is refined by this, to hold corners above its highest octave. */
export const REFINEMENT = 3;
/** In reaches: the stack whose period is taken, and the stack whose spectrum is, with its noise. Tuned. */
export const STACKS = { period: [-1 / 4, 1], spectrum: [-5, 1.5] };
/** The window's start and its ends, in periods: from one swing to a few cycles. */
export const WINDOW_PERIODS = { lead: 0.45, ends: [0.55, 0.85, 1.3, 2, 3.2, 5] };
/** A window may hold one whole cycle, but else no more seconds: depth phases and sS come then. */
export const LONGEST_WINDOW = { periods: 1.3, seconds: 15 };
/** Fewer samples would not define a period, or a window before and after the onset. */
export const FEWEST_SAMPLES = { period: 8, before: 5, after: 7 };
/** The noise of the traces between these quantiles counts. The noisiest would lengthen every window. */
export const NOISY_QUANTILES = [0.5, 0.95];
/** In periods: no band or window is preferred for an error under this. Tuned. */
export const LEAST_ERROR = 0.002;
/** Enough for a steady mean error, and few enough to try every band. */
export const BAND_TRACES = 48;
/** An event leaves its study's band if that fails grade B's limit in periods, and multiplies the error. */
export const OWN_BAND = { error: 0.03, factor: 2 };
/** A band is judged by its windows, weighted by their errors to this power. The best count most. Tuned. */
export const WINDOW_POWER = -6;
/** Noise peaks at about so many times its median size. */
export const NOISE_PEAK = 3;

// first-motion.ts

/** The clearest share of the traces makes the stack for the onset, and more than so many add nothing. */
export const ONSET_STACK = { share: 0.8, traces: 150 };
/** Of the whitened stack's peak, or times its noise: a clear sample, and a quiet one. Tuned. */
export const ROUGH_ONSET = {
  mostClear: 0.6,
  clear: 0.15,
  clearNoise: 5,
  quiet: 0.04,
  quietNoise: 2.5,
};
/** The template's noise: the shares of it past its ramp and before any arrival, and the deviation over the median size. */
export const TEMPLATE_NOISE = { from: 0.05, to: 0.22, fewestSamples: 4, deviation: 1.5 };
/** The stack in the band: its record in reaches, and by how much its grid is finer than the survey's. */
export const ONSET_RECORD = { reaches: [-4, 3], refinement: 4 };
/** In periods: how far the rough onset may be late, and the noise that is stacked before that. Tuned. */
export const ONSET_SEARCH = { doubt: 0.15, noise: 0.6 };

// auto.ts

/** The share of the records that may be too short or too far off for step a's window. Tuned. */
export const ODD_RECORDS = 0.02;
/** Step a's window holds at least so many periods after the onset: the first swings of every trace. */
export const FIRST_WINDOW_PERIODS = 3;

// pin-picks.ts

/** Setting traces aside changes the stack, so the others are looked at again. */
export const REJECTION_ROUNDS = 3;
/** A recipe gives the onset to the millisecond. */
export const ONSET_STEP_S = 1e-3;
/** With a larger share of the times in another group, the majority does not tell which is right. */
export const MOST_STRAYS = 1 / 3;
/** A slope of this many times the limit is another wave's. The synthetic S events reach 1.3. */
export const CERTAIN_TILT = 1.5;

// reject-traces.ts

/** In periods: how far step c may put a trace from its match. Beyond it lies the opposite swing. */
export const MOST_MOVE_PERIODS = 0.25;
/** The largest uncertainty: half of that, or this many times the array's median, if that is more. */
export const [MOST_UNCERTAINTY_PERIODS, TIMES_USUAL_UNCERTAINTY] = [0.125, 2];
/** Noise costs about half its share of the power in correlation. This leaves room for chance. */
export const NOISE_ALLOWANCE = 2;
/** A shape is odd if it loses this many times the correlation that the median trace loses. */
export const TIMES_USUAL_LOSS = 8;
/**
 * By polarity, the correlation that a shape may lose besides that lost to noise. Another instrument
 * turns the phase, which can pass for a reversal, so a reversed trace must match better.
 */
export const MOST_SHAPE_LOSS = { 1: 0.15, [-1]: 0.06 };
