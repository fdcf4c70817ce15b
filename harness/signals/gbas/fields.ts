// Fields as the broadcast sends them: least significant bit first (Annex 10 Vol I, Appendix B, 3.6.3.3.4).
import type { Field, FieldValue } from '../../coding/fields.js';

function readCode(bytes: Uint8Array, offset: number, bits: number): number {
  const first = offset >> 3;
  let code = 0;
  for (let index = first, place = -(offset & 7); place < bits; index++, place += 8)
    code |= place < 0 ? bytes[index] >> -place : bytes[index] << place;
  return (code << (32 - bits)) >>> (32 - bits);
}

function writeCode(bytes: Uint8Array, offset: number, bits: number, code: number): void {
  for (let done = 0; done < bits;) {
    const index = (offset + done) >> 3;
    const shift = (offset + done) & 7;
    const taken = Math.min(8 - shift, bits - done);
    const mask = ((1 << taken) - 1) << shift;
    bytes[index] = (bytes[index] & ~mask) | (((code >>> done) << shift) & mask);
    done += taken;
  }
}

interface Coding<T> {
  bits: number;
  range: string;
  valueOf: (code: number) => T;
  /** Undefined if the bits cannot say it. */
  codeOf: (value: unknown) => number | undefined;
  /** Whether the standard lets a station send the code. */
  isAllowed?: (code: number) => boolean;
}

function coded<T>({ bits, range, valueOf, codeOf, isAllowed }: Coding<T>): Field<T> {
  const writer =
    (allows?: (code: number) => boolean): Field<T>['write'] =>
    (bytes, offset, value) => {
      const code = codeOf(value);
      if (code === undefined || allows?.(code) === false) return false;
      writeCode(bytes, offset, bits, code);
      return true;
    };
  return {
    bits,
    range,
    read: (bytes, offset) => valueOf(readCode(bytes, offset, bits)),
    write: writer(isAllowed),
    force: writer(),
  };
}

interface Scale {
  step?: number;
  /** The value of code 0. */
  origin?: number;
  /** The standard's range, where it is narrower than the bits. */
  min?: number;
  max?: number;
}
type WithAbsent = Scale & { /** The bit pattern that means "no value". */ absent: number };

function scaled(bits: number, isSigned: boolean, options: Partial<WithAbsent>): Field<number | null> {
  const { step = 1, origin = 0, absent } = options;
  const span = 2 ** bits;
  const lowest = isSigned ? -span / 2 : 0;
  const highest = lowest + span - 1;
  // Dividing by a whole number gives 0.3 where multiplying by 0.1 gives 0.30000000000000004.
  const perUnit = Number((1 / step).toPrecision(14));
  const valueAt = Number.isInteger(perUnit)
    ? (count: number): number => (count + origin * perUnit) / perUnit
    : (count: number): number => Math.round((origin + count * step) * 1e9) / 1e9;
  const countOf = (value: number): number => Math.round((value - origin) / step);
  const signedCount = (code: number): number => (code > highest ? code - span : code);
  const absentCount = absent === undefined ? undefined : signedCount(absent);
  const first = options.min === undefined ? lowest + Number(absentCount === lowest) : countOf(options.min);
  const last = options.max === undefined ? highest - Number(absentCount === highest) : countOf(options.max);
  const range = `a${step === 1 ? ' whole' : ''} number from ${valueAt(first)} to ${valueAt(last)}`;
  return coded({
    bits,
    range: absent === undefined ? range : `${range}, or null`,
    valueOf: (code) => (code === absent ? null : valueAt(signedCount(code))),
    codeOf(value) {
      if (value === null) return absent;
      if (typeof value !== 'number' || (step === 1 && !Number.isInteger(value))) return undefined;
      const count = countOf(value);
      if (!(count >= lowest && count <= highest) || count === absentCount) return undefined;
      return count < 0 ? count + span : count;
    },
    isAllowed: (code) => code === absent || (signedCount(code) >= first && signedCount(code) <= last),
  });
}

export function unsigned(bits: number, options: WithAbsent): Field<number | null>;
export function unsigned(bits: number, options?: Scale): Field<number>;
export function unsigned(bits: number, options: Scale = {}): Field<number | null> {
  return scaled(bits, false, options);
}

/** Two's complement. */
export function signed(bits: number, options: WithAbsent): Field<number | null>;
export function signed(bits: number, options?: Scale): Field<number>;
export function signed(bits: number, options: Scale = {}): Field<number | null> {
  return scaled(bits, true, options);
}

/** A meaning for every code, in order. A station does not send those that are `spare`. */
export function choice<const T extends FieldValue>(
  meanings: readonly T[],
  spare: readonly T[] = [],
): Field<T> {
  const allowed = meanings.filter((meaning) => !spare.includes(meaning));
  return coded({
    bits: Math.log2(meanings.length),
    range: `one of ${allowed.map((meaning) => JSON.stringify(meaning)).join(', ')}`,
    valueOf: (code) => meanings[code],
    codeOf: (value) => (meanings.includes(value as T) ? meanings.indexOf(value as T) : undefined),
    isAllowed: (code) => !spare.includes(meanings[code]),
  });
}

/** A number of which only some values are in use. */
export function oneOf(bits: number, allowed: readonly number[]): Field<number> {
  const codes = Array.from({ length: 2 ** bits }, (_, code) => code);
  return choice(
    codes,
    codes.filter((code) => !allowed.includes(code)),
  );
}

/** Zero unless it is given. */
export function spare(bits: number): Field<number> {
  const field = unsigned(bits);
  return { ...field, write: (bytes, offset, value) => field.write(bytes, offset, value ?? 0) };
}

const ALPHABET = Array.from({ length: 256 }, (_, code) =>
  // The low six bits of IA-5. Codes with a higher bit set are no characters, and show as Latin Extended.
  String.fromCharCode(code < 32 ? code + 64 : code < 64 ? code : code + 0x100),
).join('');

/** Four characters, padded with spaces, the rightmost sent first. */
export function identifier(characterBits: 6 | 8): Field<string> {
  const span = 2 ** characterBits;
  const valueOf = (code: number): string => {
    let text = '';
    for (let place = 3; place >= 0; place--) text += ALPHABET[(code >>> (place * characterBits)) % span];
    return text.trimEnd();
  };
  return coded({
    bits: 4 * characterBits,
    range: 'three or four capitals or digits',
    valueOf,
    codeOf(value) {
      if (typeof value !== 'string' || value.length > 4) return undefined;
      let code = 0;
      for (const letter of value.padEnd(4)) {
        const index = ALPHABET.indexOf(letter);
        if (index < 0 || index >= span) return undefined;
        code = code * span + index;
      }
      return code;
    },
    isAllowed: (code) => /^[A-Z\d]{3,4}$/.test(valueOf(code)),
  });
}

const SLOT_LETTERS = [...'ABCDEFGH'];

/** Slots by their letters, slot A in the first bit. */
export const slotGroup: Field<string> = coded({
  bits: 8,
  range: 'slot letters from A to H in order, such as "EF"',
  valueOf: (code) => SLOT_LETTERS.filter((_, slot) => (code >> slot) & 1).join(''),
  codeOf: (value) =>
    typeof value === 'string' && /^A?B?C?D?E?F?G?H?$/.test(value)
      ? [...value].reduce((code, letter) => code | (1 << SLOT_LETTERS.indexOf(letter)), 0)
      : undefined,
});
