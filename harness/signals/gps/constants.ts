import { SPEED_OF_LIGHT_MPS } from '../../models/geodesy.js';
import { twoDigits } from '../../models/time.js';

export const L1_HZ = 1575.42e6;
export const L1_WAVELENGTH_M = SPEED_OF_LIGHT_MPS / L1_HZ;

/** The value that IS-GPS-200 prescribes for turning semicircles into radians. */
export const GPS_PI = 3.1415926535898;

export const SUBFRAME_S = 6;
export const FRAME_S = 30;
export const PAGE_COUNT = 25;
export const MAX_PRN = 32;

/** A data set may be used this long before and after its reference time (20.3.4.4). */
export const HALF_FIT_INTERVAL_S = 7200;

/** The almanac's inclination is an offset from 0.30 semicircles. */
export const ALMANAC_INCLINATION_RAD = 0.3 * GPS_PI;

/** The upper end of each URA index's range (20.3.3.3.1.3). Index 15 has none. */
export const URA_BOUNDS_M = [2.4, 3.4, 4.85, 6.85, 9.65, 13.65, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144];

export function uraIndexOf(uraM: number): number {
  const index = URA_BOUNDS_M.findIndex((boundM) => uraM <= boundM);
  return index < 0 ? 15 : index;
}

export function nominalUraM(index: number): number {
  return index <= 6 ? Math.round(10 * 2 ** (1 + index / 2)) / 10 : 2 ** (index - 2);
}

export const gpsName = (prn: number): string => `G${twoDigits(prn)}`;
export const prnOf = (source: string): number => Number(source.slice(1));
