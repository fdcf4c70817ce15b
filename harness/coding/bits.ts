/** Reads up to 32 bits, most significant first. */
export function readBits(bytes: Uint8Array, offset: number, count: number): number {
  const end = offset + count;
  let value = bytes[offset >> 3] & (0xff >> (offset & 7));
  const last = (end - 1) >> 3;
  for (let index = (offset >> 3) + 1; index <= last; index++) value = value * 256 + bytes[index];
  return Math.floor(value / (1 << (-end & 7)));
}

/** Writes the low `count` bits (up to 32) of `value`, most significant first. */
export function writeBits(bytes: Uint8Array, offset: number, count: number, value: number): void {
  let rest = value >>> 0;
  for (let end = offset + count; end > offset;) {
    const shift = -end & 7;
    const taken = Math.min(8 - shift, end - offset);
    const mask = ((1 << taken) - 1) << shift;
    const index = (end - 1) >> 3;
    bytes[index] = (bytes[index] & ~mask) | ((rest << shift) & mask);
    rest >>>= taken;
    end -= taken;
  }
}

export function flipBit(bytes: Uint8Array, offset: number): void {
  bytes[offset >> 3] ^= 0x80 >> (offset & 7);
}

export function parityOf(value: number): number {
  let folded = value ^ (value >>> 16);
  folded ^= folded >>> 8;
  folded ^= folded >>> 4;
  return (0x6996 >>> (folded & 0xf)) & 1;
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex');
}

/** The same memory, with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
