import { Random } from '../../dsp/random.js';
import type { Environment } from '../gnss/environment.js';

/** The station works once a frame. */
export const STEP_S = 0.5;
export const LONG_S = 100;
export const SHORT_S = 30;

// Raw errors, as multiples of the designator's limit. Smoothed over 100 s they come to 0.6 of it.
const MULTIPATH_SHARE = 2.5;
const NOISE_SHARE = 1.2;
const MULTIPATH_TIME_S = 6;
const MEMORY = Math.exp(-STEP_S / MULTIPATH_TIME_S);
const FRESH = Math.sqrt(1 - MEMORY * MEMORY);
const CARRIER_NOISE_M = 0.0007;
/** How much larger the errors are after 30 s of smoothing than after 100 s. */
export const SHORT_GROWTH = Math.sqrt((LONG_S + MULTIPATH_TIME_S) / (SHORT_S + MULTIPATH_TIME_S));

/**
 * The errors that one reference receiver alone has on one satellite. The smoothing filter (3.6.5.1) is
 * linear, so they are smoothed apart from what all receivers share.
 */
export class ReferenceChannel {
  /** Of the smoothed ranges. */
  longErrorM = 0;
  shortErrorM = 0;
  longRateMps = 0;
  shortRateMps = 0;
  /** How much the code less the carrier grew in the last step. */
  codeStepM = 0;
  trackedS = 0;
  /** A monitor keeps it out of the correction until then. */
  excludedUntilS = -Infinity;
  private readonly random: Random;
  private reflection: number;
  private codeLessCarrierM = 0;
  private longM = 0;
  private shortM = 0;

  constructor(
    private readonly environment: Environment,
    seed: number,
    name: string,
  ) {
    this.random = new Random(seed, `reference/${name}`);
    this.reflection = this.random.normal();
  }

  /** Called in every step, heard or not, so that a fault leaves the noise as it was. */
  step(limitM: number, biasM: number, isHeard: boolean): void {
    const { random, environment } = this;
    this.reflection = MEMORY * this.reflection + FRESH * random.normal();
    const multipath = environment.multipathM > 0 ? MULTIPATH_SHARE * this.reflection : 0;
    const noise = environment.codeNoiseM > 0 ? NOISE_SHARE * random.normal() : 0;
    const carrierErrorM = environment.carrierNoiseM > 0 ? CARRIER_NOISE_M * random.normal() : 0;
    if (!isHeard) {
      this.trackedS = 0;
      return;
    }
    const codeLessCarrierM = limitM * (multipath + noise) + biasM - carrierErrorM;
    this.codeStepM = this.trackedS > 0 ? codeLessCarrierM - this.codeLessCarrierM : 0;
    this.codeLessCarrierM = codeLessCarrierM;
    this.trackedS += STEP_S;
    this.longM += (codeLessCarrierM - this.longM) * (STEP_S / Math.min(this.trackedS, LONG_S));
    this.shortM += (codeLessCarrierM - this.shortM) * (STEP_S / Math.min(this.trackedS, SHORT_S));
    this.longRateMps = (carrierErrorM + this.longM - this.longErrorM) / STEP_S;
    this.shortRateMps = (carrierErrorM + this.shortM - this.shortErrorM) / STEP_S;
    this.longErrorM = carrierErrorM + this.longM;
    this.shortErrorM = carrierErrorM + this.shortM;
  }
}
