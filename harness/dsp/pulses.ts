import type { Samples } from './samples.js';

/** A pulse's value at a time counted in symbols from its centre. */
export type Pulse = (symbols: number) => number;

export function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** One at its centre, and zero at every other symbol. */
export function raisedCosine(rollOff: number): Pulse {
  return (t) => {
    const edge = 1 - (2 * rollOff * t) ** 2;
    return sinc(t) * (Math.abs(edge) < 1e-9 ? Math.PI / 4 : Math.cos(Math.PI * rollOff * t) / edge);
  };
}

/** Of unit energy; two in a row make a raised cosine. */
export function rootRaisedCosine(rollOff: number): Pulse {
  return (t) => {
    const edge = 1 - (4 * rollOff * t) ** 2;
    if (Math.abs(edge) >= 1e-9) {
      return (
        ((1 - rollOff) * sinc((1 - rollOff) * t) +
          ((4 * rollOff) / Math.PI) * Math.cos(Math.PI * (1 + rollOff) * t)) /
        edge
      );
    }
    const angle = Math.PI / (4 * rollOff);
    return (
      (rollOff / Math.SQRT2) * ((1 + 2 / Math.PI) * Math.sin(angle) + (1 - 2 / Math.PI) * Math.cos(angle))
    );
  };
}

const TABLE_STEPS = 256;

/** A pulse as a table, for sums of it at arbitrary times. It is zero beyond `reach` symbols. */
export class PulseTable {
  private readonly values: Float64Array;

  constructor(
    pulse: Pulse,
    readonly reach: number,
  ) {
    const steps = Math.ceil(reach * TABLE_STEPS);
    this.values = Float64Array.from({ length: steps + 2 }, (_, step) =>
      step < steps ? pulse(step / TABLE_STEPS) : 0,
    );
  }

  /**
   * Sets `into[at]` and the next to the sum of a pulse on each of `symbols`, at `position` symbols from the
   * first. The pulse must be even; `squeeze` below 1 widens it.
   */
  sumAt(symbols: Samples, position: number, into: Samples, at: number, squeeze = 1): void {
    const { values } = this;
    const reach = this.reach / squeeze;
    const last = Math.min((symbols.length >> 1) - 1, Math.floor(position + reach));
    const stride = squeeze * TABLE_STEPS;
    let re = 0;
    let im = 0;
    for (let index = Math.max(0, Math.ceil(position - reach)); index <= last; index++) {
      const place = Math.abs(position - index) * stride;
      const step = place | 0;
      const weight = values[step] + (place - step) * (values[step + 1] - values[step]);
      re += weight * symbols[2 * index];
      im += weight * symbols[2 * index + 1];
    }
    into[at] = re * squeeze;
    into[at + 1] = im * squeeze;
  }
}

/** Complex symbols as a waveform, at any ratio of rates. The first symbol peaks `table.reach` symbols in. */
export function shapePulses(symbols: Samples, table: PulseTable, samplesPerSymbol: number): Float32Array {
  const count = Math.ceil((symbols.length / 2 - 1 + 2 * table.reach) * samplesPerSymbol) + 1;
  const samples = new Float32Array(2 * count);
  for (let index = 0; index < count; index++)
    table.sumAt(symbols, index / samplesPerSymbol - table.reach, samples, 2 * index);
  return samples;
}
