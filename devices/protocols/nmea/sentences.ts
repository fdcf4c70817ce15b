// The NMEA 0183 sentences that bear on a fix, each read on its own.
import { parseNumber } from '../../../harness/formats/text.js';
import { dayOfDate, secondOfDayAt, twoDigits } from '../../../harness/models/time.js';

export interface Sentence {
  secondOfDay?: number;
  day?: number;
  /** Present in the sentences that make an epoch: GGA, GNS and RMC. */
  valid?: boolean;
  alert?: boolean;
  latitudeDeg?: number;
  longitudeDeg?: number;
  heightM?: number;
  satelliteCount?: number;
  hdop?: number;
  dimensions?: number;
  sigmaHorizontalM?: number;
  sigmaVerticalM?: number;
  suspect?: string;
}

export class MalformedSentence extends Error {}

function required<T>(value: T | undefined): T {
  if (value === undefined) throw new MalformedSentence();
  return value;
}

function number(field = ''): number | undefined {
  if (field === '') return undefined;
  const value = parseNumber(field);
  return required(Number.isNaN(value) ? undefined : value);
}

function time(field = ''): number | undefined {
  if (field === '') return undefined;
  const match = required(/^(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/.exec(field) ?? undefined);
  return required(secondOfDayAt(Number(match[1]), Number(match[2]), Number(match[3])));
}

/** Undefined, not malformed, for a bad value: receivers without a fix print all sorts of things. */
function angleDeg(field = '', side: string, sides: string, maxDeg: number): number | undefined {
  const match = /^(\d{1,3})([0-5]\d(?:\.\d*)?)$/.exec(field);
  if (!match || side?.length !== 1 || !sides.includes(side)) return undefined;
  const valueDeg = Number(match[1]) + Number(match[2]) / 60;
  return valueDeg > maxDeg ? undefined : side === sides[0] ? valueDeg : -valueDeg;
}

function position(fields: string[], at: number, valid: boolean): Sentence {
  const latitudeDeg = angleDeg(fields[at], fields[at + 1], 'NS', 90);
  const longitudeDeg = angleDeg(fields[at + 2], fields[at + 3], 'EW', 180);
  if (valid) return { valid, latitudeDeg: required(latitudeDeg), longitudeDeg: required(longitudeDeg) };
  return latitudeDeg === undefined || longitudeDeg === undefined
    ? { valid }
    : { valid, latitudeDeg, longitudeDeg };
}

/** Without the geoid separation, the altitude says nothing of the ellipsoidal height. */
function height(altitude: string, separation: string): number | undefined {
  const [altitudeM, separationM] = [number(altitude), number(separation)];
  return altitudeM === undefined || separationM === undefined
    ? undefined
    : Number((altitudeM + separationM).toFixed(6));
}

function sigmas(latitude: string, longitude: string, altitude: string): Sentence {
  const [northM, eastM] = [number(latitude), number(longitude)];
  const sigmaHorizontalM =
    northM === undefined || eastM === undefined ? undefined : Math.hypot(northM, eastM);
  return { sigmaHorizontalM, sigmaVerticalM: number(altitude) };
}

/** Estimated, manual and simulator modes are no satellite fix. */
const FIX_MODE = /[ADFPR]/;
/** The navigational status of version 4.1: caution means no integrity, and unsafe a failed check. */
const isWarning = (status = ''): boolean => status === 'C' || status === 'U';

function shortDate(field: string, valid: boolean): number | undefined {
  const match = /^(\d\d)(\d\d)(\d\d)$/.exec(field);
  const year = Number(match?.[3]);
  const day = match
    ? dayOfDate(year + (year < 80 ? 2000 : 1900), Number(match[2]), Number(match[1]))
    : undefined;
  return valid && field ? required(day) : day;
}

export const SENTENCES: Readonly<Record<string, (fields: string[]) => Sentence>> = {
  GGA: (fields) => ({
    secondOfDay: time(fields[1]),
    ...position(fields, 2, /^[1-59]$/.test(fields[6])),
    satelliteCount: number(fields[7]),
    hdop: number(fields[8]),
    heightM: fields[10] === 'M' ? height(fields[9], fields[11]) : undefined,
  }),
  GNS: (fields) => ({
    secondOfDay: time(fields[1]),
    ...position(fields, 2, FIX_MODE.test(fields[6] ?? '')),
    satelliteCount: number(fields[7]),
    hdop: number(fields[8]),
    heightM: height(fields[9], fields[10]),
    alert: isWarning(fields[13]),
  }),
  RMC(fields) {
    const valid = fields[2] === 'A' && (!fields[12] || FIX_MODE.test(fields[12]));
    return {
      secondOfDay: time(fields[1]),
      ...position(fields, 3, valid),
      day: shortDate(fields[9], valid),
      alert: isWarning(fields[13]),
    };
  },
  GSA: (fields) => ({ dimensions: number(fields[2]) }),
  GST: (fields) => ({ secondOfDay: time(fields[1]), ...sigmas(fields[6], fields[7], fields[8]) }),
  GBS(fields) {
    const id = number(fields[5]);
    const isGps = id !== undefined && id <= 32 && (fields[9] ? fields[9] === '1' : /^G[PN]/.test(fields[0]));
    const suspect = isGps ? `G${twoDigits(id)}` : fields[5] || undefined;
    return { secondOfDay: time(fields[1]), ...sigmas(fields[2], fields[3], fields[4]), suspect };
  },
  ZDA: (fields) => ({
    secondOfDay: time(fields[1]),
    day: dayOfDate(number(fields[4]) ?? NaN, number(fields[3]) ?? NaN, number(fields[2]) ?? NaN),
  }),
};
