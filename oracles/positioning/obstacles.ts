// What keeps several requirements from passing.
import { fixesInMinute, type Case } from './case.js';

export function needsMinute(run: Case, count: number, what = 'valid fixes'): string | undefined {
  const needed = fixesInMinute(run);
  if (count >= needed) return undefined;
  const outside =
    count === 0 && run.outsideCount > 0 ? ` ${run.outsideCount} fixes lie outside the scenario's time.` : '';
  return `The device gave ${count} ${what}; it takes ${needed}, at least a minute's worth.${outside}`;
}

export function needsTrueTags({ mistimed, timeline }: Case): string | undefined {
  if (mistimed.count === 0) return undefined;
  return `${mistimed.count} valid fixes, the first at ${timeline.format(mistimed.firstS)}, carry no time or a wrong one, or came too late to count as answers.`;
}

export function needsHeights({ limits, samples }: Case): string | undefined {
  if (!limits.verticalAlertLimit) return undefined;
  for (const { isOffered, isTwoDimensional, verticalM } of samples) {
    if (isOffered && !isTwoDimensional && Number.isNaN(verticalM)) {
      return 'Some fixes give no ellipsoidal height; NMEA needs GGA or GNS with the geoid separation.';
    }
  }
  return undefined;
}
