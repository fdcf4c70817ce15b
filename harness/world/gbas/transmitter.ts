import { CRC_BYTES } from '../../signals/gbas/crcs.js';
import { TEST_BLOCK, type Block } from '../../signals/gbas/messages.js';
import { FRAME_S, burstStartS } from '../../signals/gbas/timing.js';
import { FILLER_TYPE, Filler, blockFor, joined, pieceOf, type Piece, type Sent } from './contents.js';
import type { CorrectionBlocks } from './correction-blocks.js';
import type { Report } from './corrections.js';
import { DEFAULT_ERROR_M, concerns, hits, ofKind, type StationFault } from './faults.js';
import type { Installation } from './installation.js';
import { overridden } from './overrides.js';
import { isDue, type Booking } from './schedule.js';
import { UNKNOWN_TYPE, withUnknownParts } from './unknown.js';

const MAX_DELAY_FRAMES = 120;

/** The changed block under the CRC of the original. */
function corrupted(piece: Piece, misleading?: Block): Piece {
  const data = Uint8Array.from(misleading ? pieceOf(misleading).data : piece.data);
  data.set(piece.data.subarray(-CRC_BYTES), data.length - CRC_BYTES);
  // The length stays, so that the blocks after this one can still be found.
  const isEmpty = piece.block.type === FILLER_TYPE && piece.block.fillerBytes === 0;
  if (Buffer.compare(data, piece.data) === 0) data[data.length - CRC_BYTES - (isEmpty ? 0 : 1)] ^= 1;
  return { block: piece.block, data };
}

/** The wanted station's bursts, with the faults of its own. */
export class Transmitter {
  /** The newest first; kept only if a fault can ask for old data. */
  private readonly history: Report[] = [];
  private readonly historyFrames: number;
  private readonly constant = new Map<Block, Piece>();
  private readonly filler: Filler;
  private readonly testFiller: Filler;

  constructor(
    private readonly installation: Installation,
    private readonly blocks: CorrectionBlocks,
  ) {
    const { station, faults } = installation;
    this.historyFrames = ofKind(faults, 'late-bursts').length > 0 ? MAX_DELAY_FRAMES : 0;
    this.filler = new Filler(station.id);
    this.testFiller = new Filler(station.id, TEST_BLOCK);
  }

  /** Called for each frame in turn. */
  burstsOf(frame: number, report: Report): Sent[] {
    this.history.unshift(report);
    this.history.length = Math.min(this.history.length, this.historyFrames + 1);
    return this.installation.station.slots.map((slot) => this.burstIn(frame, slot));
  }

  private burstIn(frame: number, slot: number): Sent {
    const { station, bookings, setting } = this.installation;
    const dueS = burstStartS(frame * FRAME_S, slot);
    const faults = this.installation.faults.filter((fault) => hits(fault, dueS, setting.scenario.seed));
    const losses = ofKind(faults, 'lost-bursts');
    const isSilent = losses.some(({ spec }) => spec.types === undefined);
    const isSent = (type: number): boolean => isSilent || !losses.some(({ spec }) => concerns(spec, type));
    const due = bookings.filter(
      (booking) => booking.slot === slot && isDue(booking, frame) && isSent(booking.type),
    );
    due.sort((a, b) => Number(b.type === UNKNOWN_TYPE) - Number(a.type === UNKNOWN_TYPE));
    const pieces = due.flatMap((booking) => this.pieceFor(booking, faults, dueS) ?? []);
    if (isSent(FILLER_TYPE)) {
      const isTest = ofKind(faults, 'test-blocks').some(({ spec }) => spec.mode === 'instead');
      const filler = (isTest ? this.testFiller : this.filler).after(pieces, station.isAuthenticated);
      pieces.push(...filler.map((piece) => this.spoilt(piece, FILLER_TYPE, faults)));
    }
    const late = ofKind(faults, 'late-bursts').findLast(
      ({ spec }) => spec.types === undefined || due.some(({ type }) => concerns(spec, type)),
    );
    return {
      source: station.id,
      ssid: station.ssid,
      startS: dueS + ((late?.spec.delay ?? 0) % FRAME_S),
      powerDbm: levelDbm(this.installation, faults),
      pieces,
      data: joined(pieces),
      isSilent: isSilent || pieces.length === 0,
    };
  }

  private pieceFor(booking: Booking, faults: StationFault[], dueS: number): Piece | undefined {
    const { type } = booking;
    const hasUnknown = ofKind(faults, 'unknown-messages').length > 0;
    if (type === UNKNOWN_TYPE && !hasUnknown) return undefined;
    const late = ofKind(faults, 'late-bursts').findLast(({ spec }) => concerns(spec, type));
    const lateFrames = Math.floor((late?.spec.delay ?? 0) / FRAME_S);
    // What is held up leaves a gap before it arrives.
    if (late && dueS - lateFrames * FRAME_S < late.fromS) return undefined;
    const test = ofKind(faults, 'test-blocks').find(({ spec }) => spec.mode === 'instead');
    const make = (heightErrorM: number): Block => {
      const plain = blockFor(booking, this.blocks, this.history[lateFrames], heightErrorM);
      const block = hasUnknown ? withUnknownParts(plain) : plain;
      return test ? { ...block, blockId: TEST_BLOCK } : block;
    };
    const block = make(test ? (test.spec.error ?? DEFAULT_ERROR_M) : 0);
    if (block === booking.block && !this.constant.has(block)) this.constant.set(block, pieceOf(block));
    return this.spoilt(this.constant.get(block) ?? pieceOf(block), type, faults, make);
  }

  private spoilt(
    plain: Piece,
    type: number,
    faults: StationFault[],
    mislead?: (heightErrorM: number) => Block,
  ): Piece {
    if (faults.length === 0) return plain;
    const piece = {
      block: plain.block,
      data: overridden(plain.data, plain.block, ofKind(faults, 'field-override')),
    };
    const damage = ofKind(faults, 'corrupt-bursts').find(({ spec }) => concerns(spec, type));
    return damage ? corrupted(piece, mislead?.(damage.spec.error ?? DEFAULT_ERROR_M)) : piece;
  }
}

/** The wanted level under these faults; of several, the last in the scenario. */
export function levelDbm({ station }: Installation, active: readonly StationFault[]): number {
  return ofKind(active, 'vdb-level').at(-1)?.spec.power ?? station.levelDbm;
}
