// YUMA and SEM almanacs, as ICD-GPS-870 defines them.
import { FieldError } from '../coding/fields.js';
import { errorAt, quote } from '../errors.js';
import { NO_PERTURBATIONS } from '../models/kepler.js';
import { WEEK_S, unwrap, weekOf } from '../models/time.js';
import { ALMANAC_INCLINATION_RAD, GPS_PI, MAX_PRN } from '../signals/gps/constants.js';
import { quantise, type GpsEphemeris } from '../signals/gps/ephemeris.js';
import { parseNumber, splitLines } from './text.js';

/** How each YUMA line begins, in lower case and without spaces or punctuation. */
const YUMA_LABELS = {
  prn: 'id',
  health: 'health',
  eccentricity: 'eccentricity',
  toaS: 'timeofapplicability',
  i0Rad: 'orbitalinclination',
  omegaDotRadps: 'rateofrightascen',
  sqrtA: 'sqrta',
  omega0Rad: 'rightascenat',
  perigeeRad: 'argumentofperigee',
  m0Rad: 'meananom',
  af0S: 'af0',
  af1Sps: 'af1',
  week: 'week',
};
const YUMA_KEYS = Object.keys(YUMA_LABELS) as (keyof typeof YUMA_LABELS)[];

export type AlmanacEntry = Record<keyof typeof YUMA_LABELS, number> & { uraIndex?: number };
type Located = AlmanacEntry & { line: number };

/** The almanac's orbit as a data set. `nearGpsS` settles a week below 1024. */
export function almanacEphemeris(entry: AlmanacEntry, nearGpsS: number): GpsEphemeris {
  const { prn, toaS, week, health, uraIndex = 0, ...orbit } = entry;
  const fullWeek = week < 1024 ? unwrap(week, 1024, weekOf(nearGpsS)) : week;
  const toeGpsS = fullWeek * WEEK_S + toaS;
  return {
    ...NO_PERTURBATIONS,
    ...orbit,
    toeGpsS,
    tocGpsS: toeGpsS,
    af2Sps2: 0,
    tgdS: 0,
    iode: 0,
    iodc: 0,
    // Eight-bit health sums up the data in its top three bits, six-bit health in one.
    health: health > 63 ? 0x20 | (health & 0x1f) : health,
    uraIndex,
    codesOnL2: 1,
    l2PDataOff: false,
    extendedFit: false,
  };
}

function readYuma(lines: string[], file: string): Located[] {
  const entries: Partial<Located>[] = [];
  lines.forEach((line, row) => {
    const colon = line.indexOf(':');
    const label = line
      .slice(0, Math.max(colon, 0))
      .toLowerCase()
      .replace(/[^a-z0-9]/g, '');
    const key = YUMA_KEYS.find((name) =>
      name === 'prn' ? label === 'id' : label.startsWith(YUMA_LABELS[name]),
    );
    if (key === 'prn') entries.push({ line: row + 1 });
    const entry = entries.at(-1);
    if (!key || !entry) return;
    if (key in entry)
      throw errorAt(file, row + 1, 1, `found a second ${quote(line.slice(0, colon))}; expected "ID".`);
    entry[key] = parseNumber(line.slice(colon + 1));
    if (Number.isNaN(entry[key])) {
      throw errorAt(
        file,
        row + 1,
        colon + 2,
        `found ${quote(line.slice(colon + 1).trim())}; expected a number.`,
      );
    }
  });
  for (const entry of entries) {
    const missing = YUMA_KEYS.find((key) => !(key in entry));
    if (missing) throw errorAt(file, entry.line!, 1, `this satellite has no line for ${missing}.`);
  }
  return entries as Located[];
}

function readSem(lines: string[], file: string): Located[] {
  const first = Math.max(
    0,
    lines.findIndex((line) => line.trim() !== ''),
  );
  const count = Number(/^\s*(\d+)(?:\s|$)/.exec(lines[first])?.[1]);
  if (!(count > 0)) {
    const expected = 'expected RINEX navigation data, or a YUMA or SEM almanac';
    throw errorAt(file, first + 1, 1, `found ${quote(lines[first].trim())}; ${expected}.`);
  }
  const tokens = lines.flatMap((line, row) =>
    row <= first
      ? []
      : [...line.matchAll(/\S+/g)].map((match) => ({ text: match[0], row, column: match.index })),
  );
  let taken = 0;
  const take = (name: string): number => {
    const token = tokens.at(taken++);
    if (!token)
      throw errorAt(file, lines.length, 1, `the file ends before ${name}; it announces ${count} satellites.`);
    const value = parseNumber(token.text);
    if (!Number.isNaN(value)) return value;
    throw errorAt(file, token.row + 1, token.column + 1, `found ${quote(token.text)}; expected ${name}.`);
  };
  const [week, toaS] = [take('the week'), take('the time of applicability')];
  const entries: Located[] = [];
  while (entries.length < count) {
    const line = (tokens.at(taken)?.row ?? 0) + 1;
    const prn = take('a PRN');
    take('a vehicle number');
    entries.push({
      line,
      prn,
      week,
      toaS,
      uraIndex: take('a URA index'),
      eccentricity: take('an eccentricity'),
      i0Rad: ALMANAC_INCLINATION_RAD + GPS_PI * take('an inclination offset'),
      omegaDotRadps: GPS_PI * take('a rate of right ascension'),
      sqrtA: take('the root of a semi-major axis'),
      omega0Rad: GPS_PI * take('a longitude of the node'),
      perigeeRad: GPS_PI * take('an argument of perigee'),
      m0Rad: GPS_PI * take('a mean anomaly'),
      af0S: take('a clock offset'),
      af1Sps: take('a clock drift'),
      health: take('a health code'),
    });
    take('a configuration code');
  }
  const extra = tokens.at(taken);
  if (extra)
    throw errorAt(file, extra.row + 1, extra.column + 1, `more follows the ${count} satellites announced.`);
  return entries;
}

export function readAlmanac(text: string, file: string): AlmanacEntry[] {
  const lines = splitLines(text, file);
  const isYuma = lines.some((line) => /^\s*ID\s*:/i.test(line));
  const seen = new Set<number>();
  return (isYuma ? readYuma(lines, file) : readSem(lines, file)).map(({ line, ...entry }) => {
    const refuse = (message: string): Error => errorAt(file, line, 1, message);
    if (!Number.isInteger(entry.prn) || entry.prn < 1 || entry.prn > MAX_PRN) {
      throw refuse(`found PRN ${entry.prn}; expected 1 to ${MAX_PRN}.`);
    }
    if (seen.has(entry.prn)) throw refuse(`PRN ${entry.prn} is given twice.`);
    seen.add(entry.prn);
    if (entry.sqrtA < 2530) throw refuse('this orbit lies inside the Earth.');
    if (
      !Number.isInteger(entry.week) ||
      entry.week < 0 ||
      entry.week > 9999 ||
      entry.toaS < 0 ||
      entry.toaS >= WEEK_S
    ) {
      throw refuse(
        `found week ${entry.week}, second ${entry.toaS}; expected a GPS week and a time within it.`,
      );
    }
    try {
      quantise(almanacEphemeris(entry, 0));
    } catch (error) {
      throw error instanceof FieldError ? refuse(`LNAV cannot carry this orbit: ${error.message}`) : error;
    }
    return entry;
  });
}
