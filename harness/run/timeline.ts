import { LeapTable } from '../models/leap-seconds.js';
import { formatUtc, type Leap, type Utc } from '../models/time.js';

export interface TimelineData {
  startGpsS: number;
  durationS: number;
  intervalMs: number;
  leaps: Leap[];
}

/** A scenario's clock. `timeS` counts seconds from its start everywhere. */
export class Timeline {
  readonly startGpsS: number;
  readonly durationS: number;
  readonly intervalS: number;
  readonly epochCount: number;
  readonly lastEpochS: number;
  readonly leaps: LeapTable;

  constructor(readonly data: TimelineData) {
    this.startGpsS = data.startGpsS;
    this.durationS = data.durationS;
    this.intervalS = data.intervalMs / 1000;
    this.epochCount = Math.ceil(Math.round(1000 * data.durationS) / data.intervalMs);
    this.lastEpochS = this.timeOfEpochS(this.epochCount - 1);
    this.leaps = new LeapTable(data.leaps);
  }

  timeOfEpochS(index: number): number {
    return (index * this.data.intervalMs) / 1000;
  }

  /** The latest epoch at or before `timeS`, or the first. */
  epochAtS(timeS: number): number {
    const index = Math.floor(timeS / this.intervalS + 1e-6);
    return this.timeOfEpochS(Math.max(0, Math.min(this.epochCount - 1, index)));
  }

  toUtc(timeS: number): Utc {
    return this.leaps.toUtc(this.startGpsS, timeS);
  }

  toTimeS({ day, secondOfDay }: Utc): number {
    return this.leaps.toGpsS({ day, secondOfDay: 0 }) - this.startGpsS + secondOfDay;
  }

  format(timeS: number): string {
    return formatUtc(this.toUtc(timeS));
  }
}
