// What each block holds.
import { toHex } from '../../harness/coding/bits.js';
import { FieldError } from '../../harness/coding/fields.js';
import { quote } from '../../harness/errors.js';
import type { GbasFacts } from '../../harness/run/truth.js';
import { FAS_DATA_SET_BYTES } from '../../harness/signals/gbas/bodies.js';
import { blockCrc } from '../../harness/signals/gbas/crcs.js';
import {
  NORMAL_BLOCK,
  additionalBlock,
  encodeBlock,
  fasDataSets,
  type Block,
  type BlockOf,
} from '../../harness/signals/gbas/messages.js';
import type { Requirement } from '../requirement.js';
import type { Capture } from './capture.js';
import { convict } from './convictions.js';
import { APPENDIX, Offences } from './offences.js';

/** For national use and for tests; the other unknown types are reserved or spare. */
const OPEN_TYPES = [7, 8];
const [MAX_FASVAL_M, MAX_FASLAL_M] = [10, 40];

function rangeFault(block: Block): string | undefined {
  try {
    encodeBlock(block);
    return undefined;
  } catch (error) {
    if (error instanceof FieldError) return error.message.replace(/\.$/, '');
    throw error;
  }
}

function stationFault(
  block: BlockOf<2>,
  { service, accuracyDesignator, receiverCount }: GbasFacts,
): string | undefined {
  if (block.reserved) return 'Type 2 has reserved bits set';
  if (block.accuracyDesignator !== accuracyDesignator || block.referenceReceivers !== receiverCount)
    return `Type 2 does not give designator ${accuracyDesignator} with ${receiverCount} receivers`;
  const missing = ([1, 3, 4] as const).find((number) => !additionalBlock(block, number));
  return service === 'gast-d' && missing
    ? `Type 2 lacks additional data block ${missing}, which GAST D needs`
    : undefined;
}

function approachFault(block: BlockOf<4>): string | undefined {
  if (block.dataSets.some((dataSet) => 'data' in dataSet && dataSet.data.length === 2 * FAS_DATA_SET_BYTES))
    return 'a FAS block fails its CRC';
  const loose = fasDataSets(block).find(
    ({ fas: { approachPerformanceDesignator: designator }, fasvalM, faslalM }) =>
      designator >= 1 && designator <= 4 && ((fasvalM ?? 0) > MAX_FASVAL_M || (faslalM ?? 0) > MAX_FASLAL_M),
  );
  return (
    loose &&
    `approach ${loose.fas.rpds} has an alert limit above ${MAX_FASVAL_M} m vertical or ${MAX_FASLAL_M} m lateral`
  );
}

function contentFault(block: Block, station: GbasFacts): string | undefined {
  switch (block.type) {
    case 1: {
      const bare = block.measurements.find(
        ({ sigmaPrGndM, bM }) => sigmaPrGndM !== null && bM.filter((valueM) => valueM !== null).length < 2,
      );
      return bare && `source ${bare.sourceId} has fewer than two B values`;
    }
    case 2:
      return stationFault(block, station);
    case 3:
      return block.data === undefined ? undefined : 'Type 3 holds something other than filler';
    case 4:
      return approachFault(block);
    case 'unknown':
      return OPEN_TYPES.includes(block.code) ? undefined : `message type ${block.code} is not assigned`;
    default:
      return undefined;
  }
}

function faultOf(data: Uint8Array, block: Block | undefined, station: GbasFacts): string | undefined {
  if (!block)
    return blockCrc(data) === 0 ? 'a block does not fit its own lengths and counts' : 'a block fails its CRC';
  if (block.blockId !== NORMAL_BLOCK)
    return `a block has the identifier 0x${block.blockId.toString(16)}, which receivers ignore`;
  if (block.gbasId !== station.id)
    return `a block has the GBAS ID ${quote(block.gbasId)}, not ${quote(station.id)}`;
  return rangeFault(block) ?? contentFault(block, station);
}

export const format: Requirement<Capture> = {
  id: 'vdb-format',
  title: 'Message format and CRCs',
  clause: `${APPENDIX}, Tables B-61, B-62, B-66 and B-70 to B-73`,
  kind: 'observation',
  rule: "Every block is a normal block of this station, with good CRCs, lengths that fit, and each value in its field's range. Corrections, station data and approach data must all be heard.",
  convictions: [
    convict('bad-crc'),
    convict('bad-fas-crc'),
    convict('value-out-of-range'),
    convict('test-blocks'),
  ],

  measure(capture) {
    const offences = new Offences();
    const types = new Set<Block['type']>();
    let count = 0;
    for (const { burst, data, block } of capture.blocks()) {
      count++;
      if (block) types.add(block.type);
      const fault = faultOf(data, block, capture.station);
      if (fault) offences.add(burst.timeS, fault);
    }
    const due = capture.station.service === 'gast-d' ? ([1, 2, 4, 11] as const) : ([1, 2, 4] as const);
    const unheard = due.filter((type) => !types.has(type));
    const obstacles = [
      capture.shortfall() ??
        (unheard.length > 0 ? `No Type ${unheard.join(' or ')} message was heard.` : undefined),
    ];
    return offences.measure('Faulty blocks', [], obstacles, `${count} blocks were heard.`, count > 0);
  },
};

export const fidelity: Requirement<Capture> = {
  id: 'vdb-fidelity',
  title: 'Data sent as loaded',
  clause: `${APPENDIX}, 3.6.7`,
  kind: 'observation',
  rule: 'Every block heard, filler apart, equals bit for bit a block that the transmitter was given.',
  convictions: [convict('moved-threshold')],

  measure(capture) {
    const offences = new Offences();
    let count = 0;
    for (const { burst, data, block } of capture.blocks()) {
      if (block?.type === 3) continue;
      count++;
      if (!capture.loaded.has(toHex(data)))
        offences.add(
          burst.timeS,
          `${block ? `a block of Type ${block.type}` : 'a damaged block'} is none that was loaded`,
        );
    }
    const obstacles = [capture.shortfall() ?? (count === 0 ? 'Only filler was heard.' : undefined)];
    return offences.measure('Altered blocks', [], obstacles, `${count} blocks were compared.`, count > 0);
  },
};
