import type { Timeline } from '../../run/timeline.js';
import type { Simulation } from '../../run/world.js';
import { trajectoryOf } from '../trajectory.js';
import type { System } from '../world.js';
import { Atmosphere } from './atmosphere.js';
import { resolveEnvironment } from './environment.js';
import { planFaults } from './fault-plan.js';
import { leapsAnnouncedIn } from './gps-sources.js';
import { buildGps } from './gps.js';
import { planGradients } from './gradient-plan.js';
import type { Constellation } from './satellite.js';
import { GnssSimulation } from './simulation.js';
import { Sky } from './sky.js';
import { gnssWaveform } from './waveform.js';

const DEFAULT_MASK_DEG = 5;
const COVERAGE_STEP_S = 300;

/** A gap in the navigation file is the bench's shortcoming, and must not count against the device. */
function checkCoverage(constellation: Constellation, sky: Sky, timeline: Timeline): void {
  if (!constellation.shortage) return;
  for (let stepS = 0; stepS < timeline.lastEpochS + COVERAGE_STEP_S; stepS += COVERAGE_STEP_S) {
    const timeS = Math.min(stepS, timeline.lastEpochS);
    const count = sky.inView(timeS, 0).length;
    if (count < 4) throw constellation.shortage(timeS, count);
  }
}

export const gnssSystem: System = {
  sections: ['constellations', 'receiver', 'gbas'],

  announcedLeaps(scenario) {
    const source = scenario.spec.constellations?.gps;
    return source ? leapsAnnouncedIn(source, scenario) : [];
  },

  build(scenario, timeline, purpose) {
    const { constellations, receiver, faults, gbas } = scenario.spec;
    if (!receiver && !gbas?.reference && !gbas?.approaches?.[0].threshold)
      throw scenario.problem([], 'the key "receiver" is missing.');
    const trajectory = trajectoryOf(scenario, timeline);
    const source = constellations?.gps;
    if (!source && purpose === 'truth' && !faults?.length && !gbas) {
      const simulate = (): Simulation => ({
        step: (timeS) => ({ truth: { gnss: trajectory(timeS) }, stimulus: [] }),
      });
      return { summary: { facts: {}, faults: [], remarks: [], doubts: [] }, waveforms: [], simulate };
    }
    if (!source)
      throw scenario.problem(['constellations'], 'expected a constellation, such as "gps: nominal".');

    const environment = resolveEnvironment(scenario.spec.environment);
    const constellation = buildGps(source, scenario, timeline);
    const sky = new Sky(constellation.satellites, trajectory, receiver?.mask ?? DEFAULT_MASK_DEG);
    if (purpose === 'stimulus') checkCoverage(constellation, sky, timeline);
    const plan = planFaults(scenario, timeline, sky);
    const gradients = planGradients(scenario, timeline, sky, trajectory);
    const atmosphere = new Atmosphere(
      environment,
      constellation.klobuchar,
      timeline.startGpsS,
      scenario.seed,
      gradients.wedges,
    );
    const setting = { scenario, timeline, trajectory, environment, atmosphere, sky, plan };
    const signals = new Set(sky.satellites.map((satellite) => satellite.signal.name));
    return {
      summary: {
        facts: {
          gnss: { coldStartS: constellation.coldStartS, environment, klobuchar: constellation.klobuchar },
        },
        faults: [...plan.spans, ...gradients.spans],
        remarks: [...constellation.remarks, ...gradients.remarks],
        doubts: [...plan.doubts, ...gradients.doubts],
      },
      waveforms: [...signals].map((signal) => gnssWaveform(setting, signal)),
      simulate: () => new GnssSimulation(setting),
      setting,
    };
  },
};
