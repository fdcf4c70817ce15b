// Raw navigation bits from Septentrio Binary Format, as its reference guide describes the blocks.
import { crc16Ccitt } from '../coding/crc.js';
import { struct } from '../coding/struct.js';
import type { Frame } from '../run/messages.js';
import { gpsName } from '../signals/gps/constants.js';
import { WORD_COUNT, fromReceiverWords } from '../signals/gps/lnav-parity.js';
import { INCOMPLETE, NOT_A_FRAME, type Framing } from './frame-scanner.js';

const header = struct({ sync: 'u16', crc: 'u16', id: 'u16', length: 'u16' });
const SYNC = '$@';
const BLOCK_NUMBER_MASK = 0x1fff;
const GPS_RAW_CA = 4017;
const SVID_AT = 14;
const WORDS_AT = 20;

export const sbfFraming: Framing = {
  syncByte: SYNC.charCodeAt(0),
  measure(bytes, start) {
    if (start + header.bytes > bytes.length) return INCOMPLETE;
    if (bytes[start + 1] !== SYNC.charCodeAt(1)) return NOT_A_FRAME;
    const { crc, length } = header.read(bytes, start);
    if (length < header.bytes || length % 4 !== 0) return NOT_A_FRAME;
    if (start + length > bytes.length) return INCOMPLETE;
    return crc16Ccitt(bytes.subarray(start + 4, start + length)) === crc ? length : NOT_A_FRAME;
  },
};

/** Undefined for blocks of other kinds. */
export function readSbfBlock(block: Buffer): Frame | undefined {
  if ((header.read(block).id & BLOCK_NUMBER_MASK) !== GPS_RAW_CA || block.length < WORDS_AT + 4 * WORD_COUNT)
    return undefined;
  const words = Array.from({ length: WORD_COUNT }, (_, index) => block.readUInt32LE(WORDS_AT + 4 * index));
  return {
    type: 'frame',
    signal: 'gps-lnav',
    source: gpsName(block[SVID_AT]),
    data: fromReceiverWords(words),
  };
}
