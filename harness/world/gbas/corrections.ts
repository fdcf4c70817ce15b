// From the reference receivers' ranges to corrections, B values and sigmas (Appendix B, Table B-70).
import { groundAccuracyM } from '../../models/gbas-ground.js';
import { MAX_MEASUREMENTS } from '../../signals/gbas/messages.js';
import type { Setting } from '../gnss/setting.js';
import type { DataSet } from './ephemeris-store.js';
import { HOLD_S } from './monitors.js';
import { STEP_S, type ReferenceChannel } from './reference-channel.js';
import { Source, type ReceiverFault } from './source.js';
import type { Station } from './station.js';

/** A channel counts once it has been smoothed this long. */
const SETTLING_S = 150;
const FIRST_S = -(SETTLING_S + 30);
const B_VALUE_SIGMAS = 5.6;
const LARGEST_CORRECTION_M = 125;
const LARGEST_RATE_MPS = 0.8;

export interface Correction {
  source: string;
  elevationDeg: number;
  dataSet: DataSet;
  prcM: number;
  rrcMps: number;
  prc30M: number;
  rrc30Mps: number;
  /** The designator's limit for the receivers in use. */
  sigmaM: number;
  /** Null for a receiver that is not used. */
  bM: (number | null)[];
  /** Why it must not be used. */
  withdrawnBy?: string;
  /** Without the receivers' noise and faults. */
  idealM: number;
  ideal30M: number;
}

export interface Report {
  timeS: number;
  corrections: Correction[];
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return values.length > 0 ? (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2 : 0;
}

const isUsed = (channel: ReferenceChannel, timeS: number): boolean =>
  channel.trackedS >= SETTLING_S && timeS >= channel.excludedUntilS;

function usedCount({ channels }: Source, timeS: number): number {
  let count = 0;
  for (const channel of channels) if (isUsed(channel, timeS)) count++;
  return count;
}

/** The station's processing, from before the scenario's start, so that it is warm then. */
export class GroundProcessor {
  private readonly sources: Source[];
  private timeS = FIRST_S - STEP_S;

  constructor(
    private readonly setting: Setting,
    private readonly station: Station,
    receiverFault: ReceiverFault,
  ) {
    this.sources = setting.sky.satellites.map(
      (one) => new Source(one, setting, station, receiverFault, FIRST_S),
    );
  }

  /** Times rise from call to call, in whole steps. */
  reportAt(timeS: number): Report {
    const { reference: site } = this.station;
    let tracked: Source[] = [];
    while (this.timeS < timeS) {
      this.timeS += STEP_S;
      const air = this.setting.atmosphere.above(site, this.timeS);
      const ground = {
        timeS: this.timeS,
        positionM: site.positionM,
        velocityMps: [0, 0, 0] as const,
        site,
        air,
      };
      tracked = this.sources.filter((source) => source.track(ground));
    }
    let sources = tracked.filter(
      ({ channels }) => channels.filter((one) => one.trackedS >= SETTLING_S).length >= 2,
    );
    if (sources.length > MAX_MEASUREMENTS)
      sources = sources.sort((a, b) => b.elevationDeg - a.elevationDeg).slice(0, MAX_MEASUREMENTS);
    let corrections = this.combine(sources);
    while (this.excludeWorst(sources, corrections)) corrections = this.combine(sources);
    this.removeClock(corrections);
    corrections.forEach((correction, index) => {
      const { monitors, store } = sources[index];
      if (Math.abs(correction.prcM) > LARGEST_CORRECTION_M || Math.abs(correction.rrcMps) > LARGEST_RATE_MPS)
        monitors.trip('large-correction', timeS);
      correction.withdrawnBy =
        monitors.alarmAt(timeS) ?? (store!.isAmbiguous ? 'ephemeris-crc' : correction.withdrawnBy);
    });
    return { timeS, corrections };
  }

  /** Each receiver's mean error over the satellites that all share is taken for its clock. */
  private receiverClocks(sources: Source[]): { longM: number; shortM: number }[] {
    const { timeS } = this;
    const counts = sources.map((source) => (source.monitors.alarmAt(timeS) ? 0 : usedCount(source, timeS)));
    const most = Math.max(1, ...counts);
    const common = sources.filter((_, index) => counts[index] === most);
    return Array.from({ length: this.station.receiverCount }, (_, receiver) => {
      let [count, longM, shortM] = [0, 0, 0];
      for (const { channels } of common) {
        if (!isUsed(channels[receiver], timeS)) continue;
        count++;
        longM += channels[receiver].longErrorM;
        shortM += channels[receiver].shortErrorM;
      }
      return { longM: longM / (count || 1), shortM: shortM / (count || 1) };
    });
  }

  private combine(sources: Source[]): Correction[] {
    const { timeS, station } = this;
    const clocks = this.receiverClocks(sources);
    return sources.map((source) => {
      const count = usedCount(source, timeS);
      let [longM, shortM, longMps, shortMps] = [0, 0, 0, 0];
      const errorsM = source.channels.map((channel, receiver) => {
        if (!isUsed(channel, timeS)) return null;
        const errorM = channel.longErrorM - clocks[receiver].longM;
        longM += errorM / count;
        shortM += (channel.shortErrorM - clocks[receiver].shortM) / count;
        longMps += channel.longRateMps / count;
        shortMps += channel.shortRateMps / count;
        return errorM;
      });
      return {
        source: source.satellite.name,
        elevationDeg: source.elevationDeg,
        dataSet: source.dataSet!,
        prcM: -source.longResidualM - longM,
        rrcMps: -source.longRateMps - longMps,
        prc30M: -source.shortResidualM - shortM,
        rrc30Mps: -source.shortRateMps - shortMps,
        sigmaM: groundAccuracyM(station.designator, source.elevationDeg, Math.max(1, count)),
        // The correction less the mean of the others; a correction is the negative of an error.
        bM: errorsM.map((errorM) => (errorM === null || count < 2 ? null : (longM - errorM) / (count - 1))),
        withdrawnBy: count < 2 ? 'receivers' : undefined,
        idealM: -source.longResidualM,
        ideal30M: -source.shortResidualM,
      };
    });
  }

  /** One at a time, since a bad channel also pulls its receiver's clock, and so the other B values. */
  private excludeWorst(sources: Source[], corrections: Correction[]): boolean {
    const { timeS } = this;
    if (!this.station.monitors.has('b-value')) return false;
    let worst: { source: Source; receiver: number; count: number } | undefined;
    let worstRatio = 1;
    for (const [index, source] of sources.entries()) {
      if (source.monitors.alarmAt(timeS)) continue;
      const { bM, sigmaM } = corrections[index];
      const count = usedCount(source, timeS);
      for (let receiver = 0; receiver < bM.length; receiver++) {
        const ratio = (Math.abs(bM[receiver] ?? 0) * Math.sqrt(count - 1)) / (B_VALUE_SIGMAS * sigmaM);
        if (ratio > worstRatio) [worst, worstRatio] = [{ source, receiver, count }, ratio];
      }
    }
    // Of two that disagree, nothing says which is wrong.
    if (worst?.count === 2) worst.source.monitors.trip('b-value', timeS);
    else if (worst) worst.source.channels[worst.receiver].excludedUntilS = timeS + HOLD_S;
    return worst !== undefined;
  }

  /** The median, so that one wild satellite cannot push the others out of their fields. */
  private removeClock(corrections: Correction[]): void {
    for (const key of ['prcM', 'rrcMps', 'prc30M', 'rrc30Mps'] as const) {
      const common = median(corrections.map((correction) => correction[key]));
      for (const correction of corrections) correction[key] -= common;
    }
  }
}
