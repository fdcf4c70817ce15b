type Access = [
  bytes: number,
  read: (view: DataView, at: number) => number,
  write: (view: DataView, at: number, value: number) => void,
];

const TYPES = {
  u8: [1, (view, at) => view.getUint8(at), (view, at, value) => view.setUint8(at, value)],
  i8: [1, (view, at) => view.getInt8(at), (view, at, value) => view.setInt8(at, value)],
  u16: [2, (view, at) => view.getUint16(at, true), (view, at, value) => view.setUint16(at, value, true)],
  u32: [4, (view, at) => view.getUint32(at, true), (view, at, value) => view.setUint32(at, value, true)],
  i32: [4, (view, at) => view.getInt32(at, true), (view, at, value) => view.setInt32(at, value, true)],
  f32: [4, (view, at) => view.getFloat32(at, true), (view, at, value) => view.setFloat32(at, value, true)],
  f64: [8, (view, at) => view.getFloat64(at, true), (view, at, value) => view.setFloat64(at, value, true)],
} satisfies Record<string, Access>;

export interface Struct<Name extends string> {
  readonly bytes: number;
  read(bytes: Uint8Array, offset?: number): Record<Name, number>;
  /** Fields that are left out stay as they are. Integers are rounded. */
  write(bytes: Uint8Array, offset: number, values: Partial<Record<Name, number>>): void;
}

/** A packed little-endian record, as receivers' binary protocols use. */
export function struct<Name extends string>(table: Record<Name, keyof typeof TYPES>): Struct<Name> {
  let size = 0;
  const members = (Object.keys(table) as Name[]).map((name) => {
    const [bytes, read, write] = TYPES[table[name]];
    size += bytes;
    return { name, at: size - bytes, read, write, isInteger: !table[name].startsWith('f') };
  });
  const viewOf = (bytes: Uint8Array, offset: number): DataView =>
    new DataView(bytes.buffer, bytes.byteOffset + offset, size);
  return {
    bytes: size,
    read(bytes, offset = 0) {
      const view = viewOf(bytes, offset);
      const values = {} as Record<Name, number>;
      for (const { name, at, read } of members) values[name] = read(view, at);
      return values;
    },
    write(bytes, offset, values) {
      const view = viewOf(bytes, offset);
      for (const { name, at, write, isInteger } of members) {
        const value = values[name];
        if (value !== undefined) write(view, at, isInteger ? Math.round(value) : value);
      }
    },
  };
}
