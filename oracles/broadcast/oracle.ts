import { modulo } from '../../harness/models/time.js';
import type { Figure } from '../../harness/run/figures.js';
import type { Examination, Oracle } from '../../harness/run/oracle.js';
import { decodeBlock } from '../../harness/signals/gbas/messages.js';
import { SLOTS_PER_FRAME } from '../../harness/signals/gbas/timing.js';
import { judge, named } from '../requirement.js';
import { correctionAccuracy } from './accuracy.js';
import { Capture } from './capture.js';
import { fidelity, format } from './format.js';
import { latency } from './latency.js';
import { rates } from './rates.js';
import { SlotLog } from './slot-log.js';
import { authentication, slotDiscipline } from './slots.js';

const REQUIREMENTS = [format, fidelity, rates, slotDiscipline, authentication, latency, correctionAccuracy];

function heardFigure({ station, timeline, bursts }: Capture): Figure {
  const log = new SlotLog(station, timeline.durationS);
  for (const { timeS, slot, slotIndex = slot, blocks } of bursts) {
    if (slotIndex === undefined) continue;
    const decoded = blocks.map((data) => decodeBlock(data));
    const source = decoded.find((block) => block)?.gbasId ?? station.id;
    log.add({
      timeS,
      slot: modulo(slotIndex, SLOTS_PER_FRAME),
      source,
      fate: decoded.includes(undefined) ? 'corrupt' : 'received',
    });
  }
  return log.figure('Slot map at the monitor');
}

/** The ground side of GBAS, from the blocks that a monitor hears. It draws the slot map of every GBAS run. */
export const broadcastOracle: Oracle = {
  requirements: REQUIREMENTS,

  select(scenario) {
    const { expect, gbas } = scenario.spec;
    const ids = named(REQUIREMENTS, expect).map(({ id }) => id);
    if (ids.length > 0 && !gbas) throw scenario.problem(['expect'], `${ids[0]} needs a "gbas" section.`);
    if (ids.includes(authentication.id) && !(gbas?.authentication ?? gbas?.service === 'gast-d'))
      throw scenario.problem(['expect'], `${authentication.id} needs a station with "authentication: true".`);
    return ids;
  },

  examine(header): Examination | undefined {
    const station = header.facts.gbas;
    if (!station) return undefined;
    const requirements = named(REQUIREMENTS, header.scenario.expect);
    const capture = requirements.length > 0 ? new Capture(header, station) : undefined;
    const given = new SlotLog(station, header.timeline.durationS);
    return {
      take(record) {
        if (record.type === 'epoch') {
          for (const burst of record.truth.gbas?.bursts ?? []) given.add(burst);
          capture?.takeEpoch(record);
        }
        if (record.type !== 'received' || !capture) return;
        for (const { atS, message } of record.replies) {
          if (
            message.type === 'frame' &&
            message.signal === 'gbas-vdb' &&
            (atS >= 0 || header.device.isRecorded)
          )
            capture.takeFrame(message, atS);
        }
      },

      conclude(isComplete) {
        if (!capture) return { requirements: [], figures: [given.figure('Slot map')], remarks: [] };
        capture.isComplete = isComplete;
        return {
          requirements: requirements.map((requirement) => judge(requirement, capture)),
          figures: [given.figure('Slot map as loaded'), heardFigure(capture)],
          remarks: [
            header.faults.length > 0 &&
              "The scenario's faults act on what the transmitter is given, and the verdicts include them.",
            capture.bursts.some(({ isTagged, slotIndex }) => !isTagged && slotIndex !== undefined) &&
              'The monitor gives no time tags, so bursts are placed in frames by their slot and their arrival.',
          ].filter((remark) => remark !== false),
        };
      },
    };
  },
};
