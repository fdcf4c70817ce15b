// The Type 2 message, with parameters that suit the scenario's air.
import { RAD_PER_DEG, ecefFromNormal, siteAt } from '../../models/geodesy.js';
import { NORMAL_BLOCK, type AdditionalBlock, type BlockOf } from '../../signals/gbas/messages.js';
import { SLOT_LETTERS } from '../../signals/gbas/timing.js';
import type { Setting } from '../gnss/setting.js';
import type { Station } from './station.js';

const USUAL_GRADIENT_MPM = 4e-6;
const LARGEST_GRADIENT_MPM = 25.5e-6;
/** It also has to cover the different elevations at which ground and aircraft see a low satellite. */
const REFRACTIVITY_SIGMA = 33;
const K_MD_E = 5;
const K_MD_E_POSITIONING = 5.1;
/** The ionospheric range error that may go undetected at a threshold, and its growth with distance. */
export const Y_EIG_M = 1.6;
export const M_EIG_M_PER_KM = 0.3;
/** The heights over which the refractivity's decay is fitted. */
const FIT_HEIGHT_M = 1000;

export const slotGroupOf = (slots: readonly number[]): string =>
  slots.map((slot) => SLOT_LETTERS[slot]).join('');

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

function troposphereOf(
  { atmosphere, environment }: Setting,
  { reference }: Station,
): Pick<BlockOf<2>, 'refractivityIndex' | 'scaleHeightM' | 'refractivityUncertainty'> {
  // The fields cannot say "none"; their least values correct by under 2 mm at the zenith.
  if (!environment.troposphere)
    return { refractivityIndex: 16, scaleHeightM: 100, refractivityUncertainty: 0 };
  const zenithM = (aboveM: number): number => {
    const site = siteAt(ecefFromNormal(reference.up, reference.heightM + aboveM));
    return atmosphere.above(site, 0).troposphereM(site.up);
  };
  const refractivity = (aboveM: number): number => 1e6 * (zenithM(aboveM) - zenithM(aboveM + 1));
  return {
    refractivityIndex: clamp(refractivity(0), 16, 781),
    scaleHeightM: clamp(FIT_HEIGHT_M / Math.log(refractivity(0) / refractivity(FIT_HEIGHT_M)), 100, 25_500),
    refractivityUncertainty: REFRACTIVITY_SIGMA,
  };
}

/** The root mean square vertical gradient of the quiet ionosphere, at its worst hour of the run. */
export function quietGradientMpm({ atmosphere, timeline }: Setting, { reference }: Station): number {
  const spanS = Math.min(timeline.durationS, 86_400);
  return Math.max(
    ...Array.from({ length: 13 }, (_, step) => atmosphere.quietGradientMpm(reference, (step * spanS) / 12)),
  );
}

export function stationDataOf(setting: Setting, station: Station): BlockOf<2> {
  const spec = setting.scenario.spec.gbas!;
  const { reference, service } = station;
  const neededMpm = Math.ceil(1e7 * quietGradientMpm(setting, station)) / 1e7;
  const gradientMpm = spec.ionosphereSigma ?? clamp(neededMpm, USUAL_GRADIENT_MPM, LARGEST_GRADIENT_MPM);
  const { maxDistance = 50e3 } = spec;
  const blocks: AdditionalBlock[] = [
    {
      number: 1,
      rsds: spec.positioningSelector ?? null,
      dMaxKm: maxDistance === 0 ? null : maxDistance / 1000,
      kmdEPosGps: K_MD_E_POSITIONING,
      kmdEGps: K_MD_E,
      kmdEPosGlonass: 0,
      kmdEGlonass: 0,
    },
  ];
  if (service === 'gast-d') {
    blocks.push({
      number: 3,
      kmdEDGps: K_MD_E,
      kmdEDGlonass: 0,
      sigmaVertIonoGradientD: gradientMpm,
      yEigM: Y_EIG_M,
      mEigMPerKm: M_EIG_M_PER_KM,
    });
  }
  if (station.isAuthenticated) blocks.push({ number: 4, slots: slotGroupOf(station.slots) });
  return {
    blockId: NORMAL_BLOCK,
    gbasId: station.id,
    type: 2,
    referenceReceivers: station.receiverCount as 2 | 3 | 4,
    accuracyDesignator: station.designator,
    gcid: service === 'gast-d' ? 2 : 1,
    magneticVariationDeg: spec.magneticVariation ?? null,
    sigmaVertIonoGradient: gradientMpm,
    ...troposphereOf(setting, station),
    latitude: reference.latitudeRad / RAD_PER_DEG,
    longitude: reference.longitudeRad / RAD_PER_DEG,
    heightM: reference.heightM,
    additionalDataBlocks: blocks,
  };
}
