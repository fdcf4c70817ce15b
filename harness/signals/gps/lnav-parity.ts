// The (32,26) Hamming code of IS-GPS-200, 20.3.5.
import { parityOf, readBits, writeBits } from '../../coding/bits.js';

export const WORD_COUNT = 10;
export const WORD_BITS = 30;
export const WORD_DATA_BITS = 24;
export const DATA_BYTES = 30;
const SUBFRAME_BYTES = 38;
const DATA_MASK = 0xffffff;

/** Table 20-XIV: for D25 to D30, the previous word's bit and the data bits that are summed. */
const EQUATIONS: [29 | 30, number[]][] = [
  [29, [1, 2, 3, 5, 6, 10, 11, 12, 13, 14, 17, 18, 20, 23]],
  [30, [2, 3, 4, 6, 7, 11, 12, 13, 14, 15, 18, 19, 21, 24]],
  [29, [1, 3, 4, 5, 7, 8, 12, 13, 14, 15, 16, 19, 20, 22]],
  [30, [2, 4, 5, 6, 8, 9, 13, 14, 15, 16, 17, 20, 21, 23]],
  [30, [1, 3, 5, 6, 7, 9, 10, 14, 15, 16, 17, 18, 21, 22, 24]],
  [29, [3, 5, 6, 8, 9, 10, 11, 13, 15, 19, 22, 23, 24]],
];
const MASKS = EQUATIONS.map(([previous, bits]) =>
  bits.reduce((mask, bit) => mask | (1 << (24 - bit)), 1 << (54 - previous)),
);

function parityBits(data: number, previousWord: number): number {
  const input = ((previousWord & 3) << 24) | data;
  let parity = 0;
  for (const mask of MASKS) parity = (parity << 1) | parityOf(input & mask);
  return parity;
}

/** The 300 bits as sent, from the 240 data bits. */
export function addParity(data: Uint8Array): Uint8Array {
  const subframe = new Uint8Array(SUBFRAME_BYTES);
  for (let index = 0, previous = 0; index < WORD_COUNT; index++) {
    let bits = (data[3 * index] << 16) | (data[3 * index + 1] << 8) | data[3 * index + 2];
    if (index === 1 || index === WORD_COUNT - 1) {
      // Bits 23 and 24 are chosen so that the word ends in two zeros (20.3.3.2).
      bits &= ~3;
      while (parityBits(bits, previous) & 3) bits++;
    }
    previous = ((previous & 1 ? bits ^ DATA_MASK : bits) << 6) | parityBits(bits, previous);
    writeBits(subframe, WORD_BITS * index, WORD_BITS, previous);
  }
  return subframe;
}

/** Whether the TLM and HOW words pass their parity and end in two zeros, which marks a subframe's start. */
export function hasGoodHeader(subframe: Uint8Array): boolean {
  const rebuilt = addParity(stripParity(subframe).data);
  return [0, WORD_BITS].every(
    (offset) => readBits(rebuilt, offset, WORD_BITS) === readBits(subframe, offset, WORD_BITS),
  );
}

export function stripParity(subframe: Uint8Array): { data: Uint8Array; isParityGood: boolean } {
  const data = new Uint8Array(DATA_BYTES);
  let isParityGood = subframe.length === SUBFRAME_BYTES;
  for (let index = 0, previous = 0; index < WORD_COUNT; index++) {
    const word = readBits(subframe, WORD_BITS * index, WORD_BITS);
    const bits = previous & 1 ? (word >> 6) ^ DATA_MASK : word >> 6;
    isParityGood &&= parityBits(bits, previous) === (word & 0x3f);
    data[3 * index] = bits >> 16;
    data[3 * index + 1] = bits >> 8;
    data[3 * index + 2] = bits;
    previous = word;
  }
  return { data, isParityGood };
}

/**
 * The words as u-blox receivers report them: with the previous word's last two bits on top, and inverted
 * whole where those end in a one, which leaves the data upright. Septentrio's lack only the top bits.
 */
export function toReceiverWords(subframe: Uint8Array): number[] {
  const words: number[] = [];
  for (let index = 0, previous = 0; index < WORD_COUNT; index++) {
    const word = readBits(subframe, WORD_BITS * index, WORD_BITS);
    const extended = (previous << WORD_BITS) | word;
    words.push((previous & 1 ? ~extended : extended) >>> 0);
    previous = word & 3;
  }
  return words;
}

export function fromReceiverWords(words: readonly number[]): Uint8Array {
  const subframe = new Uint8Array(SUBFRAME_BYTES);
  for (let index = 0, previous = 0; index < WORD_COUNT; index++) {
    previous = previous & 1 ? ~words[index] : words[index];
    writeBits(subframe, WORD_BITS * index, WORD_BITS, previous);
  }
  return subframe;
}
