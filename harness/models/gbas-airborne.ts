// The aircraft's error models and protection levels: Annex 10 Vol I, Appendix B, 3.6.5.
import type { Axes } from './final-approach.js';
import { RAD_PER_DEG } from './geodesy.js';
import { project, type Projection } from './least-squares.js';
import type { Vector } from './vector.js';

export const SMOOTHING_S = { long: 100, short: 30 };
const SHELL_RATIO = 6378.1363 / (6378.1363 + 350);
/** 3.6.8.2.1: a0 and a1 in metres, and θ0 in degrees. */
const RECEIVER_NOISE = { A: [0.15, 0.43, 6.9], B: [0.11, 0.13, 4] };
/** Table B-67, by the number of reference receivers. */
const K_FAULT_FREE = [6.86, 6.86, 5.762, 5.81, 5.847];
const K_FAULTED = [0, 0, 2.935, 2.898, 2.878];

export interface Air {
  refractivity: number;
  refractivitySigma: number;
  scaleHeightM: number;
}

/** The aircraft against the station's reference point. */
export interface Situation {
  distanceM: number;
  heightAboveM: number;
  speedMps: number;
  designator: keyof typeof RECEIVER_NOISE;
  tanGlidePath: number;
}

/** What the station says of all satellites, for the service in use. */
export interface StationTerms extends Air {
  gradientSigma: number;
  /** Zero where the station gives no ephemeris bound. */
  ephemerisK: number;
}

export interface RangingSource {
  /** The unit vector to it: forward, left and up. */
  direction: Vector;
  sigmaGroundM: number;
  /** GAST D only: of the correction smoothed over 30 s, which then gives the weights. */
  sigmaGroundShortM?: number;
  /** Undefined for a reference receiver that was not used. */
  bValuesM: readonly (number | undefined)[];
  decorrelation: number;
}

/** Spelled out, since spreading is slow and this runs for every range. */
export function aimed(
  { sigmaGroundM, sigmaGroundShortM, bValuesM, decorrelation }: Omit<RangingSource, 'direction'>,
  direction: Vector,
): RangingSource {
  return { direction, sigmaGroundM, sigmaGroundShortM, bValuesM, decorrelation };
}

export interface Protection {
  projection: Projection;
  /** The largest of the H0, H1 and ephemeris bounds, without GAST D's difference of solutions. */
  levelsM: Axes<number>;
  /** Of each range, as the bounds take it. */
  variancesM2: number[];
}

/** The delay per unit of refractivity by which the aircraft's troposphere is thinner than the station's. */
export function troposphereFactorM(
  { scaleHeightM }: Air,
  heightAboveM: number,
  sinElevation: number,
): number {
  if (scaleHeightM === 0) return 0;
  const layerM = scaleHeightM * (1 - Math.exp(-heightAboveM / scaleHeightM));
  return (1e-6 * layerM) / Math.sqrt(0.002 + sinElevation * sinElevation);
}

/** All but the ground's share. */
function airborneVarianceM2(
  sinElevation: number,
  at: Situation,
  terms: StationTerms,
  smoothingS: number,
): number {
  const elevationDeg = Math.asin(Math.min(1, sinElevation)) / RAD_PER_DEG;
  const [floorM, horizonM, scaleDeg] = RECEIVER_NOISE[at.designator];
  const receiverM = floorM + horizonM * Math.exp(-elevationDeg / scaleDeg);
  const multipathM = 0.13 + 0.53 * Math.exp(-elevationDeg / 10);
  const troposphereM = terms.refractivitySigma * troposphereFactorM(terms, at.heightAboveM, sinElevation);
  const obliquity = 1 / Math.sqrt(1 - SHELL_RATIO ** 2 * (1 - sinElevation * sinElevation));
  const ionosphereM = obliquity * terms.gradientSigma * (at.distanceM + 2 * smoothingS * at.speedMps);
  return receiverM ** 2 + multipathM ** 2 + troposphereM ** 2 + ionosphereM ** 2;
}

function levelM(
  sources: readonly RangingSource[],
  gains: readonly number[],
  variancesM2: readonly number[],
  distanceM: number,
  ephemerisK: number,
): number {
  const counts = sources.map(({ bValuesM }) => bValuesM.filter((valueM) => valueM !== undefined).length);
  // The multipliers go by the receivers that any source rests on.
  const receivers = [0, 1, 2, 3].filter((j) => sources.some(({ bValuesM }) => bValuesM[j] !== undefined));
  const faultFreeM2 = gains.reduce((sum, gain, i) => sum + gain * gain * variancesM2[i], 0);
  let worstM = K_FAULT_FREE[receivers.length] * Math.sqrt(faultFreeM2);
  for (const j of receivers) {
    let [biasM, faultedM2] = [0, faultFreeM2];
    sources.forEach(({ bValuesM, sigmaGroundM }, i) => {
      if (bValuesM[j] === undefined) return;
      biasM += gains[i] * bValuesM[j];
      faultedM2 += (gains[i] * sigmaGroundM) ** 2 / Math.max(1, counts[i] - 1);
    });
    worstM = Math.max(worstM, Math.abs(biasM) + K_FAULTED[receivers.length] * Math.sqrt(faultedM2));
  }
  if (ephemerisK === 0) return worstM;
  const orbitM = Math.max(
    ...sources.map(({ decorrelation }, k) => Math.abs(gains[k]) * distanceM * decorrelation),
  );
  return Math.max(worstM, orbitM + ephemerisK * Math.sqrt(faultFreeM2));
}

/** 3.6.5.5 and 3.6.5.8. Undefined if the satellites give no solution. */
export function protect(
  sources: readonly RangingSource[],
  at: Situation,
  terms: StationTerms,
): Protection | undefined {
  const variancesM2 = sources.map(
    ({ direction, sigmaGroundM }) =>
      sigmaGroundM ** 2 + airborneVarianceM2(direction[2], at, terms, SMOOTHING_S.long),
  );
  const projection = project(
    sources.map(({ direction: [forward, left, up], sigmaGroundShortM: shortM }, i) => ({
      geometry: [-forward, -left, -up, 1],
      weight:
        1 /
        (shortM === undefined
          ? variancesM2[i]
          : shortM ** 2 + airborneVarianceM2(up, at, terms, SMOOTHING_S.short)),
    })),
  );
  if (!projection) return undefined;
  const along = (gainOf: (gain: number[]) => number): number =>
    levelM(sources, projection.gains.map(gainOf), variancesM2, at.distanceM, terms.ephemerisK);
  return {
    projection,
    variancesM2,
    levelsM: {
      lateral: along((gain) => gain[1]),
      vertical: along((gain) => gain[2] + gain[0] * at.tanGlidePath),
    },
  };
}
