import { receiverAccuracyM } from '../../models/gbas-ground.js';
import { RAD_PER_DEG } from '../../models/geodesy.js';
import { keplerState, type SatelliteState } from '../../models/kepler.js';
import { dot, norm, subtract } from '../../models/vector.js';
import type { Viewpoint } from '../gnss/channel.js';
import type { SatelliteFaults } from '../gnss/faults.js';
import type { MeasurementErrors } from '../gnss/measurement-errors.js';
import { TYPICAL_FLIGHT_S, tracePath } from '../gnss/path.js';
import type { Satellite } from '../gnss/satellite.js';
import { disturbancesOf, type Setting } from '../gnss/setting.js';
import { EphemerisStore, type DataSet } from './ephemeris-store.js';
import { SourceMonitors } from './monitors.js';
import { LONG_S, ReferenceChannel, SHORT_S, STEP_S } from './reference-channel.js';
import type { Station } from './station.js';

/** Above the rate at which a satellite climbs in the sky of a fixed antenna. */
export const MAX_CLIMB_RADPS = 2e-4;
/** Tracking starts this far below the mask, so that a rising satellite is smoothed when it gets there. */
const TRACKING_MARGIN_DEG = 3;
/** Enough to have heard a whole data set. */
const LISTENING_S = 36;

export type Ground = Pick<Viewpoint, 'timeS' | 'positionM' | 'velocityMps' | 'site' | 'air'>;

/** What a fault does to one reference receiver's measurement: an error in metres, or undefined for silence. */
export type ReceiverFault = (receiver: number, source: string, timeS: number) => number | undefined;

/** Code less carrier, smoothed. It starts with the lag that a long run would have left. */
class Smoother {
  valueM = 0;
  constructor(private readonly timeConstantS: number) {}

  start(inputM: number, rateMps: number): void {
    this.valueM = inputM - rateMps * (this.timeConstantS - STEP_S);
  }

  step(inputM: number): void {
    this.valueM += ((inputM - this.valueM) * STEP_S) / this.timeConstantS;
  }
}

/** One satellite as the station tracks it. */
export class Source {
  readonly channels: ReferenceChannel[];
  readonly monitors: SourceMonitors;
  elevationDeg = 0;
  /** The smoothed range less the range that the ephemeris gives, without the receivers' own errors. */
  longResidualM = 0;
  shortResidualM = 0;
  longRateMps = 0;
  shortRateMps = 0;
  dataSet?: DataSet;
  store?: EphemerisStore;
  private readonly faults: SatelliteFaults;
  private readonly errors: MeasurementErrors;
  private readonly long = new Smoother(LONG_S);
  private readonly short = new Smoother(SHORT_S);
  private wakeS = -Infinity;
  private steps = 0;
  private carrierM = 0;
  private divergenceM = 0;

  constructor(
    readonly satellite: Satellite,
    private readonly setting: Setting,
    private readonly station: Station,
    private readonly receiverFault: ReceiverFault,
    private readonly firstS: number,
  ) {
    [this.faults, this.errors] = disturbancesOf(setting, satellite);
    this.monitors = new SourceMonitors(station);
    this.channels = Array.from(
      { length: station.receiverCount },
      (_, index) =>
        new ReferenceChannel(setting.environment, setting.scenario.seed, `${index}/${satellite.name}`),
    );
  }

  /** Called for each step in turn. False while there is nothing to correct. */
  track(ground: Ground): boolean {
    const { timeS, site, air } = ground;
    if (timeS < this.wakeS) return false;
    const { satellite, faults, station } = this;
    const { name } = satellite;
    const state = satellite.stateAt(timeS - TYPICAL_FLIGHT_S);
    if (!state) return this.lose();
    const plain = tracePath(state, ground);
    this.elevationDeg = Math.asin(Math.min(1, dot(plain.direction, site.up))) / RAD_PER_DEG;
    const shortfallDeg = station.maskDeg - TRACKING_MARGIN_DEG - this.elevationDeg;
    if (shortfallDeg > 0) {
      this.wakeS = timeS + (shortfallDeg * RAD_PER_DEG) / MAX_CLIMB_RADPS;
      return this.lose();
    }
    const sinceS = timeS === this.firstS ? timeS - LISTENING_S : timeS;
    const store = (this.store ??= new EphemerisStore(name, faults, this.setting.timeline.startGpsS, sinceS));
    store.advance(timeS);
    const isHeard = store.inUse !== undefined && !faults.isOut(timeS, timeS - STEP_S);
    const limitM = receiverAccuracyM(station.designator, this.elevationDeg);
    this.channels.forEach((channel, index) => {
      const biasM = this.receiverFault(index, name, timeS);
      channel.step(limitM, biasM ?? 0, isHeard && biasM !== undefined);
    });
    if (!isHeard) {
      this.steps = 0;
      return false;
    }

    // A fault that opens the scenario has been there during the warm-up too.
    const distorted = faults.distort(state, timeS, Math.max(0, timeS));
    const path = distorted === state ? plain : tracePath(distorted, ground);
    const expected = this.broadcastState(store.inUse!, timeS);
    const expectedM = tracePath(expected, ground).rangeM;
    if (this.dataSet && this.dataSet !== store.inUse)
      this.rebase(tracePath(this.broadcastState(this.dataSet, timeS), ground).rangeM - expectedM);
    this.dataSet = store.inUse;
    const ionosphereM = air.ionosphereM(plain.direction, name);
    const slowM = air.troposphereM(plain.direction) + this.errors.broadcastErrorM(timeS) - ionosphereM;
    const carrierM = path.rangeM + slowM - expectedM;
    const carrierRateMps = (carrierM - this.carrierM) / STEP_S;
    const divergenceRateMps = (2 * ionosphereM - this.divergenceM) / STEP_S;
    this.smooth(carrierM, 2 * ionosphereM, divergenceRateMps);
    if (this.steps < 2) return false;
    this.monitors.watch(timeS, this.channels, {
      isFresh: this.steps === 2,
      limitM,
      carrierRateMps,
      divergenceRateMps,
      isHealthy: store.isHealthy,
      orbitErrorShare: norm(subtract(distorted.positionM, expected.positionM)) / path.rangeM,
      gradientMpm: this.setting.atmosphere.wedgeSlopeMpm(site, plain.direction, name, timeS),
    });
    return this.elevationDeg >= station.maskDeg;
  }

  private smooth(carrierM: number, divergenceM: number, divergenceRateMps: number): void {
    this.steps++;
    for (const smoother of [this.long, this.short]) {
      if (this.steps === 2) smoother.start(divergenceM, divergenceRateMps);
      else smoother.step(divergenceM);
    }
    const [longM, shortM] = [carrierM + this.long.valueM, carrierM + this.short.valueM];
    this.longRateMps = (longM - this.longResidualM) / STEP_S;
    this.shortRateMps = (shortM - this.shortResidualM) / STEP_S;
    this.longResidualM = longM;
    this.shortResidualM = shortM;
    this.carrierM = carrierM;
    this.divergenceM = divergenceM;
  }

  /** A change of data set moves the residuals, and must not show as a rate. */
  private rebase(shiftM: number): void {
    this.carrierM += shiftM;
    this.longResidualM += shiftM;
    this.shortResidualM += shiftM;
  }

  private broadcastState({ ephemeris }: DataSet, timeS: number): SatelliteState {
    const state = keplerState(ephemeris, this.setting.timeline.startGpsS, timeS - TYPICAL_FLIGHT_S);
    state.clockS -= ephemeris.tgdS;
    return state;
  }

  private lose(): false {
    this.store = this.dataSet = undefined;
    this.steps = 0;
    for (const channel of this.channels) channel.trackedS = 0;
    return false;
  }
}
