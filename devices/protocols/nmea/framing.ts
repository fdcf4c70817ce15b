import { INCOMPLETE, NOT_A_FRAME, type Framing } from '../../../harness/formats/frame-scanner.js';

const DOLLAR = 0x24;
const STAR = 0x2a;
/** The standard allows 82 characters; vendors' own sentences run to a few hundred. */
const MAX_SENTENCE_BYTES = 1024;

export const nmeaFraming: Framing = {
  syncByte: DOLLAR,
  fillers: [0x0a, 0x0d],
  measure(bytes, start) {
    let sum = 0;
    for (let at = start + 1; at - start < MAX_SENTENCE_BYTES; at++) {
      if (at + 2 >= bytes.length) return INCOMPLETE;
      const byte = bytes[at];
      if (byte === STAR) {
        const digits = bytes.toString('latin1', at + 1, at + 3);
        return /^[\da-f]{2}$/i.test(digits) && parseInt(digits, 16) === sum ? at + 3 - start : NOT_A_FRAME;
      }
      if (byte < 0x20 || byte > 0x7e || byte === DOLLAR) break;
      sum ^= byte;
    }
    return NOT_A_FRAME;
  },
};

export function sentence(fields: readonly (string | number)[]): string {
  const body = fields.join(',');
  let sum = 0;
  for (let at = 0; at < body.length; at++) sum ^= body.charCodeAt(at);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}

/** The address is field 0. */
export function fieldsOf(frame: Buffer): string[] {
  return frame.toString('latin1', 1, frame.length - 3).split(',');
}
