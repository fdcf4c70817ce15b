import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { readSigmf } from '../dist/harness/formats/sigmf.js';
import { openRecording } from '../dist/harness/formats/recording.js';
import { InputError, decode, generate } from '../dist/index.js';
import { cli, scenarioFile, scratch } from './support/harness.js';
import { gnssData, needs } from './support/needs.js';

const valuesOf = (recording) => [...recording.pieces()].flatMap((piece) => [...piece]);

function wav({ tag = 1, channels = 2, bits = 16, rate = 48_000, size }, data) {
  const format = Buffer.alloc(tag === 0xfffe ? 40 : 16);
  format.set(
    Buffer.from(
      Uint16Array.of(tag, channels, rate & 0xffff, rate >> 16, 0, 0, (channels * bits) / 8, bits).buffer,
    ),
  );
  if (tag === 0xfffe) format[24] = 1;
  const chunk = (name, body, length = body.length) =>
    Buffer.concat([
      Buffer.from(name),
      Buffer.from(Uint32Array.of(length).buffer),
      body,
      Buffer.alloc(body.length & 1),
    ]);
  return chunk(
    'RIFF',
    Buffer.concat([
      Buffer.from('WAVE'),
      chunk('LIST', Buffer.from('odd')),
      chunk('fmt ', format),
      chunk('data', Buffer.from(data), size),
    ]),
  );
}

t.test('WAV in each coding', async (t) => {
  for (const [format, data] of [
    [{ bits: 8 }, [192, 0]],
    [{ bits: 16 }, [0, 0x40, 0, 0x80]],
    [{ bits: 16, size: 0xffffffff }, [0, 0x40, 0, 0x80]],
    [{ bits: 24, tag: 0xfffe }, [0, 0, 0x40, 0, 0, 0x80]],
    [{ bits: 32, tag: 3 }, Float32Array.of(0.5, -1).buffer],
  ]) {
    t.same(valuesOf(openRecording(scratch('a.WAV', wav(format, data)))), [0.5, -1], JSON.stringify(format));
  }
  const mono = openRecording(scratch('a.wav', wav({ channels: 1 }, [0, 0x40, 0, 0x80])));
  t.same([mono.isReal, mono.sampleRateHz, valuesOf(mono)], [true, 48_000, [0.5, 0, -1, 0]]);
});

t.test("other people's recordings open whole", needs('data'), async (t) => {
  const audio = gnssData('../amss/amss-p10500.wav');
  const recording = openRecording(audio);
  t.same([recording.sampleRateHz, valuesOf(recording).length / 2], [24_000, (480_044 - 44) / 2]);
  t.equal(valuesOf(recording)[2000], readFileSync(audio).readInt16LE(44 + 2000) / 32768);
  t.equal(
    valuesOf(openRecording(gnssData('../links/modes/modes1_2000k.cu8'), { sampleRateHz: 2e6 })).length,
    480_000,
  );
});

function sigmf(global, dataName = 'a.sigmf-data') {
  const data = scratch(dataName, Buffer.from([127, 0, 0, 0x81]));
  const meta = join(data, '../a.sigmf-meta');
  writeFileSync(
    meta,
    JSON.stringify({
      global: { 'core:datatype': 'ci8', 'core:sample_rate': 3e6, ...global },
      captures: [{ 'core:frequency': 1e9 }],
    }),
  );
  return { data, meta };
}

t.test('SigMF opens by either file', async (t) => {
  for (const path of [
    ...Object.values(sigmf({})),
    ...Object.values(sigmf({ 'core:dataset': 'a.bin' }, 'a.bin')),
  ]) {
    const recording = openRecording(path);
    t.same([recording.sampleRateHz, recording.carrierHz, valuesOf(recording)], [3e6, 1e9, [1, 0, 0, -1]]);
  }
});

t.test('an unknown or doubtful format or rate is refused', async (t) => {
  for (const [path, options, message] of [
    [scratch('a.cs8', 'abcd'), {}, /nothing tells its sample rate; give --sample-rate/],
    [scratch('a.iq', 'abcd'), { sampleRate: 3e6 }, /the ending does not tell the format/],
    [scratch('a.cs8', 'abcd'), { sampleRate: 1e6 }, /too few for gps-lnav/],
    [scratch('a.cf32', Buffer.alloc(16, 0xff)), { sampleRate: 3e6 }, /no numbers; is the format right/],
    [sigmf({}).data, { sampleRate: 4e6 }, /given as 4000000, but its metadata says 3000000/],
    [sigmf({}).data, {}, /would lie 575420000 Hz from the centre/],
    [
      sigmf({ 'core:datatype': 'ci32_be' }).meta,
      {},
      /a.sigmf-meta:1:\d+: .*found "ci32_be"; expected one of ci8/,
    ],
    [sigmf({ 'core:dataset': '../secret' }).meta, {}, /a file in the same folder/],
    [sigmf({ 'core:dataset': 'a.cs16' }, 'a.cs8').data, {}, /nothing tells its sample rate/],
    [scratch('a.wav', 'ID3'), {}, /not a WAV file/],
    [scratch('a.wav', wav({ tag: 85 }, [0, 0])), {}, /found WAV coding 85/],
  ]) {
    t.throws(() => [...decode('gps-lnav', path, options)], message);
  }
  t.equal((await cli('decode', 'gps-lnav', scratch('a.cs8', 'abcd'))).code, 2);
});

t.test('a damaged WAV header is read or refused', async (t) => {
  const sample = wav({ tag: 0xfffe }, Array(16).fill(7));
  const holds = (edits, length) => {
    const bytes = Buffer.from(sample);
    for (const [at, value] of edits) bytes[at] = value;
    try {
      return valuesOf(openRecording(scratch('a.wav', bytes.subarray(0, length)))).every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  const edits = fc.array(fc.tuple(fc.nat(sample.length - 1), fc.nat(255)), { maxLength: 3 });
  t.doesNotThrow(() =>
    fc.assert(fc.property(edits, fc.nat(3 * sample.length), holds), { seed: 48, numRuns: 1000 }),
  );
});

t.test('noise holds no message', async (t) => {
  const file = scenarioFile({ duration: 1, faults: [{ kind: 'outage', satellite: 'all', at: 0 }] });
  const [iq] = (await generate(file, { format: 'iq', out: scratch('noise.cs8') })).files;
  t.match(await cli('decode', 'gps-lnav', iq), {
    code: 0,
    stdout: /^$/,
    stderr: /found no gps-lnav message/,
  });
});

t.test('a SigMF recording may have segments, but no gap between them', async (t) => {
  const withSecond = (segment) => () => {
    const first = { 'core:sample_start': 0, 'core:frequency': 1e8, 'core:datetime': '2025-01-01T00:00:00Z' };
    const global = { 'core:datatype': 'ci8', 'core:sample_rate': 1000 };
    return readSigmf(
      scratch(
        'a.sigmf-meta',
        JSON.stringify({ global, captures: [first, { 'core:sample_start': 1000, ...segment }] }),
      ),
    );
  };
  t.doesNotThrow(withSecond({ 'core:datetime': '2025-01-01T00:00:01Z' }));
  for (const segment of [
    { 'core:datetime': '2025-01-01T00:00:01.01Z' },
    { 'core:frequency': 2e8 },
    { 'core:global_index': 1001 },
  ])
    t.throws(withSecond(segment), /split the recording/);
});
