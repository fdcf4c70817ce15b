import { almanacEphemeris } from '../../formats/almanac.js';
import { RAD_PER_DEG } from '../../models/geodesy.js';
import type { GpsEphemeris } from '../../signals/gps/ephemeris.js';

// The baseline 24-slot constellation at the start of GPS week 1930, as the aviation standards use it:
// each plane's arguments of latitude, in degrees.
const SLOTS_DEG = [
  [239.54, 133.2, 343.09, 13.22],
  [52.37, 144.75, 281.39, 175.79],
  [83.29, 343.21, 311.08, 212.97],
  [106.64, 236.86, 6.57, 138.77],
  [168.46, 274.01, 37.48, 305.1],
  [210.3, 316.64, 76.62, 106.76],
];
const FIRST_NODE_DEG = 188.085;
const REFERENCE_WEEK = 1930;

function middleOfWidestGapDeg(slotsDeg: number[]): number {
  const sorted = slotsDeg.toSorted((a, b) => a - b);
  const gaps = sorted.map((fromDeg, index) => ({
    fromDeg,
    widthDeg: (sorted[index + 1] ?? sorted[0] + 360) - fromDeg,
  }));
  const widest = gaps.reduce((a, b) => (b.widthDeg > a.widthDeg ? b : a));
  return widest.fromDeg + widest.widthDeg / 2;
}

/** By PRN. With spares, PRN 25 to 30 fill the widest gap of each plane. */
export function nominalOrbits(withSpares: boolean): Map<number, GpsEphemeris> {
  const slots = SLOTS_DEG.flatMap((plane, index) => plane.map((latitudeDeg) => [index, latitudeDeg]));
  if (withSpares) slots.push(...SLOTS_DEG.map((plane, index) => [index, middleOfWidestGapDeg(plane)]));
  return new Map(
    slots.map(([plane, latitudeDeg], index) => {
      // Eccentricities, clocks and group delays are ours: with zeros, a receiver could omit those terms.
      const spread = (((index * 11) % 30) - 14.5) / 14.5;
      const perigeeRad = Math.PI * spread;
      const set = almanacEphemeris(
        {
          prn: index + 1,
          health: 0,
          week: REFERENCE_WEEK,
          toaS: 0,
          sqrtA: 5153.620087,
          eccentricity: 0.002 + 0.001 * (index % 7),
          i0Rad: 55 * RAD_PER_DEG,
          omega0Rad: (FIRST_NODE_DEG + 60 * plane) * RAD_PER_DEG,
          omegaDotRadps: -8.1206679437e-9,
          perigeeRad,
          m0Rad: latitudeDeg * RAD_PER_DEG - perigeeRad,
          af0S: 4e-4 * spread,
          af1Sps: ((index % 5) - 2) * 2 ** -39,
        },
        0,
      );
      return [index + 1, { ...set, tgdS: ((index % 9) - 6) * 2 ** -29 }];
    }),
  );
}
