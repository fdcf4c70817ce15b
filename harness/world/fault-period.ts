import type { KeyPath } from '../formats/document.js';
import type { Scenario } from '../run/scenario.js';
import type { Timeline } from '../run/timeline.js';

export interface Period {
  fromS: number;
  /** Infinite if it has no end. */
  untilS: number;
}

/** When a fault holds. Throws an InputError. */
export function periodOf(
  spec: { at: number; until?: number; duration?: number },
  key: KeyPath,
  scenario: Scenario,
  { lastEpochS }: Timeline,
): Period {
  const refuse = (name: string, message: string): Error => scenario.problem([...key, name], message);
  if (spec.at > lastEpochS) throw refuse('at', `found ${spec.at} s; the last epoch is at ${lastEpochS} s.`);
  if (spec.until !== undefined && spec.duration !== undefined)
    throw refuse('duration', 'give until or duration, not both.');
  const untilS = spec.until ?? spec.at + (spec.duration ?? Infinity);
  if (untilS <= spec.at)
    throw refuse(spec.until === undefined ? 'duration' : 'until', 'a fault must end after it starts.');
  return { fromS: spec.at, untilS };
}
