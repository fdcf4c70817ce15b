import { flipBit } from '../../coding/bits.js';
import { FieldError } from '../../coding/fields.js';
import { bitsOf, writeSlot, type Layout } from '../../coding/layout.js';
import { quote } from '../../errors.js';
import { WEEK_S, modulo } from '../../models/time.js';
import type { MessageForm, Signal } from '../signal.js';
import { CHIP_RATE_HZ } from './ca-code.js';
import { L1_HZ, SUBFRAME_S } from './constants.js';
import { demodulateL1 } from './demodulator.js';
import { DATA_BYTES, WORD_BITS, WORD_COUNT, WORD_DATA_BITS, addParity, stripParity } from './lnav-parity.js';
import { LNAV_FORMS, PREAMBLE, layoutFor, pageHeaderLayout } from './lnav-tables.js';

/** Follows from the other bits, so nobody sets it. */
const DERIVED = 'solvedBits';

function layoutOf(data: Uint8Array): Layout {
  const { subframeId, svId } = pageHeaderLayout.read(data);
  return layoutFor(subframeId, svId);
}

function settable(form: MessageForm): MessageForm {
  return {
    slots: form.slots.filter((slot) => slot.name !== DERIVED),
    find: (name) => (name === DERIVED ? undefined : form.find(name)),
  };
}

export const gpsLnav: Signal = {
  name: 'gps-lnav',
  title: 'GPS L1 C/A navigation message (IS-GPS-200, Appendix II)',
  witness:
    'off-air subframes from u-blox and Septentrio receivers re-encode bit for bit; RTKLIB and gpsd read our messages, and GNSS-SDR our IQ',
  bits: WORD_COUNT * WORD_BITS,
  forms: Object.fromEntries(Object.entries(LNAV_FORMS).map(([name, form]) => [name, settable(form)])),

  decode(subframe) {
    const { data, isParityGood } = stripParity(subframe);
    if (!isParityGood || data[0] !== PREAMBLE) return undefined;
    const { [DERIVED]: solved, ...fields } = layoutOf(data).read(data);
    return fields;
  },

  encode(fields) {
    const table = layoutFor(Number(fields.subframeId), Number(fields.svId));
    const data = new Uint8Array(DATA_BYTES);
    table.write(data, { ...fields, [DERIVED]: 0 });
    const stray = Object.keys(fields).find((name) => !table.slots.some((slot) => slot.name === name));
    if (stray !== undefined) throw new FieldError(`this subframe has no field ${quote(stray)}.`);
    return addParity(data);
  },

  override(subframe, overrides) {
    const { data } = stripParity(subframe);
    const table = layoutOf(data);
    const spoiltWords = new Set<number>();
    for (const { field, value, isParityGood } of overrides) {
      const slot = table.find(field);
      if (!slot) continue;
      writeSlot(data, slot, value);
      if (!isParityGood) for (const bit of bitsOf(slot)) spoiltWords.add(Math.floor(bit / WORD_DATA_BITS));
    }
    const changed = addParity(data);
    // D25 feeds no later word, so only the chosen words fail.
    for (const word of spoiltWords) flipBit(changed, WORD_BITS * word + WORD_DATA_BITS);
    return changed;
  },

  radio: { carrierHz: L1_HZ, minSampleRateHz: 2 * CHIP_RATE_HZ, demodulate: demodulateL1 },

  timeOfWeekS: (fields) => modulo(Number(fields.towS) - SUBFRAME_S, WEEK_S),
};
