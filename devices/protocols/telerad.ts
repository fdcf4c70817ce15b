// The serial interface of the Telerad EM9009 transmitter and RE9009 receiver, as Milligan's thesis (Oklahoma, 2022)
// and that university's station program describe it. It is untried on hardware.
import { INCOMPLETE, NOT_A_FRAME, FrameScanner, type Framing } from '../../harness/formats/frame-scanner.js';
import type { Frame, Message, Reply } from '../../harness/run/messages.js';
import { gbasIdOf, splitBlocks } from '../../harness/signals/gbas/messages.js';
import { MAX_APPLICATION_BYTES, SLOTS_PER_FRAME } from '../../harness/signals/gbas/timing.js';
import type { Decoder, Protocol } from './protocol.js';

const SYNC = [0xff, 0x00];
const [DATA, STATUS, ACKNOWLEDGEMENT] = [0x5c, 0x53, 0x96];
const HEADER_BYTES = 4;
const SUM_BYTES = 2;
/** Status, level and slot, before the message blocks. */
const PREFIX_BYTES = 3;
const NO_LEVEL = 0xff;

const sumOf = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum + byte, 0) & 0xffff;

const framing: Framing = {
  syncByte: SYNC[0],
  measure(bytes, start) {
    if (start + 1 < bytes.length && bytes[start + 1] !== SYNC[1]) return NOT_A_FRAME;
    if (start + HEADER_BYTES > bytes.length) return INCOMPLETE;
    if (![DATA, STATUS, ACKNOWLEDGEMENT].includes(bytes[start + 2])) return NOT_A_FRAME;
    const end = start + HEADER_BYTES + bytes[start + 3];
    if (end + SUM_BYTES > bytes.length) return INCOMPLETE;
    return sumOf(bytes.subarray(start, end)) === bytes.readUInt16LE(end)
      ? end + SUM_BYTES - start
      : NOT_A_FRAME;
  },
};

function dataFrame(prefix: number[], data: Uint8Array): Buffer {
  const bytes = Buffer.from([...SYNC, DATA, PREFIX_BYTES + data.length, ...prefix, ...data, 0, 0]);
  bytes.writeUInt16LE(sumOf(bytes), bytes.length - SUM_BYTES);
  return bytes;
}

const isBlock = (message: Message): message is Frame & { slot: number } =>
  message.type === 'frame' && message.signal === 'gbas-vdb' && message.slot !== undefined;

/** `placesOf` gives the bursts that a data frame's first three bytes stand for. */
function decoder(placesOf: (prefix: Buffer) => Pick<Frame, 'slot' | 'ssid'>[]): Decoder {
  const scanner = new FrameScanner(framing);
  let frequencyHz: number | undefined;
  return {
    push: (bytes, atS) =>
      scanner.push(bytes).flatMap((frame): Reply[] => {
        const payload = frame.subarray(HEADER_BYTES, -SUM_BYTES);
        if (frame[2] === STATUS && payload.length >= 3) frequencyHz = 100e6 + 1000 * payload.readUInt16LE(1);
        if (frame[2] !== DATA) return [];
        if (payload.length < PREFIX_BYTES) scanner.skippedBytes += frame.length;
        return placesOf(payload).flatMap((place) =>
          splitBlocks(payload.subarray(PREFIX_BYTES)).map((data) => ({
            atS,
            message: {
              type: 'frame',
              signal: 'gbas-vdb',
              source: gbasIdOf(data),
              data,
              frequencyHz,
              ...place,
            },
          })),
        );
      }),
    end() {
      scanner.end();
      return [];
    },
    get skippedBytes() {
      return scanner.skippedBytes;
    },
  };
}

/** One command for each burst, with its slot as a mask whose highest bit is slot A. */
function commands(messages: readonly Message[]): Uint8Array {
  const bursts: { slot: number; towS?: number; data: number[] }[] = [];
  for (const { slot, towS, data } of messages.filter(isBlock)) {
    const last = bursts.at(-1);
    if (last?.slot === slot && last.towS === towS && last.data.length + data.length <= MAX_APPLICATION_BYTES)
      last.data.push(...data);
    else bursts.push({ slot, towS, data: [...data] });
  }
  return Buffer.concat(
    bursts.map(({ slot, data }) => dataFrame([0, NO_LEVEL, 0x80 >> slot], Uint8Array.from(data))),
  );
}

const has = { protectionLevels: false, gpsTime: false };

export const teleradTransmitter: Protocol = {
  title: 'Telerad EM9009: GBAS message blocks into a VDB transmitter (untried on hardware)',
  carries: ['frame'],
  side: 'input',
  keysRadio: true,
  has,
  encode: (message) => (isBlock(message) ? commands([message]) : undefined),
  encodeTogether: commands,
  decoder: () =>
    decoder((prefix) =>
      Array.from({ length: SLOTS_PER_FRAME }, (_, slot) => ({ slot })).filter(
        ({ slot }) => prefix[2] & (0x80 >> slot),
      ),
    ),
};

/** It counts slots from 0 to 15 through the second. The SSID lies above two flags about the FEC. */
export const teleradReceiver: Protocol = {
  title: 'Telerad RE9009: GBAS message blocks out of a monitor receiver (untried on hardware)',
  carries: ['frame'],
  side: 'output',
  has,
  encode(message) {
    if (!isBlock(message)) return undefined;
    const half = (message.towS ?? 0) % 1 >= 0.5 ? SLOTS_PER_FRAME : 0;
    return dataFrame([(message.ssid ?? 0) << 2, NO_LEVEL, (half + message.slot) << 4], message.data);
  },
  decoder: () =>
    decoder((prefix) => [{ slot: (prefix[2] >> 4) % SLOTS_PER_FRAME, ssid: (prefix[0] >> 2) & 7 }]),
};
