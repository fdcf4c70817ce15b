import { RAD_PER_DEG, siteAt, type Site } from '../../models/geodesy.js';
import { dot, subtract, unit } from '../../models/vector.js';
import type { Trajectory } from '../trajectory.js';
import { TYPICAL_FLIGHT_S } from './path.js';
import type { Satellite } from './satellite.js';

/** Which satellites a receiver has in view, faults aside. */
export class Sky {
  readonly sinMask: number;

  constructor(
    readonly satellites: readonly Satellite[],
    private readonly trajectory: Trajectory,
    maskDeg: number,
  ) {
    this.sinMask = Math.sin(maskDeg * RAD_PER_DEG);
  }

  sees(satellite: Satellite, timeS: number): boolean {
    return this.sinElevation(satellite, this.siteAt(timeS), timeS) >= this.sinMask;
  }

  /** The highest first. */
  inView(timeS: number, sinMask = this.sinMask): Satellite[] {
    const site = this.siteAt(timeS);
    return this.satellites
      .map((satellite) => ({ satellite, sine: this.sinElevation(satellite, site, timeS) }))
      .filter(({ sine }) => sine >= sinMask)
      .sort((a, b) => b.sine - a.sine)
      .map(({ satellite }) => satellite);
  }

  private siteAt(timeS: number): Site {
    return siteAt(this.trajectory(timeS).positionM);
  }

  private sinElevation(satellite: Satellite, site: Site, timeS: number): number {
    const state = satellite.stateAt(timeS - TYPICAL_FLIGHT_S);
    return state ? dot(site.up, unit(subtract(state.positionM, site.positionM))) : -1;
  }
}
