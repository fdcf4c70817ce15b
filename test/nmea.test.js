import { readFileSync } from 'node:fs';
import t from 'tap';
import { nmea } from '../dist/devices/protocols/nmea/nmea.js';
import { ubx } from '../dist/devices/protocols/ubx/ubx.js';
import { decode, judge, judgeCapture } from '../dist/index.js';
import { indexed, jsonLines, largest, scenarioFile, scratch, start, within } from './support/harness.js';
import { gnssData, needs } from './support/needs.js';
import { nmeaSentence } from './support/scripted-device.js';

const LOGS = ['garmin48', 'mtk-3301', 'quectel-l76k-nmea', 'sirfstarv-nmea', 'ublox-zed-f9p-nmea'];

// From a file: on a socket, gpsdecode would try to talk back to the receiver.
const gpsdFixes = async (input) =>
  jsonLines((await start('sh', ['-c', 'gpsdecode < "$0"', scratch('log', input)]).ended).stdout).filter(
    (report) => report.class === 'TPV' && report.time && report.lat,
  );

for (const name of LOGS) {
  t.test(`${name} reads as gpsd reads it`, needs('data', 'gpsdecode'), async (t) => {
    const file = gnssData(`${name}.nmea`);
    const lines = [...decode('nmea', file)];
    const times = new Set(readFileSync(file, 'latin1').match(/(?<=^\$G.(?:GGA|RMC|GNS),)[\d.]+/gm));
    t.equal(lines.length, times.size, 'a line for each epoch');
    const ours = new Map(
      lines.filter(({ valid }) => valid).map(({ fields }) => [Date.parse(fields.utc), fields]),
    );
    // gpsd moves dates that it takes for a missed rollover, and also reports from GLL.
    const pairs = (await gpsdFixes(readFileSync(file))).flatMap((theirs) => {
      const own = ours.get(Date.parse(theirs.time)) ?? ours.get(Date.parse(theirs.time) - 1024 * 604800e3);
      return own ? [[own, theirs]] : [];
    });
    t.ok(pairs.length >= 0.7 * ours.size, 'most epochs pair up', { pairs: pairs.length, ours: ours.size });
    within(
      t,
      largest(pairs.flatMap(([own, theirs]) => [own.latitude - theirs.lat, own.longitude - theirs.lon])),
      0,
      1e-8,
      'positions',
    );
    const heights = pairs
      .map(([own, theirs]) => own.height - theirs.altHAE)
      .filter((miss) => !Number.isNaN(miss));
    within(t, largest(heights), 0, 1e-3, 'ellipsoidal heights');
  });
}

// gpsd finds no fix in this log, so the values are worked from its first sentences.
t.test('furuno_gl_ga', needs('data'), async (t) => {
  const lines = [...decode('nmea', gnssData('furuno_gl_ga.nmea'))];
  const fields = {
    utc: '2022-07-31T12:02:13Z',
    latitude: 59 + 57.0062 / 60,
    longitude: 11 + 0.6429 / 60,
    height: 208.4,
  };
  t.match(lines[0], { valid: true, fields });
  t.equal(lines.length, 16);
});

t.test('gpsd reads our NMEA and NAV-PVT', needs('gpsdecode'), async (t) => {
  const fix = (second) => ({
    ...{
      type: 'fix',
      valid: true,
      alert: false,
      latitudeDeg: -33.9999999999,
      longitudeDeg: 151.25,
      heightM: 42.5,
      satelliteCount: 9,
    },
    // 2024-03-01 is day 16126, a Friday.
    ...{
      velocityMps: [3, 4, 0],
      towS: 5 * 86400 + 43218 + second,
      utc: { day: 16126, secondOfDay: 43200 + second },
    },
  });
  for (const encode of [nmea.encode, ubx.encode]) {
    const last = (await gpsdFixes(Buffer.concat([0, 1, 2, 3].map((second) => encode(fix(second)))))).at(-1);
    t.match(last, { time: '2024-03-01T12:00:03.000Z', lat: -34, lon: 151.25, altHAE: 42.5 });
    within(t, last.speed, 5, 0.01, 'speed');
  }
});

const read = (...bodies) => [...decode('nmea', scratch('log', bodies.map(nmeaSentence).join('')))];
const gga = (time, rest = '1,08,1.0,100.0,M,47.5,M,,', talker = 'GP') =>
  `${talker}GGA,${time},4727.600,N,00833.000,E,${rest}`;
const rmc = (time, date, tail = 'A', status = 'A') =>
  `GNRMC,${time},${status},4727.600,N,00833.000,E,0,0,${date},,,${tail}`;

t.test('the date follows midnight and a leap second', async (t) => {
  const lines = read(rmc('235959', '311216'), gga('235960'), gga('000000'));
  t.same(
    lines.map(({ time, fields }) => [time, fields.utc]),
    [
      [0, '2016-12-31T23:59:59Z'],
      [1, '2016-12-31T23:59:60Z'],
      [2, '2017-01-01T00:00:00Z'],
    ],
  );
  t.equal(read('GPZDA,120000.02,05,08,2085,,', gga('120000'))[0].fields.utc, '2085-08-05T12:00:00Z');
});

t.test('what counts as a valid fix', async (t) => {
  const valid = (...bodies) => read(...bodies).map((line) => line.valid && !line.fields.alert);
  t.same(valid(...[0, 1, 2, 6, 7, 8].map((quality) => gga(`12000${quality}`, `${quality},08,1,1,M,1,M,,`))), [
    false,
    true,
    true,
    false,
    false,
    false,
  ]);
  t.same(valid(gga('120000'), rmc('120000', '010324', 'N', 'V')), [false], 'RMC can withdraw it');
  t.same(
    ['S', 'V', 'C', 'U'].flatMap((status) => valid(rmc('120000', '010324', `A,${status}`))),
    [true, true, false, false],
  );
  t.same(
    valid(gga('120000', '0,00,,,M,,M,,', 'GL'), gga('120000', undefined, 'GN')),
    [true],
    'the combined solution speaks',
  );
  t.same(
    valid(
      'PGRMC,120000,A,4727.600,N,00833.000,E,0,0,010324,,',
      'GPGGA,120000,4799.0,N,00833.0,E,1,8,1,1,M,1,M,,',
    ),
    [],
  );
});

t.test('heights, sigmas and suspects', async (t) => {
  t.equal(read(gga('120000'))[0].fields.height, 147.5);
  t.equal(
    read(gga('120000', '1,08,1.0,100.0,M,,M,,'))[0].fields.height,
    undefined,
    'no separation, no height',
  );
  const [{ fields }] = read(
    gga('120000'),
    'GPGSA,A,2,1,2,3,,,,,,,,,,1,1,1',
    'GPGST,120000,1,,,,3,4,6',
    'GPGBS,120000,,,,07,,80,1',
  );
  t.match(fields, {
    isTwoDimensional: true,
    sigmaHorizontalM: 5,
    sigmaVerticalM: 6,
    suspects: ['G07'],
    hplM: undefined,
  });
});

t.test('a log made elsewhere is judged', needs('data'), async (t) => {
  const log = gnssData('sirfstarv-nmea.nmea');
  const position = { latitude: 44 + 4.1351 / 60, longitude: -121 - 18.8556 / 60, height: 1104.3 };
  const capture = async (changes) => {
    const out = scratch('out');
    const file = scenarioFile({
      start: '2019-02-05T02:09:35Z',
      duration: 59,
      receiver: { position },
      ...changes,
    });
    return { out, ...indexed((await judgeCapture(file, log, { out })).scenarios[0].result) };
  };
  const { out, by, verdicts, ...result } = await capture();
  t.same(new Set(Object.values(verdicts)), new Set(['inconclusive']));
  t.match(by.accuracy.detail, /gave 59 valid fixes; it takes 60/);
  t.ok(by.accuracy.measured < 3);
  t.same(judge(out).scenarios[0].result, result, 'its evidence gives the same result');
  const moved = await capture({
    receiver: { position: { ...position, latitude: position.latitude + 0.01 } },
    constellations: undefined,
  });
  t.match(moved.verdicts, { 'time-to-alert': 'fail' });
  within(t, moved.by.accuracy.measured, 1111.3, 3, 'a hundredth of a degree');
  t.match((await capture({ duration: 600 })).by['no-interruption'], {
    verdict: 'inconclusive',
    detail: /The log ends at/,
  });
  t.match((await capture({ start: '2019-02-06T02:09:35Z' })).by.accuracy, {
    verdict: 'inconclusive',
    detail: /outside the scenario/,
  });
});

t.test('a log cannot hide its errors', async (t) => {
  const clock = (second) =>
    new Date(43_800_000 + 1000 * second).toISOString().slice(11, 19).replaceAll(':', '');
  const fix = (second, date = '010324', latitude = '4727.600') =>
    `GNRMC,${clock(second)},A,${latitude},N,00833.000,E,0,0,${date},,,A`;
  const seconds = (from, until) => Array.from({ length: until - from }, (_, index) => from + index);
  const verdictsOf = async (bodies, changes) => {
    const file = scenarioFile({
      expect: { operation: 'npa', only: ['accuracy', 'time-to-alert'] },
      ...changes,
    });
    const { scenarios } = await judgeCapture(file, scratch('log', bodies.map(nmeaSentence).join('')), {
      out: scratch('out'),
    });
    return scenarios[0].result.requirements.map(({ verdict }) => verdict);
  };
  const good = seconds(0, 150).map((second) => fix(second));
  const far = (second, date) => fix(second, date, '4737.600');
  t.same(
    await verdictsOf([...seconds(-50, 0).map((second) => far(second)), ...good, far(150)]),
    ['pass', 'pass'],
    'a longer log',
  );
  t.same(
    await verdictsOf([...good, ...seconds(0, 150).map((second) => far(second))]),
    ['fail', 'fail'],
    'two runs in one file',
  );
  t.same(
    await verdictsOf([...good.slice(0, 70), ...seconds(70, 150).map((second) => far(second, '160704'))]),
    ['fail', 'fail'],
    'behind a wrong date',
  );
  t.same(
    await verdictsOf(seconds(0, 150).flatMap((second) => [gga(clock(second)), far(second)])),
    ['fail', 'fail'],
    'in RMC alone',
  );
  const untimed = [...good.slice(0, 80), far(80), 'GPGGA,,,,,,0,,,,,,,,', ...good.slice(140)];
  t.same(await verdictsOf(untimed), ['pass', 'inconclusive'], 'behind an alert without a time');
  const faults = [{ kind: 'clock-ramp', satellite: 'highest', at: 100, rate: 5 }];
  t.same(
    await verdictsOf(good.slice(0, 100), { faults }),
    ['inconclusive', 'inconclusive'],
    'by ending before the fault',
  );
});
