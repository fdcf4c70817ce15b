// The scenario's `gbas` section, with its defaults filled in and checked.
import { GROUND_MONITORS, SLOT_LETTERS } from '../../../schemas/gbas-words.js';
import type { GroundMonitor, SlotLetter } from '../../../schemas/gbas.js';
import type { GroundDesignator } from '../../models/gbas-ground.js';
import type { Site } from '../../models/geodesy.js';
import type { Scenario } from '../../run/scenario.js';
import type { GbasFacts } from '../../run/truth.js';
import type { FasDataSet } from '../../signals/gbas/messages.js';
import { FRAME_S } from '../../signals/gbas/timing.js';
import type { Setting } from '../gnss/setting.js';
import { Sky } from '../gnss/sky.js';
import { pointOf } from '../trajectory.js';
import { dataSetOf, type Owner } from './fas-block.js';
import { referencePointOf, runwaysOf, type Runway } from './runways.js';

const RASTER_HZ = 25e3;
const BAND_START_HZ = 108e6;
/** Table B-76: the shortest and the longest time between two of each message. */
const PERIODS_S = { type2: [0.5, 10], type4: [0.5, 10], type5: [2.5, 10] } as const;

export interface Station extends Owner {
  frequencyHz: number;
  slots: number[];
  reference: Site;
  receiverCount: number;
  designator: GroundDesignator;
  maskDeg: number;
  monitors: ReadonlySet<GroundMonitor>;
  levelDbm: number;
  decorrelationMpm: number;
  periodFrames: { type2: number; type4: number; type5?: number };
  runways: Runway[];
  dataSets: FasDataSet[];
}

export const slotNumbers = (letters: SlotLetter | SlotLetter[]): number[] =>
  [...new Set([letters].flat().map((letter) => SLOT_LETTERS.indexOf(letter)))].sort((a, b) => a - b);

function framesOf(name: keyof typeof PERIODS_S, periodS: number, scenario: Scenario): number {
  const [leastS, mostS] = PERIODS_S[name];
  if (periodS >= leastS && periodS <= mostS && periodS % FRAME_S === 0) return periodS / FRAME_S;
  const expected = `expected ${leastS} to ${mostS} s in steps of ${FRAME_S} s (Table B-76)`;
  throw scenario.problem(
    ['gbas', 'periods', name],
    `found ${periodS} s; ${expected}. A lost-bursts fault can make it rarer.`,
  );
}

/** Throws an InputError. */
export function resolveStation(scenario: Scenario): Station {
  const spec = scenario.spec.gbas!;
  const { id = 'SKYP', service = 'gast-c', monitors = 'all', periods = {} } = spec;
  const frequencyHz = Math.round(spec.frequency ?? 112.375e6);
  if (frequencyHz % RASTER_HZ !== 0)
    throw scenario.problem(
      ['gbas', 'frequency'],
      `found ${frequencyHz / 1e6} MHz; expected a multiple of 25 kHz.`,
    );
  if (service === 'gast-d' && spec.authentication === false)
    throw scenario.problem(['gbas', 'authentication'], 'a gast-d station must be authenticated.');
  const slots = slotNumbers(spec.slots ?? ['A', 'B']);
  const owner = { id, service, ssid: slots[0], isAuthenticated: spec.authentication ?? service === 'gast-d' };
  const runways = runwaysOf(scenario);
  const dataSets = runways.map((runway, index) => dataSetOf(runway, index, owner, scenario));
  const taken = new Set([spec.positioningSelector]);
  dataSets.forEach(({ fas }, index) => {
    if (taken.has(fas.rpds))
      throw scenario.problem(
        [...runways[index].key, 'selector'],
        `selector ${fas.rpds} is used twice on this frequency.`,
      );
    taken.add(fas.rpds);
  });
  return {
    ...owner,
    frequencyHz,
    slots,
    reference: referencePointOf(scenario),
    receiverCount: spec.receivers ?? 4,
    designator: spec.accuracyDesignator ?? 'C',
    maskDeg: spec.mask ?? 5,
    monitors: new Set(monitors === 'all' ? GROUND_MONITORS : monitors === 'none' ? [] : monitors),
    levelDbm: spec.level ?? -70,
    decorrelationMpm: spec.ephemerisDecorrelation ?? 150e-6,
    periodFrames: {
      type2: framesOf('type2', periods.type2 ?? 2, scenario),
      type4: framesOf('type4', periods.type4 ?? 2, scenario),
      type5: periods.type5 === undefined ? undefined : framesOf('type5', periods.type5, scenario),
    },
    runways,
    dataSets,
  };
}

/** The satellites above the station's mask, less a margin. */
export function skyOf({ sky }: Setting, { reference, maskDeg }: Station, marginDeg = 0): Sky {
  const motion = { positionM: reference.positionM, velocityMps: [0, 0, 0] as const };
  return new Sky(sky.satellites, () => motion, maskDeg - marginDeg);
}

export function factsOf(station: Station): GbasFacts {
  const { id, frequencyHz, service, slots, ssid, receiverCount, isAuthenticated, levelDbm } = station;
  const approaches = station.dataSets.map(({ fas, fasvalM, faslalM }, index) => ({
    // 3.6.5.7
    channel: 20_000 + (frequencyHz - BAND_START_HZ) / RASTER_HZ + 411 * fas.rpds,
    selector: fas.rpds,
    pathId: fas.referencePathId,
    thresholdM: pointOf(station.runways[index].threshold),
    courseDeg: station.runways[index].course,
    glidePathDeg: fas.gpaDeg,
    crossingHeightM: fas.tchM,
    verticalAlertLimitM: fasvalM!,
    lateralAlertLimitM: faslalM!,
  }));
  return {
    ...{ id, frequencyHz, channel: approaches[0].channel, service, slots, ssid },
    referenceM: station.reference.positionM,
    receiverCount,
    accuracyDesignator: station.designator,
    isAuthenticated,
    levelDbm,
    approaches,
  };
}
