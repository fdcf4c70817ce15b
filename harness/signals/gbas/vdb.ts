import { FieldError, fieldError, type FieldValue, type FieldValues } from '../../coding/fields.js';
import type { Layout, Slot } from '../../coding/layout.js';
import { quote } from '../../errors.js';
import type { MessageForm, Override, Signal } from '../signal.js';
import { CRC_BYTES, seal } from './crcs.js';
import type { Placement } from './cursor.js';
import { FAS_BYTES, fasCheck, metricFas } from './fas.js';
import { decodeBlock, encodeBlock, gbasIdOf, type Block } from './messages.js';
import { vdbRadio } from './radio.js';
import * as tables from './tables.js';

type Table = Pick<Layout, 'slots' | 'find'>;

/** A fault may send what the standard forbids, so long as the bits can say it. */
const forced = (slot: Slot): Slot => ({
  ...slot,
  field: { ...slot.field, write: slot.field.force ?? slot.field.write.bind(slot.field) },
});

/** Splits `measurements[2].prcM` into the place of a table and a field of it. */
function splitName(name: string): [path: string | undefined, own: string] {
  const dot = name.lastIndexOf('.');
  return [dot < 0 ? undefined : name.slice(0, dot), name.slice(dot + 1)];
}

/** Each table comes with the pattern of its place in the message. */
function form(...parts: [path: string, table: Table][]): MessageForm {
  const all: typeof parts = [['', tables.blockHeader], ...parts];
  return {
    slots: all.flatMap(([, table]) => table.slots),
    find(name) {
      const [path, own] = splitName(name);
      const pattern = path?.replace(/\[\d+\]/g, '[]');
      const [slot] = all.flatMap(([place, table]) => ((pattern ?? place) === place && table.find(own)) || []);
      return slot && { ...forced(slot), name };
    },
  };
}

const MEASUREMENT = 'measurements[]';
const ADDITIONAL = 'additionalDataBlocks[]';

const FORMS: Record<string, MessageForm> = {
  'Type 1': form(['', tables.type1Header], [MEASUREMENT, tables.type1Measurement]),
  'Type 2': form(
    ['', tables.type2Station],
    [ADDITIONAL, tables.additionalHeader],
    [ADDITIONAL, tables.additional1],
    [`${ADDITIONAL}.stations[]`, tables.additional2Station],
    [ADDITIONAL, tables.additional3],
    [ADDITIONAL, tables.additional4],
  ),
  'Type 3': form(),
  'Type 4': form(
    ['dataSets[]', tables.dataSetHeader],
    ['dataSets[].fas', metricFas],
    ['dataSets[].fas', fasCheck],
    ['dataSets[]', tables.alertLimits],
  ),
  'Type 5': form(
    ['', tables.type5Header],
    ['sources[]', tables.type5Source],
    ['', tables.type5Approaches],
    ['approaches[]', tables.type5Approach],
    ['approaches[].sources[]', tables.type5Source],
  ),
  'Type 11': form(['', tables.type11Header], [MEASUREMENT, tables.type11Measurement]),
  'Type 101': form(['', tables.type101Header], [MEASUREMENT, tables.type101MeasurementWithB]),
};

/** The first name in `given` that did not go into the message. */
function strayName(given: FieldValue, kept: FieldValue | undefined, path: string): string | undefined {
  if (kept === undefined) return path;
  if (typeof given !== 'object' || given === null) return undefined;
  for (const [key, value] of Object.entries(given)) {
    const name = Array.isArray(given) ? `${path}[${key}]` : path ? `${path}.${key}` : key;
    const stray = strayName(value, (kept as FieldValues)[key], name);
    if (stray !== undefined) return stray;
  }
  return undefined;
}

const decode = (data: Uint8Array): FieldValues | undefined => decodeBlock(data) as FieldValues | undefined;

/** A bare name changes the field wherever it occurs; a path such as `measurements[0].prcM`, in one place. */
function override(data: Uint8Array, overrides: readonly Override[]): Uint8Array {
  const placements: Placement[] = [];
  if (!decodeBlock(data, placements)) return data;
  const changed = Uint8Array.from(data);
  let isSpoilt = false;
  for (const { field, value, isParityGood } of overrides) {
    const [wanted, own] = splitName(field);
    for (const { path, table, startByte } of placements) {
      const slot = (wanted ?? path) === path ? table.find(own) : undefined;
      if (!slot) continue;
      if (!forced(slot).field.write(changed, 8 * startByte + slot.offset, value))
        throw fieldError(field, slot.field, value);
      if (path.endsWith('.fas') && table !== fasCheck)
        seal(changed.subarray(startByte, startByte + FAS_BYTES));
      isSpoilt ||= !isParityGood;
    }
  }
  seal(changed);
  if (isSpoilt) changed[changed.length - CRC_BYTES] ^= 1;
  return changed;
}

export const gbasVdb: Signal = {
  name: 'gbas-vdb',
  title: 'GBAS VHF data broadcast (Annex 10 Vol I, Appendix B, 3.6)',
  witness:
    "the worked examples of Annex 10 Attachment D for Types 1, 2, 3, 4, 11 and 101, to the symbol; FAS CRCs of the FAA and of EUROCONTROL's tool; none for Type 5, the ephemeris CRC or the waveform",
  bits: 8 * tables.MAX_BLOCK_BYTES,
  minBits: 8 * tables.BLOCK_OVERHEAD_BYTES,
  forms: FORMS,
  decode,

  encode(fields) {
    const data = encodeBlock(fields as unknown as Block);
    const kept = decode(data);
    // Hex that is given for a known type or block need not come back as hex.
    const stray = kept && strayName(fields, kept, '');
    if (stray !== undefined && !/(?:^|\.)(?:data|code)$/.test(stray))
      throw new FieldError(`this message has no field ${quote(stray)}.`);
    return data;
  },

  override,
  radio: vdbRadio,
  sourceOf: gbasIdOf,
  timeOfWeekS: (fields) => Number(fields.modifiedZCountS),
  timePeriodS: tables.Z_COUNT_PERIOD_S,
};
