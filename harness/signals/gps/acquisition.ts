import FFT from 'fft.js';
import { shiftFrequency } from '../../dsp/channel.js';
import { CODE_LENGTH, caCode } from './ca-code.js';

/** The demodulator works at this many samples a code period, which suits the FFT. */
export const PERIOD_SAMPLES = 2048;
export const SEARCH_PERIODS = 16;
const MAX_DOPPLER_KHZ = 10;
/** Sixteen periods of noise alone reach about three times their mean somewhere in the search. */
const THRESHOLD = 3.4;

export interface Acquired {
  prn: number;
  /** Where a code period begins, from the start of the searched samples. */
  sample: number;
  dopplerHz: number;
}

const fft = new FFT(PERIOD_SAMPLES);

function spectrumOf(samples: ArrayLike<number>): Float64Array {
  const spectrum = new Float64Array(2 * PERIOD_SAMPLES);
  fft.transform(spectrum, samples);
  return spectrum;
}

/** The power of the correlation at every delay, summed over the periods, with the signal moved down by whole bins. */
function correlate(spectra: readonly Float64Array[], code: Float64Array, shift: number): Float64Array {
  const [product, correlation] = [new Float64Array(2 * PERIOD_SAMPLES), new Float64Array(2 * PERIOD_SAMPLES)];
  const power = new Float64Array(PERIOD_SAMPLES);
  for (const spectrum of spectra) {
    for (let at = 0; at < 2 * PERIOD_SAMPLES; at += 2) {
      const from = (at + 2 * shift) & (2 * PERIOD_SAMPLES - 1);
      product[at] = spectrum[from] * code[at] + spectrum[from + 1] * code[at + 1];
      product[at + 1] = spectrum[from + 1] * code[at] - spectrum[from] * code[at + 1];
    }
    fft.inverseTransform(correlation, product);
    for (let delay = 0; delay < PERIOD_SAMPLES; delay++)
      power[delay] += correlation[2 * delay] ** 2 + correlation[2 * delay + 1] ** 2;
  }
  return power;
}

/** Searches delay and Doppler for each PRN, in steps of 500 Hz. */
export function acquire(samples: Float32Array, prns: readonly number[]): Acquired[] {
  const spectra = [0, 0.5].map((bins) => {
    const shifted = samples.slice(0, 2 * PERIOD_SAMPLES * SEARCH_PERIODS);
    shiftFrequency(shifted, -bins / PERIOD_SAMPLES);
    return Array.from({ length: SEARCH_PERIODS }, (_, period) =>
      spectrumOf(shifted.subarray(2 * PERIOD_SAMPLES * period)),
    );
  });
  return prns.flatMap((prn) => {
    const chips = caCode(prn);
    const replica = Float64Array.from({ length: 2 * PERIOD_SAMPLES }, (_, at) =>
      at & 1 ? 0 : 1 - 2 * chips[Math.floor((at * CODE_LENGTH) / (2 * PERIOD_SAMPLES))],
    );
    const code = spectrumOf(replica);
    const steps = 2 * MAX_DOPPLER_KHZ;
    const rows = Array.from({ length: 2 * steps + 1 }, (_, row) =>
      correlate(spectra[(row - steps) & 1], code, (row - steps) >> 1),
    );
    let [row, sample, sum] = [0, 0, 0];
    rows.forEach((powers, index) => {
      for (let delay = 0; delay < PERIOD_SAMPLES; delay++) {
        sum += powers[delay];
        if (powers[delay] > rows[row][sample]) [row, sample] = [index, delay];
      }
    });
    if (!(rows[row][sample] > (THRESHOLD * sum) / (rows.length * PERIOD_SAMPLES))) return [];
    // A parabola through the neighbours brings the Doppler within what the tracker can resolve.
    const [below, peak, above] = [row - 1, row, row + 1].map((index) => rows[index]?.[sample] ?? 0);
    return [
      { prn, sample, dopplerHz: 500 * (row - steps + (above - below) / (2 * (2 * peak - below - above))) },
    ];
  });
}
