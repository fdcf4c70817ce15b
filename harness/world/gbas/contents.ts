// The blocks that the schedule puts in a burst.
import { BLOCK_OVERHEAD_BYTES, NORMAL_BLOCK, encodeBlock, type Block } from '../../signals/gbas/messages.js';
import type { AirBurst } from '../../signals/gbas/modulator.js';
import { MAX_APPLICATION_BYTES } from '../../signals/gbas/timing.js';
import type { CorrectionBlocks } from './correction-blocks.js';
import type { Report } from './corrections.js';
import type { Booking } from './schedule.js';

export const FILLER_TYPE = 3;

export interface Piece {
  block: Block;
  data: Uint8Array;
}

export interface Sent extends AirBurst {
  source: string;
  /** The application data, cut where its sender joined it. */
  pieces: Piece[];
  /** A fault kept it off the air. */
  isSilent?: boolean;
  /** It is not for the receiver's channel. */
  isForeign?: boolean;
}

export const pieceOf = (block: Block): Piece => ({ block, data: encodeBlock(block) });

export const joined = (pieces: readonly Piece[]): Uint8Array =>
  pieces.length === 1 ? pieces[0].data : Buffer.concat(pieces.map(({ data }) => data));

export function blockFor(
  { type, block }: Booking,
  blocks: CorrectionBlocks,
  report: Report,
  heightErrorM = 0,
): Block {
  if (block) return block;
  if (type === 5) return blocks.type5(report);
  return type === 1 ? blocks.type1(report, heightErrorM) : blocks.type11(report, heightErrorM);
}

/** Type 3 messages, which never change. */
export class Filler {
  private readonly bySize = new Map<number, Piece>();

  constructor(
    private readonly gbasId: string,
    private readonly blockId = NORMAL_BLOCK,
  ) {}

  /** What makes the burst full; or, if it need not be, what keeps an idle slot in use. */
  after(pieces: readonly Piece[], mustBeFull: boolean): Piece[] {
    const roomBytes = pieces.reduce((left, { data }) => left - data.length, MAX_APPLICATION_BYTES);
    const fillerBytes = mustBeFull ? roomBytes - BLOCK_OVERHEAD_BYTES : pieces.length === 0 ? 0 : -1;
    if (fillerBytes < 0) return [];
    const { gbasId, blockId, bySize } = this;
    if (!bySize.has(fillerBytes)) bySize.set(fillerBytes, pieceOf({ blockId, gbasId, type: 3, fillerBytes }));
    return [bySize.get(fillerBytes)!];
  }
}
