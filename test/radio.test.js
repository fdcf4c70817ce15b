import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import t from 'tap';
import { EvidenceWriter, readEvidence } from '../dist/harness/run/evidence-log.js';
import { RadioClock } from '../dist/harness/run/radio-clock.js';
import { generate, judge, record, validate } from '../dist/index.js';
import {
  deviceFile,
  indexed,
  readJson,
  runOne,
  scenarioFile,
  scratch,
  start,
  startCli,
  until,
  within,
} from './support/harness.js';
import { needs } from './support/needs.js';
import { fixAt, runScript, testPortFrame } from './support/scripted-device.js';

const node = (code, ...parameters) => ({ command: [process.execPath, '-e', code, ...parameters] });
const SERIAL = { serial: { path: 'COM5', baud: 115200 }, protocol: 'nmea' };
const CALIBRATION = {
  level: { fullScale: '-20 dBm', uncertainty: 1 },
  pathLoss: { value: 74, uncertainty: 0.5 },
  frequencyReference: { uncertainty: '0.5 ppm' },
  timeMark: { delay: '6 ms', uncertainty: '10 ms' },
};

t.test('nothing that may be a radio is keyed without conducted: true', async (t) => {
  const transports = {
    hackrf: {},
    process: { command: ['tx'] },
    tcp: { host: 'localhost', port: 1 },
    usb: { vendor: 1, product: 1 },
  };
  for (const [kind, settings] of Object.entries(transports)) {
    const device = { input: { [kind]: settings, protocol: 'iq' }, output: SERIAL };
    for (const conducted of [undefined, false])
      t.throws(() => validate(deviceFile({ ...device, conducted })), /must not reach the air/, kind);
    t.equal(validate(deviceFile({ ...device, conducted: true })).length, 1);
  }
  t.throws(
    () => validate(deviceFile({ input: { hackrf: {}, protocol: 'iq', radio: false }, output: SERIAL })),
    /a HackRF is a radio/,
  );
  t.throws(
    () => validate(deviceFile({ input: { hackrf: {}, protocol: 'ubx' }, output: SERIAL })),
    /goes with "protocol: iq" only/,
  );
});

t.test('nor by way of a pipe, or of the plain USB transport', needs('mkfifo'), async (t) => {
  const path = scratch('pipe');
  await start('mkfifo', [path]).ended;
  const check = (input) => () =>
    validate(deviceFile({ input: { ...input, protocol: 'iq' }, output: SERIAL }));
  t.throws(check({ file: { path } }), /must not reach the air/);
  t.throws(check({ usb: { vendor: 0x1d50, product: 0x6089 }, radio: false }), /this is a HackRF/);
});

t.test('a radio that does not suit the scenario is refused before the run', async (t) => {
  const check = (input, more) => () =>
    validate(scenarioFile(), {
      device: deviceFile({
        input: { hackrf: {}, protocol: 'iq', ...input },
        output: SERIAL,
        conducted: true,
        ...more,
      }),
    });
  t.doesNotThrow(check({}, { calibration: CALIBRATION }));
  t.throws(check({ sampleRate: '2 MHz' }), /device.json:\d+:\d+: .*too low for gps-lnav/);
  t.throws(check({ sampleRate: '25 MHz' }), /2 to 20 million samples/);
  t.throws(check({ sampleRate: '4.092 MHz' }), /exactly 4 samples a chip/);
  t.throws(check({ sampleFormat: 'cs16' }), /cs8 only/);
  t.throws(check({ hackrf: { gain: 50 } }), /0 to 47 whole dB/);
  t.throws(check({ hackrf: { filter: '3 MHz' } }), /expected one of 1.75, 2.5/);
  t.throws(check({}, { pacing: '2x' }), /a radio plays in real time/);
  t.throws(check({}, { before: [{ reset: 'cold' }] }), /nmea has no command for a cold start/);
  const faults = [{ kind: 'carrier-interference', at: 0, power: '-120 dBm', offset: '1 MHz' }];
  const narrow = {
    input: { hackrf: { filter: '1.75 MHz' }, protocol: 'iq' },
    output: SERIAL,
    conducted: true,
  };
  t.throws(
    () => validate(scenarioFile({ faults }), { device: deviceFile(narrow) }),
    /hold back the interference/,
  );
  const weak = { ...CALIBRATION, pathLoss: { value: 90, uncertainty: 1 } };
  t.throws(
    check({}, { calibration: weak }),
    /reaches the antenna at -110.0 dBm, but the scenario needs -9\d.\d to -\d\d.\d dBm/,
  );
});

t.test('software gets the bytes that generate writes, and the evidence their hash', async (t) => {
  const copy = scratch('copy');
  const program = node(
    'process.stdin.pipe(require("fs").createWriteStream(process.argv[1])); console.log(process.argv[2])',
    copy,
    '{carrier}/{sampleRate}',
  );
  const input = { process: program, protocol: 'iq', radio: false, sampleRate: 2.1e6, sampleFormat: 'cs16' };
  const { run, evidence, problems } = await runOne({ duration: 3 }, { input, output: { protocol: 'nmea' } });
  const { files } = await generate(scenarioFile({ duration: 3 }), {
    format: 'iq',
    out: scratch('a.cs16'),
    sampleRate: 2.1e6,
  });
  t.same(problems, []);
  t.ok(readFileSync(copy).equals(readFileSync(files[0])));
  t.match(run, {
    pacing: 'lockstep',
    epochs: 3,
    iq: { samples: 6.3e6, sha256: createHash('sha256').update(readFileSync(copy)).digest('hex') },
  });
  t.ok(readFileSync(evidence).includes('1575420000/2100000'));
});

t.test('a calibrated radio gets samples scaled to the true level', async (t) => {
  const path = scratch('air');
  const input = { file: { path }, protocol: 'iq', radio: true, noise: false, sampleFormat: 'cf32' };
  const faults = [
    { kind: 'outage', satellite: 'all', at: 0 },
    { kind: 'carrier-interference', at: 0, power: '-114 dBm' },
  ];
  await runOne(
    { duration: 1, faults },
    {
      input,
      output: { process: { command: ['cat'] }, protocol: 'nmea' },
      conducted: true,
      calibration: CALIBRATION,
    },
  );
  const bytes = readFileSync(path);
  within(
    t,
    Math.hypot(bytes.readFloatLE(800), bytes.readFloatLE(804)),
    0.1,
    1e-6,
    '20 dB below a full scale of -94 dBm',
  );
});

/** Plays samples in real time, and is the receiver too: it answers each second that it has played. */
function liveRadio(stallAtS = Infinity) {
  const frames = Array.from({ length: 8 }, (_, second) =>
    testPortFrame(fixAt({ week: 2303, towS: 475818 + second })).toString('hex'),
  );
  return node(`let [bytes, second, startMs] = [0, 0];
    const say = (hex) => process.stdout.write(Buffer.from(hex, 'hex'));
    process.stdin.on('data', (piece) => {
      startMs ??= performance.now();
      const playedS = (bytes += piece.length) / 5.2e6;
      if (playedS > second + 0.3) say(${JSON.stringify(frames)}[second++]);
      const isStalling = playedS > ${stallAtS};
      if (isStalling) setTimeout(() => say('${testPortFrame({ type: 'fix', valid: false }).toString('hex')}'), 500);
      const waitMs = isStalling ? 1500 : startMs + 1000 * playedS - performance.now();
      if (waitMs > 5) process.stdin.pause(), setTimeout(() => process.stdin.resume(), waitMs);
    });`);
}

const onRadio = (process) => ({
  input: { process, protocol: 'iq' },
  output: { protocol: 'test-port' },
  conducted: true,
});

t.test('a program that plays in real time is kept supplied', async (t) => {
  const { problems, by, run } = await runOne({ duration: 5 }, onRadio(liveRadio()));
  t.same(problems, []);
  t.match(run, { pacing: 'real-time', alertTiming: 'arrival', replies: 5 });
  t.match(by['no-interruption'], { measured: 0 });
  t.notMatch(by.accuracy.detail, /carry no time or a wrong one/);
});

t.test('a gap in the signal is an error, and the lost fix is no failure', async (t) => {
  const { verdict, problems } = await runOne({ duration: 8 }, { ...onRadio(liveRadio(4)), timeout: 20 });
  t.equal(verdict, 'error');
  t.match(problems, [/^underrun/]);
});

t.test('so is a stall of the harness', async (t) => {
  const out = scratch('out');
  const running = startCli([
    'run',
    scenarioFile({ duration: 8 }),
    '--device',
    deviceFile(onRadio(liveRadio())),
    '--out',
    out,
  ]);
  const evidence = `${out}/scenario/evidence.msgpack`;
  await until(
    () => existsSync(evidence) && readFileSync(evidence, 'latin1').split('latitudeDeg').length > 2,
    'a fix',
  );
  running.child.kill('SIGSTOP');
  setTimeout(() => running.child.kill('SIGCONT'), 2000);
  t.match(await running.ended, { code: 4, stdout: /underrun/ });
});

t.test('a program that uses the library ends its radio when it is killed', needs('ps'), async (t) => {
  const pidFile = scratch('pid');
  const device = deviceFile(onRadio({ command: ['sh', '-c', `echo $$ >"${pidFile}"; exec sleep 60`] }));
  const call = JSON.stringify([scenarioFile(), { device, out: scratch('out') }]);
  const library = new URL('../dist/index.js', import.meta.url);
  const host = start(process.execPath, ['-e', `import('${library}').then(({ run }) => run(...${call}))`]);
  await until(() => existsSync(pidFile) && readFileSync(pidFile).length > 0, 'the radio');
  await host.stop('SIGTERM');
  const { stdout } = await start('ps', ['-o', 'stat=', '-p', readFileSync(pidFile, 'utf8').trim()]).ended;
  t.match(stdout, /^(?:Z.*\s*)?$/);
});

t.test('a second Ctrl-C still ends the radio behind a script', needs('ps'), async (t) => {
  const pidFile = scratch('pid');
  const script = {
    command: ['sh', '-c', `trap '' TERM; sh -c 'echo $$ >"${pidFile}"; exec sleep 60'; true`],
  };
  const running = startCli([
    'run',
    scenarioFile(),
    '--device',
    deviceFile({ ...onRadio(script), after: [{ wait: 50 }] }),
  ]);
  await until(() => existsSync(pidFile) && readFileSync(pidFile).length > 0, 'the radio');
  running.child.kill('SIGINT');
  t.equal((await running.stop('SIGTERM')).code, 4);
  const stateOf = () => start('ps', ['-o', 'stat=', '-p', readFileSync(pidFile, 'utf8').trim()]).ended;
  t.match((await stateOf()).stdout, /^(?:Z.*\s*)?$/);
});

t.test("the radio's clock is followed, but a lag is not forgiven", async (t) => {
  let wallS = 100;
  const clock = new RadioClock(() => wallS);
  for (let takenS = 0.1; takenS < 3600; takenS += 0.1, wallS += 0.1 / 1.00005) clock.observe(takenS, 0.09);
  within(t, clock.nowS(), 3600, 0.11, 'over an hour at 50 ppm');
  const beforeS = clock.nowS();
  wallS += 2;
  clock.observe(3600.1, 2);
  within(t, clock.nowS() - beforeS, 2, 0.001, 'a stall');
});

t.test('record takes IQ from a program, and keeps only a whole recording', async (t) => {
  const device = (bytes) =>
    deviceFile({
      output: {
        process: node(`process.stdout.write(Buffer.alloc(${bytes}, 7))`),
        protocol: 'iq',
        sampleRate: 1e5,
        sampleFormat: 'cu8',
      },
    });
  const options = { carrier: 1090e6, duration: 1 };
  const { files } = await record({ ...options, device: device(250_000), out: scratch('air.cu8') });
  t.ok(readFileSync(files[0]).equals(Buffer.alloc(200_000, 7)));
  t.match(readJson(files[1]).global, { 'core:datatype': 'cu8' });
  await t.rejects(record({ ...options, device: device(250_000), out: files[0] }), /replaces nothing/);
  await t.rejects(
    record({ ...options, device: device(250_000), out: files[0].replace('.cu8', '.sigmf-data') }),
    /would be overwritten/,
  );
  await t.rejects(
    generate(scenarioFile(), { format: 'iq', out: files[0].replace('.cu8', '.cs8') }),
    /would be overwritten/,
  );
  const out = scratch('air.cu8');
  await t.rejects(record({ ...options, device: device(150_000), out }), { name: 'BenchError' });
  t.same(readdirSync(dirname(out)), []);
});

/** The same evidence, as if it had come from another bench. */
function rejudge({ evidence }, changes, ...records) {
  const path = scratch('evidence.msgpack');
  const log = new EvidenceWriter(path);
  readEvidence(evidence, (record) => {
    if (record.type === 'end') records.forEach((one) => log.append(one));
    log.append(record.type === 'header' ? { ...record, device: { ...record.device, ...changes } } : record);
  });
  log.close();
  return indexed(judge(path).scenarios[0].result).requirements[0];
}

const SOFTWARE = { baseband: { isRadio: false, hasNoise: true, sampleRateHz: 2.6e6, format: 'cs8' } };
const RADIO = { baseband: { ...SOFTWARE.baseband, isRadio: true, hasNoise: false } };
const calibrated = (uncertainty, more) => ({
  ...RADIO,
  calibration: {
    level: { uncertainty },
    pathLoss: { uncertainty: 0.5 },
    frequencyReference: { uncertainty: 1e-7 },
    ...more,
  },
});

t.test('sensitivity needs an antenna and a bench better than the limit', async (t) => {
  const faults = [-131.5, -134.5, -137.5].map((level, step) => ({
    kind: 'signal-level',
    satellite: 'all',
    at: 70 * (step + 1),
    power: `${level} dBm`,
  }));
  faults.push({ kind: 'outage', satellite: 'all', at: 4, duration: 5 });
  const lostFrom = (lostS, more = [], coasts = false) =>
    runScript(
      t,
      { duration: 280, faults: [...faults, ...more], expect: { only: ['sensitivity'] } },
      (second) => ({
        valid: second < lostS && (coasts || second < 4 || second >= 9),
      }),
    );
  const echo = { kind: 'multipath-echo', satellite: 'all', at: 0, delay: 0, attenuation: 0.1 };
  t.equal(rejudge(await lostFrom(999, [echo]), SOFTWARE).verdict, 'inconclusive', 'an echo adds power');
  t.match(rejudge(await lostFrom(999, [], true), SOFTWARE), { verdict: 'inconclusive', detail: /coasting/ });
  t.match(rejudge(await lostFrom(999), { baseband: { ...SOFTWARE.baseband, hasNoise: false } }), {
    verdict: 'inconclusive',
    detail: /thermal noise/,
  });
  const [good, marginal, poor, deaf] = [
    await lostFrom(999),
    await lostFrom(230),
    await lostFrom(150),
    await lostFrom(80),
  ];
  t.match(good.requirements[0], { verdict: 'inconclusive', detail: /Only a run with IQ/ });
  t.same(
    [good, marginal, poor, deaf].map((run) => rejudge(run, SOFTWARE).verdict),
    ['pass', 'pass', 'fail', 'fail'],
  );
  t.same(
    [good, marginal, poor, deaf].map((run) => rejudge(run, RADIO).verdict),
    Array(4).fill('inconclusive'),
  );
  t.same(
    [good, marginal, poor, deaf].map((run) => rejudge(run, calibrated(1)).verdict),
    ['pass', 'inconclusive', 'inconclusive', 'fail'],
  );
  t.match(rejudge(good, calibrated(1)), { measured: -136, limit: -134.5, margin: 1.5 });
  t.equal(rejudge(good, calibrated(3)).verdict, 'inconclusive');
  t.match(rejudge(deaf, calibrated(1, { frequencyReference: undefined })), {
    verdict: 'inconclusive',
    detail: /frequency reference/,
  });
  t.match(rejudge(deaf, { ...calibrated(1), baseband: { ...RADIO.baseband, hasNoise: true } }), {
    verdict: 'inconclusive',
    detail: /noise: false/,
  });
  t.equal(
    rejudge(await runScript(t, { expect: { only: ['sensitivity'] } }, () => ({})), SOFTWARE).verdict,
    'inconclusive',
    'never weak',
  );
  t.equal(rejudge(await lostFrom(0), SOFTWARE).verdict, 'inconclusive', 'never navigating');
});

t.test('reacquisition counts from the return of the signal', async (t) => {
  const outage = { kind: 'outage', satellite: 'all', at: 70, duration: 30 };
  const after = async (fromS, untilS, faults = [outage]) =>
    rejudge(
      await runScript(t, { faults, expect: { only: ['reacquisition'] } }, (second) =>
        second >= fromS && second < untilS ? null : {},
      ),
      SOFTWARE,
    );
  t.match(await after(70, 120), { verdict: 'pass', measured: 20 });
  t.match(await after(70, 121), { verdict: 'fail', measured: 21 });
  t.match(
    await after(70, 120, [{ ...outage, duration: 29.1 }]),
    { verdict: 'fail', measured: 20.9 },
    'between epochs',
  );
  const once = await runScript(t, { faults: [outage], expect: { only: ['reacquisition'] } }, (second) =>
    second < 70 || second === 100 ? {} : null,
  );
  t.not(rejudge(once, SOFTWARE).verdict, 'pass', 'one fix is no return');
  t.match(await after(70, 999), { verdict: 'fail' });
  t.match(await after(0, 0), { verdict: 'inconclusive', detail: /throughout an outage/ });
  t.match(await after(0, 105), { verdict: 'inconclusive', detail: /not navigating/ });
  t.match(await after(70, 110, [{ ...outage, duration: 35 }]), {
    verdict: 'inconclusive',
    detail: /no outage/,
  });
});

t.test('a radio without a time mark cannot vouch for UTC', async (t) => {
  const run = await runOne({ expect: { only: ['correct-utc'] } });
  t.match(rejudge(run, RADIO), { verdict: 'inconclusive', detail: /time mark/ });
  t.equal(
    rejudge(run, { ...RADIO, calibration: { timeMark: { delay: 0, uncertainty: 0.01 } } }).verdict,
    'pass',
  );
});

t.test('a pause that the radio may not have bridged excuses what follows it', async (t) => {
  const run = await runScript(t, { expect: { operation: 'npa', only: ['no-interruption'] } }, (second) => ({
    valid: second < 100,
  }));
  const pausedAt = (suspectFromS) =>
    rejudge(run, RADIO, { type: 'samples', count: 0, sha256: '', suspectFromS });
  t.match(pausedAt(99), { verdict: 'error', detail: /may be an underrun/ });
  t.equal(pausedAt(110).verdict, 'fail');
});
