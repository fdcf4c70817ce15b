// The transmitter here is built in the test from the standard's formula, with errors of known size.
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import t from 'tap';
import { Random } from '../dist/harness/dsp/random.js';
import { encodeSamples } from '../dist/harness/dsp/samples.js';
import { encodeBurst } from '../dist/harness/signals/gbas/burst.js';
import { decode, generate, judge, judgeCapture } from '../dist/index.js';
import { PLACE, cli, deviceFile, indexed, runOne, scenarioFile, scratch, within } from './support/harness.js';
import { addNoiseAt, byFormula, randomBytes } from './support/vdb.js';

const CARRIER_HZ = 112.375e6;
const IDS = [
  'carrier-frequency',
  'symbol-rate',
  'error-vector-magnitude',
  'burst-coding',
  'burst-timing',
  'burst-ramps',
  'adjacent-channel-power',
  'off-slot-power',
];
const GBAS = { service: 'gast-d', slots: ['B', 'C'], approaches: [{ threshold: PLACE, course: 140 }] };
const station = (changes) => ({ duration: 2, gbas: GBAS, expect: { only: IDS }, ...changes });
const CALIBRATION = { frequencyReference: { uncertainty: 1e-8 }, timeMark: { delay: 0, uncertainty: 5e-6 } };
/** The amplitude of a symbol; the mean power is 0.85 of its square. */
const SIZE = 0.4;
const POWER = 0.85 * SIZE ** 2;

/** Eight full bursts in two seconds. `each` gives the errors of one. */
function transmit({ rateHz = 168_000, esN0Db = 125, each = () => ({}), ...errors } = {}) {
  const random = new Random(1, 'transmitter');
  const samples = new Float32Array(2 * 2 * rateHz);
  for (let index = 0; index < 8; index++) {
    const {
      lateS = 0,
      offsetHz = 0,
      clockError = 0,
      image = 0,
      tone,
      isWrong,
    } = { ...errors, ...each(index) };
    const phases = encodeBurst({ ssid: 1, data: randomBytes(222, random) });
    if (isWrong) phases[300] ^= 4;
    const [startS, symbolRateHz] = [0.001 + 1 / 10_500 + lateS, 10_500 * (1 + clockError)];
    const own = byFormula(phases, { startS, symbolRateHz, offsetHz }, rateHz, 0.064);
    const first = 2 * Math.round((0.5 * (index >> 1) + 0.0625 * (1 + (index & 1)) - 0.001) * rateHz);
    for (let at = 0; at < own.length; at += 2) {
      const symbols = (at / 2 / rateHz - startS) * symbolRateHz;
      const gain =
        (SIZE *
          (1 - Math.cos(Math.PI * Math.max(0, Math.min(1, symbols / 2, (phases.length - symbols) / 3))))) /
        2;
      const [size, angleRad] = tone
        ? [Math.sqrt(0.85 * 10 ** (tone.dbc / 10)), (Math.PI * at * tone.hz) / rateHz]
        : [0, 0];
      samples[first + at] += gain * (own[at] * (1 + image) + size * Math.cos(angleRad));
      samples[first + at + 1] += gain * (own[at + 1] * (1 - image) + size * Math.sin(angleRad));
    }
  }
  addNoiseAt(samples, esN0Db - 10 * Math.log10(POWER), rateHz, random);
  return samples;
}

function leak(samples, fromS, untilS, dbc) {
  for (let index = fromS * 168_000; index < untilS * 168_000; index++)
    samples[2 * index] += Math.sqrt(POWER * 10 ** (dbc / 10));
  return samples;
}

async function judged(
  samples,
  { calibration = CALIBRATION, format = 'cf32', rateHz = 168_000, capture, changes } = {},
) {
  const path = scratch(`tx.${format}`, encodeSamples(samples, format));
  if (capture) {
    const global = { 'core:datatype': 'cf32_le', 'core:sample_rate': rateHz };
    writeFileSync(path.replace(format, 'sigmf-meta'), JSON.stringify({ global, captures: [capture] }));
  }
  const out = scratch('out');
  const device = calibration ? deviceFile({ calibration }) : undefined;
  const { scenarios } = await judgeCapture(scenarioFile(station(changes)), path, {
    out,
    device,
    sampleRate: rateHz,
  });
  const result = indexed(scenarios[0].result);
  const having = (verdict) => IDS.filter((id) => result.verdicts[id] === verdict);
  return { ...result, out, failed: having('fail'), open: having('inconclusive') };
}

t.test('errors inside the limits are measured at their size, and pass', async (t) => {
  const errors = { offsetHz: -180, clockError: 35e-6, lateS: 60e-6, tone: { hz: -51_000, dbc: -68 } };
  const { by, verdict } = await judged(leak(transmit(errors), 0.75, 0.8125, -108));
  t.equal(verdict, 'pass');
  within(t, by['carrier-frequency'].measured, 180 / 112.375, 0.001, 'ppm');
  within(t, by['symbol-rate'].measured, 35, 0.2, 'ppm');
  within(t, by['burst-timing'].measured, 60, 0.1, 'µs');
  within(t, by['adjacent-channel-power'].measured, -68, 0.2, 'dBc');
  within(t, by['off-slot-power'].measured, -108, 0.3, 'dBc');
  t.ok(by['error-vector-magnitude'].measured < 0.05);
  t.same(
    IDS.filter((id) => by[id].source === 'unchecked'),
    ['burst-timing', 'burst-ramps'],
  );
  const imaged = await judged(transmit({ image: 0.06 }));
  within(t, imaged.by['error-vector-magnitude'].measured, 6, 0.1, 'an image of 6 %');
  t.equal(imaged.verdicts['error-vector-magnitude'], 'pass');
});

t.test('one burst just outside a limit fails that requirement alone', async (t) => {
  for (const [id, errors] of [
    ['carrier-frequency', { offsetHz: 230 }],
    ['symbol-rate', { clockError: -53e-6 }],
    ['error-vector-magnitude', { image: 0.068 }],
    ['burst-coding', { isWrong: true }],
    ['burst-timing', { lateS: 103e-6 }],
    ['adjacent-channel-power', { tone: { hz: 30_000, dbc: -39.5 } }],
  ]) {
    const { failed, by } = await judged(transmit({ each: (index) => (index === 4 ? errors : {}) }));
    t.same(failed, [id]);
    within(t, by[id].firstOffence.timeS, 1.0626, 2e-4, 'in that burst');
  }
  t.same((await judged(leak(transmit(), 0.75, 0.8125, -104))).failed, ['off-slot-power']);
});

t.test('the mask runs straight between the channels of its table', async (t) => {
  const samples = transmit({ rateHz: 448_000, tone: { hz: 150_000, dbc: -81 } });
  const { requirements } = await judged(samples, {
    rateHz: 448_000,
    changes: { expect: { only: ['distant-channel-power'] } },
  });
  t.match(requirements, [{ verdict: 'fail', limit: (-74 - 88.5) / 2, detail: /channel \+6 -81/ }]);
});

t.test('what the bench cannot show is inconclusive', async (t) => {
  const [sound, wrong] = [transmit(), transmit({ offsetHz: 300, clockError: 80e-6, lateS: 150e-6 })];
  const clocked = ['carrier-frequency', 'symbol-rate', 'burst-timing', 'off-slot-power'];
  const loose = { frequencyReference: { uncertainty: 60e-6 }, timeMark: { delay: 0, uncertainty: 1e-3 } };
  const noisy = ['error-vector-magnitude', 'burst-ramps', 'adjacent-channel-power', 'off-slot-power'];
  for (const [what, samples, options, open] of [
    ['no calibration', sound, { calibration: null }, clocked],
    ['no calibration, with errors', wrong, { calibration: null }, clocked],
    ['a loose one', sound, { calibration: loose }, clocked],
    ['a loose one, with errors', wrong, { calibration: loose }, clocked],
    ['too narrow', transmit({ rateHz: 112_000 }), { rateHz: 112_000 }, ['adjacent-channel-power']],
    ['noise at -56 dBc', transmit({ esN0Db: 60 }), {}, ['adjacent-channel-power', 'off-slot-power']],
    ['noise of 8 %', transmit({ esN0Db: 24 }), {}, noisy],
    ['silence rounded to zero', sound, { format: 'cs16' }, ['off-slot-power']],
    ['a steady leak, which may be the radio', leak(transmit(), 0, 2, -70), {}, ['off-slot-power']],
    [
      'a burst too far off to be read',
      transmit({ each: (index) => (index === 4 ? { offsetHz: 9000 } : {}) }),
      {},
      IDS,
    ],
    ['no signal', new Float32Array(400_000), {}, IDS],
    ['no samples', new Float32Array(0), {}, IDS],
  ]) {
    const result = await judged(samples, options);
    t.same([result.failed, result.open], [[], open], what);
  }
  const clipped = await judged(
    sound.map((value) => 2.8 * value),
    { format: 'cs16' },
  );
  t.same(clipped.failed, []);
  t.match(clipped.verdicts, {
    'error-vector-magnitude': 'inconclusive',
    'adjacent-channel-power': 'inconclusive',
  });
  const distant = await judged(sound, { changes: { expect: { only: ['distant-channel-power'] } } });
  t.match(distant.requirements, [{ verdict: 'inconclusive', detail: /shows 0 of the 148 channels/ }]);
});

t.test("a capture's own centre and time count, and the time mark's delay", async (t) => {
  const samples = transmit({ rateHz: 224_000, offsetHz: 20_100, lateS: 300e-6 }).subarray(2 * 2240);
  const capture = { 'core:frequency': CARRIER_HZ - 20_000, 'core:datetime': '2024-03-01T12:10:00.010Z' };
  const calibration = { ...CALIBRATION, timeMark: { delay: 280e-6, uncertainty: 5e-6 } };
  const { by, verdict } = await judged(samples, { rateHz: 224_000, capture, calibration });
  t.equal(verdict, 'pass');
  within(t, by['carrier-frequency'].measured, 100 / 112.375, 0.001, 'ppm');
  within(t, by['burst-timing'].measured, 20, 0.3, 'µs');
  await t.rejects(
    judged(samples, { capture: { 'core:frequency': 113e6 } }),
    /does not hold the station's channel/,
  );
  await t.rejects(judged(samples, { capture: { 'core:datetime': 'noon' } }), /core:datetime/);
  await t.rejects(judged(samples, { rateHz: 40_000 }), /40000 samples a second/);
});

t.test('the IQ lies beside the evidence, which vouches for it', async (t) => {
  const samples = transmit();
  const { out, requirements } = await judged(samples);
  const copy = join(out, 'scenario/capture/tx.cf32');
  const sha256 = createHash('sha256').update(samples).digest('hex');
  t.ok(readFileSync(join(out, 'scenario/evidence.msgpack')).includes(sha256));
  t.same(judge(out).scenarios[0].result.requirements, requirements);
  t.match(
    readFileSync(join(out, 'scenario/report.html'), 'utf8'),
    /Constellation[^]*Spectrum against the mask/,
  );
  appendFileSync(copy, 'x');
  t.match(judge(out).scenarios[0].result, { verdict: 'error', problems: [/not the file that was measured/] });
  rmSync(copy);
  t.match(judge(out).scenarios[0].result, { verdict: 'error', problems: [/cannot read/] });
});

t.test(
  'generated IQ decodes to the blocks of the station, and reaches the oracles of messages',
  async (t) => {
    const only = [
      'vdb-format',
      'vdb-fidelity',
      'vdb-rates',
      'vdb-slots',
      'vdb-authentication',
      'vdb-latency',
    ];
    const file = scenarioFile(station({ duration: 65, expect: { only } }));
    const [iq, frames] = [scratch('vdb.cs16'), scratch('frames.jsonl')];
    await generate(file, { format: 'iq', signal: 'gbas-vdb', sampleRate: 42_000, out: iq });
    await generate(file, { format: 'frames', signal: 'gbas-vdb', out: frames });
    const sent = readFileSync(frames, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const heard = [...decode('gbas-vdb', iq)].slice(0, sent.length);
    t.ok(sent.length > 500);
    t.same(
      heard.map(({ hex, source, valid }) => [hex, source, valid]),
      sent.map(({ hex, source }) => [hex, source, true]),
    );
    within(t, heard.at(-1).time, sent.at(-1).time, 5e-6, 'at their times');
    const device = deviceFile({ calibration: CALIBRATION });
    const verdictsOf = async (options) =>
      Object.values(
        indexed((await judgeCapture(file, iq, { out: scratch('out'), ...options })).scenarios[0].result)
          .verdicts,
      );
    t.same(
      await verdictsOf({ device }),
      only.map(() => 'pass'),
    );
    t.match(
      await verdictsOf({}),
      ['pass', 'pass', 'inconclusive', 'inconclusive', 'inconclusive', 'inconclusive'],
      'without a time mark',
    );
    // A clear burst in unassigned slot G that no receiver can read, and one that holds nothing.
    const clean = readFileSync(iq);
    const withStray = (data, spoiledCount) => {
      const phases = encodeBurst({ ssid: 1, data }).map((phase, at) =>
        at > 40 && at < 40 + spoiledCount ? (phase + at * at) % 8 : phase,
      );
      const own = byFormula(
        phases,
        { startS: 0.001 + 1 / 10_500, symbolRateHz: 10_500, offsetHz: 0 },
        42_000,
        0.06,
      );
      const bytes = Buffer.from(clean);
      bytes.set(
        encodeSamples(
          Float32Array.from(own, (value) => 0.3 * value),
          'cs16',
        ),
        4 * 42 * 20_374,
      );
      writeFileSync(iq, bytes);
      return verdictsOf({ device });
    };
    t.notOk((await withStray(new Uint8Array(100), 60)).includes('pass'));
    t.equal((await withStray(new Uint8Array(), 0))[3], 'fail');
    writeFileSync(iq, clean);
    // Noise over the second half of slot B at 30 s.
    const bytes = readFileSync(iq);
    bytes.set(randomBytes(4 * 1260, new Random(1, 'jam')), 4 * Math.round(30.09 * 42_000));
    writeFileSync(iq, bytes);
    t.same(
      await verdictsOf({ device }),
      only.map(() => 'inconclusive'),
      'a burst lost in the capture is not held against the transmitter',
    );
  },
);

t.test('the reference transmitter through its exciter', async (t) => {
  const reference = { model: 'vdb-transmitter', defects: ['off-frequency'] };
  const output = { protocol: 'iq', sampleRate: '168 kHz' };
  const { by, folder } = await runOne(station(), { reference, output, calibration: CALIBRATION });
  t.match(by['carrier-frequency'], { verdict: 'fail' });
  within(t, by['carrier-frequency'].measured, 300 / 112.375, 0.001, 'ppm');
  t.ok(existsSync(join(folder, 'capture/output.sigmf-meta')));
  t.equal([...decode('gbas-vdb', join(folder, 'capture/output.cf32'))][0].source, 'SKYP');
  t.equal(
    (await runOne(station(), { reference: { model: 'vdb-transmitter' } })).verdict,
    'inconclusive',
    'no IQ',
  );
  t.match(await cli('validate', deviceFile({ reference })), { code: 2, stderr: /only with "output/ });
});

t.test('an iq input gets the broadcast', async (t) => {
  const path = scratch('input.cs16');
  const input = {
    file: { path },
    protocol: 'iq',
    signal: 'gbas-vdb',
    sampleFormat: 'cs16',
    sampleRate: 48_000,
  };
  const { run } = await runOne(station(), {
    input,
    output: { file: { path: scratch('replies', '') }, protocol: 'test-port' },
  });
  t.equal(run.iq.samples, 96_000);
  t.equal(
    new Set(
      [...decode('gbas-vdb', path, { sampleRate: 48_000 })]
        .filter(({ valid }) => valid)
        .map(({ time }) => time),
    ).size,
    8,
  );
});
