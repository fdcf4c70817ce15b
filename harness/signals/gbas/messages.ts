// Message blocks of the VHF data broadcast (Annex 10 Vol I, Appendix B, 3.6.3.4 and 3.6.6).
import { FieldError } from '../../coding/fields.js';
import { BODIES, type AdditionalBlock, type Bodies, type Body, type FasDataSet } from './bodies.js';
import { CRC_BYTES, blockCrc, seal } from './crcs.js';
import { Malformed, Reader, Writer, bytesOfHex, wrong, type Placement } from './cursor.js';
import { BLOCK_OVERHEAD_BYTES, MAX_BLOCK_BYTES, blockHeader } from './tables.js';

export type {
  AdditionalBlock,
  DataSet,
  FasDataSet,
  SourceChange,
  Type1Measurement,
  Type11Measurement,
  Type101Measurement,
} from './bodies.js';
export { ephemerisCrc } from './crcs.js';
export { decodeFas, decodeSbasFas, encodeFas, encodeSbasFas, type Fas, type SbasFas } from './fas.js';
export {
  BLOCK_OVERHEAD_BYTES,
  MAX_BLOCK_BYTES,
  MAX_MEASUREMENTS,
  NORMAL_BLOCK,
  TEST_BLOCK,
  Z_COUNT_PERIOD_S,
} from './tables.js';

interface Header {
  /** NORMAL_BLOCK or TEST_BLOCK. */
  blockId: number;
  gbasId: string;
}

export type BlockOf<T extends keyof Bodies> = Header & { type: T } & Bodies[T];
export type UnknownBlock = Header & { type: 'unknown'; code: number; data: string };
export type Block = { [T in keyof Bodies]: BlockOf<T> }[keyof Bodies] | UnknownBlock;

const HEADER_BYTES = BLOCK_OVERHEAD_BYTES - CRC_BYTES;
const LENGTH_BYTE = HEADER_BYTES - 1;

const bodyOf = (type: unknown): Body<object> | undefined =>
  typeof type === 'number' ? (BODIES as Record<number, Body<object>>)[type] : undefined;

/**
 * Undefined if the CRC is wrong, or a length or count does not fit the bytes. A value outside the standard's
 * range is given as it was sent. `placements` is told where each table lies.
 */
export function decodeBlock(bytes: Uint8Array, placements?: Placement[]): Block | undefined {
  if (bytes.length < BLOCK_OVERHEAD_BYTES || bytes[LENGTH_BYTE] !== bytes.length || blockCrc(bytes) !== 0)
    return undefined;
  const reader = new Reader(bytes, 0, bytes.length - CRC_BYTES, placements);
  const { blockId, gbasId, type } = reader.take(blockHeader);
  const body = bodyOf(type);
  if (!body) return { blockId, gbasId, type: 'unknown', code: type, data: reader.restAsHex() };
  try {
    const block = { blockId, gbasId, type, ...body.read(reader) } as Block;
    reader.finish();
    return block;
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

const scratch = new Uint8Array(MAX_BLOCK_BYTES);

/** The block with its CRC. Values are rounded to their steps. Throws a FieldError that names message and field. */
export function encodeBlock(block: Block): Uint8Array {
  const body = bodyOf(block.type);
  if (!body && block.type !== 'unknown')
    throw wrong(
      'type',
      block.type,
      `one of ${Object.keys(BODIES).join(', ')}, or "unknown" with code and data`,
    );
  const type = block.type === 'unknown' ? block.code : block.type;
  const writer = new Writer(scratch);
  try {
    writer.put(blockHeader, {
      blockId: block.blockId,
      gbasId: block.gbasId,
      type,
      lengthBytes: BLOCK_OVERHEAD_BYTES,
    });
    if (block.type === 'unknown') writer.append(bytesOfHex(block.data, 'data'));
    else body?.write(writer, block);
  } catch (error) {
    throw error instanceof FieldError ? new FieldError(`Type ${type} message, ${error.message}`) : error;
  }
  const lengthBytes = writer.at + CRC_BYTES;
  if (lengthBytes > MAX_BLOCK_BYTES)
    throw new FieldError(
      `Type ${type} message: it takes ${lengthBytes} bytes; a block holds ${MAX_BLOCK_BYTES}.`,
    );
  scratch[LENGTH_BYTE] = lengthBytes;
  return seal(scratch.slice(0, lengthBytes));
}

/** Cuts a burst's application data at each block's own length. What fits no length is the last piece. */
export function splitBlocks(data: Uint8Array): Uint8Array[] {
  const blocks: Uint8Array[] = [];
  for (let start = 0; start < data.length;) {
    const lengthBytes = data[start + LENGTH_BYTE] ?? 0;
    const end = lengthBytes < BLOCK_OVERHEAD_BYTES ? data.length : start + lengthBytes;
    blocks.push(data.subarray(start, end));
    start = end;
  }
  return blocks;
}

/** The GBAS ID as it stands, whether or not the CRC is good. Empty if the block is too short for one. */
export function gbasIdOf(bytes: Uint8Array): string {
  return bytes.length < HEADER_BYTES ? '' : blockHeader.read(bytes).gbasId;
}

export function additionalBlock<N extends 1 | 2 | 3 | 4>(
  { additionalDataBlocks }: BlockOf<2>,
  number: N,
): Extract<AdditionalBlock, { number: N }> | undefined {
  return additionalDataBlocks.find(
    (block): block is Extract<AdditionalBlock, { number: N }> => block.number === number,
  );
}

/** The data sets that hold a FAS block with a good CRC. */
export function fasDataSets({ dataSets }: BlockOf<4>): FasDataSet[] {
  return dataSets.filter((dataSet) => 'fas' in dataSet);
}
