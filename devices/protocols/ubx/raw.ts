// RXM-RAWX and RXM-SFRBX, from the u-blox F9 interface description.
import { struct } from '../../../harness/coding/struct.js';
import { twoDigits } from '../../../harness/models/time.js';
import type { Frame, Measurement, Measurements } from '../../../harness/run/messages.js';
import { WORD_COUNT, fromReceiverWords, toReceiverWords } from '../../../harness/signals/gps/lnav-parity.js';
import { MALFORMED } from '../protocol.js';

const rawxHeader = struct({
  towS: 'f64',
  week: 'u16',
  leapSeconds: 'i8',
  count: 'u8',
  status: 'u8',
  version: 'u8',
  reserved: 'u16',
});

const rawxBlock = struct({
  pseudorangeM: 'f64',
  carrierCycles: 'f64',
  dopplerHz: 'f32',
  gnssId: 'u8',
  svId: 'u8',
  sigId: 'u8',
  freqId: 'u8',
  lockTimeMs: 'u16',
  cn0DbHz: 'u8',
  codeSigmaIndex: 'u8',
  carrierSigmaIndex: 'u8',
  dopplerSigmaIndex: 'u8',
  tracking: 'u8',
  reserved: 'u8',
});

const sfrbxHeader = struct({
  gnssId: 'u8',
  svId: 'u8',
  sigId: 'u8',
  freqId: 'u8',
  wordCount: 'u8',
  channel: 'u8',
  version: 'u8',
  reserved: 'u8',
});

/** The signals that UBX carries here, with u-blox's numbers for them. */
const CARRIED = [
  {
    signal: 'gps-lnav',
    system: 'G',
    code: '1C',
    gnssId: 0,
    sigId: 0,
    wordCount: WORD_COUNT,
    toWords: toReceiverWords,
    fromWords: fromReceiverWords,
  },
];

const LEAP_KNOWN = 0x01;
const CODE_VALID = 0x01;
/** Code, carrier and half-cycle all valid. */
const ALL_VALID = 0x07;
const MAX_LOCK_TIME_MS = 64_500;

const carriedAs = (ids: { gnssId: number; sigId: number }): (typeof CARRIED)[number] | undefined =>
  CARRIED.find(({ gnssId, sigId }) => gnssId === ids.gnssId && sigId === ids.sigId);

export function packRawx({ week, towS, leapSeconds, satellites }: Measurements): Buffer {
  const payload = Buffer.alloc(rawxHeader.bytes + rawxBlock.bytes * satellites.length);
  let count = 0;
  for (const { source, code, pseudorangeM, carrierCycles, dopplerHz, cn0DbHz, lockTimeS } of satellites) {
    const carried = CARRIED.find((entry) => entry.system === source[0] && entry.code === code);
    if (!carried) continue;
    rawxBlock.write(payload, rawxHeader.bytes + rawxBlock.bytes * count++, {
      pseudorangeM,
      carrierCycles,
      dopplerHz,
      cn0DbHz,
      gnssId: carried.gnssId,
      sigId: carried.sigId,
      svId: Number(source.slice(1)),
      lockTimeMs: Math.min(MAX_LOCK_TIME_MS, 1000 * lockTimeS),
      // 0.32 m, 0.008 cycles and 0.064 Hz: what a receiver reports of a clean signal.
      codeSigmaIndex: 5,
      carrierSigmaIndex: 2,
      dopplerSigmaIndex: 5,
      tracking: ALL_VALID,
    });
  }
  const status = leapSeconds === undefined ? 0 : LEAP_KNOWN;
  rawxHeader.write(payload, 0, { towS, week, leapSeconds, count, status, version: 1 });
  return payload.subarray(0, rawxHeader.bytes + rawxBlock.bytes * count);
}

export function unpackRawx(payload: Buffer): Measurements | typeof MALFORMED {
  if (payload.length < rawxHeader.bytes) return MALFORMED;
  const { week, towS, leapSeconds, count, status } = rawxHeader.read(payload);
  if (payload.length !== rawxHeader.bytes + rawxBlock.bytes * count || !Number.isFinite(towS))
    return MALFORMED;
  const satellites: Measurement[] = [];
  for (let index = 0; index < count; index++) {
    const block = rawxBlock.read(payload, rawxHeader.bytes + rawxBlock.bytes * index);
    const carried = carriedAs(block);
    if (!carried || !(block.tracking & CODE_VALID)) continue;
    const { pseudorangeM, carrierCycles, dopplerHz, cn0DbHz } = block;
    const source = carried.system + twoDigits(block.svId);
    satellites.push({
      source,
      code: carried.code,
      pseudorangeM,
      carrierCycles,
      dopplerHz,
      cn0DbHz,
      lockTimeS: block.lockTimeMs / 1000,
    });
  }
  return {
    type: 'measurements',
    week,
    towS,
    leapSeconds: status & LEAP_KNOWN ? leapSeconds : undefined,
    satellites,
  };
}

export function packSfrbx({ signal, source, data }: Frame): Buffer | undefined {
  const carried = CARRIED.find((entry) => entry.signal === signal);
  if (!carried) return undefined;
  const { gnssId, sigId, wordCount } = carried;
  const svId = Number(source.slice(1));
  const payload = Buffer.alloc(sfrbxHeader.bytes + 4 * wordCount);
  sfrbxHeader.write(payload, 0, { gnssId, svId, sigId, wordCount, channel: svId, version: 2 });
  carried.toWords(data).forEach((word, index) => payload.writeUInt32LE(word, sfrbxHeader.bytes + 4 * index));
  return payload;
}

export function unpackSfrbx(payload: Buffer): Frame | undefined | typeof MALFORMED {
  if (payload.length < sfrbxHeader.bytes) return MALFORMED;
  const header = sfrbxHeader.read(payload);
  if (payload.length !== sfrbxHeader.bytes + 4 * header.wordCount) return MALFORMED;
  const carried = carriedAs(header);
  if (carried?.wordCount !== header.wordCount) return undefined;
  const words = Array.from({ length: header.wordCount }, (_, index) =>
    payload.readUInt32LE(sfrbxHeader.bytes + 4 * index),
  );
  return {
    type: 'frame',
    signal: carried.signal,
    source: carried.system + twoDigits(header.svId),
    data: carried.fromWords(words),
  };
}
