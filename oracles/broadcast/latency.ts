import { BITS_PER_SYMBOL, SYMBOL_RATE_HZ, burstBits } from '../../harness/signals/gbas/timing.js';
import { figure, type Requirement } from '../requirement.js';
import { frameOf, type Capture } from './capture.js';
import { convict } from './convictions.js';
import { usableBlocks } from './frame-content.js';
import { APPENDIX, Offences } from './offences.js';

const MAX_LATENCY_S = 0.5;
/** They follow the last block. */
const FEC_BITS = 48;
const MIN_FRAMES = 100;

export const latency: Requirement<Capture> = {
  id: 'vdb-latency',
  title: 'Z-count latency',
  clause: `${APPENDIX}, 3.6.7`,
  kind: 'observation',
  rule: "By the monitor's time tags, the last bit of each correction message is sent within 0.5 s after its Z-count. The Z-count is the same throughout a frame, and advances with each.",
  convictions: [convict('late-corrections'), convict('early-z-count')],

  measure(capture) {
    const offences = new Offences();
    const gauge = offences.gauge('From Z-count to last bit', MAX_LATENCY_S, 's');
    const zCountsS = new Map<number, number>();
    let untagged = 0;
    for (const { burst, block, data } of usableBlocks(capture)) {
      if (block.type !== 1 && block.type !== 11 && block.type !== 101) continue;
      if (!burst.isTagged) {
        untagged++;
        continue;
      }
      const { timeS } = burst;
      const zCountS = capture.timeOfZCountS(block.modifiedZCountS, timeS);
      const bytes = burst.blocks
        .slice(0, burst.blocks.indexOf(data) + 1)
        .reduce((sum, { length }) => sum + length, 0);
      const latencyS = timeS + (burstBits(bytes) - FEC_BITS) / (BITS_PER_SYMBOL * SYMBOL_RATE_HZ) - zCountS;
      gauge.take(latencyS, timeS, () => `Type ${block.type} ends ${figure(latencyS)} s after its Z-count`);
      const frame = frameOf(burst.slotIndex!);
      if (latencyS < 0)
        offences.add(timeS, `Type ${block.type} ends ${figure(-latencyS)} s before its Z-count`);
      else if (Math.abs((zCountsS.get(frame) ?? zCountS) - zCountS) > 0.05)
        offences.add(timeS, 'a frame holds two Z-counts');
      else if (zCountS < (zCountsS.get(frame - 1) ?? -Infinity) + 0.05)
        offences.add(timeS, 'the Z-count does not advance');
      zCountsS.set(frame, zCountS);
    }
    const few = zCountsS.size < MIN_FRAMES ? `It takes corrections in ${MIN_FRAMES} frames.` : undefined;
    const obstacle =
      untagged > 0 ? `${untagged} correction messages have no time tag.` : (capture.shortfall() ?? few);
    return offences.measure(
      'Z-counts against the rules',
      [gauge],
      [obstacle],
      `Corrections of ${zCountsS.size} frames were timed.`,
      zCountsS.size > 0,
    );
  },
};
