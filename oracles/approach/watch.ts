// Follows one rule that forbids guidance through a run.
import { lastAtMost } from '../../harness/models/search.js';

export interface Ban {
  why: string;
  /** When guidance first became wrong. */
  sinceS: number;
}

export interface Report {
  timeS: number;
  heardS: number;
  /** It does what the rule forbids while a ban holds. */
  isOffered: boolean;
}

/** One unbroken ban, and what the device made of it. */
export interface Trial extends Ban {
  /** The last epoch in it. */
  untilS: number;
  lastOfferS?: number;
  /** The first report without an offer since the last with one. */
  withdrawal?: Report;
}

/** An offer this close to a ban shows that nothing else held the device back. */
const NEAR_S = 2.5;

export class Watch {
  readonly trials: Trial[] = [];
  private open?: Trial;
  private readonly offersS: number[] = [];

  /** Called for each epoch in turn. Returns the trial that it belongs to. */
  advance(timeS: number, ban?: Ban): Trial | undefined {
    if (!ban) return (this.open = undefined);
    if (!this.open) this.trials.push((this.open = { ...ban, untilS: timeS }));
    this.open.untilS = timeS;
    return this.open;
  }

  report(report: Report, trial?: Trial): void {
    const { isOffered, timeS } = report;
    if (isOffered && timeS >= (this.offersS.at(-1) ?? -Infinity) + NEAR_S / 5) this.offersS.push(timeS);
    if (trial && !isOffered) trial.withdrawal ??= report;
    if (trial && isOffered) {
      trial.lastOfferS = Math.max(trial.lastOfferS ?? 0, timeS);
      trial.withdrawal = undefined;
    }
  }

  hasOfferedBefore({ sinceS }: Trial): boolean {
    return this.hasOffered(sinceS - NEAR_S, sinceS);
  }

  hasOfferedAfter({ untilS }: Trial): boolean {
    return this.hasOffered(untilS, untilS + NEAR_S);
  }

  private hasOffered(fromS: number, untilS: number): boolean {
    const lastS = this.offersS[lastAtMost(this.offersS, untilS)];
    return lastS >= fromS && lastS <= untilS;
  }
}
