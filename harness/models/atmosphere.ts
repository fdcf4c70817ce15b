import { SPEED_OF_LIGHT_MPS, type Geodetic } from './geodesy.js';
import { DAY_S, modulo } from './time.js';

/** In seconds and powers of semicircles, as broadcast. */
export interface Klobuchar {
  alpha: readonly number[];
  beta: readonly number[];
}

export const NIGHT_DELAY_S = 5e-9;

export function cubic(coefficients: readonly number[], x: number): number {
  return coefficients[0] + x * (coefficients[1] + x * (coefficients[2] + x * coefficients[3]));
}

/** The L1 delay of IS-GPS-200, Figure 20-4, and its one-sigma error as SBAS receivers bound it. */
export function klobucharDelay(
  { alpha, beta }: Klobuchar,
  site: Geodetic,
  azimuthRad: number,
  elevationRad: number,
  gpsS: number,
): { delayM: number; sigmaM: number } {
  const elevation = elevationRad / Math.PI;
  const earthAngle = 0.0137 / (elevation + 0.11) - 0.022;
  const unclamped = site.latitudeRad / Math.PI + earthAngle * Math.cos(azimuthRad);
  const latitude = Math.max(-0.416, Math.min(0.416, unclamped));
  const longitude =
    site.longitudeRad / Math.PI + (earthAngle * Math.sin(azimuthRad)) / Math.cos(latitude * Math.PI);
  const magneticLatitude = latitude + 0.064 * Math.cos((longitude - 1.617) * Math.PI);
  const localTimeS = modulo(43_200 * longitude + gpsS, DAY_S);
  const low = 0.53 - elevation;
  const obliquity = 1 + 16 * low * low * low;
  const amplitudeS = Math.max(0, cubic(alpha, magneticLatitude));
  const phase = (2 * Math.PI * (localTimeS - 50_400)) / Math.max(72_000, cubic(beta, magneticLatitude));
  const squared = phase * phase;
  const dayS = Math.abs(phase) < 1.57 ? amplitudeS * (1 - squared / 2 + (squared * squared) / 24) : 0;
  const delayM = SPEED_OF_LIGHT_MPS * obliquity * (NIGHT_DELAY_S + dayS);

  const magneticDeg = Math.abs(magneticLatitude) * 180;
  const verticalSigmaM = magneticDeg <= 20 ? 9 : magneticDeg <= 55 ? 4.5 : 6;
  return { delayM, sigmaM: Math.max(delayM / 5, obliquity * verticalSigmaM) };
}

/** The pressure at a height, as a share of that at zero, in the ICAO standard atmosphere. */
export function pressureRatio(heightM: number): number {
  const belowTropopause = (1 - 2.25577e-5 * Math.min(heightM, 11_000)) ** 5.25588;
  return heightM > 11_000 ? belowTropopause * Math.exp((11_000 - heightM) / 6341.6) : belowTropopause;
}

/** The zenith delay that a receiver assumes without knowing the weather. */
export function standardZenithDelayM(heightM: number): number {
  const boundedM = Math.max(heightM, -1000);
  return 2.307 * pressureRatio(boundedM) + 0.1 * Math.exp(-boundedM / 2000);
}

/** Black and Eisner's mapping from the zenith to a slant path. */
export function troposphereMapping(sinElevation: number): number {
  return 1.001 / Math.sqrt(0.002001 + sinElevation * sinElevation);
}
