import { PulseTable, sinc } from './pulses.js';
import type { Samples } from './samples.js';

/** A sinc under a Blackman window, `reach` zeros to each side. */
export function interpolationTable(reach: number): PulseTable {
  const window = (x: number): number => 0.42 + 0.5 * Math.cos(Math.PI * x) + 0.08 * Math.cos(2 * Math.PI * x);
  return new PulseTable((t) => sinc(t) * window(t / reach), reach);
}

/**
 * Changes the sample rate by any ratio, as a stream and without delay. With the default reach it is flat to
 * 0.41 of the lower rate, and stops all beyond 0.59 of it by 70 dB.
 */
export class Resampler {
  private readonly table: PulseTable;
  private readonly step: number;
  private readonly squeeze: number;
  private held = new Float32Array(0);
  private dropped = 0;
  private produced = 0;

  constructor(fromHz: number, toHz: number, reach = 16) {
    this.table = interpolationTable(reach);
    this.step = fromHz / toHz;
    this.squeeze = Math.min(1, toHz / fromHz);
  }

  /** What a receiver whose clock runs fast by `fraction` would have sampled. */
  static forClockOffset(fraction: number): Resampler {
    return new Resampler(1, 1 + fraction);
  }

  push(samples: Samples): Float32Array {
    const joined = new Float32Array(this.held.length + samples.length);
    joined.set(this.held);
    joined.set(samples, this.held.length);
    this.held = joined;
    return this.drain(this.table.reach / this.squeeze + 1);
  }

  /** The last samples, with silence taken to follow. */
  end(): Float32Array {
    return this.drain(0);
  }

  private drain(lookAhead: number): Float32Array {
    const { held, step, table, squeeze } = this;
    const count = Math.max(0, Math.ceil((this.dropped + held.length / 2 - lookAhead) / step) - this.produced);
    const output = new Float32Array(2 * count);
    for (let index = 0; index < count; index++) {
      table.sumAt(held, (this.produced + index) * step - this.dropped, output, 2 * index, squeeze);
    }
    this.produced += count;
    const spent = Math.min(
      held.length / 2,
      Math.max(0, Math.floor(this.produced * step - table.reach / squeeze) - this.dropped),
    );
    this.held = held.subarray(2 * spent);
    this.dropped += spent;
    return output;
  }
}
