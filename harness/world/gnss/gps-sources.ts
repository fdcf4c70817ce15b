import type { GpsSource } from '../../../schemas/constellations.js';
import { FieldError } from '../../coding/fields.js';
import { almanacEphemeris, readAlmanac, type AlmanacEntry } from '../../formats/almanac.js';
import { isRinex, readNavigation, type Navigation } from '../../formats/rinex-navigation.js';
import type { Klobuchar } from '../../models/atmosphere.js';
import { DAY_S, formatClock, formatDate, splitDays, unwrap, type Leap } from '../../models/time.js';
import type { Scenario } from '../../run/scenario.js';
import type { Timeline } from '../../run/timeline.js';
import type { GpsEphemeris } from '../../signals/gps/ephemeris.js';
import type { UtcPolynomial } from '../../signals/gps/pages.js';
import { nominalOrbits } from './gps-nominal.js';
import {
  scheduleFromOrbit,
  scheduleFromRecords,
  withRegularCutovers,
  type Broadcast,
} from './gps-schedule.js';

export const GPS_KEY = ['constellations', 'gps'];

/** What a scenario's GPS section comes to, wherever it was read from. */
export interface GpsData {
  /** By PRN. */
  schedules: Map<number, Broadcast[]>;
  klobuchar?: Klobuchar;
  utc?: UtcPolynomial;
  remarks: string[];
  /** For navigation files, which may not reach everywhere: their span in words. */
  coverage?: string;
}

const STALE_ALMANAC_S = 28 * DAY_S;

/** Files are known by their content, whichever key names them. */
function loadFiles(
  source: GpsSource,
  scenario: Scenario,
): { navigations: Navigation[]; almanacs: AlmanacEntry[][] } {
  const files: ReturnType<typeof loadFiles> = { navigations: [], almanacs: [] };
  if (typeof source === 'string') return files;
  if ((source.almanac === undefined) === (source.navigation === undefined)) {
    throw scenario.problem(GPS_KEY, 'expected exactly one of navigation and almanac.');
  }
  const key = [...GPS_KEY, source.almanac === undefined ? 'navigation' : 'almanac'];
  const paths = source.almanac ?? source.navigation!;
  [paths].flat().forEach((path, index) => {
    const content = scenario.load(Array.isArray(paths) ? [...key, index] : key, path, (text, file) =>
      isRinex(text) || text.trim() === '' ? readNavigation(text, file) : readAlmanac(text, file),
    );
    if (Array.isArray(content)) files.almanacs.push(content);
    else files.navigations.push(content);
  });
  if (files.almanacs.length > 0 && [paths].flat().length > 1) {
    throw scenario.problem(key, 'an almanac cannot be combined with other files.');
  }
  return files;
}

export function leapsAnnouncedIn(source: GpsSource, scenario: Scenario): Leap[] {
  return loadFiles(source, scenario).navigations.flatMap(({ announcedLeap: leap, records }) =>
    // Some writers copy the eight bits of the week from the message.
    leap && records.length > 0
      ? [{ ...leap, day: unwrap(leap.day, 256 * 7, records[0].ephemeris.toeGpsS / DAY_S) }]
      : [],
  );
}

function formatGps(gpsS: number): string {
  const { day, secondOfDay } = splitDays(gpsS);
  return `${formatDate(day)} ${formatClock(secondOfDay).slice(0, 5)}`;
}

function fromNavigation(
  navigations: Navigation[],
  isAsBroadcast: boolean,
  scenario: Scenario,
  timeline: Timeline,
): GpsData {
  const records = navigations.flatMap((navigation) => navigation.records);
  const skipped = navigations.flatMap((navigation) => [...navigation.skipped]);
  const others = skipped.map(([kind, count]) => `${count} ${kind}`).join(', ');
  if (records.length === 0) {
    throw scenario.problem(
      GPS_KEY,
      `the navigation data has no GPS LNAV records; it holds ${others || 'nothing'}.`,
    );
  }
  const prns = [...new Set(records.map((record) => record.prn))].sort((a, b) => a - b);
  const schedules = new Map(
    prns.map((prn) => {
      const schedule = scheduleFromRecords(records.filter((one) => one.prn === prn));
      return [prn, isAsBroadcast ? schedule : withRegularCutovers(schedule)];
    }),
  );
  const all = [...schedules.values()];
  const fromGpsS = Math.min(...all.map((schedule) => schedule[0].fromGpsS));
  const untilGpsS = Math.max(...all.map((schedule) => schedule[schedule.length - 1].untilGpsS));
  const coverage = `${formatGps(fromGpsS)} to ${formatGps(untilGpsS)} GPS time`;
  if (timeline.startGpsS < fromGpsS || timeline.startGpsS + timeline.lastEpochS >= untilGpsS) {
    const run = `${timeline.format(0)} to ${timeline.format(timeline.durationS)}`;
    throw scenario.problem(
      ['start'],
      `the scenario runs from ${run}, but the navigation data covers ${coverage}.`,
    );
  }
  return {
    schedules,
    klobuchar: navigations.find((navigation) => navigation.klobuchar)?.klobuchar,
    utc: navigations.find((navigation) => navigation.utc)?.utc,
    remarks: others ? [`Navigation records not used: ${others}.`] : [],
    coverage,
  };
}

function fromOrbits(orbits: Map<number, GpsEphemeris>, scenario: Scenario, timeline: Timeline): GpsData {
  const { startGpsS, durationS } = timeline;
  try {
    const schedules = [...orbits].map(
      ([prn, orbit]) => [prn, scheduleFromOrbit(orbit, startGpsS, startGpsS + durationS)] as const,
    );
    return { schedules: new Map(schedules), remarks: [] };
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw scenario.problem(GPS_KEY, `LNAV cannot carry these satellites through the run: ${error.message}`);
  }
}

export function loadGps(source: GpsSource, scenario: Scenario, timeline: Timeline): GpsData {
  if (typeof source === 'string') return fromOrbits(nominalOrbits(source === 'nominal'), scenario, timeline);
  const { navigations, almanacs } = loadFiles(source, scenario);
  if (almanacs.length === 0)
    return fromNavigation(navigations, source.cutovers === 'as-broadcast', scenario, timeline);
  const orbits = new Map(
    almanacs[0].map((entry) => [entry.prn, almanacEphemeris(entry, timeline.startGpsS)]),
  );
  const data = fromOrbits(orbits, scenario, timeline);
  const [{ toeGpsS }] = orbits.values();
  if (Math.abs(toeGpsS - timeline.startGpsS) > STALE_ALMANAC_S) {
    data.remarks.push(
      `The almanac is for ${formatGps(toeGpsS)}, so this is not the real sky of the scenario's date.`,
    );
  }
  return data;
}
