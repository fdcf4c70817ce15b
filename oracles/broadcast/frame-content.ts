import { toHex } from '../../harness/coding/bits.js';
import { NORMAL_BLOCK, type Block, type BlockOf } from '../../harness/signals/gbas/messages.js';
import type { Capture, HeardBlock, HeardBurst } from './capture.js';

export type Usable<B = Block> = HeardBlock & { block: B };

/** The blocks that a receiver tuned to this station would take. */
export function* usableBlocks(capture: Capture, bursts?: readonly HeardBurst[]): Generator<Usable> {
  for (const heard of capture.blocks(bursts))
    if (heard.block?.blockId === NORMAL_BLOCK && heard.block.gbasId === capture.station.id)
      yield heard as Usable;
}

export function ofType<T extends 1 | 2 | 4 | 5 | 11 | 101>(
  blocks: readonly Usable[],
  type: T,
): Usable<BlockOf<T>>[] {
  return blocks.filter(({ block }) => block.type === type) as Usable<BlockOf<T>>[];
}

/** One frame's L1 C/A corrections of a type: one message, a linked pair, or none. A string says what is amiss. */
export function correctionSet<T extends 1 | 11>(blocks: readonly Usable[], type: T): BlockOf<T>[] | string {
  const heard = (ofType(blocks, type) as Usable<BlockOf<1 | 11>>[]).filter(
    ({ block }) => block.measurementType === 0,
  );
  if (new Set(heard.map(({ burst }) => burst.slotIndex)).size < heard.length)
    return `a slot holds two Type ${type} messages`;
  const set = [...new Map(heard.map(({ data, block }) => [toHex(data), block])).values()].sort(
    (a, b) => a.additionalMessageFlag - b.additionalMessageFlag,
  );
  const flags = set.map((block) => block.additionalMessageFlag).join();
  if (!['', '0', '1,3'].includes(flags))
    return `a frame's Type ${type} messages are neither one message repeated nor a linked pair`;
  if (set.length === 2 && set.some(({ measurements }) => measurements.length === 0))
    return `half of a linked Type ${type} pair is empty`;
  const sources = set
    .flatMap(({ measurements }): { sourceId: number }[] => measurements)
    .map(({ sourceId }) => sourceId);
  return new Set(sources).size < sources.length
    ? `a frame's Type ${type} corrections hold a source twice`
    : (set as BlockOf<T>[]);
}
