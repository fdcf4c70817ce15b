import FFT from 'fft.js';

/** Splits the energy of a stretch of samples into bands of one width. The caller tapers it, if at all. */
export class BandEnergy {
  private readonly plans = new Map<number, { fft: FFT; input: Float64Array; output: Float64Array }>();

  constructor(
    private readonly sampleRateHz: number,
    private readonly centresHz: readonly number[],
    private readonly widthHz: number,
  ) {}

  /** In squared full scales times samples. */
  of(samples: Float32Array): number[] {
    const size = 2 ** Math.max(8, Math.ceil(Math.log2(samples.length / 2)));
    if (!this.plans.has(size)) {
      const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
      this.plans.set(size, { fft: new FFT(size), input, output });
    }
    const { fft, input, output } = this.plans.get(size)!;
    input.fill(0, samples.length).set(samples);
    fft.transform(output, input);
    const binOf = (frequencyHz: number): number => Math.ceil((frequencyHz * size) / this.sampleRateHz);
    return this.centresHz.map((centreHz) => {
      let sum = 0;
      for (
        let bin = binOf(centreHz - this.widthHz / 2), end = binOf(centreHz + this.widthHz / 2);
        bin < end;
        bin++
      ) {
        const at = 2 * (bin & (size - 1));
        sum += output[at] * output[at] + output[at + 1] * output[at + 1];
      }
      return sum / size;
    });
  }
}
