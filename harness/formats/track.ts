import { expectedOneOf, quote } from '../errors.js';
import { RAD_PER_DEG, fromDegrees, type Geodetic } from '../models/geodesy.js';
import { parseUtc, type Utc } from '../models/time.js';
import { Table, type Cell } from './table.js';

export interface TrackPoint extends Geodetic {
  timeS: number;
  /** For messages. */
  cell: Cell;
}

const NAMES = {
  time: ['timestamp', 'time', 'seconds', 'utc', 't'],
  latitude: ['latitude', 'lat'],
  longitude: ['longitude', 'long', 'lon', 'lng'],
  height: ['ellipsoidal height', 'height', 'altitude', 'alt', 'h'],
};
type Name = keyof typeof NAMES;

const DEGREES = { deg: 1, degrees: 1, '°': 1, rad: 1 / RAD_PER_DEG };
const UNITS: Record<Name, Record<string, number>> = {
  time: { s: 1, sec: 1, seconds: 1, ms: 1e-3, min: 60, utc: 1 },
  latitude: DEGREES,
  longitude: DEGREES,
  height: { m: 1, metres: 1, meters: 1, km: 1000, ft: 0.3048, feet: 0.3048 },
};

function readColumn(table: Table<Name>, name: Name, [min, max]: [number, number]): number[] {
  const { unit, heading, cells } = table.columns[name];
  if (unit !== '' && !Object.hasOwn(UNITS[name], unit)) {
    throw table.problem(
      heading,
      `found the unit ${quote(unit)}; ${expectedOneOf(unit, Object.keys(UNITS[name]))}`,
    );
  }
  return table.numbers(name).map((number, row) => {
    const value = number * (UNITS[name][unit] ?? 1);
    if (value >= min && value <= max) return value;
    throw table.problem(
      cells[row],
      `found ${quote(cells[row].text)}; expected a ${name} from ${min} to ${max}.`,
    );
  });
}

/** Times are seconds from the scenario's start, or UTC, which `toTimeS` converts. */
export function readTrack(text: string, file: string, toTimeS: (utc: Utc) => number): TrackPoint[] {
  const table = new Table<Name>(text, file, NAMES);
  const { cells, heading } = table.columns.time;
  if (cells.length < 2)
    throw table.problem(heading, `found ${cells.length} rows; a track needs at least two.`);
  const fromUtc = (cell: Cell): number => {
    const utc = parseUtc(cell.text.replace(',', '.'));
    if (utc) return toTimeS(utc);
    throw table.problem(cell, `found ${quote(cell.text)}; expected seconds, or UTC as 2020-06-25T10:00:00Z.`);
  };
  const timesS = cells[0].text.includes(':') ? cells.map(fromUtc) : readColumn(table, 'time', [-1e8, 1e8]);
  const latitudesDeg = readColumn(table, 'latitude', [-90, 90]);
  const longitudesDeg = readColumn(table, 'longitude', [-180, 360]);
  const heightsM = readColumn(table, 'height', [-1000, 3e6]);
  return cells.map((cell, row) => {
    if (row > 0 && timesS[row] <= timesS[row - 1]) {
      throw table.problem(
        cell,
        `found ${quote(cell.text)} after ${quote(cells[row - 1].text)}; times must increase.`,
      );
    }
    return { timeS: timesS[row], cell, ...fromDegrees(latitudesDeg[row], longitudesDeg[row], heightsM[row]) };
  });
}
