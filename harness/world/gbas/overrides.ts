import type { Block } from '../../signals/gbas/messages.js';
import { type11Measurement, type1Measurement } from '../../signals/gbas/tables.js';
import { gbasVdb } from '../../signals/gbas/vdb.js';
import { gpsName } from '../../signals/gps/constants.js';
import type { Override } from '../../signals/signal.js';
import type { FaultOf } from './faults.js';

/** These tell of the message's first source. */
const FIRST_SOURCE_FIELDS = ['ephemerisDecorrelation', 'ephemerisCrc', 'sourceAvailabilityS'];

export function isPerSource(type: number, field: string): boolean {
  const table = type === 1 ? type1Measurement : type === 11 ? type11Measurement : undefined;
  return table !== undefined && (table.find(field) !== undefined || FIRST_SOURCE_FIELDS.includes(field));
}

function fieldsOf(block: Block, { spec: { field }, sources }: FaultOf<'field-override'>): string[] {
  if (!sources || (block.type !== 1 && block.type !== 11)) return [field];
  return block.measurements.flatMap(({ sourceId }, index) => {
    if (!sources.includes(gpsName(sourceId))) return [];
    if (FIRST_SOURCE_FIELDS.includes(field)) return index === 0 ? [field] : [];
    return [`measurements[${index}].${field}`];
  });
}

/** `data` is `block` encoded. */
export function overridden(
  data: Uint8Array,
  block: Block,
  faults: readonly FaultOf<'field-override'>[],
): Uint8Array {
  const overrides = faults
    .filter(({ spec }) => spec.message === block.type)
    .flatMap((fault) =>
      fieldsOf(block, fault).map((field): Override => ({
        field,
        value: fault.spec.value,
        isParityGood: fault.spec.parity !== 'bad',
      })),
    );
  return overrides.length > 0 ? gbasVdb.override(data, overrides) : data;
}
