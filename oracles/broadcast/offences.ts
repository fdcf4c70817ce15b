import type { Part } from '../../schemas/result.js';
import { part, type Measure } from '../requirement.js';

export const APPENDIX = 'Annex 10 Vol I, Appendix B';

/** Breaches of the rules of one requirement. */
export class Offences {
  count = 0;
  private first?: Measure['offence'];
  private readonly limitBreaches: NonNullable<Measure['offence']>[] = [];

  add(timeS: number, what: string): void {
    this.count++;
    if (!this.first || timeS < this.first.timeS) this.first = { timeS, what };
  }

  /** Follows the worst value of a quantity that the standard limits. */
  gauge(name: string, limit: number, unit: string, sense: Part['sense'] = 'at-most'): Gauge {
    const sign = sense === 'at-most' ? 1 : -1;
    let worst: number | undefined;
    let isBreached = false;
    return {
      take: (value, timeS, what) => {
        if (worst === undefined || sign * value > sign * worst) worst = value;
        if (isBreached || sign * value <= sign * limit) return;
        isBreached = true;
        this.limitBreaches.push({ timeS, what: what() });
      },
      part: () => part(name, worst, { value: limit, source: 'standard' }, unit, sense),
    };
  }

  measure(
    name: string,
    gauges: Gauge[],
    obstacles: Measure['obstacles'],
    seen: string,
    isHeard: boolean,
  ): Measure {
    const [offence] = [...this.limitBreaches, ...(this.first ? [this.first] : [])].sort(
      (a, b) => a.timeS - b.timeS,
    );
    const counted = part(name, isHeard ? this.count : undefined, { value: 0, source: 'standard' }, '');
    return {
      // With no breach the count has no margin to show, and would hide the figures that have.
      parts: [
        ...(this.count > 0 || gauges.length === 0 ? [counted] : []),
        ...gauges.map((gauge) => gauge.part()),
      ],
      isBroken: offence !== undefined,
      obstacles,
      detail: seen,
      offence,
    };
  }
}

export interface Gauge {
  take(value: number, timeS: number, what: () => string): void;
  part(): Part;
}
