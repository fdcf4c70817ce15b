// Walks through a message whose tables repeat and nest.
import { toHex } from '../../coding/bits.js';
import { FieldError } from '../../coding/fields.js';
import type { Layout } from '../../coding/layout.js';
import { quote } from '../../errors.js';

/** Where one table lies in a block. `path` is such as `measurements[2]`, and empty at the top. */
export interface Placement {
  path: string;
  table: Pick<Layout, 'find'>;
  startByte: number;
}

/** The bytes do not hold what their own counts and lengths announce. */
export class Malformed extends Error {}

export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public at: number,
    private readonly end: number,
    private readonly placements?: Placement[],
  ) {}

  get leftBytes(): number {
    return this.end - this.at;
  }

  /** A reader of the next bytes, which this one then skips. */
  part(count: number): Reader {
    const start = this.skip(count);
    return new Reader(this.bytes, start, this.at, this.placements);
  }

  take<V>(table: Layout<V>, path = ''): V {
    const startByte = this.skip(table.bits / 8);
    this.placements?.push({ path, table, startByte });
    return table.read(this.bytes, 8 * startByte);
  }

  list<V>(table: Layout<V>, count: number, path: string): V[] {
    const items: V[] = [];
    for (let index = 0; index < count; index++) items.push(this.take(table, `${path}[${index}]`));
    return items;
  }

  restAsHex(): string {
    return toHex(this.bytes.subarray(this.skip(this.leftBytes), this.end));
  }

  finish(): void {
    if (this.leftBytes !== 0) throw new Malformed();
  }

  private skip(count: number): number {
    if (count < 0 || count > this.leftBytes) throw new Malformed();
    this.at += count;
    return this.at - count;
  }
}

/** Writes past the end are dropped and still counted, so that the caller can say how long the message would be. */
export class Writer {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  put<V>(table: Layout<V>, values: object, path = ''): void {
    if (typeof values !== 'object' || values === null) throw wrong(path, values, 'an object');
    try {
      table.write(this.bytes, values as V, 8 * this.at);
    } catch (error) {
      if (!(error instanceof FieldError) || path === '') throw error;
      throw new FieldError(error.message.replace('field ', `field ${path}.`));
    }
    this.at += table.bits / 8;
  }

  list<V>(table: Layout<V>, items: readonly object[], path: string): void {
    items.forEach((item, index) => this.put(table, item, `${path}[${index}]`));
  }

  append(bytes: Uint8Array): void {
    for (const byte of bytes) this.bytes[this.at++] = byte;
  }
}

export function wrong(name: string, value: unknown, expected: string): FieldError {
  return new FieldError(`field ${name}: found ${quote(value)}; expected ${expected}.`);
}

/** Lists can come from a user's JSON, whatever their type says. */
export function listOf<T extends object>(
  items: readonly T[],
  name: string,
  min: number,
  max: number,
): readonly T[] {
  const given: unknown = items;
  if (!Array.isArray(given) || given.some((item) => typeof item !== 'object' || item === null))
    throw wrong(name, items, 'a list of objects');
  if (items.length < min || items.length > max)
    throw new FieldError(`field ${name}: found ${items.length} entries; expected ${min} to ${max}.`);
  return items;
}

export function bytesOfHex(hex: unknown, name: string): Uint8Array {
  if (typeof hex !== 'string' || !/^(?:[\da-f]{2})*$/i.test(hex))
    throw wrong(name, hex, 'pairs of hex digits');
  return Buffer.from(hex, 'hex');
}
