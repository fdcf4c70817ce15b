// Parts that a later edition of the standard might add, and that a receiver must skip.
import { NORMAL_BLOCK, type Block } from '../../signals/gbas/messages.js';

export const UNKNOWN_TYPE = 42;
const UNKNOWN_ADDITIONAL_BLOCK = 200;
/** Read as the known fields, these bytes give extreme values. */
const FILLING = 'ff7fff7f';

export const unknownBlock = (gbasId: string): Block => ({
  blockId: NORMAL_BLOCK,
  gbasId,
  type: 'unknown',
  code: UNKNOWN_TYPE,
  data: FILLING,
});

/** The unknown parts come ahead of the known ones, so that a receiver cannot just stop at them. */
export function withUnknownParts(block: Block): Block {
  if (block.type === 4) return { ...block, dataSets: [{ data: FILLING }, ...block.dataSets] };
  if (block.type !== 2) return block;
  const [first, ...later] = block.additionalDataBlocks;
  const unknown = { number: 'unknown', code: UNKNOWN_ADDITIONAL_BLOCK, data: FILLING } as const;
  return { ...block, additionalDataBlocks: [first, unknown, ...later] };
}
