import { readFileSync } from 'node:fs';
import t from 'tap';
import { siteAt } from '../dist/harness/models/geodesy.js';
import { keplerState } from '../dist/harness/models/kepler.js';
import { LnavCollector } from '../dist/harness/signals/gps/collector.js';
import { gpsLnav } from '../dist/harness/signals/gps/lnav.js';
import { generate } from '../dist/index.js';
import {
  PLACE,
  distance,
  ecef,
  epochsOf,
  largest,
  mean,
  rms,
  runOne,
  scenarioFile,
  scratch,
  within,
  worldOf,
} from './support/harness.js';
import { gnssData, needs } from './support/needs.js';

const C = 299792458;
const WAVELENGTH_M = C / 1575.42e6;
const ORBIT = { trajectory: { orbit: { altitude: '550 km', inclination: 53 } } };
const APPROACH = { trajectory: { approach: { threshold: PLACE, course: 90, speed: 70 } } };
const QUIET = { codeNoise: 0, carrierNoise: 0, dopplerNoise: 0, multipath: 0 };

const always = (epochs) =>
  Object.keys(epochs[0].seen).filter((source) => epochs.every(({ seen }) => seen[source]));
const differences = (a, b, source, name) =>
  a.map(({ seen }, index) => seen[source][name] - b[index].seen[source][name]);
const elevationsOf = (epochs) =>
  Object.fromEntries(epochs[0].truth.sky.map(({ source, elevationDeg }) => [source, elevationDeg]));

/** How far each carrier step is from the Doppler's integral, by Simpson's rule. */
function dopplerMissesM(epochs) {
  return always(epochs).flatMap((source) =>
    epochs.slice(2).map((epoch, index) => {
      const [a, b, c] = [epochs[index], epochs[index + 1], epoch].map(({ seen }) => seen[source]);
      return (
        WAVELENGTH_M * (c.carrierCycles - a.carrierCycles + (a.dopplerHz + 4 * b.dopplerHz + c.dopplerHz) / 3)
      );
    }),
  );
}

const faults = [
  { kind: 'clock-ramp', satellite: 'highest', at: 0, rate: 5 },
  {
    kind: 'ephemeris-error',
    satellite: 'second-highest',
    at: 0,
    radial: 500,
    alongTrack: 5000,
    crossTrack: 900,
  },
];
for (const [name, changes, toleranceM] of [
  [
    'standing, with faults and a drifting clock',
    { receiver: { position: PLACE, clock: { offset: '1 ms', drift: '1 ppm' } }, faults },
    0.001,
  ],
  ['on an approach', { receiver: APPROACH }, 0.005],
  ['in orbit', { receiver: ORBIT }, 0.01],
]) {
  t.test(`carrier and Doppler agree ${name}`, async (t) => {
    within(
      t,
      largest(dopplerMissesM(epochsOf({ ...changes, environment: QUIET }))),
      0,
      toleranceM,
      'over two seconds',
    );
  });
}

t.test(
  'the ionosphere delays the code and advances the carrier alike; the troposphere delays both',
  async (t) => {
    const [ideal, ionosphere, troposphere] = [{}, { ionosphere: {} }, { troposphere: {} }].map((part) =>
      epochsOf({ duration: 5, environment: { base: 'ideal', ...part } }),
    );
    for (const [source, elevationDeg] of Object.entries(elevationsOf(ideal))) {
      const delay = (epochs, name) =>
        differences(epochs, ideal, source, name)[0] * (name === 'carrierCycles' ? WAVELENGTH_M : 1);
      t.ok(delay(ionosphere, 'pseudorangeM') > 1.5 && delay(ionosphere, 'pseudorangeM') < 25);
      within(t, delay(ionosphere, 'carrierCycles'), -delay(ionosphere, 'pseudorangeM'), 1e-6, 'opposite');
      within(t, delay(troposphere, 'carrierCycles'), delay(troposphere, 'pseudorangeM'), 1e-6, 'alike');
      within(
        t,
        delay(troposphere, 'pseudorangeM') * Math.sin((elevationDeg * Math.PI) / 180),
        2.25,
        0.2,
        'a cosecant of about 2.3 m',
      );
    }
  },
);

t.test("the true atmosphere is not the receiver's model, and no atmosphere leaves no error", async (t) => {
  const errorM = async (environment) => (await runOne({ duration: 900, environment })).by.accuracy.measured;
  t.ok((await errorM('ideal')) < 0.001);
  t.ok((await errorM({ base: 'ideal', ionosphere: {} })) > 0.2);
  t.ok((await errorM({ base: 'ideal', troposphere: {} })) > 0.01);
});

t.test('noise follows C/N0, which follows elevation', async (t) => {
  const [ideal, noisy] = [0, 1].map((codeNoise) =>
    epochsOf({ duration: 900, environment: { base: 'ideal', codeNoise } }),
  );
  const elevations = elevationsOf(ideal);
  const sources = always(ideal).sort((a, b) => elevations[a] - elevations[b]);
  t.ok(ideal[0].seen[sources[0]].cn0DbHz < ideal[0].seen[sources.at(-1)].cn0DbHz - 4);
  for (const source of sources) {
    const scaled = differences(noisy, ideal, source, 'pseudorangeM').map(
      (errorM, at) => errorM * 10 ** ((ideal[at].seen[source].cn0DbHz - 45) / 20),
    );
    within(t, rms(scaled), 1, 0.08, `${source} has the set sigma at 45 dB-Hz`);
  }
});

t.test('multipath has its correlation time', async (t) => {
  const [ideal, rough] = [0, 1].map((multipath) =>
    epochsOf({ duration: 3000, environment: { base: 'ideal', multipath, multipathTime: 10 } }),
  );
  const correlations = always(ideal).map((source) => {
    const errorsM = differences(rough, ideal, source, 'pseudorangeM');
    return mean(errorsM.slice(10).map((errorM, at) => errorM * errorsM[at])) / rms(errorsM) ** 2;
  });
  within(t, mean(correlations), Math.exp(-1), 0.07, 'at a lag of one time constant');
});

t.test('clock faults have their size and time, and leave all noise as it was', async (t) => {
  const plain = epochsOf({});
  const [first, second, third, ...rest] = always(plain);
  const faulty = epochsOf({
    faults: [
      { kind: 'clock-step', satellite: first, at: 10, until: 20, size: '1 us' },
      { kind: 'clock-ramp', satellite: second, at: 100, rate: '5 m/s' },
      { kind: 'outage', satellite: third, at: 30, duration: 15 },
      { kind: 'bit-errors', satellite: 'all', at: 0, rate: 0.01 },
    ],
  });
  const miss = (source, wanted) =>
    largest(differences(faulty, plain, source, 'pseudorangeM').map((found, at) => found - wanted(at)));
  within(
    t,
    miss(first, (at) => (at >= 10 && at < 20 ? 1e-6 * C : 0)),
    0,
    1e-6,
    'the step',
  );
  within(
    t,
    miss(second, (at) => 5 * Math.max(0, at - 100)),
    0,
    0.1,
    'the ramp',
  );
  t.same(
    rest.map((source) => miss(source, () => 0)),
    rest.map(() => 0),
  );
  t.same(
    faulty.filter(({ seen }) => !seen[third]).map(({ timeS }) => timeS),
    Array.from({ length: 15 }, (_, at) => 30 + at),
  );
  t.match(faulty[45].seen[third], { lockTimeS: 0, pseudorangeM: plain[45].seen[third].pseudorangeM });
  const heardS = faulty.flatMap(({ frames }) =>
    frames.filter(({ source }) => source === third).map(({ timeS }) => timeS),
  );
  t.same(heardS.slice(0, 6), [0, 6, 12, 18, 48, 54], 'no subframe that the outage touched');
});

t.test('an ephemeris error shows as its projection on the line of sight', async (t) => {
  const changes = { duration: 40, environment: 'ideal' };
  const plain = epochsOf(changes);
  const gpsS = worldOf(changes).timeline.startGpsS + 39;
  const collector = new LnavCollector();
  for (const { source, data } of plain.flatMap(({ frames }) => frames)) collector.hear(source, data, gpsS);
  const source = always(plain)[0];
  const { positionM: r, velocityMps: v } = keplerState(
    collector.satellites.get(source).ephemeris,
    gpsS,
    -0.075,
  );
  const unit = (a) => a.map((x) => x / Math.hypot(...a));
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const normal = unit(cross(r, [v[0] - 7.292115e-5 * r[1], v[1] + 7.292115e-5 * r[0], v[2]]));
  const sight = unit(r.map((x, axis) => x - ecef(PLACE)[axis]));
  for (const [name, axis] of Object.entries({
    radial: unit(r),
    crossTrack: normal,
    alongTrack: cross(normal, unit(r)),
  })) {
    const faulty = epochsOf({
      ...changes,
      faults: [{ kind: 'ephemeris-error', satellite: source, at: 0, [name]: 100 }],
    });
    const wantedM = 100 * axis.reduce((sum, x, at) => sum + x * sight[at], 0);
    within(t, differences(faulty, plain, source, 'pseudorangeM')[39], wantedM, 0.01, name);
  }
});

t.test('a real cutover changes the data set, and the truth does not step', needs('data'), async (t) => {
  const constellations = { gps: { navigation: gnssData('brdc_2022001_gps_v2.nav') } };
  const epochs = epochsOf({
    constellations,
    start: '2022-01-01T05:58:00Z',
    duration: 240,
    environment: 'ideal',
  });
  const clocks = epochs
    .flatMap(({ frames }) => frames)
    .map((frame) => ({ ...frame, ...gpsLnav.decode(frame.data) }));
  const issues = (source) =>
    new Set(clocks.filter((one) => one.source === source && one.subframeId === 1).map((one) => one.iodc));
  t.ok(always(epochs).filter((source) => issues(source).size === 2).length >= 6);
  within(t, largest(dopplerMissesM(epochs)), 0, 0.002, 'carrier and Doppler still agree');
});

t.test("an upload's cutover comes when the station heard it, if asked for", needs('data'), async (t) => {
  const toesOf = (cutovers) => {
    const constellations = { gps: { navigation: gnssData('esbc_2020177_mixed_v3.nav'), cutovers } };
    const frames = epochsOf({ constellations, start: '2020-06-25T10:08:12Z', duration: 120 }).flatMap(
      (epoch) => epoch.frames,
    );
    return frames
      .filter(({ source }) => source === 'G26')
      .flatMap(({ data }) => gpsLnav.decode(data).toeS ?? []);
  };
  // The file has G26's set for 11:59:44 heard in the frame of 10:09:30, after its set for 12:00:00.
  t.same(toesOf('as-broadcast'), [388800, 388800, 388784, 388784]);
  t.same(toesOf(undefined), [388784, 388784, 388784, 388784]);
});

t.test('the same seed gives the same bytes, and another seed others', async (t) => {
  const file = scenarioFile();
  const bytesOf = async (seed) =>
    readFileSync((await generate(file, { format: 'ubx', out: scratch('a.ubx'), seed })).files[0]);
  const [first, again, other] = [await bytesOf(5), await bytesOf(5), await bytesOf(6)];
  t.ok(first.equals(again));
  t.notOk(first.equals(other));
});

t.test('an approach comes down its glide path to the threshold', async (t) => {
  const epochs = epochsOf({ duration: 400, receiver: APPROACH });
  const threshold = siteAt(ecef(PLACE));
  const local = ({ truth }) =>
    ['east', 'north', 'up'].map((name) =>
      threshold[name].reduce(
        (sum, x, axis) => sum + x * (truth.positionM[axis] - threshold.positionM[axis]),
        0,
      ),
    );
  for (const secondsOut of [1, 60, 180]) {
    const [eastM, northM, upM] = local(epochs[400 - secondsOut]);
    within(t, eastM, -70 * secondsOut, 0.005 * 70 * secondsOut, 'distance');
    within(t, northM, 0, 0.01, 'on the centre line');
    within(t, upM, 15.24 - eastM * Math.tan(Math.PI / 60), 0.2, 'on a straight 3° path');
  }
  within(t, siteAt(epochs[0].truth.positionM).heightM, PLACE.height + 914.4, 0.001, 'level at first');
});

t.test('an orbit has its radius and speed', async (t) => {
  const { positionM: r, velocityMps: v } = epochsOf({ receiver: ORBIT })[100].truth;
  within(t, Math.hypot(...r), 6928137, 0.01, 'radius');
  within(
    t,
    Math.hypot(v[0] - 7.2921151e-5 * r[1], v[1] + 7.2921151e-5 * r[0], v[2]),
    Math.sqrt(3.986005e14 / 6928137),
    0.001,
    'speed',
  );
});

t.test('a track passes through its rows, across the date line and over the pole', async (t) => {
  for (const rows of [
    [
      [0, 179.99],
      [0, -179.99],
      [0, -179.97],
    ],
    [
      [89.98, 10],
      [90, 0],
      [89.98, -170],
    ],
  ]) {
    const csv = ['time,lat,lon,height', ...rows.map((row, index) => `${10 * index},${row},1000`)].join('\n');
    const epochs = epochsOf({ duration: 20, receiver: { trajectory: scratch('track.csv', csv) } });
    within(
      t,
      distance(
        epochs[10].truth.positionM,
        ecef({ latitude: rows[1][0], longitude: rows[1][1], height: 1000 }),
      ),
      0,
      1e-4,
      'the row',
    );
    within(
      t,
      largest(epochs.map(({ truth }) => Math.hypot(...truth.velocityMps) - 223)),
      0,
      1,
      'a steady speed',
    );
  }
});
