import zlib from 'node:zlib';

export type Crc = (bytes: Uint8Array) => number;

/** A CRC of 8 to 32 bits, most significant bit first, with a zero start and no final inversion. */
export function forwardCrc(width: number, polynomial: number): Crc {
  const aligned = polynomial << (32 - width);
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let register = byte << 24;
    for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register < 0 ? aligned : 0);
    return register;
  });
  return (bytes) => {
    let register = 0;
    for (let index = 0; index < bytes.length; index++) {
      register = (register << 8) ^ table[(register >>> 24) ^ bytes[index]];
    }
    return register >>> (32 - width);
  };
}

/** A CRC of 8 to 32 bits, least significant bit first, as a rule with the start and the result inverted. */
export function reflectedCrc(width: number, reflectedPolynomial: number, { isInverted = true } = {}): Crc {
  const ones = isInverted ? -1 >>> (32 - width) : 0;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let register = byte;
    for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (register & 1 ? reflectedPolynomial : 0);
    return register;
  });
  return (bytes) => {
    let register = ones | 0;
    for (let index = 0; index < bytes.length; index++) {
      register = (register >>> 8) ^ table[(register ^ bytes[index]) & 0xff];
    }
    return (register ^ ones) >>> 0;
  };
}

/** CRC-16/XMODEM. */
export const crc16Ccitt = forwardCrc(16, 0x1021);

/** The CRC-32 of zlib and Ethernet, which Node has had natively since 20.15. */
export const crc32: Crc = (zlib as { crc32?: Crc }).crc32 ?? reflectedCrc(32, 0xedb88320);
