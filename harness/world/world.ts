import type { Leap } from '../models/time.js';
import type { Message, Start } from '../run/messages.js';
import type { Scenario } from '../run/scenario.js';
import type { Timeline } from '../run/timeline.js';
import type { Epoch, World } from '../run/world.js';
import { gbasSystem } from './gbas/system.js';
import type { Setting } from './gnss/setting.js';
import { gnssSystem } from './gnss/system.js';

/** `truth` serves to judge a recording: the stimulus came from elsewhere. */
export type Purpose = 'stimulus' | 'truth';

export interface Part extends Omit<World, 'timeline' | 'seed'> {
  /** The sky, for later systems that stand under it. */
  setting?: Setting;
  /** What it adds to the message that opens the scenario. */
  start?: Partial<Start>;
}

/** One kind of radio, simulated where the scenario has its section. */
export interface System {
  /** The scenario's keys that call for it. */
  readonly sections: readonly string[];
  announcedLeaps?(scenario: Scenario): Leap[];
  build(scenario: Scenario, timeline: Timeline, purpose: Purpose, earlier: readonly Part[]): Part;
}

const SYSTEMS: readonly System[] = [gnssSystem, gbasSystem];

const isLast = (message: Message): boolean => message.type === 'measurements';

/** Reads and checks all that the scenario needs. Throws an InputError. */
export function buildWorld(scenario: Scenario, purpose: Purpose = 'stimulus'): World {
  const systems = SYSTEMS.filter((system) => system.sections.some((key) => key in scenario.spec));
  if (systems.length === 0) {
    const keys = [...new Set(SYSTEMS.flatMap((system) => system.sections))].join(', ');
    throw scenario.problem([], `there is nothing to simulate; expected some of the keys ${keys}.`);
  }
  const timeline = scenario.timeline(systems.flatMap((system) => system.announcedLeaps?.(scenario) ?? []));
  const parts: Part[] = [];
  for (const system of systems) parts.push(system.build(scenario, timeline, purpose, parts));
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
      const start = parts.reduce((keys, part) => ({ ...keys, ...part.start }), {});
      const opened = (message: Message): Message =>
        message.type === 'start' ? { ...message, ...start } : message;
      const merge = (a: Epoch, b: Epoch): Epoch => ({
        truth: { ...a.truth, ...b.truth },
        // Measurements close an epoch: a receiver works them with the messages that came before.
        stimulus: [
          ...a.stimulus.filter((one) => !isLast(one)).map(opened),
          ...b.stimulus,
          ...a.stimulus.filter(isLast),
        ],
      });
      return {
        step: (timeS) => simulations.map((simulation) => simulation.step(timeS)).reduce(merge),
        hear: (reply) => simulations.forEach((simulation) => simulation.hear?.(reply)),
      };
    },
  };
}
