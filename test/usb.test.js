import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { usbReason } from '../dist/devices/transports/usb-device.js';
import { generate } from '../dist/index.js';
import { MAIN, deviceFile, readJson, scenarioFile, scratch, start, until } from './support/harness.js';
import { needs } from './support/needs.js';
import { nmeaSentence } from './support/scripted-device.js';
import { STALL, UNPLUGGED, UsbScript } from './support/usb-replay.js';

const HACKRF = { vendor: 0x1d50, product: 0x6089, release: 0x0107 };
const TRANSFER = 131072;
const pair = (a, b) => [...Buffer.from(Uint32Array.of(a, b).buffer)];

/** The HackRF's requests. The first test shows that the vendor's own tool sends these too. */
class HackRfScript extends UsbScript {
  mode = (mode, options) => this.control(0x40, 1, mode, 0, [], options);
  rate = (hertz) => this.control(0x40, 6, 0, 0, pair(hertz, 1));
  filter = (hertz) => this.control(0x40, 7, hertz & 0xffff, hertz >> 16);
  frequency = (megahertz, hertz) => this.control(0x40, 16, 0, 0, pair(megahertz, hertz));
  amplifier = (on) => this.control(0x40, 17, on, 0);
  antennaPower = (on) => this.control(0x40, 23, on, 0);
  lnaGain = (decibels) => this.control(0xc0, 19, 0, decibels, [1]);
  vgaGain = (decibels) => this.control(0xc0, 20, 0, decibels, [1]);
  transmitGain = (decibels) => this.control(0xc0, 21, 0, decibels, [1]);
  state = (gaps) =>
    this.control(0xc0, 41, 0, 0, Buffer.from(Uint32Array.of(0, 0, 0, 0, gaps, 0, 0, 0, 0, 0).buffer));
}

t.test(
  "Great Scott Gadgets' own tools make the requests that these tests expect",
  needs('umockdev-run', 'hackrf_transfer', 'hackrf_debug', 'cc'),
  async (t) => {
    // umockdev cannot say whether a kernel driver is bound, and libhackrf insists on knowing.
    const shim = scratch('shim.so');
    await start('cc', [
      '-shared',
      '-fPIC',
      '-o',
      shim,
      scratch('shim.c', 'int libusb_kernel_driver_active(void *h, int i) { return 0; }'),
    ]).ended;
    const options = { env: { ...process.env, LD_PRELOAD: shim } };
    const common = ['-f', '1575420000', '-s', '4000000', '-b', '3500000', '-a', '1', '-p', '0', '-n', '1000'];
    for (const [parameters, gains, mode] of [
      [['-t', scratch('samples', randomBytes(2000)), '-x', '23'], (script) => script.transmitGain(23), 2],
      [['-r', scratch('samples'), '-l', '16', '-g', '20'], (script) => script.vgaGain(20).lnaGain(16), 1],
    ]) {
      // The tool also picks a filter with the rate, and sets the trigger mode.
      const script = new HackRfScript().rate(4e6).filter(2.5e6).filter(3.5e6).control(0x40, 29, 0, 0);
      gains(script.frequency(1575, 420000).amplifier(1).antennaPower(0))
        .mode(mode, { status: STALL })
        .mode(0);
      const { stderr } = await script.start(HACKRF, ['hackrf_transfer', ...parameters, ...common], options)
        .ended;
      // A request that differs in any byte leaves the replay stuck, and it says so.
      t.match(stderr, /Stop with Ctrl-C/);
      t.notMatch(stderr, /stuck.*Stop with Ctrl-C/is);
    }
    const wrong = new HackRfScript()
      .rate(4e6 + 1)
      .start(
        HACKRF,
        ['timeout', '-s', 'KILL', '5', 'hackrf_transfer', '-r', scratch('samples'), ...common],
        options,
      );
    t.match((await wrong.ended).stderr, /stuck/i);
    const { stdout } = await new HackRfScript()
      .state(7)
      .mode(0)
      .start(HACKRF, ['hackrf_debug', '--state'], options).ended;
    t.match(stdout, /Number of shortfalls: 7/);
  },
);

const scenario = scenarioFile({ duration: 1 });
const samples = readFileSync((await generate(scenario, { format: 'iq', out: scratch('sky.cs8') })).files[0]);
const transfers = Array.from({ length: 40 }, (_, index) =>
  samples.subarray(index * TRANSFER, (index + 1) * TRANSFER),
);
// The last is filled up to the firmware's block size.
transfers[39] = Buffer.concat([transfers[39]], 6 * 16384);

function keyed(script = new HackRfScript()) {
  return script
    .mode(0)
    .rate(2.6e6)
    .filter(1.75e6)
    .frequency(1575, 420000)
    .amplifier(0)
    .antennaPower(0)
    .transmitGain(23)
    .mode(2);
}

/** Up to where sixteen transfers are in flight at once. */
function transmitting(script = new HackRfScript()) {
  keyed(script);
  return [script, transfers.slice(0, 16).map((bytes) => script.submit(0x02, bytes))];
}

function startRun(script, { hackrf, ...device } = {}, identity = HACKRF) {
  const out = scratch('out');
  const input = { hackrf: { gain: '23 dB', ...hackrf }, protocol: 'iq' };
  const output = { process: { command: ['cat'] }, protocol: 'nmea' };
  const file = deviceFile({ input, output, conducted: true, settle: 0.1, timeout: 30, ...device });
  const running = script.start(identity, [
    process.execPath,
    MAIN,
    'run',
    scenario,
    '--device',
    file,
    '--out',
    out,
  ]);
  const ended = running.ended.then(({ code, stderr }) => {
    const path = join(out, 'scenario/result.json');
    if (!existsSync(path)) throw new Error(`no result, and exit code ${code}: ${stderr}`);
    return { code, ...readJson(path) };
  });
  return { ...running, ended, evidence: join(out, 'scenario/evidence.msgpack') };
}

function wholeRun(script, lastRequest) {
  const [, flying] = transmitting(script);
  flying.forEach((end) => end());
  transfers.slice(16, 20).forEach((bytes) => script.submit(0x02, bytes)());
  script.state(0);
  transfers.slice(20).forEach((bytes) => script.submit(0x02, bytes)());
  script.state(0).submit(0x02, Buffer.alloc(32768))();
  return script.mode(0, lastRequest);
}

t.test(
  'a HackRF gets every sample, while the receiver answers on a serial port',
  needs('umockdev-run', 'socat'),
  async (t) => {
    const port = scratch('port');
    const answer = scratch(
      'answer.sh',
      `read -r query; printf '%s' '${nmeaSentence('PACME,7')}'; cat >/dev/null`,
    );
    const receiver = start('socat', [`pty,raw,echo=0,link=${port}`, `EXEC:sh ${answer}`]);
    t.teardown(() => receiver.stop());
    await until(() => existsSync(port), 'the port');
    const output = { serial: { path: port, baud: 115200 }, protocol: 'nmea' };
    const script = wholeRun(new HackRfScript().string(3, '00000000a06063c8'));
    const result = await startRun(script, {
      output,
      hackrf: { serialNumber: '63c8' },
      identify: { send: 'WHO\n', answer: 'PACME' },
    }).ended;
    t.same(result.problems, []);
    t.match(result, {
      code: 3,
      device: { model: /PACME,7/ },
      run: { alertTiming: 'arrival', iq: { isRadio: true, samples: 2.6e6 } },
    });
    t.equal(result.run.iq.sha256, createHash('sha256').update(samples).digest('hex'));
  },
);

// A replay cannot tell that a request never came. So the last one is refused, and the refusal must be reported.
const STILL_ON = /the HackRF may still be on, so unplug it: .*request 1 failed: it stalled/;

t.test('it is switched off at the end', needs('umockdev-run'), async (t) => {
  t.match(await startRun(wholeRun(new HackRfScript(), { status: STALL })).ended, {
    code: 4,
    problems: [STILL_ON],
  });
});

t.test('a stall is an error, and it is switched off', needs('umockdev-run'), async (t) => {
  const [script, [first]] = transmitting();
  first({ status: STALL });
  t.match(await startRun(script.mode(0, { status: STALL })).ended, {
    code: 4,
    problems: [/1d50:6089: it stalled the transfer/, STILL_ON],
  });
});

t.test('an unplug ends cleanly', needs('umockdev-run'), async (t) => {
  const [script, flying] = transmitting();
  flying.forEach((end) => end({ status: UNPLUGGED }));
  const { code, problems } = await startRun(script.mode(0, { status: UNPLUGGED })).ended;
  t.same([code, problems], [4, ['USB device 1d50:6089: it was unplugged']]);
});

t.test('a radio that stops taking samples runs into the deadline', needs('umockdev-run'), async (t) => {
  t.match(await startRun(keyed().mode(0, { status: STALL }), { timeout: 2 }).ended, {
    code: 4,
    problems: [/timed out|took no samples/, STILL_ON],
  });
});

t.test('an underrun that the radio counted is an error', needs('umockdev-run'), async (t) => {
  const [script, flying] = transmitting();
  flying.forEach((end) => end());
  transfers.slice(16, 20).forEach((bytes) => script.submit(0x02, bytes)());
  const { code, problems } = await startRun(script.state(2).mode(0)).ended;
  t.same([code, problems], [4, ['underrun: the HackRF counts 2 gaps in its samples']]);
});

t.test('Ctrl-C switches it off', needs('umockdev-run'), async (t) => {
  const running = startRun(keyed().mode(0, { status: STALL }));
  await until(
    () => existsSync(running.evidence) && readFileSync(running.evidence).includes('soundUntilS'),
    'the first samples',
  );
  running.child.kill('SIGINT');
  t.match(await running.ended, { code: 4, problems: ['the run was interrupted', STILL_ON] });
});

t.test('the wrong radio is not keyed', needs('umockdev-run'), async (t) => {
  const other = new HackRfScript().string(3, '1111');
  t.match(await startRun(other, { hackrf: { serialNumber: '2222' } }).ended, {
    problems: [/no USB device 1d50:6089 with serial number 2222/],
  });
  t.match(await startRun(new HackRfScript(), {}, { ...HACKRF, release: 0x0104 }).ended, {
    problems: [/firmware cannot report underruns/],
  });
});

for (const gaps of [0, 1]) {
  t.test(
    gaps ? 'a recording with an overrun leaves no file' : 'a HackRF records, and the samples arrive intact',
    needs('umockdev-run'),
    async (t) => {
      const air = randomBytes(5 * TRANSFER);
      const script = new HackRfScript()
        .mode(0)
        .rate(2e6)
        .filter(2.5e6)
        .frequency(114, 250000)
        .amplifier(1)
        .antennaPower(0);
      script.lnaGain(16).vgaGain(20).mode(1);
      const flying = Array.from({ length: 13 }, () => script.submit(0x81, TRANSFER));
      flying
        .slice(0, 5)
        .forEach((end, index) => end({ data: air.subarray(index * TRANSFER, (index + 1) * TRANSFER) }));
      const hackrf = { gain: 20, lnaGain: 16, amplifier: true, filter: '2.5 MHz' };
      const device = deviceFile({ output: { hackrf, protocol: 'iq', sampleRate: '2 MHz' } });
      const out = scratch('air.cs8');
      const command = [
        process.execPath,
        MAIN,
        'record',
        '--device',
        device,
        '--carrier',
        '114.25 MHz',
        '--duration',
        '0.15',
        '--out',
        out,
      ];
      const { code, stderr } = await script.state(gaps).mode(0).start(HACKRF, command).ended;
      if (gaps) return void t.same([code, /overrun/.test(stderr), readdirSync(dirname(out))], [4, true, []]);
      t.equal(code, 0, stderr);
      t.ok(readFileSync(out).equals(air.subarray(0, 600_000)));
      t.match(readJson(out.replace('.cs8', '.sigmf-meta')), {
        global: { 'core:sample_rate': 2e6 },
        captures: [{ 'core:frequency': 114.25e6 }],
      });
    },
  );
}

const GADGET = { vendor: 0x1209, product: 0x0001, release: 0x0100 };

t.test('the plain USB transport carries UBX in and NMEA out', needs('umockdev-run'), async (t) => {
  const short = scenarioFile({ duration: 1 });
  const stimulus = readFileSync((await generate(short, { format: 'ubx', out: scratch('sky.ubx') })).files[0]);
  const script = new UsbScript()
    .control(0x21, 0x22, 3, 0)
    .control(0x21, 0x20, 0, 0, [0, 0xc2, 1, 0, 0, 0, 8]);
  const [firstRead] = Array.from({ length: 4 }, () => script.submit(0x81, 512));
  script.submit(0x02, stimulus)();
  firstRead({ data: Buffer.from(nmeaSentence('GPGGA,121000,4727.6,N,00833.0,E,1,8,1,430,M,50,M,,')) });
  const setup = [
    { requestType: '0x21', request: '0x22', value: 3 },
    { requestType: '0x21', request: '0x20', data: '00 c2 01 00 00 00 08' },
  ];
  const device = deviceFile({
    input: { usb: { vendor: '0x1209', product: 1, setup }, protocol: 'ubx' },
    output: { protocol: 'nmea' },
    settle: 1,
  });
  const { stdout } = await script.start(GADGET, [
    process.execPath,
    MAIN,
    'run',
    short,
    '--device',
    device,
    '--json',
  ]).ended;
  const { result } = JSON.parse(stdout).scenarios[0];
  t.same([result.problems, result.run.replies], [[], 1]);
  t.ok(result.requirements[0].measured < 0.001);
});

t.test('ports lists USB devices', needs('umockdev-run'), async (t) => {
  const script = new UsbScript().string(1, 'Acme').string(3, 'A7');
  const { stdout } = await script.start(GADGET, [process.execPath, MAIN, 'ports', '--json']).ended;
  t.match(JSON.parse(stdout).at(-1), {
    kind: 'usb',
    vendorId: '1209',
    productId: '0001',
    manufacturer: 'Acme',
    serialNumber: 'A7',
  });
});

t.test('a missing permission comes with the rule that grants it', async (t) => {
  const denied = Object.assign(new Error('LIBUSB_ERROR_ACCESS'), { errno: -3 });
  t.match(
    usbReason({ deviceDescriptor: { idVendor: 0x1d50, idProduct: 0x6089 } }, denied),
    /ATTR\{idVendor\}=="1d50", ATTR\{idProduct\}=="6089"/,
  );
});
