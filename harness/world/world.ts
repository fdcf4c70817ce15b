import type { Leap } from '../models/time.js';
import type { Scenario } from '../run/scenario.js';
import type { Timeline } from '../run/timeline.js';
import type { Epoch, World } from '../run/world.js';
import { gnssSystem } from './gnss/system.js';

/** `truth` serves to judge a recording: the stimulus came from elsewhere. */
export type Purpose = 'stimulus' | 'truth';

/** One kind of radio, simulated where the scenario has its section. */
export interface System {
  /** The scenario's keys that call for it. */
  readonly sections: readonly string[];
  announcedLeaps?(scenario: Scenario): Leap[];
  build(scenario: Scenario, timeline: Timeline, purpose: Purpose): Omit<World, 'timeline' | 'seed'>;
}

const SYSTEMS: readonly System[] = [gnssSystem];

/** Reads and checks all that the scenario needs. Throws an InputError. */
export function buildWorld(scenario: Scenario, purpose: Purpose = 'stimulus'): World {
  const systems = SYSTEMS.filter((system) => system.sections.some((key) => key in scenario.spec));
  if (systems.length === 0) {
    const keys = SYSTEMS.flatMap((system) => system.sections).join(', ');
    throw scenario.problem([], `there is nothing to simulate; expected some of the keys ${keys}.`);
  }
  const timeline = scenario.timeline(systems.flatMap((system) => system.announcedLeaps?.(scenario) ?? []));
  const parts = systems.map((system) => system.build(scenario, timeline, purpose));
  const summaries = parts.map((part) => part.summary);
  return {
    timeline,
    seed: scenario.seed,
    summary: {
      facts: summaries.reduce((facts, summary) => ({ ...facts, ...summary.facts }), {}),
      faults: summaries.flatMap((summary) => summary.faults),
      remarks: summaries.flatMap((summary) => summary.remarks),
      doubts: summaries.flatMap((summary) => summary.doubts),
    },
    waveforms: parts.flatMap((part) => part.waveforms),
    simulate() {
      const simulations = parts.map((part) => part.simulate());
      const merge = (a: Epoch, b: Epoch): Epoch => ({
        truth: { ...a.truth, ...b.truth },
        stimulus: [...a.stimulus, ...b.stimulus],
      });
      return {
        step: (timeS) => simulations.map((simulation) => simulation.step(timeS)).reduce(merge),
        hear: (reply) => simulations.forEach((simulation) => simulation.hear?.(reply)),
      };
    },
  };
}
