// The ionospheric threat of Annex 10 Vol I, Attachment D, 7.5.6.1.7, laid on a thin shell.
import type { Site } from '../../models/geodesy.js';
import { addScaled, dot, norm, scale, type Vector } from '../../models/vector.js';

export const SHELL_HEIGHT_M = 350e3;
/** Above the Earth's mean radius. One sphere for everybody, so that ground and aircraft share the wedge. */
export const SHELL_RADIUS_M = 6_371_000 + SHELL_HEIGHT_M;

/** A wedge that vanished at once would step the ranges, and alert any receiver. */
const FADE_S = 600;

/** Where a ray meets the shell, as a unit vector from the Earth's centre. */
export function piercePoint({ positionM }: Pick<Site, 'positionM'>, direction: Vector): Vector {
  const alongM = dot(positionM, direction);
  const outwardM = Math.sqrt(Math.max(0, alongM ** 2 + SHELL_RADIUS_M ** 2 - norm(positionM) ** 2));
  return scale(addScaled(positionM, direction, outwardM - alongM), 1 / SHELL_RADIUS_M);
}

export interface WedgeShape {
  slopeMpm: number;
  widthM: number;
  /** The unit normal of the great circle that the front runs parallel to, on the side that it faces. */
  facing: Vector;
  /** The front's distance ahead of that circle at time zero, and its rate. */
  frontM: number;
  speedMps: number;
  /** When it begins to die away. */
  untilS: number;
  /** Undefined for all satellites. */
  sources?: ReadonlySet<string>;
}

export class Wedge {
  constructor(private readonly shape: WedgeShape) {}

  /** The slant delay, which is the same at any elevation. */
  delayM(pierce: Vector, source: string, timeS: number): number {
    return (
      this.steepnessMpm(timeS) * Math.max(0, Math.min(this.shape.widthM, this.depthM(pierce, source, timeS)))
    );
  }

  slopeMpm(pierce: Vector, source: string, timeS: number): number {
    const depthM = this.depthM(pierce, source, timeS);
    return depthM > 0 && depthM < this.shape.widthM ? this.steepnessMpm(timeS) : 0;
  }

  /** How far behind the front a pierce point is. */
  depthM(pierce: Vector, source: string, timeS: number): number {
    const { facing, frontM, speedMps, sources } = this.shape;
    if (sources && !sources.has(source)) return -Infinity;
    return frontM + speedMps * timeS - SHELL_RADIUS_M * Math.asin(dot(pierce, facing));
  }

  private steepnessMpm(timeS: number): number {
    const { slopeMpm, untilS } = this.shape;
    const gone = Math.max(0, Math.min(1, (timeS - untilS) / FADE_S));
    return slopeMpm * (1 - gone * gone * (3 - 2 * gone));
  }
}
