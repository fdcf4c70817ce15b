import { toHex } from '../../coding/bits.js';
import { Random } from '../../dsp/random.js';
import {
  BLOCK_OVERHEAD_BYTES,
  MAX_BLOCK_BYTES,
  NORMAL_BLOCK,
  TEST_BLOCK,
  type Block,
} from '../../signals/gbas/messages.js';
import { FRAME_S, burstStartS } from '../../signals/gbas/timing.js';
import { Filler, blockFor, joined, pieceOf, type Piece, type Sent } from './contents.js';
import type { CorrectionBlocks } from './correction-blocks.js';
import type { Report } from './corrections.js';
import { SSID_LETTERS } from './fas-block.js';
import { DEFAULT_ERROR_M, OTHER_ID, isActive, type FaultOf } from './faults.js';
import type { Installation } from './installation.js';
import { isDue } from './schedule.js';
import { slotGroupOf } from './station-data.js';
import { levelDbm } from './transmitter.js';
import { UNKNOWN_TYPE } from './unknown.js';

export type NeighbourFault = FaultOf<'slot-collision' | 'wrong-station' | 'test-blocks' | 'vdb-interference'>;

/** Within the 2 ppm that a transmitter is allowed, so that two carriers beat. */
export const NEIGHBOUR_OFFSET_HZ = 130;
const TEST_TYPE = 8;
const SELECTOR_COUNT = 49;

/** The bursts that a fault adds to the wanted station's. */
export class Neighbour {
  private readonly gbasId: string;
  private readonly blockId: number;
  private readonly filler: Filler;
  private readonly random: Random;

  constructor(
    private readonly installation: Installation,
    private readonly blocks: CorrectionBlocks,
    private readonly fault: NeighbourFault,
  ) {
    const { spec } = fault;
    const isTest = spec.kind === 'test-blocks';
    this.gbasId = isTest ? installation.station.id : (('id' in spec ? spec.id : undefined) ?? OTHER_ID);
    this.blockId = isTest ? TEST_BLOCK : NORMAL_BLOCK;
    this.filler = new Filler(this.gbasId, this.blockId);
    this.random = new Random(installation.setting.scenario.seed, `neighbour/${JSON.stringify(spec)}`);
  }

  burstsOf(frame: number, report: Report): Sent[] {
    const { fault, installation } = this;
    const { spec, slots } = fault;
    const isOwn = spec.kind === 'test-blocks';
    return slots.flatMap((slot, index): Sent[] => {
      const dueS = burstStartS(frame * FRAME_S, slot);
      if (!isActive(fault, dueS)) return [];
      const pieces =
        spec.kind === 'vdb-interference'
          ? [this.randomPiece()]
          : this.copies(frame, index, report, spec.error);
      const offsetHz = spec.kind === 'vdb-interference' ? (spec.offset ?? 0) : 0;
      const wantedDbm = levelDbm(
        installation,
        installation.faults.filter((one) => isActive(one, dueS)),
      );
      return [
        {
          source: this.gbasId,
          ssid: isOwn ? installation.station.ssid : slots[0],
          startS: dueS + (spec.kind === 'slot-collision' ? (spec.delay ?? 0) : 0),
          powerDbm: wantedDbm + (isOwn ? 0 : (spec.relativePower ?? 0)),
          offsetHz: offsetHz || (isOwn ? 0 : NEIGHBOUR_OFFSET_HZ),
          phaseRad: this.random.phaseRad(),
          pieces,
          data: joined(pieces),
          isForeign: offsetHz !== 0,
        },
      ];
    });
  }

  /** What the wanted station sends in its slot of the same rank, with corrections that mislead. */
  private copies(frame: number, rank: number, report: Report, heightErrorM = DEFAULT_ERROR_M): Piece[] {
    const { station, bookings } = this.installation;
    const { blockId, gbasId } = this;
    const pieces = bookings
      .filter(
        (booking) =>
          booking.slot === station.slots[rank] && isDue(booking, frame) && booking.type !== UNKNOWN_TYPE,
      )
      .map((booking) => blockFor(booking, this.blocks, report, heightErrorM))
      .map((block) =>
        pieceOf({ ...(blockId === TEST_BLOCK ? block : this.asOtherStation(block)), blockId, gbasId }),
      );
    return [
      ...pieces,
      ...this.filler.after(pieces, station.isAuthenticated || this.fault.spec.kind === 'slot-collision'),
    ];
  }

  /** With slots and channel numbers of its own, so that only a receiver that ignores the ID mixes the two up. */
  private asOtherStation(block: Block): Block {
    const { station, setting } = this.installation;
    const { slots } = this.fault;
    if (block.type === 2) {
      const additionalDataBlocks = block.additionalDataBlocks.map((one) =>
        one.number === 4
          ? { ...one, slots: slotGroupOf(slots) }
          : one.number === 1
            ? { ...one, rsds: null }
            : one,
      );
      return { ...block, additionalDataBlocks };
    }
    if (block.type !== 4) return block;
    const taken = [
      setting.scenario.spec.gbas!.positioningSelector,
      ...station.dataSets.map(({ fas }) => fas.rpds),
    ];
    const free = Array.from({ length: SELECTOR_COUNT }, (_, index) => SELECTOR_COUNT - 1 - index).filter(
      (one) => !taken.includes(one),
    );
    const dataSets = block.dataSets.map((dataSet) => {
      const rpds = free.at(station.dataSets.findIndex((one) => one === dataSet));
      if (!('fas' in dataSet) || rpds === undefined) return { data: '' };
      const referencePathId =
        (station.isAuthenticated ? SSID_LETTERS[slots[0]] : 'H') + dataSet.fas.referencePathId.slice(1);
      return { ...dataSet, fas: { ...dataSet.fas, rpds, referencePathId } };
    });
    return { ...block, dataSets };
  }

  private randomPiece(): Piece {
    const data = Uint8Array.from(
      { length: MAX_BLOCK_BYTES - BLOCK_OVERHEAD_BYTES },
      () => 256 * this.random.uniform(),
    );
    return pieceOf({
      blockId: NORMAL_BLOCK,
      gbasId: this.gbasId,
      type: 'unknown',
      code: TEST_TYPE,
      data: toHex(data),
    });
  }
}
