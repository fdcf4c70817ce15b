// Requirements on what the receiver computes from the broadcast.
import type { Limit } from '../../harness/models/operations.js';
import { figure, isPastLimit, part, type Measure, type Requirement } from '../requirement.js';
import { convict } from './convictions.js';
import type { Extreme, Flight } from './flight.js';

/** The standard gives the formulas and no tolerance; these allow for rounding and for the aircraft's own speed and position. */
const LEAST_RATIO: Limit = { value: 0.98, source: 'unchecked' };
const MOST_DEVIATION_ERROR: Limit = { value: 0.01, source: 'unchecked' };
const MOST_OF_LIMIT: Limit = { value: 1.01, source: 'unchecked' };
const MIN_SECONDS = 60;
/** On the path, any scale gives a deviation near zero. */
const MIN_REACH = 0.25;

export function needsPlacing({ unplacedCount }: Flight): string | undefined {
  return unplacedCount > 0
    ? `${unplacedCount} fixes with guidance carry no time or a wrong one, or came too late to count as answers.`
    : undefined;
}

function compare(
  flight: Flight,
  { worst, seconds, lackingCount }: Extreme,
  [limit, sense]: [Limit, 'at-least' | 'at-most'],
  keys: string,
  describe: (axis: string, value: number) => string,
): Measure {
  const axes = (['lateral', 'vertical'] as const).map((axis) => ({
    axis,
    found: worst[axis],
    measured: part(axis, worst[axis]?.value, limit, '', sense),
  }));
  const broken = axes.find(({ measured }) => isPastLimit(measured));
  return {
    parts: axes.map(({ measured }) => measured),
    isBroken: broken !== undefined,
    obstacles: [
      lackingCount > 0
        ? `${lackingCount} fixes with guidance could not be compared; that takes ${keys} on the test port.`
        : undefined,
      seconds.size < MIN_SECONDS
        ? `There are ${seconds.size} s of guidance to compare; it takes ${MIN_SECONDS}.`
        : undefined,
      flight.bannedCount > 0
        ? `${flight.bannedCount} fixes gave guidance that the broadcast rules out.`
        : undefined,
      needsPlacing(flight),
    ],
    detail: seconds.size > 0 ? `${seconds.size} s of guidance were compared.` : '',
    offence: broken && { timeS: broken.found!.timeS, what: describe(broken.axis, broken.found!.value) },
  };
}

export const protectionLevels: Requirement<Flight> = {
  id: 'gbas-protection-levels',
  title: 'Protection levels as the broadcast implies',
  clause: 'Annex 10 Vol I, Appendix B, 3.6.5.5 and 3.6.5.8',
  kind: 'observation',
  rule: 'No level is below the largest of the H0, H1 and ephemeris bounds for the satellites that the fix names. The figure is the lowest ratio.',
  convictions: [convict('optimistic-approach-levels', 'calm'), convict('ignores-b-values', 'biasedReceiver')],
  measure: (flight) =>
    compare(
      flight,
      flight.levels,
      [LEAST_RATIO, 'at-least'],
      'service, lplM, vplM and used, and in GAST D dlM and dvM,',
      (axis, ratio) => `a ${axis} protection level of ${figure(ratio)} times the implied one`,
    ),
};

export const deviations: Requirement<Flight> = {
  id: 'gbas-deviations',
  title: 'Deviations as the FAS block implies',
  clause: 'Annex 10 Vol I, Attachment D, 7.11.3',
  kind: 'observation',
  rule: "Each deviation is that of the fix's own position from the broadcast path. The figure is the largest difference, in full scales.",
  convictions: [convict('wrong-deviation-scale', 'offPath')],
  measure(flight) {
    const measure = compare(
      flight,
      flight.deviations,
      [MOST_DEVIATION_ERROR, 'at-most'],
      'heightM, lateralDdm and verticalDdm',
      (axis, error) => `a ${axis} deviation that is ${figure(error)} of full scale off`,
    );
    const isNear = Math.min(flight.reach.lateral, flight.reach.vertical) < MIN_REACH;
    measure.obstacles.push(
      isNear
        ? `To show the scale, the aircraft must fly between ${MIN_REACH} and 1 of full scale off the path on each axis.`
        : undefined,
    );
    return measure;
  },
};

export const alertLimits: Requirement<Flight> = {
  id: 'gbas-alert-limits',
  title: 'Alert when a level is past its limit',
  clause: 'Annex 10 Vol I, Appendix B, 3.6.5.6',
  kind: 'observation',
  rule: 'No guidance without an alert has a protection level past the alert limit at its position. The figure is the largest ratio of the two.',
  convictions: [convict('ignores-alert-limits', 'tightLimit')],
  measure(flight) {
    const measure = compare(
      flight,
      flight.limitShares,
      [MOST_OF_LIMIT, 'at-most'],
      'heightM, lplM and vplM',
      (axis, share) => `a ${axis} protection level of ${figure(share)} times its limit, with no alert`,
    );
    measure.obstacles.push(
      flight.flaggedCount > 0
        ? undefined
        : 'No fix with a service showed an alert for a level past its limit.',
    );
    return measure;
  },
};
