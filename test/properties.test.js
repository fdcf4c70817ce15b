import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import t from 'tap';
import { PROTOCOLS } from '../dist/devices/protocols/registry.js';
import { readBits, writeBits } from '../dist/harness/coding/bits.js';
import { readAlmanac } from '../dist/harness/formats/almanac.js';
import { readNavigation } from '../dist/harness/formats/rinex-navigation.js';
import { readTrack } from '../dist/harness/formats/track.js';
import { addParity } from '../dist/harness/signals/gps/lnav-parity.js';
import { gpsLnav } from '../dist/harness/signals/gps/lnav.js';
import { InputError, decode, encode, generate, validate } from '../dist/index.js';
import { scenarioFile, scratch } from './support/harness.js';
import { ROOT } from './support/needs.js';
import { nmeaSentence, testPortFrame } from './support/scripted-device.js';

function property(name, arbitraries, predicate, numRuns = 300) {
  t.test(name, async (t) =>
    t.doesNotThrow(() => fc.assert(fc.property(...arbitraries, predicate), { seed: 20_38, numRuns })),
  );
}

const bytesOf = (length) => fc.uint8Array({ minLength: length, maxLength: length });

property(
  'bits are read and written as a string of digits would be',
  [bytesOf(9), fc.nat(39), fc.integer({ min: 1, max: 32 }), fc.nat(2 ** 32 - 1)],
  (bytes, offset, count, value) => {
    const digits = () => [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
    const before = digits();
    const written = value.toString(2).padStart(32, '0').slice(-count);
    writeBits(bytes, offset, count, value);
    return (
      digits() === before.slice(0, offset) + written + before.slice(offset + count) &&
      readBits(bytes, offset, count) === parseInt(written, 2)
    );
  },
);

property(
  'any LNAV data survives fields and JSON',
  [bytesOf(30)],
  (data) => {
    const subframe = addParity(Uint8Array.of(0x8b, ...data.subarray(1)));
    return isDeepStrictEqual(gpsLnav.encode(JSON.parse(JSON.stringify(gpsLnav.decode(subframe)))), subframe);
  },
  3000,
);

const fixes = fc.array(
  fc.record({
    latitudeDeg: fc.double({ min: -90, max: 90, noNaN: true }),
    longitudeDeg: fc.double({ min: -180, max: 180, noNaN: true }),
  }),
  { minLength: 1, maxLength: 5 },
);
// Noise that looks like the start of a frame is the hard kind.
const noise = fc
  .array(
    fc.oneof(
      fc.uint8Array({ maxLength: 20 }),
      fc.constantFrom(
        [0xb5, 0x62, 1, 7, 0xff, 0x0f],
        [0xa5, 0x53, 1, 9, 9, 0xfe],
        [...Buffer.from('$GPGGA,1')],
      ),
    ),
  )
  .map((pieces) => Buffer.from(pieces.flatMap((piece) => [...piece])));

for (const [name, protocol] of Object.entries(PROTOCOLS).filter(([, { carries }]) =>
  carries.includes('fix'),
)) {
  property(
    `${name} finds every fix between noise, however the bytes are cut`,
    [fixes, noise, fc.integer({ min: 1, max: 90 })],
    (positions, junk, size) => {
      const frames = positions.map((position, second) =>
        protocol.encode({
          type: 'fix',
          valid: true,
          alert: false,
          heightM: 1,
          towS: second,
          utc: { day: 16000, secondOfDay: second },
          ...position,
        }),
      );
      const stream = Buffer.concat(frames.flatMap((frame) => [junk, frame]));
      const decoder = protocol.decoder();
      const replies = [];
      for (let at = 0; at < stream.length; at += size)
        replies.push(...decoder.push(stream.subarray(at, at + size), 0));
      replies.push(...decoder.end());
      const isNear = ({ message }, at) =>
        ['latitudeDeg', 'longitudeDeg'].every((key) => Math.abs(message[key] - positions[at][key]) < 1e-7);
      const noiseBytes =
        positions.length * junk.filter((byte) => name !== 'nmea' || (byte !== 10 && byte !== 13)).length;
      return (
        replies.length === positions.length && replies.every(isNear) && decoder.skippedBytes === noiseBytes
      );
    },
  );
}

function givesOnlySoundFixes(protocol, bytes) {
  const decoder = protocol.decoder();
  return [...decoder.push(bytes, 0), ...decoder.end()].every(
    ({ message }) =>
      !message.valid || (Math.abs(message.latitudeDeg) <= 90 && Number.isFinite(message.longitudeDeg)),
  );
}

const nmeaField = fc.constantFrom(
  '',
  'A',
  'N',
  'E',
  'M',
  '1',
  '120000',
  '4727.6',
  '00833.0',
  '010324',
  '-1',
  '1e999',
  'x',
  '996161',
);
property(
  'NMEA with a good checksum and any fields',
  [
    fc.constantFrom('GGA', 'RMC', 'GNS', 'GSA', 'GST', 'GBS', 'ZDA'),
    fc.array(nmeaField, { maxLength: 16, size: 'max' }),
  ],
  (kind, fields) =>
    givesOnlySoundFixes(PROTOCOLS.nmea, Buffer.from(nmeaSentence([`GP${kind}`, ...fields].join()))),
  5000,
);

const anyFix = fc.record({
  type: fc.constantFrom('fix', 'measurements', 'ack'),
  valid: fc.boolean(),
  latitudeDeg: fc.anything(),
  longitudeDeg: fc.double(),
  satellites: fc.anything(),
});
property(
  'test-port frames with any content',
  [fc.oneof(anyFix, fc.anything())],
  (content) => givesOnlySoundFixes(PROTOCOLS['test-port'], testPortFrame(content)),
  1000,
);

property(
  'UBX frames with any payload',
  [
    fc.constantFrom([1, 7], [2, 0x13], [2, 0x15], [10, 4]),
    fc.oneof(bytesOf(92), bytesOf(48), fc.uint8Array()),
  ],
  (kind, payload) => {
    const body = [...kind, payload.length, 0, ...payload];
    const sums = body.reduce(([a, b], byte) => [(a + byte) & 0xff, (b + a + byte) & 0xff], [0, 0]);
    return givesOnlySoundFixes(PROTOCOLS.ubx, Buffer.from([0xb5, 0x62, ...body, ...sums]));
  },
  1000,
);

/** A sample with a few pieces replaced. */
function damaged(sample) {
  const piece = fc.oneof(
    fc.string({ maxLength: 3 }),
    fc.constantFrom('\n', '-', '9e99', '0', '"', ',', ': ', '[', '*a', '~', '\0'),
  );
  return fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(12), piece), { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), sample),
    );
}

function isReadOrRefused(read) {
  return (input) => {
    try {
      read(input);
      return true;
    } catch (error) {
      if (error instanceof InputError) return /:\d+:\d+: |empty/.test(error.message);
      throw error;
    }
  };
}

const own = async (format) =>
  readFileSync(
    (await generate(scenarioFile({ duration: 40 }), { format, out: scratch('own') })).files[0],
    'utf8',
  );
const YUMA = `**** Week 862 ****\nID: 01\nHealth: 000\nEccentricity: 0.005\nTime of Applicability(s): 319488\nOrbital Inclination(rad): 0.96
Rate of Right Ascen(r/s): -0.78E-008\nSQRT(A)  (m 1/2): 5153.6\nRight Ascen at Week(rad): -0.65\nArgument of Perigee(rad): 0.45
Mean Anom(rad): 1.43\nAf0(s): 0.1E-004\nAf1(s/s): 0\nweek: 862\n`;
const SEM =
  '1 TITLE\n862 319488\n\n1\n63\n0\n0.005 0.006 -2.4E-09\n5153.6 -0.2 0.14\n0.45 1.3E-05 0\n0\n11\n';
const shipped = (path) => readFileSync(`${ROOT}/${path}`, 'utf8');

for (const [name, sample, read] of [
  [
    'RINEX',
    (await own('rinex-nav')).split('\n').slice(0, 23).join('\n'),
    (text) => readNavigation(text, 'file'),
  ],
  ['YUMA', YUMA, (text) => readAlmanac(text, 'file')],
  ['SEM', SEM, (text) => readAlmanac(text, 'file')],
  [
    'a track',
    shipped('scenarios/gps/date-line.csv').split('\n').slice(0, 4).join('\n'),
    (text) => readTrack(text, 'file', () => 0),
  ],
  ['a scenario', shipped('scenarios/gps/approach-npa.yaml'), (text) => validate(scratch('file.yaml', text))],
  ['a device file', shipped('examples/devices/serial.yaml'), (text) => validate(scratch('file.yaml', text))],
  ['JSON lines', (await own('frames')).split('\n')[0], (text) => encode('gps-lnav', scratch('file', text))],
  ['hex lines', '8b'.repeat(38), (text) => [...decode('gps-lnav', scratch('file.hex', text))]],
]) {
  t.doesNotThrow(() => read(sample), `the sample of ${name} is sound`);
  property(
    `${name}, damaged, is read or refused with its place`,
    [damaged(sample)],
    isReadOrRefused(read),
    600,
  );
}

property(
  'any bytes as SBF give no subframe',
  [fc.array(fc.oneof(fc.uint8Array(), fc.constant(Buffer.from('$@'))))],
  (pieces) => [...decode('gps-lnav', scratch('file.sbf', Buffer.concat(pieces)))].length === 0,
);
