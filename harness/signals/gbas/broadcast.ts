// What an aircraft knows of its station at one moment, and when it must not use it (Annex 10 Vol I, Appendix B, 3.6.8.3).
import { FOOT_M, type Axes, type FinalApproach } from '../../models/final-approach.js';
import type { Site } from '../../models/geodesy.js';
import type { RangingSource, Situation, StationTerms } from '../../models/gbas-airborne.js';
import { dot, norm, subtract, type Vector } from '../../models/vector.js';
import type { ApproachService } from '../../run/messages.js';

export const TIME_OUT_S = 3.5;
/** GAST D, below 200 ft. */
const LOW_TIME_OUT_S = 1.5;
const LOW_M = 200 * FOOT_M;
const MAX_DECORRELATION_AGE_S = 120;
/** No final approach fix lies farther out than 10 NM. */
const FINAL_M = 18_520;

export interface Correction {
  prcM: number;
  rrcMps: number;
  /** Undefined marks the source invalid. */
  sigmaM?: number;
}

export interface CorrectionSet<T> {
  /** The Z-count, unwrapped. */
  gpsS: number;
  sources: ReadonlyMap<string, Correction & T>;
}

/** What rides on a correction message for its first source. */
export interface SourceData {
  gpsS: number;
  decorrelation: number;
}

export interface Broadcast {
  /** The selected FAS block. A limit that is undefined rules its guidance out. */
  approach?: {
    path: FinalApproach;
    designator: number;
    limitsM: Partial<Axes<number>>;
    isAuthentic: boolean;
  };
  station?: {
    site: Site;
    continuityDesignator: number;
    maxDistanceM: number;
    terms: Partial<Record<ApproachService, StationTerms>>;
    /** GAST D: the largest range error that a gradient can leave undetected, at the station and its growth. */
    gradientError?: { atStationM: number; perM: number };
  };
  long?: CorrectionSet<{ iod: number; bValuesM: readonly (number | undefined)[] }>;
  short?: CorrectionSet<{ sigmaShortM?: number }>;
  ephemerides: ReadonlyMap<string, SourceData & { iod: number; crc: number; isContradicted: boolean }>;
  shortDecorrelations: ReadonlyMap<string, SourceData>;
}

export function isOnFinal({ approach }: Broadcast, positionM: Vector): boolean {
  return !!approach?.path.isInSector(positionM) && norm(approach.path.locate(positionM)) <= FINAL_M;
}

/** The age of the corrections that the service rests on, and its limit here. */
export function correctionAge(
  { long, short, approach }: Broadcast,
  service: ApproachService,
  gpsS: number,
  positionM: Vector,
): { ageS: number; limitS: number } {
  // A Z-count from the future would never time out.
  const ageOf = (set?: { gpsS: number }): number => (set && set.gpsS < gpsS + 1 ? gpsS - set.gpsS : Infinity);
  const ageS = ageOf(long);
  if (service === 'gast-c') return { ageS, limitS: TIME_OUT_S };
  const isLow = approach !== undefined && approach.path.locate(positionM)[2] < LOW_M;
  return { ageS: Math.max(ageS, ageOf(short)), limitS: isLow ? LOW_TIME_OUT_S : TIME_OUT_S };
}

export const BANS = {
  path: 'no sound FAS block is broadcast for the channel',
  station: 'the station data for this service is not broadcast',
  continuity: 'the GCID rules this service out',
  designator: 'the approach is not designated for this service',
  limits: 'FASVAL or FASLAL says "do not use"',
  authentication: 'the reference path identifier does not fit the SSID',
  distance: 'the aircraft is beyond D_max',
};

/** Why the station's data forbids the service here, if it does. */
export function stationBan(
  { approach, station }: Broadcast,
  service: ApproachService,
  positionM: Vector,
): keyof typeof BANS | undefined {
  const least = service === 'gast-d' ? 2 : 1;
  if (!approach) return 'path';
  if (!station?.terms[service]) return 'station';
  if (station.continuityDesignator < least || station.continuityDesignator > 4) return 'continuity';
  if (approach.designator < least) return 'designator';
  if (approach.limitsM.lateral === undefined || approach.limitsM.vertical === undefined) return 'limits';
  if (service === 'gast-d' && !approach.isAuthentic) return 'authentication';
  return norm(subtract(positionM, station.site.positionM)) > station.maxDistanceM ? 'distance' : undefined;
}

/** The source as the protection levels take it, or why it may not be used. `crc` is that of the ephemeris with the broadcast IOD. */
export function rangingSource(
  broadcast: Broadcast,
  service: ApproachService,
  source: string,
  gpsS: number,
  crc?: number,
): Omit<RangingSource, 'direction'> | string {
  const long = broadcast.long?.sources.get(source);
  const short = broadcast.short?.sources.get(source);
  const ephemeris = broadcast.ephemerides.get(source);
  const isD = service === 'gast-d';
  if (!long || (isD && !short)) return 'it has no correction';
  const sigmaGroundM = isD ? short!.sigmaM : long.sigmaM;
  if (long.sigmaM === undefined || sigmaGroundM === undefined || (isD && short!.sigmaShortM === undefined))
    return 'its correction is marked invalid';
  const data = isD ? broadcast.shortDecorrelations.get(source) : ephemeris;
  if (!ephemeris || !data || gpsS - data.gpsS >= MAX_DECORRELATION_AGE_S)
    return 'it has no recent ephemeris decorrelation parameter';
  if (ephemeris.iod === long.iod && (ephemeris.isContradicted || ephemeris.crc !== (crc ?? ephemeris.crc)))
    return 'its ephemeris CRC does not match';
  const sigmaGroundShortM = isD ? short!.sigmaShortM : undefined;
  return { sigmaGroundM, sigmaGroundShortM, bValuesM: long.bValuesM, decorrelation: data.decorrelation };
}

/** For a broadcast that holds an approach and a station. */
export function situationOf(
  { approach, station }: Broadcast,
  aircraft: Site,
  velocityMps: Vector,
  designator: Situation['designator'],
): Situation {
  return {
    distanceM: norm(subtract(aircraft.positionM, station!.site.positionM)),
    heightAboveM: aircraft.heightM - station!.site.heightM,
    speedMps: Math.hypot(dot(velocityMps, aircraft.east), dot(velocityMps, aircraft.north)),
    designator,
    tanGlidePath: approach!.path.tanGlidePath,
  };
}
