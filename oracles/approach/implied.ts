// The protection levels and deviations that the broadcast implies for a fix.
import { FULL_SCALE_DDM, type Axes, type FinalApproach } from '../../harness/models/final-approach.js';
import { aimed, protect, type RangingSource } from '../../harness/models/gbas-airborne.js';
import { RAD_PER_DEG, fromDegrees, siteAt, toEcef } from '../../harness/models/geodesy.js';
import { addScaled, dot, scale } from '../../harness/models/vector.js';
import type { Fix } from '../../harness/run/messages.js';
import type { GnssTruth } from '../../harness/run/truth.js';
import { rangingSource, situationOf, type Broadcast } from '../../harness/signals/gbas/broadcast.js';

/** Attachment D, 7.11.3: the glide path's apex is on the centre line, or this far to one side. */
const APEX_SIDES_M = [0, 150, -150];

/** Each level over the one implied for the satellites that it names. Undefined if the fix lacks what that takes. */
export function levelRatios(
  fix: Fix,
  broadcast: Broadcast,
  truth: GnssTruth,
  gpsS: number,
): Axes<number> | undefined {
  const { service, used, lplM, vplM, designator = 'B', dlM = 0, dvM = 0 } = fix;
  const terms = service && broadcast.station!.terms[service];
  if (!terms || !used || lplM === undefined || vplM === undefined) return undefined;
  if (service === 'gast-d' && (fix.dlM === undefined || fix.dvM === undefined)) return undefined;
  const site = siteAt(truth.positionM);
  const [forward, left] = broadcast.approach!.path.axesAt(site);
  const sources: RangingSource[] = [];
  for (const source of new Set(used)) {
    const seen = truth.sky?.find((one) => one.source === source);
    const model = rangingSource(broadcast, service, source, gpsS);
    if (!seen || typeof model === 'string') return undefined;
    const [azimuthRad, elevationRad] = [seen.azimuthDeg * RAD_PER_DEG, seen.elevationDeg * RAD_PER_DEG];
    const bearing = addScaled(scale(site.east, Math.sin(azimuthRad)), site.north, Math.cos(azimuthRad));
    const level = scale(bearing, Math.cos(elevationRad));
    sources.push(aimed(model, [dot(level, forward), dot(level, left), Math.sin(elevationRad)]));
  }
  const implied = protect(sources, situationOf(broadcast, site, truth.velocityMps, designator), terms);
  // Satellites that give no solution bound nothing.
  const { lateral, vertical } = implied?.levelsM ?? { lateral: Infinity, vertical: Infinity };
  return { lateral: Math.max(0, lplM - dlM) / lateral, vertical: Math.max(0, vplM - dvM) / vertical };
}

/** How far the deviations are from those of the fix's own position, in full scales. */
export function deviationErrors(fix: Fix, path: FinalApproach): Axes<number> | undefined {
  const { latitudeDeg, longitudeDeg, heightM, lateralDdm, verticalDdm } = fix;
  if (heightM === undefined || lateralDdm === undefined || verticalDdm === undefined) return undefined;
  const positionM = toEcef(fromDegrees(latitudeDeg!, longitudeDeg!, heightM));
  const expected = APEX_SIDES_M.map((sideM) => path.deviationsDdm(positionM, sideM));
  const errorOf = (axis: keyof Axes<number>, foundDdm: number): number => {
    // Past full scale a display is at its stop, so only the side counts.
    const shown = (ddm: number): number => Math.max(-1, Math.min(1, ddm / FULL_SCALE_DDM[axis]));
    return Math.min(...expected.map((one) => Math.abs(shown(foundDdm) - shown(one[axis]))));
  };
  return { lateral: errorOf('lateral', lateralDdm), vertical: errorOf('vertical', verticalDdm) };
}

/** Each level over the alert limit at the fix's own position. */
export function limitShares(fix: Fix, { approach }: Broadcast): Axes<number> | undefined {
  const { latitudeDeg, longitudeDeg, heightM, lplM, vplM } = fix;
  const { lateral, vertical } = approach?.limitsM ?? {};
  if (!lateral || !vertical || heightM === undefined || lplM === undefined || vplM === undefined)
    return undefined;
  const positionM = toEcef(fromDegrees(latitudeDeg!, longitudeDeg!, heightM));
  const limitsM = approach!.path.alertLimitsM(positionM, { lateral, vertical });
  return { lateral: lplM / limitsM.lateral, vertical: vplM / limitsM.vertical };
}
