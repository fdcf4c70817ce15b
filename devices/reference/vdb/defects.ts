// What the reference transmitter can do wrong to the messages that it is given.
import type { FieldValue } from '../../../harness/coding/fields.js';
import { modulo } from '../../../harness/models/time.js';
import {
  Z_COUNT_PERIOD_S,
  decodeBlock,
  encodeBlock,
  type Block,
} from '../../../harness/signals/gbas/messages.js';
import { SLOTS_PER_FRAME, SLOT_S } from '../../../harness/signals/gbas/timing.js';
import { gbasVdb } from '../../../harness/signals/gbas/vdb.js';

/** The blocks of one burst. */
export interface Load {
  blocks: Uint8Array[];
  slot: number;
  ssid: number;
  /** Undefined where the input gives no time. */
  towS?: number;
  /** Frames since the scenario began. */
  frame: number;
}

interface Defect {
  effect: string;
  /** What goes out in place of a burst. */
  spoil(load: Load): Load[];
}

const BIAS_M = 0.5;
/** The defects that come now and then do so once in this many frames. */
const RARELY = 50;
const isDue = ({ frame }: Load): boolean => frame % RARELY === RARELY - 1;

/** Changes each block, or drops it. */
const each =
  (change: (block: Block, data: Uint8Array, load: Load) => Uint8Array | undefined): Defect['spoil'] =>
  (load) => [
    {
      ...load,
      blocks: load.blocks.flatMap((data) => {
        const block = decodeBlock(data);
        return (block ? change(block, data, load) : data) ?? [];
      }),
    },
  ];

const set = (data: Uint8Array, field: string, value: FieldValue, isParityGood = true): Uint8Array =>
  gbasVdb.override(data, [{ field, value, isParityGood }]);
const always = (field: string, value: FieldValue): Defect['spoil'] =>
  each((_, data) => set(data, field, value));
const shiftZCount = (byS: number): Defect['spoil'] =>
  each((block, data) =>
    'modifiedZCountS' in block
      ? set(data, 'modifiedZCountS', modulo(block.modifiedZCountS + byS, Z_COUNT_PERIOD_S))
      : data,
  );

export const MESSAGE_DEFECTS: Readonly<Record<string, Defect>> = {
  'bad-crc': {
    effect: `Spoils the CRCs of one frame in ${RARELY}.`,
    spoil: each((block, data, load) => (isDue(load) ? set(data, 'gbasId', block.gbasId, false) : data)),
  },
  'bad-fas-crc': {
    effect: 'Sends FAS blocks with a wrong CRC inside a good message.',
    spoil: always('fasCrc', 0),
  },
  'value-out-of-range': { effect: 'Sends runway number 40.', spoil: always('runwayNumber', 40) },
  'test-blocks': { effect: 'Marks every block as a test.', spoil: always('blockId', 0xff) },
  'moved-threshold': {
    effect: 'Alters the height of the threshold, and makes the CRCs good.',
    spoil: always('ltpHeightM', -500),
  },
  'skips-frames': {
    effect: `Is silent in one frame of ${RARELY}.`,
    spoil: (load) => (isDue(load) ? [] : [load]),
  },
  'rare-station-data': {
    effect: 'Holds Type 2 back for 12 s in every 20.',
    spoil: each((block, data, { frame }) => (block.type === 2 && frame % 40 >= 16 ? undefined : data)),
  },
  'fixed-first-source': {
    effect: 'Sorts the sources, so that one alone gets its ephemeris data sent.',
    spoil: each((block, data) => {
      if (block.type !== 1 && block.type !== 11) return data;
      block.measurements.sort((a, b) => a.sourceId - b.sourceId);
      return encodeBlock(block);
    }),
  },
  'stray-burst': {
    effect: `Repeats its first burst half a frame later, once in ${RARELY} frames.`,
    spoil: (load) => {
      if (!isDue(load) || load.slot !== load.ssid) return [load];
      return [
        load,
        { ...load, slot: (load.slot + 4) % SLOTS_PER_FRAME, towS: load.towS && load.towS + 4 * SLOT_S },
      ];
    },
  },
  'wrong-ssid': {
    effect: "Sends each burst's own slot as the SSID.",
    spoil: (load) => [{ ...load, ssid: load.slot }],
  },
  'idle-slot': {
    effect: `Leaves all slots but the first empty for 5 frames in ${RARELY}.`,
    spoil: (load) => (load.slot !== load.ssid && load.frame % RARELY >= RARELY - 5 ? [] : [load]),
  },
  'no-filler': {
    effect: 'Leaves Type 3 out.',
    spoil: each((block, data) => (block.type === 3 ? undefined : data)),
  },
  'wrong-slot-group': { effect: 'Claims all eight slots in Type 2.', spoil: always('slots', 'ABCDEFGH') },
  'wrong-path-letter': {
    effect: 'Begins each reference path identifier with G.',
    spoil: always('referencePathId', 'G00A'),
  },
  'late-corrections': { effect: 'Sends Z-counts that are a frame old.', spoil: shiftZCount(-0.5) },
  'early-z-count': { effect: 'Sends the Z-count of the next frame.', spoil: shiftZCount(0.5) },
  'biased-corrections': {
    effect: `Adds ${BIAS_M} m to the corrections of satellites with odd numbers.`,
    spoil: each((block, data) => {
      if (block.type !== 1) return data;
      for (const measurement of block.measurements) measurement.prcM += BIAS_M * (measurement.sourceId % 2);
      return encodeBlock(block);
    }),
  },
};

export const VDB_DEFECTS = Object.fromEntries(
  Object.entries(MESSAGE_DEFECTS).map(([name, { effect }]) => [name, effect]),
);
