import type { Klobuchar } from '../models/atmosphere.js';
import type { Vector } from '../models/vector.js';

export interface SkyPosition {
  source: string;
  azimuthDeg: number;
  elevationDeg: number;
  /** Over thermal noise alone. */
  cn0DbHz: number;
}

export interface GnssTruth {
  /** The antenna, Earth-fixed. */
  positionM: Vector;
  velocityMps: Vector;
  /** How many satellites reach the antenna, and the power of the strongest. */
  satelliteCount?: number;
  strongestDbm?: number;
  /** The satellites received; given now and then, not in every epoch. */
  sky?: SkyPosition[];
}

/** What really happened in one epoch, with a key for each system. */
export interface Truth {
  gnss?: GnssTruth;
}

/** What each system settled from the scenario before the run. */
export interface Facts {
  gnss?: {
    /** The least time in which a receiver that knows nothing can have a fix. */
    coldStartS: number;
    environment: object;
    /** The ionosphere model that the satellites broadcast. */
    klobuchar: Klobuchar;
  };
}

export interface FaultSpan {
  label: string;
  sources: string[];
  /** It falsifies measurements, so only a device that is navigating meets it. */
  isRangeFault: boolean;
  /** It only sets a signal's power. */
  isLevel: boolean;
  fromS: number;
  untilS: number;
}

/** What a world tells about itself before the run. */
export interface WorldSummary {
  facts: Facts;
  faults: FaultSpan[];
  remarks: string[];
  /** Reasons why the run does not test what the scenario says. With any, nothing passes. */
  doubts: string[];
}
