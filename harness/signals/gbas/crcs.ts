import { reflectedCrc } from '../../coding/crc.js';

export const CRC_BYTES = 4;

/** Of message blocks and of FAS blocks (Annex 10 Vol I, Appendix B, 3.6.3.4.2). Zero over a whole good block. */
export const blockCrc = reflectedCrc(32, 0xd5828281, { isInverted: false });

/** Sets the last four bytes to the CRC of the others. */
export function seal(bytes: Uint8Array): Uint8Array {
  const start = bytes.length - CRC_BYTES;
  const crc = blockCrc(bytes.subarray(0, start));
  for (let index = 0; index < CRC_BYTES; index++) bytes[start + index] = crc >>> (8 * index);
  return bytes;
}

const crc16 = reflectedCrc(16, 0x8408, { isInverted: false });

/** Table B-64: words 3 to 10 of subframes 1 to 3. */
const GPS_MASK = Buffer.from(
  [
    '000003',
    '00'.repeat(9),
    '0000ff',
    'ff'.repeat(8),
    'fc',
    'ff'.repeat(23),
    '00',
    'ff'.repeat(23),
    'fc',
  ].join(''),
  'hex',
);
const MASKED_BYTES = 24;
/** The telemetry and handover words. */
const SKIPPED_BYTES = 6;

/** The ephemeris CRC of Type 1 (3.6.4.2.3), from the 30 data bytes, without parity, of GPS subframes 1, 2 and 3. */
export function ephemerisCrc(subframes: readonly Uint8Array[]): number {
  const crc = crc16(
    Uint8Array.from(
      GPS_MASK,
      (mask, at) => mask & subframes[Math.floor(at / MASKED_BYTES)][SKIPPED_BYTES + (at % MASKED_BYTES)],
    ),
  );
  // Sent as r9 to r16, then r1 to r8.
  return ((crc & 0xff) << 8) | (crc >> 8);
}
