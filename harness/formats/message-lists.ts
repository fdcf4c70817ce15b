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
  const fewest = signal.minBits && signal.minBits / 4;
  const expected = fewest
    ? `an even number of hex digits from ${fewest} to ${digits}`
    : `${digits} hex digits`;
  const fits = (count: number): boolean =>
    fewest
      ? count % 2 === 0 && count >= fewest && count <= digits
      : count === digits || count === Math.ceil(signal.bits / 4);
  return contentLines(text, file).map(([line, number]) => {
    const hex = line.replace(/^0x|\s/gi, '');
    if (!/^[\da-f]*$/i.test(hex) || !fits(hex.length)) {
      throw errorAt(file, number, 1, `found ${quote(line)}; expected ${expected}.`);
    }
    return {
      type: 'frame',
      signal: signal.name,
      source: '',
      data: Buffer.from(hex.length % 2 ? `${hex}0` : hex, 'hex'),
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
