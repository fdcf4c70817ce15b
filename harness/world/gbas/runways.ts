// Where the station and its runways are.
import type { GbasApproachSpec } from '../../../schemas/gbas.js';
import type { ApproachSpec, PositionSpec } from '../../../schemas/receiver.js';
import type { KeyPath } from '../../formats/document.js';
import { siteAt, type Site } from '../../models/geodesy.js';
import { addScaled, norm, subtract } from '../../models/vector.js';
import type { Scenario } from '../../run/scenario.js';
import { DEFAULT_CROSSING_HEIGHT_M, DEFAULT_GLIDE_PATH_DEG, pointOf, towards } from '../trajectory.js';

/** The default reference point, from the first threshold. */
const ALONG_RUNWAY_M = 1000;
const RIGHT_OF_RUNWAY_M = 300;

export interface Runway extends GbasApproachSpec {
  key: KeyPath;
  threshold: PositionSpec;
  course: number;
  glidePath: number;
  crossingHeight: number;
}

/** The approaches. What the first leaves out comes from the one that the receiver flies. */
export function runwaysOf(scenario: Scenario): Runway[] {
  const { gbas, receiver } = scenario.spec;
  const flown = typeof receiver?.trajectory === 'object' ? receiver.trajectory.approach : undefined;
  return (gbas?.approaches ?? [{}]).map((spec: GbasApproachSpec, index) => {
    const key = gbas?.approaches ? ['gbas', 'approaches', index] : ['gbas'];
    const base = index === 0 ? flown : undefined;
    const { threshold = base?.threshold, course = base?.course } = spec;
    if (threshold === undefined || course === undefined) {
      const other = index === 0 ? ', or a receiver on trajectory.approach' : '';
      throw scenario.problem(key, `expected an approach with a threshold and a course${other}.`);
    }
    const glidePath = spec.glidePath ?? base?.glidePath ?? DEFAULT_GLIDE_PATH_DEG;
    const crossingHeight = spec.crossingHeight ?? base?.crossingHeight ?? DEFAULT_CROSSING_HEIGHT_M;
    return { ...spec, key, threshold, course, glidePath, crossingHeight };
  });
}

export function isSamePath(flown: ApproachSpec, runway: Runway): boolean {
  const { glidePath = DEFAULT_GLIDE_PATH_DEG, crossingHeight = DEFAULT_CROSSING_HEIGHT_M } = flown;
  return (
    norm(subtract(pointOf(flown.threshold), pointOf(runway.threshold))) < 0.01 &&
    (flown.course - runway.course) % 360 === 0 &&
    glidePath === runway.glidePath &&
    Math.abs(crossingHeight - runway.crossingHeight) < 0.01
  );
}

export function referencePointOf(scenario: Scenario): Site {
  const given = scenario.spec.gbas?.reference;
  if (given) return siteAt(pointOf(given));
  const [{ threshold, course }] = runwaysOf(scenario);
  const site = siteAt(pointOf(threshold));
  const alongM = addScaled(site.positionM, towards(site, course), ALONG_RUNWAY_M);
  return siteAt(addScaled(alongM, towards(site, course + 90), RIGHT_OF_RUNWAY_M));
}
