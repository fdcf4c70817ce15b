import { SMOOTHING_S } from '../../../harness/models/gbas-airborne.js';
import { RAD_PER_DEG } from '../../../harness/models/geodesy.js';
import { WEEK_S } from '../../../harness/models/time.js';
import { norm, subtract } from '../../../harness/models/vector.js';
import type { ApproachService, Fix, Measurements } from '../../../harness/run/messages.js';
import {
  correctionAge,
  isOnFinal,
  rangingSource,
  stationBan,
  type Broadcast,
  type Correction,
} from '../../../harness/signals/gbas/broadcast.js';
import { Listener } from '../../../harness/signals/gbas/listener.js';
import type { GpsEphemeris } from '../../../harness/signals/gps/ephemeris.js';
import { DESIGNATOR, solveApproach, type ApproachSolution, type CorrectedRange } from './approach-solver.js';
import { DEVIATION_GAIN, LATE_TIME_OUT_S, type GnssDefect } from './defects.js';
import type { Navigator } from './navigator.js';
import { Smoother } from './smoother.js';
import type { Solution } from './solver.js';

// The thresholds of the GAST D monitors, after RTCA DO-253D.
const MAX_DIVERGENCE_MPS = 0.0415;
const MAX_SMOOTHING_DIFFERENCE_M = 0.976;
const BARRED_S = 1200;

/** The GBAS side of the receiver: GAST C and D guidance on one channel. */
export class ApproachNavigator {
  readonly listener: Listener;
  private readonly smoothers = new Map<string, Smoother>();
  /** Old data sets stay, since the station goes on with them for minutes after a cutover. */
  private readonly dataSets = new Map<string, { ephemeris: GpsEphemeris; crc: number }[]>();

  constructor(
    channel: number,
    private readonly wanted: ApproachService,
    private readonly navigator: Navigator,
    private readonly defects: ReadonlySet<GnssDefect>,
  ) {
    this.listener = new Listener(channel, {
      takesTestBlocks: defects.has('accepts-test-blocks'),
      takesAnyStation: defects.has('ignores-station-id'),
    });
  }

  learn(source: string, ephemeris: GpsEphemeris, crc: number): void {
    this.dataSets.set(source, [{ ephemeris, crc }, ...(this.dataSets.get(source) ?? []).slice(0, 2)]);
  }

  /** What guidance changes in the plain fix; undefined if there is none. To be called for every epoch. */
  guide(measurements: Measurements, clockS: number, plain?: Solution): Partial<Fix> | undefined {
    const gpsS = measurements.week * WEEK_S + measurements.towS - clockS;
    for (const measurement of measurements.satellites) {
      if (measurement.code !== '1C') continue;
      if (!this.smoothers.has(measurement.source)) this.smoothers.set(measurement.source, new Smoother());
      this.smoothers.get(measurement.source)!.update(measurement, gpsS);
    }
    const { broadcast } = this.listener;
    // GAST D falls back to GAST C, and says so.
    for (const service of new Set([this.wanted, 'gast-c'] as const)) {
      if (!plain || !this.allows(broadcast, service, gpsS, plain)) continue;
      const solution = solveApproach(this.rangesOf(measurements, gpsS, service), plain, broadcast, service);
      if (!solution || (service === 'gast-d' && this.isScreenedOut(solution, broadcast))) continue;
      const guidance = this.report(solution, broadcast, service);
      this.listener.isLatched = !guidance.alert && isOnFinal(broadcast, solution.site.positionM);
      return guidance;
    }
    this.listener.isLatched = false;
    return undefined;
  }

  private allows(
    broadcast: Broadcast,
    service: ApproachService,
    gpsS: number,
    { positionM }: Solution,
  ): boolean {
    const ban = stationBan(broadcast, service, positionM);
    const isIgnored =
      (ban === 'continuity' && this.defects.has('ignores-gcid')) ||
      (ban === 'distance' && this.defects.has('ignores-max-distance'));
    const { ageS, limitS } = correctionAge(broadcast, service, gpsS, positionM);
    const timeOutS = this.defects.has('late-time-out') ? LATE_TIME_OUT_S : limitS;
    return (!ban || isIgnored) && ageS < timeOutS + 0.01;
  }

  private rangesOf(
    { week, towS, satellites }: Measurements,
    gpsS: number,
    service: ApproachService,
  ): CorrectedRange[] {
    const { broadcast } = this.listener;
    const { long, short } = broadcast;
    const ranges = satellites.flatMap((measurement): CorrectedRange | [] => {
      const { source } = measurement;
      const smoother = this.smoothers.get(source);
      const correction = long!.sources.get(source);
      const set = this.dataSets.get(source)?.find(({ ephemeris }) => ephemeris.iode === correction?.iod);
      // Until its filter has settled, a range is noisier than the error models say.
      if (!set || !smoother || smoother.ageS < SMOOTHING_S.long) return [];
      const checked = this.defects.has('ignores-ephemeris-crc')
        ? { ...broadcast, ephemerides: trusting(broadcast) }
        : broadcast;
      const model = rangingSource(
        checked,
        service,
        source,
        gpsS,
        checked === broadcast ? set.crc : undefined,
      );
      const range = this.navigator.rangeOf(measurement, week * WEEK_S, towS, set.ephemeris);
      if (typeof model === 'string' || !range) return [];
      if (this.defects.has('ignores-b-values')) model.bValuesM = model.bValuesM.map((valueM) => valueM && 0);
      const corrected = (offsetM: number, { prcM, rrcMps }: Correction, sinceGpsS: number): number =>
        range.rangeM + offsetM + prcM + rrcMps * (gpsS - sinceGpsS);
      return {
        source,
        positionM: range.positionM,
        longM: corrected(smoother.offsetM.long, correction!, long!.gpsS),
        shortM:
          service === 'gast-d'
            ? corrected(smoother.offsetM.short, short!.sources.get(source)!, short!.gpsS)
            : undefined,
        model,
      };
    });
    if (service === 'gast-d' && !this.defects.has('no-gast-d-monitors')) this.monitor(ranges, gpsS);
    return ranges.filter(({ source }) => this.smoothers.get(source)!.barredUntilS <= gpsS);
  }

  private monitor(ranges: readonly CorrectedRange[], gpsS: number): void {
    const differencesM = ranges.map(({ longM, shortM }) => shortM! - longM);
    // The station takes its clock out of each filter's corrections separately.
    const commonM = differencesM.toSorted((a, b) => a - b)[differencesM.length >> 1];
    ranges.forEach(({ source }, index) => {
      const smoother = this.smoothers.get(source)!;
      const isSuspect =
        Math.abs(smoother.divergenceMps) > MAX_DIVERGENCE_MPS ||
        Math.abs(differencesM[index] - commonM) > MAX_SMOOTHING_DIFFERENCE_M;
      if (isSuspect) smoother.barredUntilS = gpsS + BARRED_S;
    });
  }

  /** A geometry in which the worst undetected gradient would carry the guidance past the alert limit. */
  private isScreenedOut({ verticalGain, site }: ApproachSolution, { approach, station }: Broadcast): boolean {
    if (this.defects.has('no-gast-d-monitors')) return false;
    const { path, limitsM } = approach!;
    const { atStationM, perM } = station!.gradientError!;
    const errorM = atStationM + perM * norm(subtract(path.threshold.positionM, station!.site.positionM));
    const limitM = path.alertLimitsM(site.positionM, { lateral: 0, vertical: limitsM.vertical! }).vertical;
    return verticalGain * errorM > limitM;
  }

  private report(
    solution: ApproachSolution,
    { approach }: Broadcast,
    service: ApproachService,
  ): Partial<Fix> {
    const { site, used, levelsM } = solution;
    const { path, limitsM } = approach!;
    const apartM = solution.differenceM;
    const optimism = this.defects.has('optimistic-approach-levels') ? 0.5 : 1;
    const lplM = optimism * levelsM.lateral + apartM.lateral;
    const vplM = optimism * levelsM.vertical + apartM.vertical;
    const alertM = path.alertLimitsM(site.positionM, {
      lateral: limitsM.lateral!,
      vertical: limitsM.vertical!,
    });
    const { lateral, vertical } = path.deviationsDdm(site.positionM);
    const gain = this.defects.has('wrong-deviation-scale') ? DEVIATION_GAIN : 1;
    return {
      valid: true,
      alert: !this.defects.has('ignores-alert-limits') && (lplM > alertM.lateral || vplM > alertM.vertical),
      latitudeDeg: site.latitudeRad / RAD_PER_DEG,
      longitudeDeg: site.longitudeRad / RAD_PER_DEG,
      heightM: site.heightM,
      hplM: undefined,
      lplM,
      vplM,
      service,
      lateralDdm: gain * lateral,
      verticalDdm: gain * vertical,
      used,
      satelliteCount: used.length,
      suspects: undefined,
      designator: DESIGNATOR,
      ...(service === 'gast-d' && { dlM: apartM.lateral, dvM: apartM.vertical }),
    };
  }
}

function trusting({ ephemerides }: Broadcast): Broadcast['ephemerides'] {
  return new Map([...ephemerides].map(([source, data]) => [source, { ...data, isContradicted: false }]));
}
