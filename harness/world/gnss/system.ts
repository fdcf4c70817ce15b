import { siteAt } from '../../models/geodesy.js';
import { limitsFor } from '../../models/operations.js';
import { WEEK_S, modulo, weekOf } from '../../models/time.js';
import type { Frame, Measurement, Message, Start } from '../../run/messages.js';
import type { Scenario } from '../../run/scenario.js';
import type { Timeline } from '../../run/timeline.js';
import type { GnssTruth } from '../../run/truth.js';
import type { Epoch, Simulation } from '../../run/world.js';
import { trajectoryOf, type Trajectory } from '../trajectory.js';
import type { System } from '../world.js';
import { Atmosphere } from './atmosphere.js';
import { Channel, type Viewpoint } from './channel.js';
import { resolveEnvironment, type Environment } from './environment.js';
import { planFaults, type FaultPlan } from './fault-plan.js';
import { SatelliteFaults } from './faults.js';
import { leapsAnnouncedIn } from './gps-sources.js';
import { buildGps } from './gps.js';
import { MeasurementErrors } from './measurement-errors.js';
import type { Constellation } from './satellite.js';
import { Sky } from './sky.js';

const DEFAULT_MASK_DEG = 5;
const SKY_INTERVAL_S = 30;
const COVERAGE_STEP_S = 300;

interface Setting {
  scenario: Scenario;
  timeline: Timeline;
  trajectory: Trajectory;
  environment: Environment;
  constellation: Constellation;
  sky: Sky;
  plan: FaultPlan;
}

class GnssSimulation implements Simulation {
  private readonly atmosphere: Atmosphere;
  private readonly channels: Channel[];
  private view: Viewpoint;
  private nextSkyS = 0;

  constructor(private readonly setting: Setting) {
    const { scenario, timeline, environment, constellation, sky, plan } = setting;
    const { seed } = scenario;
    this.atmosphere = new Atmosphere(environment, constellation.klobuchar, timeline.startGpsS, seed);
    this.channels = sky.satellites.map((satellite) => {
      const faults = new SatelliteFaults(satellite, plan.bySatellite.get(satellite)!, seed);
      const errors = new MeasurementErrors(environment, timeline.intervalS, seed, satellite.name);
      return new Channel(satellite, faults, errors, timeline, sky.sinMask, seed);
    });
    this.view = this.viewAt(-timeline.intervalS);
  }

  step(timeS: number): Epoch {
    const { startGpsS, leaps } = this.setting.timeline;
    const previous = this.view;
    const view = (this.view = this.viewAt(timeS));
    const frames: Frame[] = [];
    const satellites: Measurement[] = [];
    for (const channel of this.channels) {
      const measurement = channel.measure(view, previous);
      if (!measurement) continue;
      satellites.push(measurement);
      channel.collectFrames(timeS, frames);
    }
    const gnss: GnssTruth = { positionM: view.positionM, velocityMps: view.velocityMps };
    if (timeS >= this.nextSkyS) {
      gnss.sky = this.channels.flatMap((channel) => channel.skyPosition(view.site) ?? []);
      this.nextSkyS += SKY_INTERVAL_S;
    }
    const sinceWeekS = modulo(startGpsS, WEEK_S) + timeS + view.clockS;
    const stimulus: Message[] = timeS === 0 ? [this.start(), ...frames] : frames;
    stimulus.push({
      type: 'measurements',
      week: weekOf(startGpsS) + weekOf(sinceWeekS),
      towS: modulo(sinceWeekS, WEEK_S),
      leapSeconds: leaps.offsetOnDayS(leaps.toUtc(startGpsS, timeS).day),
      satellites,
    });
    return { truth: { gnss }, stimulus };
  }

  private start(): Start {
    const { environment, scenario } = this.setting;
    const { expect } = scenario.spec;
    const limits = expect?.operation && limitsFor(expect.operation, expect.limits);
    return {
      type: 'start',
      horizontalAlertLimitM: limits?.horizontalAlertLimit.value,
      verticalAlertLimitM: limits?.verticalAlertLimit?.value,
      ionosphere: environment.ionosphere !== undefined,
      troposphere: environment.troposphere !== undefined,
    };
  }

  private viewAt(timeS: number): Viewpoint {
    const { positionM, velocityMps } = this.setting.trajectory(timeS);
    const { offset = 0, drift = 0 } = this.setting.scenario.spec.receiver?.clock ?? {};
    const site = siteAt(positionM);
    const air = this.atmosphere.above(site, timeS);
    return { timeS, positionM, velocityMps, site, air, clockS: offset + drift * timeS, clockRateSps: drift };
  }
}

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
  sections: ['constellations', 'receiver'],

  announcedLeaps(scenario) {
    const source = scenario.spec.constellations?.gps;
    return source ? leapsAnnouncedIn(source, scenario) : [];
  },

  build(scenario, timeline, purpose) {
    const { constellations, receiver, faults } = scenario.spec;
    if (!receiver) throw scenario.problem([], 'the key "receiver" is missing.');
    const trajectory = trajectoryOf(scenario, timeline);
    const source = constellations?.gps;
    if (!source && purpose === 'truth' && !faults?.length) {
      const simulate = (): Simulation => ({
        step: (timeS) => ({ truth: { gnss: trajectory(timeS) }, stimulus: [] }),
      });
      return { summary: { facts: {}, faults: [], remarks: [], doubts: [] }, simulate };
    }
    if (!source)
      throw scenario.problem(['constellations'], 'expected a constellation, such as "gps: nominal".');

    const environment = resolveEnvironment(scenario.spec.environment);
    const constellation = buildGps(source, scenario, timeline);
    const sky = new Sky(constellation.satellites, trajectory, receiver.mask ?? DEFAULT_MASK_DEG);
    if (purpose === 'stimulus') checkCoverage(constellation, sky, timeline);
    const plan = planFaults(scenario, timeline, sky);
    return {
      summary: {
        facts: {
          gnss: { coldStartS: constellation.coldStartS, environment, klobuchar: constellation.klobuchar },
        },
        faults: plan.spans,
        remarks: [...constellation.remarks],
        doubts: plan.doubts,
      },
      simulate: () =>
        new GnssSimulation({ scenario, timeline, trajectory, environment, constellation, sky, plan }),
    };
  },
};
