import type { Klobuchar } from '../../../harness/models/atmosphere.js';
import { SPEED_OF_LIGHT_MPS } from '../../../harness/models/geodesy.js';
import { keplerState } from '../../../harness/models/kepler.js';
import { WEEK_S } from '../../../harness/models/time.js';
import { addScaled, type Vector } from '../../../harness/models/vector.js';
import type { Measurement, Measurements, Start } from '../../../harness/run/messages.js';
import { LnavCollector } from '../../../harness/signals/gps/collector.js';
import {
  HALF_FIT_INTERVAL_S,
  L1_WAVELENGTH_M,
  URA_BOUNDS_M,
} from '../../../harness/signals/gps/constants.js';
import type { GpsEphemeris } from '../../../harness/signals/gps/ephemeris.js';
import { LATE_ALERT_S, POOR_THRESHOLD_DB_HZ, SLOW_RETURN_S, type GnssDefect } from './defects.js';
import { solve, type Corrections, type Range, type Solution } from './solver.js';

export interface Navigation {
  solution: Solution;
  /** A fault was seen and could not be excluded. */
  isFaulty: boolean;
  excluded?: string;
}

/** Until page 18 is heard, only the model's night-time delay is known. */
const NIGHT_ONLY: Klobuchar = { alpha: [0, 0, 0, 0], beta: [0, 0, 0, 0] };
/** One to exclude, and five to check each other. */
const MIN_FOR_EXCLUSION = 6;
/** Below this, a tracking loop would not hold lock. */
const THRESHOLD_DB_HZ = 25;
const EARTH_CENTRE: Vector = [0, 0, 0];

/** From measurements and subframes to a checked position. A new one is a cold start. */
export class Navigator {
  readonly collector: LnavCollector;
  private last?: { gpsS: number; solution: Solution };
  private faultSinceGpsS?: number;

  constructor(private readonly defects: ReadonlySet<GnssDefect>) {
    this.collector = new LnavCollector(!defects.has('ignores-parity'));
  }

  navigate({ week, towS, satellites }: Measurements, setup: Start): Navigation | undefined {
    const gpsS = week * WEEK_S + towS;
    const ranges: Range[] = [];
    for (const measurement of satellites) {
      const range = this.rangeOf(measurement, week * WEEK_S, towS);
      if (range) ranges.push(range);
    }
    const klobuchar = setup.ionosphere ? (this.collector.klobuchar ?? NIGHT_ONLY) : undefined;
    const { last } = this;
    const guessM = last
      ? addScaled(last.solution.positionM, last.solution.velocityMps, gpsS - last.gpsS)
      : EARTH_CENTRE;
    const navigation = this.solveAndCheck(ranges, guessM, {
      gpsS,
      klobuchar,
      troposphere: setup.troposphere,
    });
    this.last = navigation && { gpsS, solution: navigation.solution };
    return navigation;
  }

  /** Undefined if the satellite is not to be used. `dataSet` is the latest if left out. */
  rangeOf(
    measurement: Measurement,
    weekGpsS: number,
    towS: number,
    dataSet?: GpsEphemeris,
  ): Range | undefined {
    const heard = this.collector.satellites.get(measurement.source);
    const ephemeris = dataSet ?? heard?.ephemeris;
    if (!heard || !ephemeris || measurement.code !== '1C') return undefined;
    const thresholdDbHz = this.defects.has('poor-sensitivity') ? POOR_THRESHOLD_DB_HZ : THRESHOLD_DB_HZ;
    const isSearching = this.defects.has('slow-reacquisition') && measurement.lockTimeS < SLOW_RETURN_S;
    if (measurement.cn0DbHz < thresholdDbHz || isSearching) return undefined;
    const isHealthy = heard.health === 0 && !heard.alert;
    if (!isHealthy && !this.defects.has('ignores-health')) return undefined;
    const uraM = URA_BOUNDS_M.at(ephemeris.uraIndex);
    if (uraM === undefined || Math.abs(weekGpsS + towS - ephemeris.toeGpsS) > HALF_FIT_INTERVAL_S + 1)
      return undefined;

    // The satellite's clock read this at transmission; GPS time was earlier by the clock's offset.
    const state = keplerState(ephemeris, weekGpsS, towS - measurement.pseudorangeM / SPEED_OF_LIGHT_MPS);
    const clockS = state.clockS - ephemeris.tgdS;
    const range = {
      source: measurement.source,
      positionM: addScaled(state.positionM, state.velocityMps, -clockS),
      velocityMps: state.velocityMps,
      rangeM: measurement.pseudorangeM + SPEED_OF_LIGHT_MPS * clockS,
      rateMps: SPEED_OF_LIGHT_MPS * state.clockRateSps - measurement.dopplerHz * L1_WAVELENGTH_M,
      uraM,
    };
    return Number.isFinite(range.rangeM + range.rateMps + range.positionM[0]) ? range : undefined;
  }

  private solveAndCheck(ranges: Range[], guessM: Vector, corrections: Corrections): Navigation | undefined {
    const solution = solve(ranges, guessM, corrections);
    if (solution?.isConsistent || this.defects.has('no-fault-detection')) {
      this.faultSinceGpsS = undefined;
      return solution && { solution, isFaulty: false };
    }
    if (solution) {
      this.faultSinceGpsS ??= corrections.gpsS;
      const isDozing =
        this.defects.has('late-alert') && corrections.gpsS - this.faultSinceGpsS < LATE_ALERT_S;
      if (isDozing) return { solution, isFaulty: false };
    }
    if (ranges.length >= MIN_FOR_EXCLUSION && !this.defects.has('no-exclusion')) {
      // A gross error can keep the whole set from converging; then there is no suspect, and each is tried.
      for (const suspect of solution ? [solution.suspect] : ranges.keys()) {
        const rest = solve(ranges.toSpliced(suspect, 1), guessM, corrections);
        if (rest?.isConsistent) return { solution: rest, isFaulty: false, excluded: ranges[suspect].source };
      }
    }
    return solution && { solution, isFaulty: true };
  }
}
