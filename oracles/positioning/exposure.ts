// A device that was not navigating when something happened has not been tested by it.
import { WEEK_S, modulo } from '../../harness/models/time.js';
import type { Timeline } from '../../harness/run/timeline.js';
import { isUsable, type Case } from './case.js';

/** What begins before this may find any receiver still starting. */
const START_UP_S = 60;
/** A fault cut shorter than this by the run's end has had no time to show. */
const SHORTEST_FAULT_S = 10;

export interface TimeEvent {
  label: string;
  timeS: number;
}

export function timeEvents(timeline: Timeline): TimeEvent[] {
  const events = timeline.leaps.leaps.map(({ day }) => ({
    label: 'leap second',
    timeS: timeline.toTimeS({ day: day + 1, secondOfDay: 0 }),
  }));
  for (let timeS = modulo(-timeline.startGpsS, WEEK_S); timeS <= timeline.lastEpochS; timeS += WEEK_S) {
    events.push({ label: 'end of the GPS week', timeS });
  }
  return events.filter(({ timeS }) => timeS > 0 && timeS <= timeline.lastEpochS);
}

function findObstacle({ faults, samples, limits, fixIntervalS, timeline }: Case): string | undefined {
  const justBefore = (timeS: number): [number, number] => [timeS - 2 * fixIntervalS, timeS];
  let needs = [
    ...faults.flatMap(({ label, fromS, untilS, isRangeFault }) => {
      if (fromS >= START_UP_S) return [{ span: justBefore(fromS), what: `when the ${label} began` }];
      return isRangeFault
        ? [{ span: [fromS - 2 * fixIntervalS, untilS - 1e-6], what: `during the ${label}` }]
        : [];
    }),
    ...timeEvents(timeline).flatMap(({ label, timeS }) =>
      timeS >= START_UP_S ? [{ span: justBefore(timeS), what: `before the ${label}` }] : [],
    ),
  ];
  let last = { timeS: -Infinity, isUsable: true };
  for (const sample of samples) {
    const { timeS } = sample;
    if (timeS >= last.timeS) last = { timeS, isUsable: isUsable(sample, limits) };
    const isMet = ({ span }: (typeof needs)[number]): boolean => timeS >= span[0] && timeS <= span[1];
    if (needs.some(isMet) && isUsable(sample, limits)) needs = needs.filter((need) => !isMet(need));
  }
  if (needs.length > 0) return `The device was not navigating ${needs[0].what}.`;

  for (const { label, fromS, untilS, isRangeFault } of faults) {
    if (isRangeFault && fromS > timeline.durationS - SHORTEST_FAULT_S)
      return `The run ends as the ${label} begins.`;
    const hasWithdrawn = !last.isUsable && last.timeS >= fromS;
    const endS = Math.min(untilS, timeline.lastEpochS);
    if (!hasWithdrawn && last.timeS < endS - 2 * fixIntervalS)
      return `The reports stop before the ${label} ends.`;
  }
  return undefined;
}

const obstacles = new WeakMap<Case, string | undefined>();

export function needsExposure(run: Case): string | undefined {
  if (!obstacles.has(run)) obstacles.set(run, findObstacle(run));
  return obstacles.get(run);
}
