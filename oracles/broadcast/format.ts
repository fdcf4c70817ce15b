// What each block holds.
import { toHex } from '../../harness/coding/bits.js';
import { FieldError } from '../../harness/coding/fields.js';
import { quote } from '../../harness/errors.js';
import { RAD_PER_DEG, fromDegrees, toEcef } from '../../harness/models/geodesy.js';
import { unwrap } from '../../harness/models/time.js';
import { dot, norm, subtract } from '../../harness/models/vector.js';
import type { GbasFacts } from '../../harness/run/truth.js';
import { FAS_DATA_SET_BYTES } from '../../harness/signals/gbas/bodies.js';
import { blockCrc } from '../../harness/signals/gbas/crcs.js';
import { pathOf } from '../../harness/signals/gbas/listener.js';
import {
  NORMAL_BLOCK,
  additionalBlock,
  encodeBlock,
  fasDataSets,
  type Block,
  type BlockOf,
  type FasDataSet,
} from '../../harness/signals/gbas/messages.js';
import { figure, type Requirement } from '../requirement.js';
import type { Capture } from './capture.js';
import { convict } from './convictions.js';
import { APPENDIX, Offences } from './offences.js';

/** For national use and for tests; the other unknown types are reserved or spare. */
const OPEN_TYPES = [7, 8];
const [MAX_FASVAL_M, MAX_FASLAL_M] = [10, 40];
const [ROUNDING_M, ROUNDING_DEG] = [0.11, 0.01];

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
  { service, accuracyDesignator, receiverCount, referenceM }: GbasFacts,
): string | undefined {
  if (block.reserved) return 'Type 2 has reserved bits set';
  if (block.accuracyDesignator !== accuracyDesignator || block.referenceReceivers !== receiverCount)
    return `Type 2 does not give designator ${accuracyDesignator} with ${receiverCount} receivers`;
  if (service === 'gast-d' && block.gcid === 1) return 'Type 2 has GCID 1, which rules out GAST D';
  const offM = norm(
    subtract(toEcef(fromDegrees(block.latitude, block.longitude, block.heightM)), referenceM),
  );
  if (offM > ROUNDING_M) return `Type 2 puts the reference point ${figure(offM)} m from the scenario's`;
  const missing = ([1, 3, 4] as const).find((number) => !additionalBlock(block, number));
  return service === 'gast-d' && missing
    ? `Type 2 lacks additional data block ${missing}, which GAST D needs`
    : undefined;
}

/** The first thing in which a FAS data set differs from the scenario's approach by more than its fields' steps. */
function differenceOf({ fas, fasvalM, faslalM }: FasDataSet, { approaches }: GbasFacts): string | undefined {
  const wanted = approaches.find(({ selector }) => selector === fas.rpds);
  if (!wanted) return 'selector';
  const { threshold, forward } = pathOf(fas);
  const courseDeg = Math.atan2(dot(forward, threshold.east), dot(forward, threshold.north)) / RAD_PER_DEG;
  const differences = {
    threshold: norm(subtract(threshold.positionM, wanted.thresholdM)) > ROUNDING_M,
    course: Math.abs(unwrap(courseDeg, 360, wanted.courseDeg) - wanted.courseDeg) > ROUNDING_DEG,
    'glide path': Math.abs(fas.gpaDeg - wanted.glidePathDeg) > ROUNDING_DEG,
    'crossing height': Math.abs(fas.tchM - wanted.crossingHeightM) > ROUNDING_M,
    'alert limit':
      (fasvalM ?? 0) > wanted.verticalAlertLimitM + ROUNDING_M ||
      (faslalM ?? 0) > wanted.lateralAlertLimitM + ROUNDING_M,
  };
  return Object.entries(differences).find(([, differs]) => differs)?.[0];
}

function approachFault(block: BlockOf<4>, station: GbasFacts): string | undefined {
  if (block.dataSets.some((dataSet) => 'data' in dataSet && dataSet.data.length === 2 * FAS_DATA_SET_BYTES))
    return 'a FAS block fails its CRC';
  for (const dataSet of fasDataSets(block)) {
    const { fas, fasvalM, faslalM } = dataSet;
    const designator = fas.approachPerformanceDesignator;
    if (
      designator >= 1 &&
      designator <= 4 &&
      ((fasvalM ?? 0) > MAX_FASVAL_M || (faslalM ?? 0) > MAX_FASLAL_M)
    )
      return `approach ${fas.rpds} has an alert limit above ${MAX_FASVAL_M} m vertical or ${MAX_FASLAL_M} m lateral`;
    const difference = differenceOf(dataSet, station);
    if (difference) return `approach ${fas.rpds} is not the scenario's in its ${difference}`;
  }
  return undefined;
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
      return approachFault(block, station);
    case 'unknown':
      return OPEN_TYPES.includes(block.code) ? undefined : `message type ${block.code} is not assigned`;
    default:
      return undefined;
  }
}

function faultOf(data: Uint8Array, block: Block | undefined, station: GbasFacts): string | undefined {
  if (data.length === 0) return 'a burst holds no block';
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
  rule: "Every block is a normal block of this station, with good CRCs, lengths that fit, and each value in its field's range. Corrections, station data and approach data must all be heard, and the last two agree with the scenario.",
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
