import { SMOOTHING_S } from '../../../harness/models/gbas-airborne.js';
import type { Measurement } from '../../../harness/run/messages.js';
import { L1_WAVELENGTH_M } from '../../../harness/signals/gps/constants.js';

const DIVERGENCE_FILTER_S = 100;

/** One satellite's carrier smoothing (Annex 10 Vol I, Appendix B, 3.6.5.1), from one lock on. */
export class Smoother {
  /** What each filter adds to the raw code. */
  readonly offsetM = { long: 0, short: 0 };
  /** The rate of code less carrier, through two first-order filters. */
  divergenceMps = 0;
  /** A monitor keeps the satellite out until then. */
  barredUntilS = -Infinity;
  ageS = 0;
  private innerMps = 0;
  private last?: { gpsS: number; differenceM: number };

  update({ pseudorangeM, carrierCycles, lockTimeS }: Measurement, gpsS: number): void {
    const differenceM = pseudorangeM - carrierCycles * L1_WAVELENGTH_M;
    const { last, offsetM } = this;
    this.last = { gpsS, differenceM };
    const stepS = gpsS - (last?.gpsS ?? -Infinity);
    if (!last || stepS <= 0 || lockTimeS < stepS / 2 || stepS > SMOOTHING_S.short) {
      this.ageS = this.divergenceMps = this.innerMps = offsetM.long = offsetM.short = 0;
      return;
    }
    this.ageS += stepS;
    const changeM = differenceM - last.differenceM;
    for (const filter of ['long', 'short'] as const) {
      const weight = stepS / Math.min(SMOOTHING_S[filter], this.ageS + stepS);
      offsetM[filter] = (1 - weight) * (offsetM[filter] - changeM);
    }
    const weight = stepS / DIVERGENCE_FILTER_S;
    this.innerMps += weight * (changeM / stepS - this.innerMps);
    this.divergenceMps += weight * (this.innerMps - this.divergenceMps);
  }
}
