import {
  EARTH_GM_M3PS2,
  EARTH_RATE_RADPS,
  SPEED_OF_LIGHT_MPS,
  afterEarthRotation,
} from '../../models/geodesy.js';
import type { SatelliteState } from '../../models/kepler.js';
import { addScaled, dot, norm, scale, subtract, type Vector } from '../../models/vector.js';
import type { Motion } from '../trajectory.js';

/** Satellites are evaluated this long before reception; the rest of the light time is a short extrapolation. */
export const TYPICAL_FLIGHT_S = 0.075;

/** A signal's way through vacuum. */
export interface Path {
  /** Unit vector to where the satellite was, in the Earth-fixed frame at reception. */
  direction: Vector;
  flightS: number;
  /** The geometric range less the satellite's clock. */
  rangeM: number;
  rateMps: number;
}

/** The velocity against the stars, in Earth-fixed axes. */
export function inertialVelocity({ positionM, velocityMps }: Motion): Vector {
  return [
    velocityMps[0] - EARTH_RATE_RADPS * positionM[1],
    velocityMps[1] + EARTH_RATE_RADPS * positionM[0],
    velocityMps[2],
  ];
}

/** Solves the light time in the inertial frame that is Earth-fixed at reception. */
export function tracePath(typicalFlightAgo: SatelliteState, receiver: Motion): Path {
  const positionM = afterEarthRotation(typicalFlightAgo.positionM, TYPICAL_FLIGHT_S);
  const velocityMps = afterEarthRotation(inertialVelocity(typicalFlightAgo), TYPICAL_FLIGHT_S);
  const radiusM = norm(positionM);
  const gravity = -EARTH_GM_M3PS2 / (radiusM * radiusM * radiusM);
  const offsetM = subtract(positionM, receiver.positionM);

  let lineM = offsetM;
  let distanceM = norm(lineM);
  let laterS = 0;
  for (let pass = 0; pass < 2; pass++) {
    laterS = TYPICAL_FLIGHT_S - distanceM / SPEED_OF_LIGHT_MPS;
    lineM = addScaled(addScaled(offsetM, velocityMps, laterS), positionM, (gravity * laterS * laterS) / 2);
    distanceM = norm(lineM);
  }
  const direction = scale(lineM, 1 / distanceM);
  const recedingMps = dot(direction, velocityMps) + gravity * laterS * dot(direction, positionM);
  // The moment of transmission itself advances more slowly as the range grows.
  const geometricRateMps =
    (recedingMps - dot(direction, inertialVelocity(receiver))) / (1 + recedingMps / SPEED_OF_LIGHT_MPS);
  const { clockS, clockRateSps } = typicalFlightAgo;
  return {
    direction,
    flightS: distanceM / SPEED_OF_LIGHT_MPS,
    rangeM: distanceM - SPEED_OF_LIGHT_MPS * (clockS + clockRateSps * laterS),
    rateMps: geometricRateMps - SPEED_OF_LIGHT_MPS * clockRateSps,
  };
}
