import { dot, type Vector } from './vector.js';

// WGS 84, with the values that IS-GPS-200 prescribes in 20.3.4.3.
export const SPEED_OF_LIGHT_MPS = 299_792_458;
export const EARTH_RADIUS_M = 6_378_137;
export const EARTH_RATE_RADPS = 7.2921151467e-5;
export const EARTH_GM_M3PS2 = 3.986005e14;
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

export const RAD_PER_DEG = Math.PI / 180;

export interface Geodetic {
  latitudeRad: number;
  longitudeRad: number;
  /** Above the ellipsoid. */
  heightM: number;
}

/** A point with its local axes. */
export interface Site extends Geodetic {
  positionM: Vector;
  east: Vector;
  north: Vector;
  up: Vector;
}

export function fromDegrees(latitudeDeg: number, longitudeDeg: number, heightM: number): Geodetic {
  return { latitudeRad: latitudeDeg * RAD_PER_DEG, longitudeRad: longitudeDeg * RAD_PER_DEG, heightM };
}

/** The point at `heightM` whose ellipsoid normal is the unit vector `up`. */
export function ecefFromNormal(up: Vector, heightM: number): Vector {
  const radiusM = EARTH_RADIUS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * up[2] * up[2]);
  const acrossM = radiusM + heightM;
  return [acrossM * up[0], acrossM * up[1], (radiusM * (1 - ECCENTRICITY_SQUARED) + heightM) * up[2]];
}

export function normalOf({ latitudeRad, longitudeRad }: Geodetic): Vector {
  const cosLatitude = Math.cos(latitudeRad);
  return [cosLatitude * Math.cos(longitudeRad), cosLatitude * Math.sin(longitudeRad), Math.sin(latitudeRad)];
}

export function toEcef(point: Geodetic): Vector {
  return ecefFromNormal(normalOf(point), point.heightM);
}

export function siteAt(positionM: Vector): Site {
  const [x, y, z] = positionM;
  const axisM = Math.sqrt(x * x + y * y);
  // Iterates on where the normal meets the polar axis; each pass gains over two digits.
  let liftedM = z / (1 - ECCENTRICITY_SQUARED);
  let radiusM = EARTH_RADIUS_M;
  for (let pass = 0; pass < 5; pass++) {
    const sine = liftedM / (Math.sqrt(axisM * axisM + liftedM * liftedM) || 1);
    radiusM = EARTH_RADIUS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    liftedM = z + radiusM * ECCENTRICITY_SQUARED * sine;
  }
  const normalM = Math.sqrt(axisM * axisM + liftedM * liftedM);
  const sinLatitude = liftedM / (normalM || 1);
  const cosLatitude = normalM ? axisM / normalM : 1;
  const sinLongitude = axisM ? y / axisM : 0;
  const cosLongitude = axisM ? x / axisM : 1;
  return {
    latitudeRad: Math.atan2(liftedM, axisM),
    longitudeRad: Math.atan2(y, x),
    heightM: normalM - radiusM,
    positionM,
    east: [-sinLongitude, cosLongitude, 0],
    north: [-sinLatitude * cosLongitude, -sinLatitude * sinLongitude, cosLatitude],
    up: [cosLatitude * cosLongitude, cosLatitude * sinLongitude, sinLatitude],
  };
}

/** East, north and up components of an Earth-fixed vector. */
export function toLocal(site: Site, vector: Vector): Vector {
  return [dot(site.east, vector), dot(site.north, vector), dot(site.up, vector)];
}

/** An Earth-fixed vector as the Earth-fixed frame sees it `delayS` later, for delays under a second. */
export function afterEarthRotation(vector: Vector, delayS: number): Vector {
  const angleRad = EARTH_RATE_RADPS * delayS;
  const cosine = 1 - (angleRad * angleRad) / 2;
  return [cosine * vector[0] + angleRad * vector[1], cosine * vector[1] - angleRad * vector[0], vector[2]];
}
