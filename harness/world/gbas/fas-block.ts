// From a runway in ordinary terms to its final approach segment data set (Appendix B, Table B-66).
import { quote } from '../../errors.js';
import { RAD_PER_DEG, siteAt } from '../../models/geodesy.js';
import { unwrap } from '../../models/time.js';
import { addScaled } from '../../models/vector.js';
import type { Scenario } from '../../run/scenario.js';
import type { Fas, FasDataSet } from '../../signals/gbas/messages.js';
import { pointOf, towards } from '../trajectory.js';
import type { Runway } from './runways.js';

/** The first letter of a reference path identifier, by SSID, where the station is authenticated. */
export const SSID_LETTERS = 'AXZJCVPT';
const GBAS_ONLY = 14;
const FOOT_M = 0.3048;
/** The largest alert limits of a precision approach. */
const FASVAL_M = 10;
const FASLAL_M = 40;

export interface Owner {
  id: string;
  service: 'gast-c' | 'gast-d';
  ssid: number;
  isAuthenticated: boolean;
}

function runwayName(
  { runway, course, key }: Runway,
  scenario: Scenario,
): Pick<Fas, 'runwayNumber' | 'runwayLetter'> {
  const name = String(runway ?? (Math.round(course / 10) || 36));
  const match = /^(\d\d?)([LCR]?)$/.exec(name);
  if (!match || Number(match[1]) < 1 || Number(match[1]) > 36)
    throw scenario.problem(
      [...key, 'runway'],
      `found ${quote(name)}; expected 1 to 36, then L, C, R or nothing.`,
    );
  return { runwayNumber: Number(match[1]), runwayLetter: match[2] as Fas['runwayLetter'] };
}

function pathIdOf(
  { pathId, key }: Runway,
  number: number,
  index: number,
  owner: Owner,
  scenario: Scenario,
): string {
  const letter = owner.isAuthenticated ? SSID_LETTERS[owner.ssid] : 'G';
  if (pathId === undefined)
    return `${letter}${String(number).padStart(2, '0')}${String.fromCharCode(65 + (index % 26))}`;
  if (owner.isAuthenticated ? pathId.startsWith(letter) : !SSID_LETTERS.includes(pathId[0])) return pathId;
  const expected = owner.isAuthenticated
    ? `an authenticated station with this first slot starts it with ${letter}`
    : `only an authenticated station starts it with one of ${[...SSID_LETTERS].join(', ')}`;
  throw scenario.problem([...key, 'pathId'], `found ${quote(pathId)}; ${expected}.`);
}

/** Throws an InputError. Whether each value fits its field shows when it is encoded. */
export function dataSetOf(runway: Runway, index: number, owner: Owner, scenario: Scenario): FasDataSet {
  const { threshold, course, length = 3000, crossingHeight, key } = runway;
  const { verticalAlertLimit = FASVAL_M, lateralAlertLimit = FASLAL_M } = runway;
  for (const [name, field, valueM, mostM] of [
    ['verticalAlertLimit', 'fasvalM', verticalAlertLimit, FASVAL_M],
    ['lateralAlertLimit', 'faslalM', lateralAlertLimit, FASLAL_M],
  ] as const) {
    if (valueM > mostM) {
      const expected = `expected at most ${mostM} m; a field-override fault can send more`;
      throw scenario.problem([...key, name], `Type 4 message, field ${field}: found ${valueM}; ${expected}.`);
    }
  }
  const site = siteAt(pointOf(threshold));
  const end = siteAt(addScaled(site.positionM, towards(site, course), length));
  const name = runwayName(runway, scenario);
  const missM = (stepM: number): number => Math.abs(unwrap(crossingHeight, stepM, 0));
  const fas: Fas = {
    operationType: 0,
    sbasProviderId: GBAS_ONLY,
    airportId: runway.airport ?? owner.id,
    ...name,
    approachPerformanceDesignator: owner.service === 'gast-d' ? 2 : 1,
    routeIndicator: runway.route ?? '',
    rpds: runway.selector ?? (index + 1) % 49,
    referencePathId: pathIdOf(runway, name.runwayNumber, index, owner, scenario),
    ltpLatitudeDeg: threshold.latitude,
    ltpLongitudeDeg: unwrap(threshold.longitude, 360, 0),
    ltpHeightM: threshold.height,
    deltaFpapLatitudeDeg: end.latitudeRad / RAD_PER_DEG - threshold.latitude,
    deltaFpapLongitudeDeg: unwrap(end.longitudeRad / RAD_PER_DEG - threshold.longitude, 360, 0),
    tchM: crossingHeight,
    tchUnit: crossingHeight < 998 && missM(0.1 * FOOT_M) <= missM(0.05) ? 'ft' : 'm',
    gpaDeg: runway.glidePath,
    courseWidthM: runway.courseWidth ?? 105,
    deltaLengthOffsetM: 0,
  };
  return { fas, fasvalM: verticalAlertLimit, faslalM: lateralAlertLimit };
}
