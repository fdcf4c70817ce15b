import type { GpsSource } from '../../../schemas/constellations.js';
import { FieldError } from '../../coding/fields.js';
import type { Klobuchar } from '../../models/atmosphere.js';
import { DAY_S, WEEK_S, modulo } from '../../models/time.js';
import type { Scenario } from '../../run/scenario.js';
import type { Timeline } from '../../run/timeline.js';
import { SUBFRAME_S } from '../../signals/gps/constants.js';
import { packPages } from '../../signals/gps/pages.js';
import { GpsSatellite } from './gps-satellite.js';
import { GPS_KEY, loadGps, type GpsData } from './gps-sources.js';
import type { Constellation } from './satellite.js';

/** For sources that give none: a moderate ionosphere, in whole steps of the fields. */
const DEFAULT_KLOBUCHAR: Klobuchar = {
  alpha: [12 * 2 ** -30, 2 ** -27, -(2 ** -24), -(2 ** -24)],
  beta: [44 * 2 ** 11, 0, -3 * 2 ** 16, -(2 ** 16)],
};

/** The almanac's reference time lies some days ahead, on a multiple of 4096 s (IS-GPS-200, 20.3.3.5.2.2). */
function almanacTimeGpsS(day: number): number {
  const gpsS = (day + 2.5) * DAY_S;
  return gpsS - (modulo(gpsS, WEEK_S) % 4096);
}

function pagesOfDay(data: GpsData, klobuchar: Klobuchar, timeline: Timeline, day: number): Uint8Array[][] {
  const uploadGpsS = Math.max(day * DAY_S, timeline.startGpsS);
  const satellites = new Map(
    [...data.schedules].map(([prn, schedule]) => {
      const current =
        schedule.find((broadcast) => broadcast.untilGpsS > uploadGpsS) ?? schedule[schedule.length - 1];
      return [prn, current.ephemeris];
    }),
  );
  const toaGpsS = almanacTimeGpsS(day);
  // The message gives the week in eight bits, so an older polynomial would be misread.
  const isUtcCurrent = data.utc && Math.abs(data.utc.referenceGpsS - toaGpsS) < 100 * WEEK_S;
  const utc = isUtcCurrent ? data.utc! : { a0S: 0, a1Sps: 0, referenceGpsS: toaGpsS };
  return packPages({ satellites, toaGpsS, klobuchar, utc, leaps: timeline.leaps, day });
}

export function buildGps(source: GpsSource, scenario: Scenario, timeline: Timeline): Constellation {
  const data = loadGps(source, scenario, timeline);
  const klobuchar = data.klobuchar ?? DEFAULT_KLOBUCHAR;
  let upload: { day: number; pages: Uint8Array[][] } | undefined;
  const pagesAt = (gpsS: number): Uint8Array[][] => {
    const day = Math.floor(gpsS / DAY_S);
    if (upload?.day !== day) upload = { day, pages: pagesOfDay(data, klobuchar, timeline, day) };
    return upload.pages;
  };
  try {
    pagesAt(timeline.startGpsS);
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    throw scenario.problem(GPS_KEY, `LNAV cannot carry the file's ionosphere or UTC data: ${error.message}`);
  }
  const shortage = (timeS: number, inView: number): Error =>
    scenario.problem(
      GPS_KEY,
      `at ${timeline.format(timeS)} the navigation data has ${inView} satellites above the receiver's horizon; ` +
        `a position needs 4. It covers ${data.coverage}, but one station's file holds only that station's sky.`,
    );
  return {
    satellites: [...data.schedules].map(
      ([prn, sets]) => new GpsSatellite(prn, sets, timeline.startGpsS, pagesAt),
    ),
    klobuchar,
    coldStartS: 3 * SUBFRAME_S,
    remarks: data.remarks,
    shortage: data.coverage === undefined ? undefined : shortage,
  };
}
