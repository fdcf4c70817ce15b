// A burst's channel coding: Annex 10 Vol I, Appendix B, 3.6.3.3. Bits are held one a byte, in the order sent.
import { parityOf } from '../../coding/bits.js';
import { ReedSolomon } from '../../coding/reed-solomon.js';
import { InputError } from '../../errors.js';
import {
  BITS_PER_SYMBOL,
  FEC_BYTES,
  HEADER_BITS,
  LEAD_SYMBOLS,
  MAX_APPLICATION_BYTES,
  SLOTS_PER_FRAME,
  SYNC_SYMBOLS,
  burstSymbols,
} from './timing.js';

export interface Burst {
  /** The station's first slot, 0 to 7; not the slot of this burst. */
  ssid: number;
  /** The application bytes: whole message blocks. */
  data: Uint8Array;
}

/** Table B-58: the three bits, earliest highest, of each phase step in eighths of a turn. */
const BITS_OF_STEP = [0b000, 0b001, 0b011, 0b010, 0b110, 0b111, 0b101, 0b100];
const STEP_OF_BITS = BITS_OF_STEP.map((_, bits) => BITS_OF_STEP.indexOf(bits));

export const SYNC_STEPS: readonly number[] = '000 010 011 110 000 001 101 110 001 100 011 111 101 111 100 010'
  .split(' ')
  .map((bits) => STEP_OF_BITS[parseInt(bits, 2)]);

const SSID_BITS = 3;
/** SSID and transmission length. */
const GUARDED_BITS = 20;
/** The parity matrix of 3.6.3.3.3, as masks whose bit 0 is the first bit sent. */
const TRAINING_MASKS = [
  '00000000111111111111',
  '00111111000011111111',
  '11000111001100001111',
  '11011011010100110011',
  '01101001111001010101',
].map((row) => parseInt([...row].reverse().join(''), 2));

export const APPLICATION_CODE = new ReedSolomon({
  fieldPolynomial: 0x187,
  firstRoot: 120,
  parityBytes: FEC_BYTES,
});
/** Unlike in a shortened code, the zeros that make up this length follow the data. */
const MESSAGE_BYTES = 249;

/** 1 + x + x^15 (3.6.3.3.6), with stage 1 as bit 0. */
function scramblerSequence(length: number): Uint8Array {
  let stages = 0x4d4b;
  return Uint8Array.from({ length }, () => {
    const bit = (stages ^ (stages >> 14)) & 1;
    stages = ((stages << 1) | bit) & 0x7fff;
    return bit;
  });
}
const SCRAMBLER = scramblerSequence(HEADER_BITS + 8 * (MESSAGE_BYTES + FEC_BYTES));

/** For bits from the SSID on. It is its own inverse. */
export const scramble = (bits: Uint8Array): Uint8Array => bits.map((bit, at) => bit ^ SCRAMBLER[at]);

const trainingFecOf = (guarded: number): number =>
  TRAINING_MASKS.reduce((fec, mask, row) => fec | (parityOf(guarded & mask) << row), 0);

function lowFirst(bits: Uint8Array, from: number, count: number): number {
  let value = 0;
  for (let index = 0; index < count; index++) value |= bits[from + index] << index;
  return value;
}

/** The bits from the SSID to the end of the application FEC, before scrambling. Throws an InputError. */
export function codeBurst({ ssid, data }: Burst): Uint8Array {
  if (!(Number.isInteger(ssid) && ssid >= 0 && ssid < SLOTS_PER_FRAME))
    throw new InputError(`found the SSID ${ssid}; expected 0 to ${SLOTS_PER_FRAME - 1}.`);
  if (data.length > MAX_APPLICATION_BYTES)
    throw new InputError(`found ${data.length} bytes for a burst; it holds ${MAX_APPLICATION_BYTES}.`);
  const lengthBits = 8 * (data.length + FEC_BYTES);
  const guarded = ssid | (lengthBits << SSID_BITS);
  const header = guarded | (trainingFecOf(guarded) << GUARDED_BITS);
  const message = new Uint8Array(MESSAGE_BYTES);
  message.set(data);
  const bits = new Uint8Array(HEADER_BITS + lengthBits);
  let at = 0;
  for (; at < HEADER_BITS; at++) bits[at] = (header >> at) & 1;
  for (const byte of data) for (let bit = 0; bit < 8; bit++) bits[at++] = (byte >> bit) & 1;
  // The FEC alone goes lowest coefficient first, and each byte's highest bit first.
  for (const byte of APPLICATION_CODE.parityOf(message).reverse())
    for (let bit = 7; bit >= 0; bit--) bits[at++] = (byte >> bit) & 1;
  return bits;
}

/** Every symbol's phase in eighths of a turn, from ramp-up to ramp-down, for scrambled bits. */
export function phasesOf(scrambled: Uint8Array): Uint8Array {
  const phases = new Uint8Array(burstSymbols((scrambled.length - HEADER_BITS) / 8 - FEC_BYTES));
  const bitAt = (at: number): number => (at < scrambled.length ? scrambled[at] : 0);
  for (let symbol = LEAD_SYMBOLS; symbol < phases.length; symbol++) {
    const at = BITS_PER_SYMBOL * (symbol - LEAD_SYMBOLS - SYNC_SYMBOLS);
    const step =
      at < 0
        ? SYNC_STEPS[symbol - LEAD_SYMBOLS]
        : STEP_OF_BITS[(bitAt(at) << 2) | (bitAt(at + 1) << 1) | bitAt(at + 2)];
    phases[symbol] = (phases[symbol - 1] + step) & 7;
  }
  return phases;
}

export const encodeBurst = (burst: Burst): Uint8Array => phasesOf(scramble(codeBurst(burst)));

/** The unscrambled bits from the SSID on. */
function bitsOf(phases: Uint8Array, count: number): Uint8Array | undefined {
  const first = LEAD_SYMBOLS + SYNC_SYMBOLS;
  if (phases.length < first + Math.ceil(count / BITS_PER_SYMBOL)) return undefined;
  const bits = new Uint8Array(count);
  for (let at = 0, symbol = first; at < count; symbol++) {
    const three = BITS_OF_STEP[(phases[symbol] - phases[symbol - 1]) & 7];
    for (let bit = 2; bit >= 0 && at < count; bit--, at++) bits[at] = ((three >> bit) & 1) ^ SCRAMBLER[at];
  }
  return bits;
}

export interface BurstHeader {
  ssid: number;
  applicationBytes: number;
  /** The training FEC mended a bit. */
  isMended: boolean;
}

/** Undefined if the training FEC fails, or the length is none that a burst can have. */
export function decodeHeader(phases: Uint8Array): BurstHeader | undefined {
  const bits = bitsOf(phases, HEADER_BITS);
  if (!bits) return undefined;
  const heard = lowFirst(bits, 0, HEADER_BITS);
  for (let wrong = -1; wrong < HEADER_BITS; wrong++) {
    const header = wrong < 0 ? heard : heard ^ (1 << wrong);
    const guarded = header & (2 ** GUARDED_BITS - 1);
    if (trainingFecOf(guarded) !== header >> GUARDED_BITS) continue;
    const applicationBytes = (guarded >> SSID_BITS) / 8 - FEC_BYTES;
    const isPossible =
      Number.isInteger(applicationBytes) &&
      applicationBytes >= 0 &&
      applicationBytes <= MAX_APPLICATION_BYTES;
    return isPossible ? { ssid: guarded & 7, applicationBytes, isMended: wrong >= 0 } : undefined;
  }
  return undefined;
}

export interface DecodedBurst extends Burst {
  /** Bits of the header, and bytes after it, that the two codes mended. */
  corrections: number;
}

/** From phases as `encodeBurst` gives them, turned by any amount. Undefined if they are past mending. */
export function decodeBurst(phases: Uint8Array): DecodedBurst | undefined {
  const header = decodeHeader(phases);
  if (!header) return undefined;
  const { ssid, applicationBytes, isMended } = header;
  const bits = bitsOf(phases, HEADER_BITS + 8 * (applicationBytes + FEC_BYTES));
  if (!bits) return undefined;
  const word = new Uint8Array(MESSAGE_BYTES + FEC_BYTES);
  for (let at = 0; at < applicationBytes; at++) word[at] = lowFirst(bits, HEADER_BITS + 8 * at, 8);
  bits.subarray(HEADER_BITS + 8 * applicationBytes).forEach((bit, at) => {
    word[word.length - 1 - (at >> 3)] |= bit << (7 - (at & 7));
  });
  const places = APPLICATION_CODE.correct(word);
  // The padding is not sent, so an error found there shows a wrong correction.
  if (!places || places.some((place) => place >= applicationBytes && place < MESSAGE_BYTES)) return undefined;
  return { ssid, data: word.slice(0, applicationBytes), corrections: places.length + Number(isMended) };
}
