import { EARTH_GM_M3PS2, EARTH_RATE_RADPS, SPEED_OF_LIGHT_MPS } from './geodesy.js';
import { WEEK_S, modulo, unwrap, weekOf } from './time.js';
import type { Vector } from './vector.js';

/** The broadcast orbit of IS-GPS-200, Table 20-III. */
export interface KeplerOrbit {
  toeGpsS: number;
  /** In the square root of metres. */
  sqrtA: number;
  eccentricity: number;
  m0Rad: number;
  deltaNRadps: number;
  omega0Rad: number;
  omegaDotRadps: number;
  i0Rad: number;
  iDotRadps: number;
  perigeeRad: number;
  cucRad: number;
  cusRad: number;
  crcM: number;
  crsM: number;
  cicRad: number;
  cisRad: number;
}

export interface BroadcastClock {
  tocGpsS: number;
  af0S: number;
  af1Sps: number;
  af2Sps2: number;
}

export interface SatelliteState {
  /** Earth-fixed, in the frame of the same moment. */
  positionM: Vector;
  velocityMps: Vector;
  /** Satellite time less system time, with the relativistic term. */
  clockS: number;
  clockRateSps: number;
}

export const NO_PERTURBATIONS = {
  deltaNRadps: 0,
  iDotRadps: 0,
  cucRad: 0,
  cusRad: 0,
  crcM: 0,
  crsM: 0,
  cicRad: 0,
  cisRad: 0,
};

/** F of IS-GPS-200, 20.3.3.3.3.1. */
const RELATIVITY = (-2 * Math.sqrt(EARTH_GM_M3PS2)) / SPEED_OF_LIGHT_MPS ** 2;

function meanMotionRadps({ sqrtA, deltaNRadps }: KeplerOrbit): number {
  return Math.sqrt(EARTH_GM_M3PS2) / (sqrtA * sqrtA * sqrtA) + deltaNRadps;
}

/** IS-GPS-200, Table 20-IV, and its derivative, at `wholeGpsS + plusS`. */
export function keplerState(
  set: KeplerOrbit & BroadcastClock,
  wholeGpsS: number,
  plusS: number,
): SatelliteState {
  const { eccentricity: e, sqrtA } = set;
  const sinceToeS = wholeGpsS - set.toeGpsS + plusS;
  const motionRadps = meanMotionRadps(set);
  const meanRad = set.m0Rad + motionRadps * sinceToeS;

  let anomalyRad = meanRad;
  let sinE = Math.sin(anomalyRad);
  let cosE = Math.cos(anomalyRad);
  for (let pass = 0; pass < 30; pass++) {
    const stepRad = (meanRad - anomalyRad + e * sinE) / (1 - e * cosE);
    anomalyRad += stepRad;
    if (Math.abs(stepRad) < 1e-6) {
      // A first-order turn is then exact to 1e-12, and saves a sine and a cosine.
      const turned = sinE + stepRad * cosE;
      cosE -= stepRad * sinE;
      sinE = turned;
      break;
    }
    sinE = Math.sin(anomalyRad);
    cosE = Math.cos(anomalyRad);
  }

  const closeness = 1 - e * cosE;
  const minorRatio = Math.sqrt(1 - e * e);
  const anomalyRate = motionRadps / closeness;
  const trueRate = (anomalyRate * minorRatio) / closeness;
  const sinTrue = (minorRatio * sinE) / closeness;
  const cosTrue = (cosE - e) / closeness;
  const sinPerigee = Math.sin(set.perigeeRad);
  const cosPerigee = Math.cos(set.perigeeRad);
  const sinPhi = sinTrue * cosPerigee + cosTrue * sinPerigee;
  const cosPhi = cosTrue * cosPerigee - sinTrue * sinPerigee;
  const sin2 = 2 * sinPhi * cosPhi;
  const cos2 = cosPhi * cosPhi - sinPhi * sinPhi;

  // The fields keep this correction under 1e-4 rad, so second order is exact to 2e-13.
  const duRad = set.cusRad * sin2 + set.cucRad * cos2;
  const cosDu = 1 - (duRad * duRad) / 2;
  const sinU = sinPhi * cosDu + cosPhi * duRad;
  const cosU = cosPhi * cosDu - sinPhi * duRad;
  const radiusM = sqrtA * sqrtA * closeness + set.crsM * sin2 + set.crcM * cos2;
  const inclinationRad = set.i0Rad + set.iDotRadps * sinceToeS + set.cisRad * sin2 + set.cicRad * cos2;
  const uRate = trueRate * (1 + 2 * (set.cusRad * cos2 - set.cucRad * sin2));
  const radiusRate =
    sqrtA * sqrtA * e * sinE * anomalyRate + 2 * trueRate * (set.crsM * cos2 - set.crcM * sin2);
  const inclinationRate = set.iDotRadps + 2 * trueRate * (set.cisRad * cos2 - set.cicRad * sin2);

  const nodeRate = set.omegaDotRadps - EARTH_RATE_RADPS;
  const nodeRad = set.omega0Rad + nodeRate * sinceToeS - EARTH_RATE_RADPS * modulo(set.toeGpsS, WEEK_S);
  const sinNode = Math.sin(nodeRad);
  const cosNode = Math.cos(nodeRad);
  const sinI = Math.sin(inclinationRad);
  const cosI = Math.cos(inclinationRad);

  const planeX = radiusM * cosU;
  const planeY = radiusM * sinU;
  const planeXRate = radiusRate * cosU - planeY * uRate;
  const planeYRate = radiusRate * sinU + planeX * uRate;
  const flatY = planeY * cosI;
  const flatYRate = planeYRate * cosI - planeY * sinI * inclinationRate;
  const x = planeX * cosNode - flatY * sinNode;
  const y = planeX * sinNode + flatY * cosNode;

  const sinceTocS = wholeGpsS - set.tocGpsS + plusS;
  const relativityS = RELATIVITY * e * sqrtA;
  return {
    positionM: [x, y, planeY * sinI],
    velocityMps: [
      planeXRate * cosNode - flatYRate * sinNode - y * nodeRate,
      planeXRate * sinNode + flatYRate * cosNode + x * nodeRate,
      planeYRate * sinI + flatY * inclinationRate,
    ],
    clockS: set.af0S + sinceTocS * (set.af1Sps + sinceTocS * set.af2Sps2) + relativityS * sinE,
    clockRateSps: set.af1Sps + 2 * sinceTocS * set.af2Sps2 + relativityS * cosE * anomalyRate,
  };
}

/** The same orbit and clock, expressed for another reference time. */
export function rereference<T extends KeplerOrbit & BroadcastClock>(set: T, gpsS: number): T {
  const shiftS = gpsS - set.toeGpsS;
  const clockShiftS = gpsS - set.tocGpsS;
  // Omega0 is a longitude at the start of the week, so it moves with the week.
  const weekTurnRad = EARTH_RATE_RADPS * WEEK_S * (weekOf(gpsS) - weekOf(set.toeGpsS));
  return {
    ...set,
    toeGpsS: gpsS,
    tocGpsS: gpsS,
    m0Rad: unwrap(set.m0Rad + meanMotionRadps(set) * shiftS, 2 * Math.PI, 0),
    omega0Rad: unwrap(set.omega0Rad + set.omegaDotRadps * shiftS - weekTurnRad, 2 * Math.PI, 0),
    i0Rad: set.i0Rad + set.iDotRadps * shiftS,
    af0S: set.af0S + clockShiftS * (set.af1Sps + clockShiftS * set.af2Sps2),
    af1Sps: set.af1Sps + 2 * clockShiftS * set.af2Sps2,
  };
}
