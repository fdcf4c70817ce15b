// How any oracle states a requirement, and turns a measure into a verdict.
import type { Limit } from '../harness/models/operations.js';
import type { RequirementInfo } from '../harness/run/oracle.js';
import type { Timeline } from '../harness/run/timeline.js';
import type { ExpectSpec } from '../schemas/expect.js';
import type { Bound, Part, RequirementResult } from '../schemas/result.js';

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

export interface Requirement<Subject> extends RequirementInfo {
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

/** Those that the scenario asks for by name. */
export function named<T extends RequirementInfo>(
  all: readonly T[],
  { only = [], also = [], skip = [] }: ExpectSpec = {},
): T[] {
  return all.filter(({ id }) => [...only, ...also].includes(id) && !skip.includes(id));
}

export function judge<Subject extends { timeline: Timeline }>(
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
