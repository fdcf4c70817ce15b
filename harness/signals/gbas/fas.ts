// The final approach segment data block: Annex 10 Vol I, Appendix B, Table B-66, and Attachment D, Table D-1 for SBAS.
import type { Field } from '../../coding/fields.js';
import { layout, type Layout, type ValuesOf } from '../../coding/layout.js';
import { CRC_BYTES, blockCrc, seal } from './crcs.js';
import { Reader, Writer } from './cursor.js';
import { choice, identifier, signed, unsigned } from './fields.js';
import { ANGLE_STEP_DEG, latitude, longitude, rpds } from './tables.js';

export const FAS_BYTES = 38;
export const SBAS_FAS_BYTES = 40;
const FOOT_M = 0.3048;
const deltaDeg = signed(24, { step: ANGLE_STEP_DEG, min: -1, max: 1 });

const beforeTch = {
  operationType: unsigned(4),
  /** 14 is GBAS alone, 15 any provider. */
  sbasProviderId: unsigned(4),
  airportId: identifier(8),
  runwayNumber: unsigned(6, { min: 1, max: 36 }),
  runwayLetter: choice(['', 'R', 'C', 'L']),
  /** 0 GAST A or B, 1 GAST C, 2 GAST C and D. */
  approachPerformanceDesignator: unsigned(3),
  routeIndicator: choice(['', ...'ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_'], [...'IO[\\]^_']),
  rpds,
  referencePathId: identifier(8),
  ltpLatitudeDeg: latitude,
  ltpLongitudeDeg: longitude,
  ltpHeightM: unsigned(16, { step: 0.1, origin: -512 }),
  deltaFpapLatitudeDeg: deltaDeg,
  deltaFpapLongitudeDeg: deltaDeg,
};
const afterTch = {
  /** How `tchM` is coded: in steps of 0.1 ft or of 0.05 m. */
  tchUnit: choice(['ft', 'm']),
  gpaDeg: unsigned(16, { step: 0.01, max: 90 }),
  courseWidthM: unsigned(8, { step: 0.25, origin: 80 }),
  deltaLengthOffsetM: unsigned(8, { step: 8, absent: 255 }),
};
const tableWith = (tchM: Field<number>): Layout<Fas> => layout({ ...beforeTch, tchM, ...afterTch });

export type Fas = ValuesOf<ReturnType<typeof layout<typeof beforeTch & typeof afterTch>>> & { tchM: number };

export const metricFas = tableWith(unsigned(15, { step: 0.05 }));
const imperialFas = tableWith(unsigned(15, { step: 0.1 * FOOT_M }));
const sbasLimits = layout({ halM: unsigned(8, { step: 0.2 }), valM: unsigned(8, { step: 0.2 }) });
export const fasCheck = layout({ fasCrc: unsigned(32) });

export type SbasFas = Fas & ValuesOf<typeof sbasLimits>;

const tchUnitSlot = metricFas.find('tchUnit')!;

/** Reads up to the CRC, which the caller has checked. */
export function readFas(reader: Reader, path = ''): Fas {
  const unit = tchUnitSlot.field.read(reader.bytes, 8 * reader.at + tchUnitSlot.offset);
  return reader.take(unit === 'm' ? metricFas : imperialFas, path);
}

function written(fas: Fas, lengthBytes: number, path: string): Writer {
  const writer = new Writer(new Uint8Array(lengthBytes));
  writer.put(fas?.tchUnit === 'm' ? metricFas : imperialFas, fas, path);
  return writer;
}

/** The block with its CRC. Throws a FieldError. */
export function encodeFas(fas: Fas, path = ''): Uint8Array {
  return seal(written(fas, FAS_BYTES, path).bytes);
}

/** Undefined if the length or the CRC is wrong. */
export function decodeFas(bytes: Uint8Array): Fas | undefined {
  if (bytes.length !== FAS_BYTES || blockCrc(bytes) !== 0) return undefined;
  return readFas(new Reader(bytes, 0, FAS_BYTES - CRC_BYTES));
}

export function encodeSbasFas(fas: SbasFas): Uint8Array {
  const writer = written(fas, SBAS_FAS_BYTES, '');
  writer.put(sbasLimits, fas);
  return seal(writer.bytes);
}

export function decodeSbasFas(bytes: Uint8Array): SbasFas | undefined {
  if (bytes.length !== SBAS_FAS_BYTES || blockCrc(bytes) !== 0) return undefined;
  const reader = new Reader(bytes, 0, SBAS_FAS_BYTES - CRC_BYTES);
  return { ...readFas(reader), ...reader.take(sbasLimits) };
}
