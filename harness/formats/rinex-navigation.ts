// Reads the GPS LNAV content of RINEX 2.11, 3.05 and 4.02 navigation files.
import { FieldError } from '../coding/fields.js';
import { InputError, errorAt, quote } from '../errors.js';
import type { Klobuchar } from '../models/atmosphere.js';
import { DAY_S, WEEK_S, dayOfDate, secondOfDayAt, unwrap, type Leap } from '../models/time.js';
import { MAX_PRN, uraIndexOf } from '../signals/gps/constants.js';
import { quantise, type GpsEphemeris } from '../signals/gps/ephemeris.js';
import type { UtcPolynomial } from '../signals/gps/pages.js';
import { parseNumber, splitLines } from './text.js';

export interface NavigationRecord {
  prn: number;
  ephemeris: GpsEphemeris;
  /** When the station first heard it, if the file says. */
  heardGpsS?: number;
}

export interface Navigation {
  records: NavigationRecord[];
  klobuchar?: Klobuchar;
  utc?: UtcPolynomial;
  /** A leap second that the header announces, by GPS week (perhaps truncated) and day. */
  announcedLeap?: Leap;
  /** Records that were passed over, by kind. */
  skipped: Map<string, number>;
}

const SYSTEMS: Record<string, string> = {
  G: 'GPS',
  R: 'GLONASS',
  E: 'Galileo',
  C: 'BeiDou',
  J: 'QZSS',
  I: 'NavIC',
  S: 'SBAS',
};
/** RINEX 2 has a file type for each system. */
const VERSION_2_SYSTEMS: Record<string, string> = { N: 'G', G: 'R', H: 'S' };
const VALUE_WIDTH = 19;
const RECORD_LINES = 8;

/** The values after the epoch, in order. */
// prettier-ignore
export const RECORD_ORDER = [
  'af0S', 'af1Sps', 'af2Sps2',
  'iode', 'crsM', 'deltaNRadps', 'm0Rad',
  'cucRad', 'eccentricity', 'cusRad', 'sqrtA',
  'toeS', 'cicRad', 'omega0Rad', 'cisRad',
  'i0Rad', 'crcM', 'perigeeRad', 'omegaDotRadps',
  'iDotRadps', 'codesOnL2', 'week', 'l2PDataOff',
  'uraM', 'health', 'tgdS', 'iodc',
  'heardS', 'fitIntervalH',
] as const;
export type RecordValues = Record<(typeof RECORD_ORDER)[number], number>;
const MAY_BE_BLANK = new Set(['codesOnL2', 'week', 'l2PDataOff', 'heardS', 'fitIntervalH']);

export function isRinex(text: string): boolean {
  return /RINEX VERSION ?\/ ?TYPE/i.test(text.slice(0, 1000));
}

class NavigationReader {
  readonly navigation: Navigation = { records: [], skipped: new Map() };
  private version = 0;
  private version2System = '';

  constructor(
    private readonly lines: string[],
    private readonly file: string,
  ) {}

  read(): Navigation {
    const body = this.readHeader();
    const startsRecord = (line: string): boolean =>
      this.version >= 4 ? line.startsWith('>') : line.slice(0, this.version < 3 ? 2 : 1).trim() !== '';
    let rows: number[] = [];
    for (let row = body; row < this.lines.length; row++) {
      if (this.lines[row].trim() === '') continue;
      if (startsRecord(this.lines[row])) {
        if (rows.length > 0) this.readRecord(rows);
        rows = [];
      } else if (rows.length === 0) {
        throw errorAt(
          this.file,
          row + 1,
          1,
          `found ${quote(this.lines[row].trim())}; expected the start of a record.`,
        );
      }
      rows.push(row);
    }
    if (rows.length > 0) this.readRecord(rows);
    return this.navigation;
  }

  private number(row: number, column: number, width: number, name: string, blank?: number): number {
    const text = this.lines[row].slice(column, column + width);
    if (blank !== undefined && text.trim() === '') return blank;
    const value = parseNumber(text);
    // Numbers are right-aligned, so a short one was cut off, perhaps at a place where it still parses.
    if (Number.isNaN(value) || (width === VALUE_WIDTH && text.length < width)) {
      const expected = `expected ${name} as a number in columns ${column + 1} to ${column + width}`;
      throw errorAt(this.file, row + 1, column + 1, `found ${quote(text.trim())}; ${expected}.`);
    }
    return value;
  }

  /** Returns the row after the header. */
  private readHeader(): number {
    const first = this.lines.findIndex((line) => line.trim() !== '');
    if (first < 0 || !isRinex(this.lines[first])) {
      throw errorAt(this.file, Math.max(first, 0) + 1, 61, 'expected a "RINEX VERSION / TYPE" line first.');
    }
    this.version = this.number(first, 0, 9, 'the version');
    if (this.version < 2 || this.version >= 5) {
      throw errorAt(this.file, first + 1, 1, `found RINEX version ${this.version}; expected 2, 3 or 4.`);
    }
    const type = this.lines[first].charAt(20).toUpperCase();
    this.version2System = VERSION_2_SYSTEMS[type];
    if (!this.version2System) {
      const found = quote(this.lines[first].slice(20, 40).trim());
      throw errorAt(this.file, first + 1, 21, `found the file type ${found}; expected navigation data.`);
    }
    let alpha: number[] | undefined, beta: number[] | undefined;
    for (let row = first + 1; row < this.lines.length; row++) {
      const label = this.lines[row].slice(60).trim().toUpperCase();
      const kind = this.lines[row].slice(0, 4);
      const four = (column: number): number[] =>
        [0, 1, 2, 3].map((index) => this.number(row, column + 12 * index, 12, 'an ionosphere coefficient'));
      if (label === 'END OF HEADER') {
        if (alpha && beta) this.navigation.klobuchar = { alpha, beta };
        return row + 1;
      }
      if (label === 'ION ALPHA') alpha = four(2);
      else if (label === 'ION BETA') beta = four(2);
      else if (label === 'IONOSPHERIC CORR' && kind === 'GPSA') alpha = four(5);
      else if (label === 'IONOSPHERIC CORR' && kind === 'GPSB') beta = four(5);
      else if (label.startsWith('DELTA-UTC')) this.readUtc(row, [3, 22, 41, 50, 59]);
      else if (label === 'TIME SYSTEM CORR' && kind === 'GPUT') this.readUtc(row, [5, 22, 38, 45, 50]);
      else if (label === 'LEAP SECONDS') this.readLeap(row);
    }
    throw errorAt(this.file, this.lines.length, 1, 'the file ends before "END OF HEADER".');
  }

  private readUtc(row: number, edges: number[]): void {
    const [a0S, a1Sps, towS, week] = ['A0', 'A1', 'T', 'W'].map((name, index) =>
      this.number(row, edges[index], edges[index + 1] - edges[index], name, 0),
    );
    this.navigation.utc = { a0S, a1Sps, referenceGpsS: week * WEEK_S + towS };
  }

  private readLeap(row: number): void {
    if (this.lines[row].slice(24, 27) === 'BDS') return;
    const [nowS, futureS, week, day] = [0, 6, 12, 18].map((column) =>
      this.number(row, column, 6, 'a count', NaN),
    );
    if (Math.abs(futureS - nowS) === 1 && week >= 0 && day >= 1 && day <= 7) {
      this.navigation.announcedLeap = { day: 7 * week + day - 1, step: futureS - nowS };
    }
  }

  private readRecord(rows: number[]): void {
    const opening = this.lines[rows[0]];
    if (this.version < 4) {
      const letter = this.version < 3 ? this.version2System : opening[0];
      return letter === 'G' ? this.readEphemeris(rows) : this.skip(SYSTEMS[letter] ?? 'unknown');
    }
    const [kind, source = '', message] = opening.slice(1).trim().split(/\s+/);
    const content = rows.slice(1);
    if (!source.startsWith('G')) return this.skip(SYSTEMS[source[0]] ?? 'unknown');
    if (content.length === 0) throw errorAt(this.file, rows[0] + 1, 1, 'this record has no content.');
    if (message !== 'LNAV') this.skip(`GPS ${message}`);
    else if (kind === 'EPH') this.readEphemeris(content);
    else if (kind === 'ION') this.readIonosphere(content);
    else if (kind === 'STO' && this.lines[content[0]].includes('GPUT')) this.readTimeOffset(content);
    else this.skip(`GPS ${kind}`);
  }

  private skip(kind: string): void {
    this.navigation.skipped.set(kind, (this.navigation.skipped.get(kind) ?? 0) + 1);
  }

  private requireLines(rows: number[], count: number): void {
    if (rows.length !== count) {
      throw errorAt(this.file, rows[0] + 1, 1, `this record has ${rows.length} lines; expected ${count}.`);
    }
  }

  /** The record's values are a grid of four a line, whose first cell holds the epoch. */
  private value(rows: number[], index: number, name: string, blank?: number): number {
    const column = (this.version < 3 ? 3 : 4) + VALUE_WIDTH * ((index + 1) % 4);
    return this.number(rows[(index + 1) >> 2], column, VALUE_WIDTH, name, blank);
  }

  private epochGpsS(row: number): number {
    const [from, to] = this.version < 3 ? [2, 22] : [3, 23];
    const text = this.lines[row].slice(from, to).trim();
    const [year, month, dayOfMonth, hour, minute, second] = text.split(/\s+/).map(parseNumber);
    const day = dayOfDate(year >= 100 ? year : year + (year < 80 ? 2000 : 1900), month, dayOfMonth);
    const secondOfDay = secondOfDayAt(hour, minute, second);
    if (day === undefined || secondOfDay === undefined) {
      throw errorAt(this.file, row + 1, from + 2, `found ${quote(text)}; expected a date and time.`);
    }
    return day * DAY_S + secondOfDay;
  }

  private readIonosphere(rows: number[]): void {
    this.requireLines(rows, 3);
    const values = Array.from({ length: 8 }, (_, index) =>
      this.value(rows, index, 'an ionosphere coefficient'),
    );
    this.navigation.klobuchar ??= { alpha: values.slice(0, 4), beta: values.slice(4) };
  }

  private readTimeOffset(rows: number[]): void {
    this.requireLines(rows, 2);
    const [a0S, a1Sps] = [this.value(rows, 4, 'A0'), this.value(rows, 5, 'A1')];
    this.navigation.utc ??= { a0S, a1Sps, referenceGpsS: this.epochGpsS(rows[0]) };
  }

  private readEphemeris(rows: number[]): void {
    this.requireLines(rows, RECORD_LINES);
    const prn = this.number(rows[0], this.version < 3 ? 0 : 1, 2, 'the PRN');
    const tocGpsS = this.epochGpsS(rows[0]);
    const values = Object.fromEntries(
      RECORD_ORDER.map((name, index) => [
        name,
        this.value(rows, index, name, MAY_BE_BLANK.has(name) ? 0 : undefined),
      ]),
    ) as RecordValues;
    if (!Number.isInteger(prn) || prn < 1 || prn > MAX_PRN) return this.skip(`GPS above PRN ${MAX_PRN}`);
    if (values.sqrtA < 2530) throw errorAt(this.file, rows[2] + 1, 61, 'this orbit lies inside the Earth.');
    try {
      // Writers disagree on the week field around a week's end, and some truncate it; the epoch is certain.
      const toeGpsS = unwrap(values.toeS, WEEK_S, tocGpsS);
      const ephemeris = quantise({
        ...values,
        tocGpsS,
        toeGpsS,
        uraIndex: uraIndexOf(values.uraM),
        l2PDataOff: values.l2PDataOff !== 0,
        extendedFit: values.fitIntervalH > 4,
      });
      const isHeard = values.heardS !== 0 && Math.abs(values.heardS) < 2 * WEEK_S;
      const heardGpsS = isHeard ? unwrap(values.heardS, WEEK_S, toeGpsS) : undefined;
      this.navigation.records.push({ prn, ephemeris, heardGpsS });
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      throw errorAt(this.file, rows[0] + 1, 1, `LNAV cannot carry this record: ${error.message}`);
    }
  }
}

export function readNavigation(text: string, file: string): Navigation {
  if (text.trim() === '') throw new InputError(`${file}: the file is empty; expected RINEX navigation data.`);
  return new NavigationReader(splitLines(text, file), file).read();
}
