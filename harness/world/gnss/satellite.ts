import type { Klobuchar } from '../../models/atmosphere.js';
import type { SatelliteState } from '../../models/kepler.js';
import type { Signal } from '../../signals/signal.js';

/** A satellite of any constellation, before faults. Times count from the scenario's start. */
export interface Satellite {
  readonly name: string;
  readonly signal: Signal;
  /** Band and code, as RINEX names them. */
  readonly code: string;
  readonly wavelengthM: number;
  readonly spreading: { code: Uint8Array; chipRateHz: number; periodsPerBit: number };
  /** The length of one message. */
  readonly messageS: number;
  /** The true state, with the clock as this signal shows it; undefined while there is no data. */
  stateAt(timeS: number): SatelliteState | undefined;
  isHealthyAt(timeS: number): boolean;
  /** The message that begins at `timeS`. `isFlagged` says when a fault wants it marked unhealthy. */
  messageAt(timeS: number, isFlagged: (timeS: number) => boolean): Uint8Array | undefined;
}

export interface Constellation {
  readonly satellites: readonly Satellite[];
  readonly klobuchar: Klobuchar;
  /** The time that the shortest complete data set takes on the air. */
  readonly coldStartS: number;
  readonly remarks: readonly string[];
  /** The error for a place and time where the constellation's file gives no position. */
  shortage?(timeS: number, inView: number): Error;
}
