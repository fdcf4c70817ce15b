import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { readAlmanac } from '../dist/harness/formats/almanac.js';
import { readNavigation } from '../dist/harness/formats/rinex-navigation.js';
import { readTrack } from '../dist/harness/formats/track.js';
import { generate, validate } from '../dist/index.js';
import { epochsOf, runOne, scenarioFile, scratch, within, worldOf } from './support/harness.js';
import { gnssData, needs } from './support/needs.js';

const text = (name) => readFileSync(gnssData(name), 'utf8');

t.test('RINEX 2, 3 and 4 give the records that their catalogue counts', needs('data'), async (t) => {
  for (const [name, count, alpha0] of [
    ['brdc_2022001_gps_v2.nav', 422, 1.211e-8],
    ['esbc_2020177_mixed_v3.nav', 257, 4.6566e-9],
    ['sept_2021078.nav', 24, 1.118e-8],
    ['brd4_2023071_00h_v4.nav', 37, 3.259629011154e-8],
    ['2025046_decoded_v4.nav', 35, undefined],
  ]) {
    const { records, klobuchar } = readNavigation(text(name), name);
    t.same([records.length, klobuchar?.alpha[0]], [count, alpha0], name);
  }
  t.match(Object.fromEntries(readNavigation(text('brd4_2023071_00h_v4.nav'), '').skipped), {
    'GPS CNAV': 27,
    GLONASS: 111,
  });
});

t.test('every kind of source carries the reference receiver through a run', needs('data'), async (t) => {
  for (const [gps, start] of [
    [{ navigation: gnssData('brdc_2022001_gps_v2.nav') }, '2022-01-01T13:55:00Z'],
    [{ navigation: [gnssData('brd4_2023071_00h_v4.nav')] }, '2023-03-12T00:20:00Z'],
    [{ almanac: gnssData('gps_week862.yuma') }, '2016-03-02T12:00:00Z'],
    [{ almanac: gnssData('gps_week862.sem') }, '2035-10-17T12:00:00Z'],
    ['baseline-24', '2024-03-01T12:00:00Z'],
  ]) {
    t.equal(
      (await runOne({ constellations: { gps }, start, duration: 600 })).verdict,
      'pass',
      JSON.stringify(gps),
    );
  }
});

t.test('the YUMA and the SEM almanac of one week agree', needs('data'), async (t) => {
  const [yuma, sem] = ['yuma', 'sem'].map((ending) => readAlmanac(text(`gps_week862.${ending}`), ending));
  t.equal(yuma.length, 31);
  const differing = yuma.flatMap((entry, at) =>
    Object.keys(entry).filter((name) => Math.abs(entry[name] - sem[at][name]) > 2e-6 * Math.abs(entry[name])),
  );
  t.same(differing, []);
});

t.test(
  'a navigation file that lacks the system, date or place says what it covers',
  needs('data'),
  async (t) => {
    const check = (name, changes) => () =>
      worldOf({ constellations: { gps: { navigation: gnssData(name) } }, ...changes });
    t.throws(check('brdc_2022013_glo_v2.nav'), /no GPS LNAV records; it holds 1104 GLONASS/);
    t.throws(check('esbc_2020177_mixed_v3.nav'), /covers 2020-06-24 20:00 to 2020-06-26 02:00 GPS time/);
    const receiver = { position: { latitude: 35, longitude: -40, height: 0 } };
    t.throws(check('sept_2021078.nav', { start: '2021-03-19T12:10:00Z', receiver }), /a position needs 4/);
    t.throws(check('sept_2021078.obs'), /:1:21: found the file type "OBSERVATION DATA"/);
  },
);

t.test('a RINEX file of our own', async (t) => {
  const changes = { start: '2030-06-30T23:50:00Z', duration: 60 };
  const { files } = await generate(scenarioFile(changes), { format: 'rinex', out: scratch('own.obs') });
  const own = readFileSync(files[1], 'utf8');
  const from = (content) => ({
    ...changes,
    constellations: { gps: { navigation: scratch('own.nav', content) } },
  });
  const wanted = epochsOf(changes)[59].measurements;

  const utf16 = Buffer.from(`\ufeff${own}`, 'utf16le');
  for (const [name, content] of Object.entries({
    'as written': own,
    'with a byte-order mark and CR LF': `\ufeff${own.replaceAll('\n', '\r\n')}`,
    'in UTF-16': utf16,
    'in big-endian UTF-16': Buffer.from(utf16).swap16(),
    gzipped: gzipSync(own),
    'with Fortran exponents and blank lines': own
      .replace(/(\d)E([-+])/g, '$1D$2')
      .replace(/^G\d\d /gm, '\n$&'),
  })) {
    const found = epochsOf(from(content))[59].measurements;
    t.same(
      found.satellites.map(({ source }) => source),
      wanted.satellites.map(({ source }) => source),
      name,
    );
    within(t, found.satellites[0].pseudorangeM, wanted.satellites[0].pseudorangeM, 0.01, name);
  }

  // 2030-06-30 is the first day of GPS week 2634.
  const announcing = own.replace(/^ {4}18 {18}/m, '    18    19  2634     1');
  t.equal(
    worldOf(from(announcing)).timeline.format(600),
    '2030-06-30T23:59:60Z',
    'its header can announce a leap second',
  );
  t.throws(() => worldOf(from(own.slice(0, -100))), /own.nav:\d+:1: this record has 7 lines; expected 8/);
  t.throws(() => worldOf(from(own.slice(0, -6))), /expected fitIntervalH as a number/);
  t.throws(
    () => worldOf(from(own.replace(/5\.1536\d+E/, '5.1536x0000000E'))),
    /own.nav:10:62: found "5.1536x/,
  );
  t.throws(() => worldOf(from(gzipSync(own).subarray(0, 200))), /the gzip data is damaged/);
});

t.test('tracks are read as spreadsheets save them', async (t) => {
  const read = (csv) =>
    readTrack(csv, 'track.csv', ({ secondOfDay }) => secondOfDay - 36000).map(
      ({ timeS, latitudeRad, longitudeRad, heightM }) => ({ timeS, latitudeRad, longitudeRad, heightM }),
    );
  const wanted = [0, 1].map((row) => ({
    timeS: 10 * row,
    latitudeRad: 47.5 * (Math.PI / 180),
    longitudeRad: -8.25 * (Math.PI / 180),
    heightM: 304.8,
  }));
  for (const csv of [
    'time,latitude,longitude,height\n0,47.5,-8.25,304.8\n10,47.5,-8.25,304.8\n',
    'Flight 7, north\n\nTIME;Lat;LON;Height\n0;47,5;-8,25;304,8\n;;;\n10;47,5;-8,25;304,8',
    'note\tAltitude (ft)\tlng\tlat\ttime_ms\n"a\tb"\t1000\t-8.25\t47.5\t0\n\t1000\t-8.25\t47.5\t10000',
    '"UTC", "lat", "lon", "heightM"\n2020-06-25T10:00:00Z, 47.5, -8.25, 304.8\n2020-06-25 10:00:10, 47.5, -8.25, 304.8',
  ]) {
    t.same(read(csv), wanted, csv.split('\n')[0]);
  }
  for (const [rows, message] of [
    ['0,47,5,8,25,300\n1,47,5,8,25,300', /track.csv:2:10: .*decimal commas/],
    ['0,47,8,"1,200"\n1,47,8,"1,300"', /may mark decimals or thousands/],
    ['0,47.5,8,"1,200"\n1,47,8,1', /use one decimal mark/],
    ['0,47,8,1\n0,47,8,1', /track.csv:3:1: .*times must increase/],
    ['0,97,8,1\n1,47,8,1', /track.csv:2:3: found "97"; expected a latitude from -90 to 90/],
    ['0,47,8,\n1,47,8,1', /expected height as a number/],
  ]) {
    t.throws(() => read(`time,lat,lon,height\n${rows}`), message);
  }
  t.throws(() => read('time,lat,lon,height (fl)\n0,1,1,1\n1,1,1,1'), /found the unit "fl"/);
  const short = scenarioFile({
    receiver: { trajectory: scratch('track.csv', 'time,lat,lon,height\n0,1,1,1\n9,1,1,1') },
  });
  t.throws(() => validate(short), /the track covers 0 to 9 s from the start; the scenario needs 0 to 149 s/);
});
