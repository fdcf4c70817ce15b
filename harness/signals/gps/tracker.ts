import { PERIOD_SAMPLES, type Acquired } from './acquisition.js';
import { CODE_LENGTH, caCode } from './ca-code.js';

const PERIOD_S = 1e-3;
const CYCLES_PER_CHIP = 1540;
/** Periods spent measuring the frequency before the phase loop closes. */
const PULL_IN_PERIODS = 60;
/** A second-order loop of about 20 Hz, and a first-order code loop of about 2 Hz. */
const LOOP_RADPS = 38;
const CODE_GAIN = 0.008;
const LOCK_PERIODS = 500;

/** Follows one satellite's code and carrier, a code period at a time. */
export class Tracker {
  /** Where the next period begins, counted from the start of the recording. */
  sample: number;
  isLost = false;
  /** One period as signs in half chips, with a chip to spare at each end. */
  private readonly halfChips: Float32Array;
  private dopplerHz: number;
  private cycles = 0;
  private periods = 0;
  private readonly squares: [number, number][] = [];
  private readonly power = { inPhase: 0, quadrature: 0 };

  constructor({ prn, sample, dopplerHz }: Acquired, firstSample: number) {
    const chips = caCode(prn);
    this.halfChips = Float32Array.from(
      { length: 2 * CODE_LENGTH + 6 },
      (_, at) => 1 - 2 * chips[((at >> 1) + CODE_LENGTH - 1) % CODE_LENGTH],
    );
    this.sample = firstSample + sample;
    this.dopplerHz = dopplerHz;
  }

  /** The next period's prompt correlation, or NaN before the carrier is locked. `samples` must hold all of it. */
  step(samples: Float32Array, firstSample: number): number {
    const { halfChips } = this;
    const length = PERIOD_SAMPLES / (1 + (this.dopplerHz * PERIOD_S) / CYCLES_PER_CHIP / CODE_LENGTH);
    const [first, end] = [Math.ceil(this.sample), Math.ceil(this.sample + length)];
    const turnRad = (2 * Math.PI * this.dopplerHz * PERIOD_S) / PERIOD_SAMPLES;
    const startRad = 2 * Math.PI * this.cycles + turnRad * (first - this.sample);
    const turnRe = Math.cos(turnRad);
    const turnIm = -Math.sin(turnRad);
    const stride = (2 * CODE_LENGTH) / length;
    let place = 2 + (first - this.sample) * stride;
    let re = Math.cos(startRad);
    let im = -Math.sin(startRad);
    let promptI = 0;
    let promptQ = 0;
    let slopeI = 0;
    let slopeQ = 0;
    for (let at = 2 * (first - firstSample); at < 2 * (end - firstSample); at += 2, place += stride) {
      const i = samples[at] * re - samples[at + 1] * im;
      const q = samples[at] * im + samples[at + 1] * re;
      const chip = place | 0;
      const slope = halfChips[chip + 1] - halfChips[chip - 1];
      promptI += i * halfChips[chip];
      promptQ += q * halfChips[chip];
      slopeI += i * slope;
      slopeQ += q * slope;
      const next = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = next;
    }
    const earlyChips =
      (slopeI * promptI + slopeQ * promptQ) / (2 * (promptI * promptI + promptQ * promptQ) || 1);
    const advance =
      length - CODE_GAIN * Math.max(-1, Math.min(1, earlyChips)) * (PERIOD_SAMPLES / CODE_LENGTH);
    this.sample += advance;
    this.cycles = (this.cycles + (turnRad * advance) / (2 * Math.PI)) % 1;
    if (++this.periods > PULL_IN_PERIODS) return this.steer(promptI, promptQ);
    this.squares.push([promptI * promptI - promptQ * promptQ, 2 * promptI * promptQ]);
    if (this.periods === PULL_IN_PERIODS) this.dopplerHz += this.residualHz();
    return NaN;
  }

  /** Squaring takes the data off, and leaves a line at twice the frequency error. */
  private residualHz(): number {
    let best = { power: 0, errorHz: 0 };
    for (let errorHz = -248; errorHz < 250; errorHz += 2) {
      let [re, im] = [0, 0];
      this.squares.forEach(([i, q], period) => {
        const angleRad = -4 * Math.PI * errorHz * period * PERIOD_S;
        re += i * Math.cos(angleRad) - q * Math.sin(angleRad);
        im += i * Math.sin(angleRad) + q * Math.cos(angleRad);
      });
      if (re * re + im * im > best.power) best = { power: re * re + im * im, errorHz };
    }
    return best.errorHz;
  }

  private steer(promptI: number, promptQ: number): number {
    const errorCycles = Math.atan(promptQ / (promptI || 1e-30)) / (2 * Math.PI);
    this.cycles += Math.SQRT2 * LOOP_RADPS * PERIOD_S * errorCycles;
    this.dopplerHz += LOOP_RADPS * LOOP_RADPS * PERIOD_S * errorCycles;
    const { power } = this;
    power.inPhase += promptI * promptI;
    power.quadrature += promptQ * promptQ;
    if (this.periods % LOCK_PERIODS === 0) {
      this.isLost = !(power.inPhase > 2 * power.quadrature);
      power.inPhase = power.quadrature = 0;
    }
    return promptI;
  }
}
