import { INCOMPLETE, NOT_A_FRAME, type Framing } from '../../../harness/formats/frame-scanner.js';

const SYNC = [0xb5, 0x62];
const HEADER_BYTES = 6;
/** RXM-RAWX with 255 measurements is the longest message. */
const MAX_PAYLOAD_BYTES = 8192;

/** The eight-bit Fletcher sum, first byte lowest. */
function checksum(bytes: Buffer, from: number, to: number): number {
  let a = 0;
  let b = 0;
  for (let at = from; at < to; at++) {
    a = (a + bytes[at]) & 0xff;
    b = (b + a) & 0xff;
  }
  return a | (b << 8);
}

export const ubxFraming: Framing = {
  syncByte: SYNC[0],
  measure(bytes, start) {
    if (start + 1 < bytes.length && bytes[start + 1] !== SYNC[1]) return NOT_A_FRAME;
    if (start + HEADER_BYTES > bytes.length) return INCOMPLETE;
    const length = bytes.readUInt16LE(start + 4);
    const end = start + HEADER_BYTES + length;
    if (length > MAX_PAYLOAD_BYTES) return NOT_A_FRAME;
    if (end + 2 > bytes.length) return INCOMPLETE;
    return checksum(bytes, start + 2, end) === bytes.readUInt16LE(end) ? end + 2 - start : NOT_A_FRAME;
  },
};

/** `kind` is the class in the high byte and the ID in the low one. */
export function ubxFrame(kind: number, payload: Uint8Array): Buffer {
  const end = HEADER_BYTES + payload.length;
  const frame = Buffer.allocUnsafe(end + 2);
  frame.set(SYNC);
  frame.writeUInt16BE(kind, 2);
  frame.writeUInt16LE(payload.length, 4);
  frame.set(payload, HEADER_BYTES);
  frame.writeUInt16LE(checksum(frame, 2, end), end);
  return frame;
}

export function openFrame(frame: Buffer): { kind: number; payload: Buffer } {
  return { kind: frame.readUInt16BE(2), payload: frame.subarray(HEADER_BYTES, -2) };
}
