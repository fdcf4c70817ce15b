import type { Limit } from '../../harness/models/operations.js';
import type { RequirementInfo } from '../../harness/run/oracle.js';
import type { Bound, Part, RequirementResult } from '../../schemas/result.js';
import { fixesInMinute, type Case } from './case.js';

export const TABLE_CLAUSE = 'Annex 10 Vol I, 3.7.2.4.1 and Table 3.7.2.4-1';

export interface Measure {
  /** One for each axis. */
  parts: Part[];
  /** The evidence shows that the requirement is not met. */
  isBroken: boolean;
  /** What stands in the way of a pass; a pass needs all of these undefined. */
  obstacles: (string | undefined)[];
  detail: string;
  bound?: Bound;
  offence?: { timeS: number; what: string };
}

export interface Requirement<Subject = Case> extends RequirementInfo {
  measure(run: Subject): Measure;
}

export function part(
  name: string,
  measured: number | undefined,
  limit: Limit,
  unit: string,
  sense: Part['sense'] = 'at-most',
): Part {
  const margin = measured === undefined ? null : (sense === 'at-most' ? 1 : -1) * (limit.value - measured);
  return { name, measured: measured ?? null, limit: limit.value, unit, sense, margin, source: limit.source };
}

export const isPastLimit = ({ margin }: Part): boolean => margin !== null && margin < 0;

/** Three significant figures, for sentences. */
export function figure(value: number): string {
  const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7);
  if (isExtreme) return value.toExponential(1).replace('+', '');
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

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

export function judge<Subject extends Pick<Case, 'timeline'>>(
  { id, title, clause, kind, rule, ...requirement }: Requirement<Subject>,
  run: Subject,
): RequirementResult {
  const { parts, isBroken, obstacles, detail, bound, offence } = requirement.measure(run);
  const missing = obstacles.filter((obstacle) => obstacle !== undefined);
  const share = ({ margin, limit }: Part): number =>
    margin === null ? (isBroken ? Infinity : -Infinity) : margin / Math.abs(limit || 1);
  const { name, ...lead } = parts.reduce((worst, next) => (share(next) < share(worst) ? next : worst));
  // Whatever a requirement says of itself, nothing passes without a figure inside its limit.
  const isMet = missing.length === 0 && parts.every(({ margin }) => margin !== null && margin >= 0);
  return {
    id,
    title,
    clause,
    verdict: isBroken ? 'fail' : isMet ? 'pass' : 'inconclusive',
    ...lead,
    kind,
    rule,
    detail: (isBroken ? detail : [...missing, detail].join(' ')).trim(),
    parts: parts.length > 1 ? parts : undefined,
    bound,
    firstOffence: isBroken && offence ? { ...offence, utc: run.timeline.format(offence.timeS) } : undefined,
  };
}
