import type { Message, Reply } from './messages.js';
import type { Timeline } from './timeline.js';
import type { Truth, WorldSummary } from './truth.js';

export interface Epoch {
  truth: Truth;
  stimulus: Message[];
}

/** One pass through a scenario. */
export interface Simulation {
  /** Called for each epoch in turn. */
  step(timeS: number): Epoch;
  /** The way back for two-way links: a peer hears the device, and answers in a later step. */
  hear?(reply: Reply): void;
}

export interface World {
  readonly timeline: Timeline;
  readonly summary: WorldSummary;
  /** Every pass gives the same epochs for the same replies. */
  simulate(): Simulation;
}
