import type { Vector } from '../../harness/models/vector.js';
import type { Timeline } from '../../harness/run/timeline.js';
import type { GnssTruth } from '../../harness/run/truth.js';

/** The antenna's true position, at the epochs and between them. */
export class TruthTrack {
  private readonly states: Float64Array;
  private count = 0;

  constructor(private readonly timeline: Timeline) {
    this.states = new Float64Array(6 * timeline.epochCount);
  }

  /** The last epoch that the evidence holds; negative if there is none. */
  get lastS(): number {
    return this.timeline.timeOfEpochS(this.count - 1);
  }

  add({ positionM, velocityMps }: GnssTruth): void {
    this.states.set(positionM, 6 * this.count);
    this.states.set(velocityMps, 6 * this.count++ + 3);
  }

  /** A cubic Hermite between epochs, and a straight line past either end. */
  at(timeS: number): Vector {
    const { states, count } = this;
    const { intervalS } = this.timeline;
    const index = Math.max(0, Math.min(count - 1, Math.floor(timeS / intervalS)));
    const sinceS = timeS - this.timeline.timeOfEpochS(index);
    const u = index === count - 1 || sinceS < 0 ? 0 : sinceS / intervalS;
    const axis = (at: number): number => {
      const straightM = states[at] + states[at + 3] * sinceS;
      if (u === 0) return straightM;
      const missM = states[at + 6] - states[at] - states[at + 3] * intervalS;
      const turnM = (states[at + 9] - states[at + 3]) * intervalS;
      return straightM + u * u * (missM * (3 - 2 * u) + turnM * (u - 1));
    };
    return [axis(6 * index), axis(6 * index + 1), axis(6 * index + 2)];
  }
}
