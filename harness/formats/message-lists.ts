// Text files with one message a line.
import { errorAt, quote } from '../errors.js';
import type { Frame } from '../run/messages.js';
import { gpsName } from '../signals/gps/constants.js';
import { WORD_COUNT, fromReceiverWords } from '../signals/gps/lnav-parity.js';
import type { Signal } from '../signals/signal.js';
import { splitLines } from './text.js';

/** The lines that are neither blank nor comments, trimmed, with their numbers. */
export function contentLines(text: string, file: string): [line: string, number: number][] {
  return splitLines(text, file).flatMap((line, row): [string, number][] =>
    /^\s*(?:#|$)/.test(line) ? [] : [[line.trim(), row + 1]],
  );
}

export function readHexLines(text: string, file: string, signal: Signal): Frame[] {
  const digits = 2 * Math.ceil(signal.bits / 8);
  return contentLines(text, file).map(([line, number]) => {
    const hex = line.replace(/^0x|\s/gi, '');
    if (!/^[\da-f]*$/i.test(hex) || (hex.length !== digits && hex.length !== Math.ceil(signal.bits / 4))) {
      throw errorAt(file, number, 1, `found ${quote(line)}; expected ${digits} hex digits.`);
    }
    return {
      type: 'frame',
      signal: signal.name,
      source: '',
      data: Buffer.from(hex.padEnd(digits, '0'), 'hex'),
    };
  });
}

/** The dumps of cssrlib: week, time of week, PRN, signal, byte count, and the receiver's words in hex. */
export function readWordDump(text: string, file: string): Frame[] {
  return contentLines(text, file).flatMap(([line, number]): Frame[] => {
    const match = /^\d+\s+[\d.]+\s+(\d+)\s+(\d+)\s+\d+\s+([\da-f]+)$/i.exec(line);
    const isLnav = match?.[2] === '0';
    if (!match || (isLnav && match[3].length < 8 * WORD_COUNT)) {
      const expected = 'expected week, time of week, PRN, signal, byte count and a whole message in hex';
      throw errorAt(
        file,
        number,
        1,
        `found ${quote(line)}; ${expected}. A file of bare messages ends in .hex.`,
      );
    }
    if (!isLnav) return [];
    const words = Array.from({ length: WORD_COUNT }, (_, index) =>
      parseInt(match[3].slice(8 * index, 8 * index + 8), 16),
    );
    return [
      {
        type: 'frame',
        signal: 'gps-lnav',
        source: gpsName(Number(match[1])),
        data: fromReceiverWords(words),
      },
    ];
  });
}
