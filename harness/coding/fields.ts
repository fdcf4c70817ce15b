import { quote } from '../errors.js';
import { readBits, writeBits } from './bits.js';

export type FieldValue = number | boolean | string | null | FieldValue[] | { [name: string]: FieldValue };
export type FieldValues = Record<string, FieldValue>;

/** A value that its field cannot hold. */
export class FieldError extends Error {
  override readonly name = 'FieldError';
}

export interface Field<T> {
  readonly bits: number;
  /** What it can hold, in words. */
  readonly range: string;
  /** For a list: the field that repeats. */
  readonly element?: Field<FieldValue>;
  read(bytes: Uint8Array, offset: number): T;
  /** Returns false if the value is not in `range`. */
  write(bytes: Uint8Array, offset: number, value: unknown): boolean;
  /** For a fault: like `write`, but takes what the bits can say and the standard forbids. */
  readonly force?: Field<T>['write'];
}

interface Scale {
  /** The value of the least significant bit. */
  step?: number;
  /** An angle: a value past either end comes round. */
  wraps?: boolean;
}
type WithAbsent = Scale & { /** The bit pattern that means "no value". */ absent: number };

function integerField(bits: number, isSigned: boolean, options: Partial<WithAbsent>): Field<number | null> {
  const { step = 1, wraps = false, absent } = options;
  const span = 2 ** bits;
  const min = isSigned ? -span / 2 : 0;
  const max = min + span - 1;
  const show = (count: number): number => Number((count * step).toPrecision(10));
  const range = `${step === 1 ? 'a whole' : 'a'} number from ${show(min)} to ${show(max)}`;
  return {
    bits,
    range: absent === undefined ? range : `${range}, or null`,
    read(bytes, offset) {
      const pattern = readBits(bytes, offset, bits);
      return pattern === absent ? null : (pattern > max ? pattern - span : pattern) * step;
    },
    write(bytes, offset, value) {
      let pattern = absent;
      if (value !== null) {
        if (typeof value !== 'number' || !Number.isFinite(value)) return false;
        const count = Math.round(value / step);
        if (wraps ? Math.abs(count) > span : count < min || count > max) return false;
        pattern = count < 0 ? count + span : count;
        if (pattern === absent || (step === 1 && count !== value)) return false;
      }
      if (pattern !== undefined) writeBits(bytes, offset, bits, pattern);
      return pattern !== undefined;
    },
  };
}

export function unsigned(bits: number, options: WithAbsent): Field<number | null>;
export function unsigned(bits: number, options?: Scale): Field<number>;
export function unsigned(bits: number, options: Scale = {}): Field<number | null> {
  return integerField(bits, false, options);
}

/** Two's complement. */
export function signed(bits: number, options: WithAbsent): Field<number | null>;
export function signed(bits: number, options?: Scale): Field<number>;
export function signed(bits: number, options: Scale = {}): Field<number | null> {
  return integerField(bits, true, options);
}

export const flag: Field<boolean> = {
  bits: 1,
  range: 'true or false',
  read: (bytes, offset) => readBits(bytes, offset, 1) === 1,
  write(bytes, offset, value) {
    if (typeof value === 'boolean') writeBits(bytes, offset, 1, Number(value));
    return typeof value === 'boolean';
  },
};

/** Bits without a meaning here, as hex digits, zero-padded on the right. */
export function raw(bits: number): Field<string> {
  const digits = Math.ceil(bits / 4);
  const shape = new RegExp(`^[0-9a-fA-F]{${digits}}$`);
  const widthAt = (digit: number): number => Math.min(4, bits - 4 * digit);
  return {
    bits,
    range: `a string of ${digits} hex digits`,
    read(bytes, offset) {
      let hex = '';
      for (let digit = 0; digit < digits; digit++) {
        hex += (readBits(bytes, offset + 4 * digit, widthAt(digit)) << (4 - widthAt(digit))).toString(16);
      }
      return hex;
    },
    write(bytes, offset, value) {
      if (typeof value !== 'string' || !shape.test(value)) return false;
      for (let digit = 0; digit < digits; digit++) {
        writeBits(
          bytes,
          offset + 4 * digit,
          widthAt(digit),
          parseInt(value[digit], 16) >> (4 - widthAt(digit)),
        );
      }
      return true;
    },
  };
}

/** Eight-bit characters, padded with spaces. */
export function characters(count: number): Field<string> {
  return {
    bits: 8 * count,
    range: `a string of up to ${count} eight-bit characters`,
    read: (bytes, offset) =>
      String.fromCharCode(...Array.from({ length: count }, (_, at) => readBits(bytes, offset + 8 * at, 8))),
    write(bytes, offset, value) {
      if (typeof value !== 'string' || value.length > count || /[\u0100-\uffff]/.test(value)) return false;
      [...value.padEnd(count)].forEach((letter, at) =>
        writeBits(bytes, offset + 8 * at, 8, letter.charCodeAt(0)),
      );
      return true;
    },
  };
}

export function repeat<T extends FieldValue>(count: number, element: Field<T>): Field<T[]> {
  return {
    bits: count * element.bits,
    range: `a list of ${count}, each ${element.range}`,
    element,
    read: (bytes, offset) =>
      Array.from({ length: count }, (_, index) => element.read(bytes, offset + index * element.bits)),
    write: (bytes, offset, value) =>
      Array.isArray(value) &&
      value.length === count &&
      value.every((item, index) => element.write(bytes, offset + index * element.bits, item)),
  };
}

export function fieldError(name: string, field: Field<unknown>, value: unknown): FieldError {
  return new FieldError(`field ${name}: found ${quote(value)}; expected ${field.range}.`);
}
