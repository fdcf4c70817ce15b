import type { Examination, Oracle } from '../../harness/run/oracle.js';
import { judge, named } from '../requirement.js';
import { CaptureLog, buildCase } from './case.js';
import { emissionFigures } from './figures.js';
import {
  burstCoding,
  burstRamps,
  burstTiming,
  carrierFrequency,
  errorVector,
  symbolRate,
} from './modulation.js';
import { adjacentChannels, distantChannels, offSlotPower } from './power.js';

const REQUIREMENTS = [
  carrierFrequency,
  symbolRate,
  errorVector,
  burstCoding,
  burstTiming,
  burstRamps,
  adjacentChannels,
  offSlotPower,
  distantChannels,
];

/** No operation implies these; they are asked for by name. */
export const emissionOracle: Oracle = {
  requirements: REQUIREMENTS,

  select(scenario) {
    const ids = named(REQUIREMENTS, scenario.spec.expect).map(({ id }) => id);
    if (ids.length > 0 && !scenario.spec.gbas)
      throw scenario.problem(['expect'], `${ids[0]} needs a "gbas" section.`);
    return ids;
  },

  examine(header): Examination | undefined {
    const requirements = named(REQUIREMENTS, header.scenario.expect);
    if (requirements.length === 0) return undefined;
    const log = new CaptureLog(header);
    return {
      take: (record) => log.take(record),
      conclude() {
        const run = buildCase(log);
        return {
          requirements: requirements.map((requirement) => judge(requirement, run)),
          figures: emissionFigures(run),
          remarks: [],
        };
      },
    };
  },
};
