import FFT from 'fft.js';
import type { Samples } from './samples.js';

/** Welch's estimate of the power density, from half-overlapping segments under a Hann window. */
export class Spectrum {
  private readonly fft: FFT;
  private readonly window: Float64Array;
  private readonly sums: Float64Array;
  private held = new Float32Array(0);
  private segments = 0;

  /** `size` is a power of two. */
  constructor(
    private readonly sampleRateHz: number,
    private readonly size = 4096,
  ) {
    this.fft = new FFT(size);
    this.window = Float64Array.from({ length: size }, (_, index) => Math.sin((Math.PI * index) / size) ** 2);
    this.sums = new Float64Array(size);
  }

  add(samples: Samples): this {
    const { size, window, sums } = this;
    const joined = new Float32Array(this.held.length + samples.length);
    joined.set(this.held);
    joined.set(samples, this.held.length);
    const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    let from = 0;
    for (; from + 2 * size <= joined.length; from += size, this.segments++) {
      for (let at = 0; at < 2 * size; at++) input[at] = joined[from + at] * window[at >> 1];
      this.fft.transform(output, input);
      for (let bin = 0; bin < size; bin++)
        sums[(bin + size / 2) % size] += output[2 * bin] ** 2 + output[2 * bin + 1] ** 2;
    }
    this.held = joined.slice(from);
    return this;
  }

  /** From the lowest frequency up; NaN before a whole segment is in. */
  bins(): { frequencyHz: number; densityPerHz: number }[] {
    const { size, sampleRateHz } = this;
    // A Hann window has a mean square of 3/8.
    const scale = 1 / (this.segments * (3 / 8) * size * sampleRateHz);
    return Array.from(this.sums, (sum, bin) => ({
      frequencyHz: ((bin - size / 2) * sampleRateHz) / size,
      densityPerHz: sum * scale,
    }));
  }

  /** A bin on an edge counts by its share inside. */
  powerBetween(fromHz: number, toHz: number): number {
    const halfHz = this.sampleRateHz / this.size / 2;
    return this.bins().reduce((sum, { frequencyHz, densityPerHz }) => {
      const insideHz = Math.min(toHz, frequencyHz + halfHz) - Math.max(fromHz, frequencyHz - halfHz);
      return sum + Math.max(0, insideHz) * densityPerHz;
    }, 0);
  }
}
