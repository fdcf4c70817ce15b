import type { Klobuchar } from '../../models/atmosphere.js';
import { rereference } from '../../models/kepler.js';
import type { LeapTable } from '../../models/leap-seconds.js';
import { WEEK_S, modulo, weekOf } from '../../models/time.js';
import { ALMANAC_INCLINATION_RAD, MAX_PRN } from './constants.js';
import { FieldError } from '../../coding/fields.js';
import { BLANK_HEADER, packData, type GpsEphemeris } from './ephemeris.js';
import * as tables from './lnav-tables.js';

/** GPS time less UTC, apart from the leap seconds. */
export interface UtcPolynomial {
  a0S: number;
  a1Sps: number;
  referenceGpsS: number;
}

export interface PageContents {
  /** By PRN; any data set of each satellite that exists. */
  satellites: ReadonlyMap<number, GpsEphemeris>;
  toaGpsS: number;
  klobuchar: Klobuchar;
  utc: UtcPolynomial;
  leaps: LeapTable;
  /** The UTC day of the upload. */
  day: number;
}

type Opening = typeof BLANK_HEADER & { dataId: number; svId: number };

const { PAGE_ID } = tables;
const ALTERNATING = 'a'.repeat(46);
const ABSENT_HEALTH = 0x3f;
/** Anti-spoofing on, Block II. */
const CONFIGURATION = 0b1001;
const NO_CORRECTION_TABLE = 0b10;
/** The IERS announces a leap second about six months ahead. */
const NOTICE_DAYS = 175;

const clamp = (value: number, bound: number): number => Math.max(-bound, Math.min(bound, value));

function dummy(opening: Opening): Uint8Array {
  return packData(tables.reservedPage, { ...opening, svId: PAGE_ID.dummy, reservedPage: ALTERNATING });
}

function almanac(opening: Opening, ephemeris: GpsEphemeris, toaGpsS: number): Uint8Array {
  const set = rereference(ephemeris, toaGpsS);
  try {
    return packData(tables.almanacPage, {
      ...opening,
      almanacEccentricity: set.eccentricity,
      toaS: modulo(toaGpsS, WEEK_S),
      almanacDeltaIRad: ephemeris.i0Rad - ALMANAC_INCLINATION_RAD,
      almanacOmegaDotRadps: set.omegaDotRadps,
      // The top three bits sum up the data's health; the other five are the signal's (20.3.3.5.1.3).
      almanacHealth: set.health & 0x20 ? 0xe0 | set.health : set.health,
      almanacSqrtA: set.sqrtA,
      almanacOmega0Rad: set.omega0Rad,
      almanacPerigeeRad: set.perigeeRad,
      almanacM0Rad: set.m0Rad,
      almanacAf0S: clamp(set.af0S, 1023 * 2 ** -20),
      almanacAf1Sps: clamp(set.af1Sps, 1023 * 2 ** -38),
    });
  } catch (error) {
    // The almanac's ranges are narrower than the ephemeris's.
    if (error instanceof FieldError) return dummy(opening);
    throw error;
  }
}

function ionosphereAndUtc(opening: Opening, { klobuchar, utc, leaps, day }: PageContents): Uint8Array {
  const { alpha, beta } = klobuchar;
  const known = leaps.leaps.filter((leap) => leap.day <= day + NOTICE_DAYS);
  // Yesterday's leap still counts: GPS midnight comes before the UTC midnight at which it falls.
  const leap = known.find((candidate) => candidate.day >= day - 1) ?? known.at(-1) ?? { day: 0 };
  return packData(tables.ionosphereUtcPage, {
    ...opening,
    ...{ alpha0: alpha[0], alpha1: alpha[1], alpha2: alpha[2], alpha3: alpha[3] },
    ...{ beta0: beta[0], beta1: beta[1], beta2: beta[2], beta3: beta[3] },
    utcA0S: utc.a0S,
    utcA1Sps: utc.a1Sps,
    utcTowS: modulo(utc.referenceGpsS, WEEK_S),
    utcWeek: weekOf(utc.referenceGpsS) % 256,
    leapSeconds: leaps.offsetOnDayS(day - 1),
    leapWeek: Math.floor(leap.day / 7) % 256,
    leapDay: (leap.day % 7) + 1,
    futureLeapSeconds: leaps.offsetOnDayS(leap.day + 1),
    reservedUtc: 0,
  });
}

function page(subframeId: number, svId: number, contents: PageContents): Uint8Array {
  const { satellites, toaGpsS } = contents;
  const opening = { ...BLANK_HEADER, subframeId, dataId: 1, svId };
  const all = Array.from({ length: MAX_PRN }, (_, index) => satellites.get(index + 1));
  const health = all.map((set) => set?.health ?? ABSENT_HEALTH);
  if (svId <= MAX_PRN) {
    const set = satellites.get(svId);
    return set ? almanac(opening, set, toaGpsS) : dummy(opening);
  }
  switch (svId) {
    case PAGE_ID.ionosphereUtc:
      return ionosphereAndUtc(opening, contents);
    case PAGE_ID.health:
      return packData(tables.healthPage, {
        ...opening,
        toaS: modulo(toaGpsS, WEEK_S),
        almanacWeek: weekOf(toaGpsS) % 256,
        health1To24: health.slice(0, 24),
        reservedHealth: '000000',
      });
    case PAGE_ID.configuration:
      return packData(tables.configurationPage, {
        ...opening,
        configurations: all.map((set) => (set ? CONFIGURATION : 0)),
        reservedConfiguration: 0,
        health25To32: health.slice(24),
        reservedConfigurationEnd: 0,
      });
    case PAGE_ID.correction:
      return packData(tables.correctionPage, {
        ...opening,
        correctionAvailability: NO_CORRECTION_TABLE,
        rangeDeviationsM: Array<null>(30).fill(null),
      });
    case PAGE_ID.text:
      return packData(tables.textPage, { ...opening, text: 'SKYPROOF TEST SIGNAL', reservedText: 0 });
    default:
      return packData(tables.reservedPage, { ...opening, reservedPage: ALTERNATING });
  }
}

/** The data bits of all 25 pages of subframe 4, then of subframe 5, with the time of week still zero. */
export function packPages(contents: PageContents): Uint8Array[][] {
  return [
    tables.SUBFRAME_4_IDS.map((svId) => page(4, svId, contents)),
    tables.SUBFRAME_5_IDS.map((svId) => page(5, svId, contents)),
  ];
}
