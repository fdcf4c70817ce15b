// The geometry of a final approach segment: Annex 10 Vol I, Attachment D, 7.11, and Appendix B, 3.6.5.6.
import { RAD_PER_DEG, fromDegrees, siteAt, toEcef, type Site } from './geodesy.js';
import { addScaled, cross, dot, norm, subtract, unit, type Vector } from './vector.js';

export const FULL_SCALE_DDM = { lateral: 0.155, vertical: 0.175 };
export const FOOT_M = 0.3048;
/** The azimuth reference point lies this far beyond the alignment point. */
const GARP_OFFSET_M = 305;
/** Vertical full scale, as a share of the glide path angle. */
const VERTICAL_SECTOR = 0.25;
/** Tables B-68 and B-69: what the alert limits gain at most. */
const MAX_GAIN_M = { lateral: 29.15, vertical: 33.35 };

export interface PathDefinition {
  latitudeDeg: number;
  longitudeDeg: number;
  heightM: number;
  alignmentLatitudeDeg: number;
  alignmentLongitudeDeg: number;
  crossingHeightM: number;
  glidePathDeg: number;
  courseWidthM: number;
}

export interface Axes<T> {
  lateral: T;
  vertical: T;
}

export class FinalApproach {
  readonly threshold: Site;
  readonly forward: Vector;
  readonly left: Vector;
  readonly tanGlidePath: number;
  private readonly glidePathRad: number;
  private readonly garpM: number;
  private readonly interceptM: number;
  private readonly courseRad: number;

  constructor(path: PathDefinition) {
    this.threshold = siteAt(toEcef(fromDegrees(path.latitudeDeg, path.longitudeDeg, path.heightM)));
    const { positionM, up } = this.threshold;
    const alignment = fromDegrees(path.alignmentLatitudeDeg, path.alignmentLongitudeDeg, path.heightM);
    const chordM = subtract(toEcef(alignment), positionM);
    const levelM = addScaled(chordM, up, -dot(chordM, up));
    this.forward = unit(levelM);
    this.left = cross(up, this.forward);
    this.glidePathRad = path.glidePathDeg * RAD_PER_DEG;
    this.tanGlidePath = Math.tan(this.glidePathRad);
    this.garpM = norm(levelM) + GARP_OFFSET_M;
    this.interceptM = path.crossingHeightM / this.tanGlidePath;
    this.courseRad = Math.atan(path.courseWidthM / this.garpM);
  }

  /** Forward, left and up. */
  components(vector: Vector): Vector {
    return [dot(vector, this.forward), dot(vector, this.left), dot(vector, this.threshold.up)];
  }

  /** Forward, left and up, level at the aircraft. */
  axesAt({ up }: Site): Vector[] {
    const forward = unit(addScaled(this.forward, up, -dot(this.forward, up)));
    return [forward, cross(up, forward), up];
  }

  /** From the threshold: forward, left and up. */
  locate(positionM: Vector): Vector {
    return this.components(subtract(positionM, this.threshold.positionM));
  }

  /** What a position error does to the guidance: an error along the track moves the glide path too. */
  guidanceErrorM(errorM: Vector): Axes<number> {
    const [forwardM, leftM, upM] = this.components(errorM);
    return { lateral: Math.abs(leftM), vertical: Math.abs(upM + forwardM * this.tanGlidePath) };
  }

  /** Positive to the left and above. `sideM` puts the glide path's apex beside the runway, as the standard allows. */
  deviationsDdm(positionM: Vector, sideM = 0): Axes<number> {
    const [forwardM, leftM, upM] = this.locate(positionM);
    const elevationRad = Math.atan2(upM, Math.hypot(this.interceptM - forwardM, leftM - sideM));
    return {
      lateral: (FULL_SCALE_DDM.lateral * Math.atan2(leftM, this.garpM - forwardM)) / this.courseRad,
      vertical: (FULL_SCALE_DDM.vertical * (elevationRad / this.glidePathRad - 1)) / VERTICAL_SECTOR,
    };
  }

  /** Within twice full scale to either side and of fly-down, where the alert limits narrow. */
  isInSector(positionM: Vector): boolean {
    const { lateral, vertical } = this.deviationsDdm(positionM);
    return Math.abs(lateral) <= 2 * FULL_SCALE_DDM.lateral && vertical <= 2 * FULL_SCALE_DDM.vertical;
  }

  /** Tables B-68 and B-69, from FASLAL and FASVAL. */
  alertLimitsM(positionM: Vector, finalM: Axes<number>): Axes<number> {
    const [forwardM, leftM] = this.locate(positionM);
    const pathHeightFt = ((this.interceptM - forwardM) * this.tanGlidePath) / FOOT_M;
    const floorM = this.isInSector(positionM) ? 0 : Infinity;
    const gainM = (rampM: number, mostM: number): number => Math.min(mostM, Math.max(floorM, rampM));
    return {
      lateral: finalM.lateral + gainM(0.0044 * Math.hypot(forwardM, leftM) - 3.85, MAX_GAIN_M.lateral),
      vertical: finalM.vertical + gainM(0.02925 * pathHeightFt - 5.85, MAX_GAIN_M.vertical),
    };
  }
}
