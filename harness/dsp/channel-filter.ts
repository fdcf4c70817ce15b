import { sinc } from './pulses.js';

/** Zeros of the sinc to each side. */
const REACH = 12;
/** Output times are rounded to this share of the distance between two zeros. */
const TIME_STEP = 1 / 512;

/**
 * A low-pass filter and a change of rate in one step, as a stream and without delay. It is flat to 0.76 of
 * the cutoff, and stops all beyond 1.24 of it by 70 dB. Taps are worked out once, for each phase.
 */
export class ChannelFilter {
  private readonly step: number;
  private readonly half: number;
  private readonly phaseCount: number;
  private readonly taps: Float32Array;
  private held: Float32Array;
  /** The number of the first sample held. */
  private first: number;
  private produced = 0;

  constructor(fromHz: number, toHz: number, cutoffHz: number) {
    const zeroSamples = fromHz / (2 * cutoffHz);
    this.step = fromHz / toHz;
    this.half = Math.ceil(REACH * zeroSamples);
    this.phaseCount = Math.ceil(1 / (TIME_STEP * zeroSamples));
    const width = 2 * this.half;
    this.taps = new Float32Array((this.phaseCount + 1) * width).map((_, at) => {
      const zeros = ((at % width) - this.half + 1 - Math.floor(at / width) / this.phaseCount) / zeroSamples;
      const angleRad = Math.PI * Math.min(1, Math.abs(zeros) / REACH);
      return (sinc(zeros) * (0.42 + 0.5 * Math.cos(angleRad) + 0.08 * Math.cos(2 * angleRad))) / zeroSamples;
    });
    this.held = new Float32Array(2 * this.half);
    this.first = -this.half;
  }

  push(samples: Float32Array): Float32Array {
    const { step, half, phaseCount, taps, first, produced } = this;
    const input = new Float32Array(this.held.length + samples.length);
    input.set(this.held);
    input.set(samples, this.held.length);
    const count = Math.max(0, Math.ceil((first + input.length / 2 - half - 1) / step) - produced);
    const output = new Float32Array(2 * count);
    for (let index = 0; index < count; index++) {
      const position = (produced + index) * step - first;
      const whole = Math.floor(position);
      let tap = (2 * half * Math.round((position - whole) * phaseCount)) | 0;
      let re = 0;
      let im = 0;
      for (let at = (2 * (whole - half + 1)) | 0, end = at + 4 * half; at < end; at += 4, tap += 2) {
        re += taps[tap] * input[at] + taps[tap + 1] * input[at + 2];
        im += taps[tap] * input[at + 1] + taps[tap + 1] * input[at + 3];
      }
      output[2 * index] = re;
      output[2 * index + 1] = im;
    }
    this.produced += count;
    const spent = Math.max(0, Math.floor(this.produced * step) - half - first);
    this.held = input.subarray(2 * spent);
    this.first += spent;
    return output;
  }

  /** The last samples, with silence taken to follow. */
  end(): Float32Array {
    return this.push(new Float32Array(2 * (this.half + 1)));
  }
}
