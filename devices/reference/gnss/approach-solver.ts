import type { Axes } from '../../../harness/models/final-approach.js';
import {
  aimed,
  protect,
  troposphereFactorM,
  type RangingSource,
} from '../../../harness/models/gbas-airborne.js';
import {
  SPEED_OF_LIGHT_MPS,
  afterEarthRotation,
  siteAt,
  type Site,
} from '../../../harness/models/geodesy.js';
import { estimate } from '../../../harness/models/least-squares.js';
import { addScaled, dot, norm, subtract, type Vector } from '../../../harness/models/vector.js';
import type { ApproachService } from '../../../harness/run/messages.js';
import { situationOf, type Broadcast } from '../../../harness/signals/gbas/broadcast.js';

export const DESIGNATOR = 'B';
const MAX_ITERATIONS = 8;
/** Closer than this, the troposphere and the protection levels no longer change. */
const CONVERGED_M = 5;

/** A smoothed range with its correction and the satellite's clock applied. */
export interface CorrectedRange {
  source: string;
  positionM: Vector;
  longM: number;
  /** GAST D only. */
  shortM?: number;
  model: Omit<RangingSource, 'direction'>;
}

export interface ApproachSolution {
  site: Site;
  used: string[];
  levelsM: Axes<number>;
  /** Between the 30 s and 100 s solutions; zero in GAST C. */
  differenceM: Axes<number>;
  /** The most that one metre of range error moves the vertical guidance. */
  verticalGain: number;
}

/** The differential position, for a broadcast that allows the service. */
export function solveApproach(
  ranges: readonly CorrectedRange[],
  guess: { positionM: Vector; velocityMps: Vector },
  broadcast: Broadcast,
  service: ApproachService,
): ApproachSolution | undefined {
  const { path } = broadcast.approach!;
  const terms = broadcast.station!.terms[service]!;
  let site = siteAt(guess.positionM);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const axes = path.axesAt(site);
    const at = situationOf(broadcast, site, guess.velocityMps, DESIGNATOR);
    const residualsM: number[] = [];
    const sources = ranges.map(({ positionM, longM, shortM, model }): RangingSource => {
      const flightS = norm(subtract(positionM, site.positionM)) / SPEED_OF_LIGHT_MPS;
      const lineM = subtract(afterEarthRotation(positionM, flightS), site.positionM);
      const distanceM = norm(lineM);
      const along = (axis: number): number => dot(lineM, axes[axis]) / distanceM;
      const direction: Vector = [along(0), along(1), along(2)];
      const troposphereM = terms.refractivity * troposphereFactorM(terms, at.heightAboveM, direction[2]);
      residualsM.push((shortM ?? longM) + troposphereM - distanceM);
      return aimed(model, direction);
    });
    const protection = protect(sources, at, terms);
    if (!protection) return undefined;
    const { projection, levelsM } = protection;
    const step = estimate(projection, residualsM);
    site = siteAt(axes.reduce((sum, axis, index) => addScaled(sum, axis, step[index]), site.positionM));
    if (norm([step[0], step[1], step[2]]) > CONVERGED_M) continue;

    const vertical = ([forward, , up]: number[]): number => Math.abs(up + forward * path.tanGlidePath);
    const apartM = estimate(
      projection,
      ranges.map(({ longM, shortM = longM }) => shortM - longM),
    );
    return {
      site,
      used: ranges.map(({ source }) => source),
      levelsM,
      differenceM: { lateral: Math.abs(apartM[1]), vertical: vertical(apartM) },
      verticalGain: Math.max(...projection.gains.map(vertical)),
    };
  }
  return undefined;
}
