import { modulo } from '../../models/time.js';
import { LnavCollector } from '../../signals/gps/collector.js';
import { FRAME_S, SUBFRAME_S, prnOf } from '../../signals/gps/constants.js';
import type { GpsEphemeris } from '../../signals/gps/ephemeris.js';
import { ephemerisCrc } from '../../signals/gbas/messages.js';
import type { SatelliteFaults } from '../gnss/faults.js';

/** A new data set comes into use after two minutes and before three. */
const CHANGEOVER_S = 121;
/** Satellites change in turn, so that each new CRC has its three frames at once. */
const STAGGER_S = 1.5;
const EPHEMERIS_SUBFRAMES = 3;

export interface DataSet {
  ephemeris: GpsEphemeris;
  crc: number;
}

/** What the station has read of one satellite's navigation message, faults included. */
export class EphemerisStore {
  inUse?: DataSet;
  isHealthy = true;
  private waiting?: DataSet & { dueS: number };
  private readonly collector = new LnavCollector();
  private nextS: number;

  constructor(
    private readonly source: string,
    private readonly faults: SatelliteFaults,
    private readonly startGpsS: number,
    sinceS: number,
  ) {
    this.nextS = Math.ceil(sinceS) + modulo(-(startGpsS + Math.ceil(sinceS)), SUBFRAME_S);
  }

  /** The data changed under the same issue, so an aircraft cannot tell which set a correction is for. */
  get isAmbiguous(): boolean {
    return this.waiting !== undefined && this.waiting.ephemeris.iode === this.inUse?.ephemeris.iode;
  }

  /** Reads the subframes that have ended by `timeS`. */
  advance(timeS: number): void {
    for (; this.nextS + SUBFRAME_S < timeS; this.nextS += SUBFRAME_S) {
      if (modulo(this.startGpsS + this.nextS, FRAME_S) < EPHEMERIS_SUBFRAMES * SUBFRAME_S) this.read(timeS);
    }
    if (this.waiting && timeS >= this.waiting.dueS) [this.inUse, this.waiting] = [this.waiting, undefined];
  }

  private read(timeS: number): void {
    const { source, faults, nextS, collector } = this;
    const data = faults.isOut(nextS + SUBFRAME_S, nextS) ? undefined : faults.messageAt(nextS);
    const ephemeris = data && collector.hear(source, data, this.startGpsS + nextS);
    const heard = collector.satellites.get(source);
    if (!heard) return;
    this.isHealthy = heard.health === 0 && !heard.alert;
    if (!ephemeris) return;
    const set = { ephemeris, crc: ephemerisCrc(heard.subframes as Uint8Array[]) };
    if (!this.inUse || set.crc === this.inUse.crc) [this.inUse, this.waiting] = [set, undefined];
    else this.waiting = { ...set, dueS: timeS + CHANGEOVER_S + STAGGER_S * prnOf(source) };
  }
}
