import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { renderPlain } from '../dist/harness/dsp/baseband/plain.js';
import { simdRenderer } from '../dist/harness/dsp/baseband/simd.js';
import { decodeSamples, meanPower } from '../dist/harness/dsp/samples.js';
import { Spectrum } from '../dist/harness/dsp/spectrum.js';
import { caCode } from '../dist/harness/signals/gps/ca-code.js';
import { decode, generate } from '../dist/index.js';
import {
  MAIN,
  cli,
  epochsOf,
  largest,
  mean,
  readJson,
  scenarioFile,
  scratch,
  start,
  startCli,
  until,
  within,
  worldOf,
} from './support/harness.js';

const C = 299792458;
const RATE_HZ = 2.6e6;
const decibels = (ratio) => 10 * Math.log10(ratio);

/** The samples in the square root of milliwatts. */
async function iqOf(changes, options = {}) {
  const { sampleFormat = 'cf32' } = options;
  const { files } = await generate(scenarioFile({ duration: 1, environment: 'ideal', ...changes }), {
    format: 'iq',
    out: scratch('sky'),
    sampleFormat,
    ...options,
  });
  const scale = 10 ** (readJson(files[1]).global['skyproof:full_scale_dbm'] / 20);
  return Float64Array.from(decodeSamples(readFileSync(files[0]), sampleFormat)).map((value) => value * scale);
}

function likeness(a, b) {
  let [ab, aa, bb] = [0, 0, 0];
  for (let at = 0; at < a.length; at++)
    [ab, aa, bb] = [ab + a[at] * b[at], aa + a[at] * a[at], bb + b[at] * b[at]];
  return { correlation: ab / Math.sqrt(aa * bb), gain: Math.sqrt(aa / bb) };
}

t.test('the C/A codes begin as IS-GPS-200, Table 3-Ia, gives them in octal', async (t) => {
  const table = `1440 1620 1710 1744 1133 1455 1131 1454 1626 1504 1642 1750 1764 1772 1775 1776
    1156 1467 1633 1715 1746 1763 1063 1706 1743 1761 1770 1774 1127 1453 1625 1712`.split(/\s+/);
  t.same(
    table.map((_, index) =>
      parseInt(
        caCode(index + 1)
          .slice(0, 10)
          .join(''),
        2,
      ).toString(8),
    ),
    table,
  );
});

const TROUBLE = [
  { kind: 'clock-step', satellite: 'highest', at: 0.3, until: 0.61, size: 777 },
  { kind: 'outage', satellite: 'lowest', at: 0.5 },
  { kind: 'multipath-echo', satellite: 'second-highest', at: 0, delay: 100, attenuation: 3, doppler: 2 },
];
const busy = {
  interval: 0.1,
  faults: TROUBLE,
  receiver: { trajectory: { orbit: { altitude: '400 km', inclination: 51 } } },
};

for (const [sampleFormat, sampleRate, least] of [
  ['cf32', 2.6e6, 0.999],
  ['cs16', 2.046e6, 0.999],
  ['cs8', 3141592.6, 0.998],
  ['cu8', 2.6e6, 0.998],
]) {
  t.test(`the SIMD kernel gives the plain version's ${sampleFormat} at ${sampleRate} Hz`, async (t) => {
    const [tuned, plain] = [
      await iqOf(busy, { sampleFormat, sampleRate }),
      await iqOf(busy, { sampleFormat, sampleRate, kernel: 'plain' }),
    ];
    const { correlation, gain } = likeness(tuned, plain);
    t.comment({ correlation });
    t.equal(tuned.length, 2 * Math.round(sampleRate));
    t.ok(correlation > least, 'correlation', { correlation });
    within(t, gain, 1, 0.001, 'gain');
  });
}

t.test('it takes any spreading code, chip rate and carrier offset', async (t) => {
  const render = simdRenderer();
  const number = (min, max) =>
    fc.integer({ min: 0, max: 999_983 }).map((count) => min + ((max - min) * count) / 999_983);
  const bits = (length, salt) => Uint8Array.from({ length }, (_, at) => (Math.sin(salt + at * at) * 1e4) & 1);
  const spreader = fc.record({
    length: fc.constantFrom(7, 511, 1023, 10230),
    chipsPerSample: number(0.01, 0.5),
    cyclesPerSample: number(-0.45, 0.45),
    cycles: number(-1, 1),
    start: number(0.01, 0.99),
  });
  const isAlike = (spreaders) => {
    const job = {
      ...{
        firstSample: 0,
        sampleCount: 9000,
        sampleRateHz: 1,
        format: 'cf32',
        seed: 1,
        fullScaleMw: 1,
        noisePower: 0,
        interferers: [],
      },
      spreaders: spreaders.map(({ length, start, ...own }, index) => ({
        ...{
          firstBlock: index,
          endBlock: 9,
          amplitude: 0.3,
          chip: start * length,
          chipCurve: 0,
          cycleCurve: 1e-11,
          ...own,
        },
        ...{ code: bits(length, index), symbols: bits(700, 0.5) },
      })),
    };
    return (
      likeness(decodeSamples(render(job), 'cf32'), decodeSamples(renderPlain(job), 'cf32')).correlation >
      0.995
    );
  };
  t.doesNotThrow(() =>
    fc.assert(fc.property(fc.array(spreader, { minLength: 1, maxLength: 3 }), isAlike), {
      seed: 1023,
      numRuns: 200,
    }),
  );
});

t.test('the bytes are the same at any thread count, and on standard output', async (t) => {
  const file = scenarioFile({
    duration: 8,
    faults: [{ kind: 'noise-interference', at: 4, until: 5, power: '-105 dBm', bandwidth: '1 MHz' }],
  });
  const bytesOf = async (threads) =>
    readFileSync((await generate(file, { format: 'iq', out: scratch('sky.cs8'), threads })).files[0]);
  const one = await bytesOf(1);
  for (const threads of [2, 5]) t.ok(one.equals(await bytesOf(threads)), `${threads} threads`);
  const piped = scratch('piped');
  await start('sh', [
    '-c',
    '"$0" "$1" generate "$2" --format iq --out - | cat >"$3"',
    process.execPath,
    MAIN,
    file,
    piped,
  ]).ended;
  t.ok(one.equals(readFileSync(piped)));
});

// At a whole number of samples a code period, the chips' edges would round the same way in each.
const ODD_RATE_HZ = 2_600_370;

/** A textbook correlator over ten milliseconds of one data bit, steered by an epoch's measurement. */
function correlate(samples, { source, pseudorangeM, dopplerHz }, timeS, offsetChips = 0) {
  const code = caCode(Number(source.slice(1)));
  const lateS = 0.02 - ((timeS - pseudorangeM / C + 1) % 0.02) + 0.005;
  let [i, q] = [0, 0];
  const first = Math.round((timeS + lateS) * ODD_RATE_HZ);
  for (let n = first; n < first + 26_000; n++) {
    const sinceS = n / ODD_RATE_HZ - timeS;
    const chips =
      (timeS - pseudorangeM / C + 1) * 1.023e6 + sinceS * (1.023e6 + dopplerHz / 1540) + offsetChips;
    const sign = 1 - 2 * code[Math.floor(chips) % 1023];
    const angle = -2 * Math.PI * dopplerHz * sinceS;
    i += sign * (samples[2 * n] * Math.cos(angle) - samples[2 * n + 1] * Math.sin(angle));
    q += sign * (samples[2 * n] * Math.sin(angle) + samples[2 * n + 1] * Math.cos(angle));
  }
  return { amplitude: Math.hypot(i, q) / 26_000, cycles: Math.atan2(q, i) / (2 * Math.PI) };
}

/** Switches all but one satellite off, so that none disturbs the correlator. */
function alone(changes) {
  const [{ source }, ...others] = epochsOf(changes)[0].truth.sky.toSorted(
    (a, b) => b.elevationDeg - a.elevationDeg,
  );
  const faults = [
    ...(changes.faults ?? []).map((fault) => ({ ...fault, satellite: source })),
    { kind: 'outage', satellite: others.map((one) => one.source), at: 0 },
  ];
  return { source, changes: { ...changes, faults } };
}

t.test('code, carrier and power are those of the measurements, with atmosphere and faults', async (t) => {
  const faults = [
    { kind: 'clock-ramp', satellite: 'all', at: 0.25, rate: 40 },
    { kind: 'ephemeris-error', satellite: 'all', at: 0.55, radial: 333 },
    { kind: 'signal-level', satellite: 'all', at: 0.75, power: '-130 dBm' },
  ];
  const environment = { base: 'ideal', ionosphere: { scale: 5 }, troposphere: {}, broadcastError: 3 };
  const { source, changes } = alone({ duration: 1, interval: 0.1, environment, faults });
  const samples = await iqOf(changes, { sampleRate: ODD_RATE_HZ });
  const misses = epochsOf(changes).map(({ timeS, seen }) => {
    const [early, prompt, late] = [0.5, 0, -0.5].map((chips) =>
      correlate(samples, seen[source], timeS + 1e-9, chips),
    );
    const doubled = 2 * (prompt.cycles + seen[source].carrierCycles);
    return {
      codeM: (293.05 * (early.amplitude - late.amplitude)) / (2 * prompt.amplitude),
      cycles: (doubled - Math.round(doubled)) / 2,
      powerDb: decibels(prompt.amplitude ** 2) - (seen[source].cn0DbHz - 171.5),
    };
  });
  // The ionosphere sets code and carrier over 15 m apart here, so each must have its own sign.
  within(t, largest(misses.map((miss) => miss.codeM)), 0, 1, 'code');
  within(t, largest(misses.map((miss) => miss.cycles)), 0, 0.01, 'carrier');
  within(t, largest(misses.map((miss) => miss.powerDb)), 0, 0.05, 'power');
});

t.test('the carrier never steps', async (t) => {
  const { source, changes } = alone({ duration: 1, receiver: busy.receiver, environment: 'ideal' });
  const samples = await iqOf(changes);
  const turn = (4 * Math.PI * epochsOf(changes)[0].seen[source].dopplerHz) / RATE_HZ;
  let worst = 0;
  // Squaring takes the chips and bits off. The first block precedes the other satellites' outage.
  for (let at = 4096; at < samples.length; at += 2) {
    const step =
      2 * (Math.atan2(samples[at + 1], samples[at]) - Math.atan2(samples[at - 1], samples[at - 2])) - turn;
    worst = Math.max(worst, Math.abs(Math.sin(step / 2)));
  }
  within(t, worst, 0, 0.03, "by more than the kernel's phase step");
});

t.test(
  'an echo has its delay, level and phase, and pulls injected code as it pulls a correlator',
  async (t) => {
    const echo = (delay) =>
      alone({
        duration: 1,
        environment: 'ideal',
        faults: [{ kind: 'multipath-echo', satellite: 'all', at: 0, delay, attenuation: 6, phase: 60 }],
      });
    const { source, changes } = echo(3 * 293.05);
    const samples = await iqOf(changes, { sampleRate: ODD_RATE_HZ });
    const clean = epochsOf({ duration: 1, environment: 'ideal' })[0].seen[source];
    const [direct, late] = [0, -3].map((chips) => correlate(samples, clean, 0, chips));
    within(t, 2 * decibels(late.amplitude / direct.amplitude), -6, 1, 'level');
    within(t, (late.cycles - direct.cycles + 1) % 1, 1 / 6, 0.03, 'phase');
    // On the plateau of the multipath envelope: half the spacing, times the echo's share in phase.
    within(
      t,
      epochsOf(echo(100).changes)[0].seen[source].pseudorangeM - clean.pseudorangeM,
      0.05 * 293.05 * 0.501 * 0.5,
      0.01,
      'pull',
    );
  },
);

t.test('satellites rise and set in the signal as in the measurements', async (t) => {
  const changes = { duration: 600, receiver: busy.receiver, environment: 'ideal' };
  const emissionsOf = worldOf(changes).waveforms[0].emissions();
  const epochs = epochsOf(changes);
  const counts = epochs.map(({ timeS }) => emissionsOf(timeS, timeS + 1).length);
  t.ok(new Set(counts).size > 1);
  t.same(
    counts,
    epochs.map(({ seen }) => Object.keys(seen).length),
  );
});

const silence = { kind: 'outage', satellite: 'all', at: 0 };

t.test('noise is white, Gaussian and of its stated density', async (t) => {
  const samples = await iqOf({ faults: [silence], environment: 'typical' });
  const variance = meanPower(samples) / 2;
  within(t, decibels((2 * variance) / RATE_HZ), -171.5, 0.01, 'density');
  for (const [sigmas, share] of [
    [1, 0.31731],
    [2, 0.0455],
    [3, 0.0027],
    [4, 6.334e-5],
  ]) {
    const count = samples.filter((value) => value * value > sigmas * sigmas * variance).length;
    within(t, count, share * samples.length, 4 * Math.sqrt(share * samples.length), `beyond ${sigmas} sigma`);
  }
  for (const lag of [1, 2, 8, 2048, 2 ** 19]) {
    within(
      t,
      likeness(samples.subarray(lag), samples.subarray(0, -lag)).correlation,
      0,
      0.002,
      `no memory at ${lag}`,
    );
  }
  t.equal(meanPower(await iqOf({ faults: [silence] })), 0, 'and absent from ideal');
});

t.test('interference has its power, frequency, width and time', async (t) => {
  const of = (fault) => iqOf({ interval: 0.1, faults: [silence, { at: 0, power: '-100 dBm', ...fault }] });
  const dbm = (spectrum, fromHz, toHz) => decibels(spectrum.powerBetween(fromHz, toHz));
  const carrier = await of({ kind: 'carrier-interference', offset: '-300 kHz', at: 0.5, power: '-130 dBW' });
  t.equal(
    carrier.findIndex((value) => value !== 0),
    RATE_HZ,
  );
  within(t, dbm(new Spectrum(RATE_HZ).add(carrier.subarray(RATE_HZ)), -302e3, -298e3), -100, 0.01, 'carrier');

  const noise = new Spectrum(RATE_HZ).add(
    await of({ kind: 'noise-interference', offset: '400 kHz', bandwidth: '200 kHz' }),
  );
  within(t, dbm(noise, 275e3, 525e3), -100, 0.05, 'noise');
  within(t, dbm(noise, 400e3, 450e3), -106, 0.25, 'flat within its band');
  t.ok(dbm(noise, -1.3e6, 270e3) < -160, 'and absent outside it, at the seams too');

  const pulses = await of({ kind: 'pulse-interference', width: '3.5 us', period: '1 ms' });
  within(t, decibels(meanPower(pulses)), -100 + decibels(0.0035), 0.02, 'pulses, on average');
  within(t, decibels(meanPower(pulses.subarray(2 * 2601, 2 * 2608))), -100, 0.01, 'and at their peak');
});

t.test('injected measurements lose the C/N0 that wideband noise costs', async (t) => {
  const cn0Of = (faults) =>
    mean(
      epochsOf({ duration: 1, environment: 'ideal', faults })[0].measurements.satellites.map(
        (one) => one.cn0DbHz,
      ),
    );
  // 20 MHz hold 99 % of the code's spectrum, and this is the thermal noise's own density.
  within(
    t,
    cn0Of([]) - cn0Of([{ kind: 'noise-interference', at: 0, power: '-98.49 dBm', bandwidth: '20 MHz' }]),
    3,
    0.05,
    'twice the noise',
  );
});

t.test('decode finds the very subframes in noisy IQ, message faults too', async (t) => {
  const faults = [
    { kind: 'field-override', satellite: 'highest', at: 0, field: 'alert', value: true },
    { kind: 'field-override', satellite: 'second-highest', at: 0, field: 'dataId', value: 3, parity: 'bad' },
  ];
  const file = scenarioFile({ start: '2024-03-01T12:09:59Z', duration: 9, faults });
  const [iq] = (
    await generate(file, {
      format: 'iq',
      out: scratch('sky.sigmf-data'),
      sampleRate: 2.2e6,
      sampleFormat: 'cu8',
    })
  ).files;
  const [frames] = (await generate(file, { format: 'ubx', out: scratch('sky.ubx') })).files;
  const [heard, sent] = [iq, frames].map((path) =>
    [...decode('gps-lnav', path)].sort((a, b) => a.source.localeCompare(b.source)),
  );
  t.same(
    heard.map(({ source, hex }) => [source, hex]),
    sent.map(({ source, hex }) => [source, hex]),
  );
  t.same(
    [heard.filter(({ valid }) => !valid).length, heard.filter(({ fields }) => fields.alert).length],
    [1, 1],
  );
  within(t, largest(heard.map(({ time }) => time - 1.076)), 0, 0.011, 'a light time after they were sent');
});

t.test('SigMF metadata describes the file', async (t) => {
  const file = scenarioFile({ duration: 2, faults: [{ kind: 'outage', satellite: 'all', at: 1 }] });
  const out = scratch('sky.cs16');
  t.equal((await cli('generate', file, '--format', 'iq', '--sample-rate', '2.5MHz', '--out', out)).code, 0);
  t.equal(readFileSync(out).length, 20e6);
  t.match(readJson(join(dirname(out), 'sky.sigmf-meta')), {
    global: { 'core:datatype': 'ci16_le', 'core:sample_rate': 2.5e6, 'core:dataset': 'sky.cs16' },
    captures: [
      { 'core:sample_start': 0, 'core:frequency': 1575.42e6, 'core:datetime': '2024-03-01T12:10:00Z' },
    ],
    annotations: [{ 'core:sample_start': 2.5e6, 'core:sample_count': 2.5e6 }],
  });
});

t.test('what cannot be sampled is refused', async (t) => {
  const jammer = { kind: 'carrier-interference', at: 0, power: '-100 dBm' };
  for (const [changes, options, message] of [
    [{}, { sampleRate: 1e6 }, /1000000 Hz is too low for gps-lnav; it needs at least 2046000 Hz/],
    [
      { faults: [{ ...jammer, offset: '2 MHz' }] },
      {},
      /too low for the interference at 0 s; it needs at least 4000000/,
    ],
    [{ faults: [{ ...jammer, power: '-50 dBm' }] }, {}, /more than cs8 can hold/],
    [{ faults: [{ ...jammer, power: -100 }] }, {}, /expected a number with a unit of power/],
    [{}, { sampleFormat: 'cs16' }, /the ending says cs8, but the samples are cs16/],
    [{}, { sampleFormat: 'cs12' }, /unknown sample format/],
  ]) {
    const out = scratch('sky.cs8');
    await t.rejects(generate(scenarioFile(changes), { format: 'iq', out, ...options }), message);
    t.same(readdirSync(dirname(out)), []);
  }
});

t.test('a failed or interrupted write leaves the old file, and nothing else', async (t) => {
  const out = scratch('sky.cs8');
  writeFileSync(out, 'old');
  const parameters = ['generate', scenarioFile({ duration: 3000 }), '--format', 'iq', '--out'];
  const limited = await start('sh', [
    '-c',
    'trap "" XFSZ; ulimit -f 2000; exec "$@"',
    'sh',
    process.execPath,
    MAIN,
    ...parameters,
    out,
  ]).ended;
  t.match(limited, { code: 4, stderr: /^cannot write .*sky.cs8: / });
  const running = startCli([...parameters, out]);
  await until(() => readdirSync(dirname(out)).length > 1, 'the first samples');
  t.equal((await running.stop('SIGINT')).code, 4);
  t.same([readdirSync(dirname(out)), readFileSync(out, 'utf8')], [['sky.cs8'], 'old']);
  if (process.platform === 'linux')
    t.match(await cli(...parameters, '/dev/full'), { code: 4, stderr: /the disk is full/ });
});
