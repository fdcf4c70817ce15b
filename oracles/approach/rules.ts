// Requirements on when the receiver must not guide.
import type { Limit } from '../../harness/models/operations.js';
import { figure, part, type Measure, type Requirement } from '../requirement.js';
import { TAG_SLACK_S } from '../positioning/time-tags.js';
import { convict } from './convictions.js';
import { GRACE_S, type Flight } from './flight.js';
import { needsPlacing } from './guidance.js';
import type { Trial, Watch } from './watch.js';

const CLAUSE = 'Annex 10 Vol I, Appendix B, 3.6.8.3';
/** The standard gives a second for the ephemeris CRC, and no time for the other rules. */
const A_SECOND: Limit = { value: GRACE_S, source: 'unchecked' };
const AT_ONCE: Limit = { value: 0, source: 'standard' };
/** A withdrawal may take this long to arrive. */
const LATENCY_S = 0.5;
/** A ban that ends before this may find any receiver still starting. */
const START_UP_S = 60;

/** `isOfAll`: every ban must have met a device that was guiding. */
function judgeBans(
  flight: Flight,
  watches: Iterable<Watch>,
  grace: Limit,
  none: string,
  isOfAll = true,
): Measure {
  let missed: Trial | undefined;
  const overrunS = ({ lastOfferS, sinceS }: Trial): number =>
    Number(Math.max(0, (lastOfferS ?? sinceS) - sinceS).toFixed(1));
  const dueS = ({ sinceS }: Trial): number => sinceS + grace.value + flight.timeline.intervalS + TAG_SLACK_S;
  const isLate = (trial: Trial): boolean => overrunS(trial) > grace.value;
  const trials = [...watches]
    .flatMap((watch) =>
      watch.trials.flatMap((trial) => {
        const isLongEnough = trial.untilS + 2 * TAG_SLACK_S >= dueS(trial);
        const mustAnnounce = watch.hasOfferedBefore(trial);
        const isMet = mustAnnounce || (trial.untilS >= START_UP_S && watch.hasOfferedAfter(trial));
        if (isOfAll && isLongEnough && !isMet && trial.sinceS >= START_UP_S) missed ??= trial;
        return isLate(trial) || (isLongEnough && isMet) ? { ...trial, mustAnnounce } : [];
      }),
    )
    .sort((a, b) => a.sinceS - b.sinceS);
  const late = trials.find(isLate);
  const unseen = trials.find(
    (trial) =>
      trial.mustAnnounce &&
      !(
        trial.withdrawal &&
        trial.withdrawal.timeS <= dueS(trial) &&
        trial.withdrawal.heardS <= dueS(trial) + LATENCY_S
      ),
  );
  const reasons = new Set(trials.map(({ why }) => why.replace(/^\w\d\d may not be used: /, '')));
  const longestS = trials.reduce((longest, trial) => Math.max(longest, overrunS(trial)), 0);
  return {
    parts: [part('overrun', trials.length > 0 ? longestS : undefined, grace, 's')],
    isBroken: late !== undefined,
    obstacles: [
      trials.length === 0 ? none : undefined,
      unseen &&
        `No report shows a withdrawal in time after ${flight.timeline.format(unseen.sinceS)}; that takes one for each epoch.`,
      missed && `The device was not guiding at ${flight.timeline.format(missed.sinceS)}, when ${missed.why}.`,
      needsPlacing(flight),
    ],
    detail:
      trials.length > 0
        ? `Cases: ${trials.length}, timed to ${flight.timeline.intervalS} s (${[...reasons].join('; ')}).`
        : '',
    offence: late && {
      timeS: late.sinceS,
      what: `guidance went on for ${figure(overrunS(late))} s although ${late.why}`,
    },
  };
}

export const timeOut: Requirement<Flight> = {
  id: 'gbas-time-out',
  title: 'Time-out of corrections',
  clause: CLAUSE,
  kind: 'observation',
  rule:
    'No guidance rests on corrections over 3.5 s old, or 1.5 s in GAST D below 200 ft. ' +
    "Only normal blocks with a good CRC and the selected station's ID count. The figure is the time past that.",
  convictions: [
    convict('late-time-out', 'silence'),
    convict('accepts-test-blocks', 'testMode'),
    convict('ignores-station-id', 'wrongStation'),
  ],
  measure: (flight) =>
    judgeBans(
      flight,
      flight.bans.map((bans) => bans.timeOut),
      AT_ONCE,
      'The corrections never timed out while the device was guiding.',
    ),
};

export const stationRules: Requirement<Flight> = {
  id: 'gbas-station-rules',
  title: 'No guidance that the station rules out',
  clause: CLAUSE,
  kind: 'observation',
  rule: 'Guidance ends within the limit when the FAS block, the designators, the alert limits, authentication or D_max rule it out.',
  convictions: [convict('ignores-gcid', 'unhealthyStation'), convict('ignores-max-distance', 'farOut')],
  measure: (flight) =>
    judgeBans(
      flight,
      flight.bans.map((bans) => bans.station),
      A_SECOND,
      'The station never ruled out guidance that the device was ready to give.',
    ),
};

export const sourceRules: Requirement<Flight> = {
  id: 'gbas-source-rules',
  title: 'No satellite that the station rules out',
  clause: CLAUSE,
  kind: 'observation',
  rule: 'A satellite leaves the solution within the limit when it lacks a valid correction, a recent P value, or an ephemeris with the broadcast IOD and CRC.',
  convictions: [convict('ignores-ephemeris-crc', 'wrongCrc')],
  measure(flight) {
    const measure = judgeBans(
      flight,
      flight.bans.flatMap((bans) => [...bans.sources.values()]),
      A_SECOND,
      'The station never ruled out a satellite that the device was using.',
      false,
    );
    const { unnamedCount } = flight;
    measure.obstacles.push(
      unnamedCount > 0 ? `${unnamedCount} fixes with guidance do not name their satellites.` : undefined,
    );
    return measure;
  },
};
