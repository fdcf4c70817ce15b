import type { Examination, Oracle } from '../../harness/run/oracle.js';
import { judge, named } from '../requirement.js';
import { Flight } from './flight.js';
import { alertLimits, deviations, protectionLevels } from './guidance.js';
import { messageFailureRate } from './message-failure.js';
import { sourceRules, stationRules, timeOut } from './rules.js';

const REQUIREMENTS = [
  protectionLevels,
  alertLimits,
  deviations,
  timeOut,
  stationRules,
  sourceRules,
  messageFailureRate,
];

/** The airborne side of GBAS, beyond what any positioning must meet. */
export const approachOracle: Oracle = {
  requirements: REQUIREMENTS,

  select(scenario) {
    const ids = named(REQUIREMENTS, scenario.spec.expect).map(({ id }) => id);
    if (ids.length > 0 && !scenario.spec.gbas)
      throw scenario.problem(['expect'], `${ids[0]} needs a "gbas" section.`);
    return ids;
  },

  examine(header): Examination | undefined {
    const { expect } = header.scenario;
    const requirements = named(REQUIREMENTS, expect);
    if (requirements.length === 0) return undefined;
    const flight = new Flight(header, header.facts.gbas!, expect?.confidence ?? 0.95);
    const countsBlocks = requirements.includes(messageFailureRate);
    return {
      take(record) {
        if (record.type === 'epoch' && record.truth.gnss && record.truth.gbas)
          flight.takeEpoch(record.timeS, record.truth.gnss, record.truth.gbas);
        if (record.type === 'epoch' && record.truth.gbas && countsBlocks)
          flight.blocks.send(record.timeS, record.truth.gbas);
        for (const { atS, message } of record.type === 'received' ? record.replies : []) {
          if (message.type === 'identity') flight.isSimulated ||= message.simulated === true;
          if (atS < 0 && !header.device.isRecorded) continue;
          if (message.type === 'fix') flight.takeFix(message, atS);
          if (message.type === 'frame' && countsBlocks) flight.blocks.receive(message);
        }
      },
      conclude(isComplete) {
        flight.isComplete = isComplete;
        return { requirements: requirements.map((one) => judge(one, flight)), figures: [], remarks: [] };
      },
    };
  },
};
