// The standard says what a station must catch, not how; these thresholds are this model's own.
import type { GroundMonitor } from '../../../schemas/gbas.js';
import { STEP_S, type ReferenceChannel } from './reference-channel.js';
import type { Station } from './station.js';

/** How long a source or a receiver's channel stays out after its last alarm. */
export const HOLD_S = 200;
/** The change of the carrier's rate from one step to the next. */
const CARRIER_STEP_MPS = 0.06;
/** Eight sigma of the code's change in a step, as a multiple of the designator's limit. */
const CODE_STEP_SHARE = 16;
const DIVERGENCE_TIME_S = 25;
/** Room for a quiet ionosphere, and six sigma of the filtered noise for each metre of the limit. */
const DIVERGENCE_FLOOR_MPS = 0.015;
const DIVERGENCE_NOISE_PER_S = 0.18;
const STEEPEST_GRADIENT_MPM = 300e-6;

export interface Observation {
  /** There is no earlier step to compare with. */
  isFresh: boolean;
  /** The designator's limit for one receiver. */
  limitM: number;
  carrierRateMps: number;
  divergenceRateMps: number;
  isHealthy: boolean;
  /** The orbit's error over the range. */
  orbitErrorShare: number;
  gradientMpm: number;
}

/** The monitors on one satellite. */
export class SourceMonitors {
  private alarm?: { monitor: GroundMonitor; untilS: number };
  private carrierRateMps = 0;
  private onceFilteredMps = 0;
  private twiceFilteredMps = 0;

  constructor(private readonly station: Station) {}

  /** The monitor that holds the source back. */
  alarmAt(timeS: number): GroundMonitor | undefined {
    return this.alarm && timeS < this.alarm.untilS ? this.alarm.monitor : undefined;
  }

  trip(monitor: GroundMonitor, timeS: number): void {
    if (this.station.monitors.has(monitor))
      this.alarm = { monitor: this.alarmAt(timeS) ?? monitor, untilS: timeS + HOLD_S };
  }

  watch(timeS: number, channels: readonly ReferenceChannel[], seen: Observation): void {
    const { station } = this;
    if (seen.isFresh) this.onceFilteredMps = this.twiceFilteredMps = 0;
    else if (Math.abs(seen.carrierRateMps - this.carrierRateMps) > CARRIER_STEP_MPS) this.trip('step', timeS);
    this.carrierRateMps = seen.carrierRateMps;

    let [count, noiseM] = [0, 0];
    for (const channel of channels) {
      if (channel.trackedS === 0) continue;
      const hasJumped = Math.abs(channel.codeStepM) > CODE_STEP_SHARE * seen.limitM;
      if (hasJumped && station.monitors.has('step')) channel.excludedUntilS = timeS + HOLD_S;
      if (timeS < channel.excludedUntilS) continue;
      count++;
      noiseM += channel.codeStepM;
    }
    const gain = STEP_S / DIVERGENCE_TIME_S;
    const rateMps = seen.divergenceRateMps + noiseM / Math.max(1, count) / STEP_S;
    this.onceFilteredMps += gain * (rateMps - this.onceFilteredMps);
    this.twiceFilteredMps += gain * (this.onceFilteredMps - this.twiceFilteredMps);
    const thresholdMps =
      DIVERGENCE_FLOOR_MPS + (DIVERGENCE_NOISE_PER_S * seen.limitM) / Math.sqrt(Math.max(1, count));
    if (Math.abs(this.twiceFilteredMps) > thresholdMps) this.trip('divergence', timeS);

    if (!seen.isHealthy) this.trip('health', timeS);
    // These two stand for monitors that need days of data or carrier baselines: they read the truth.
    if (seen.orbitErrorShare > station.decorrelationMpm) this.trip('ephemeris', timeS);
    if (station.service === 'gast-d' && seen.gradientMpm > STEEPEST_GRADIENT_MPM)
      this.trip('gradient', timeS);
  }
}
