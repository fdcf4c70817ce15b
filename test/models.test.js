import { readFileSync } from 'node:fs';
import t from 'tap';
import { crc16Ccitt, crc32, reflectedCrc } from '../dist/harness/coding/crc.js';
import { readNavigation } from '../dist/harness/formats/rinex-navigation.js';
import { klobucharDelay } from '../dist/harness/models/atmosphere.js';
import { siteAt } from '../dist/harness/models/geodesy.js';
import { keplerState, rereference } from '../dist/harness/models/kepler.js';
import { KNOWN_LEAPS, LeapTable } from '../dist/harness/models/leap-seconds.js';
import { formatUtc, parseDate, parseUtc } from '../dist/harness/models/time.js';
import { binomialBounds, trialsNeeded } from '../dist/oracles/binomial.js';
import { distance, ecef, largest, median, within } from './support/harness.js';
import { gnssData, needs } from './support/needs.js';

t.test('CRCs give their catalogue check values', async (t) => {
  const digits = Buffer.from('123456789');
  t.same(
    [crc16Ccitt(digits), crc32(digits), reflectedCrc(32, 0xedb88320)(digits)],
    [0x31c3, 0xcbf43926, 0xcbf43926],
  );
});

t.test('GPS time and UTC', async (t) => {
  const leaps = new LeapTable();
  const utcOfWeek = (week) => formatUtc(leaps.toUtc(week * 604800));
  t.same([1024, 2048, 3072].map(utcOfWeek), [
    '1999-08-21T23:59:47Z',
    '2019-04-06T23:59:42Z',
    '2038-11-20T23:59:42Z',
  ]);
  const across = (table, from) =>
    [0, 1, 2].map((plusS) => formatUtc(table.toUtc(table.toGpsS(parseUtc(from)), plusS)));
  t.same(across(leaps, '2016-12-31T23:59:59Z'), [
    '2016-12-31T23:59:59Z',
    '2016-12-31T23:59:60Z',
    '2017-01-01T00:00:00Z',
  ]);
  const shortened = new LeapTable([...KNOWN_LEAPS, { day: parseDate('2029-12-31'), step: -1 }]);
  t.same(across(shortened, '2029-12-31T23:59:57Z'), [
    '2029-12-31T23:59:57Z',
    '2029-12-31T23:59:58Z',
    '2030-01-01T00:00:00Z',
  ]);
  t.equal(formatUtc(parseUtc('2020-06-25 01:00+02:00')), '2020-06-24T23:00:00Z');
  t.same(['2021-02-29T00:00:00Z', '2020-06-25T10:00:60Z', '25.06.2020'].map(parseUtc), [
    undefined,
    undefined,
    undefined,
  ]);
});

t.test('geodetic coordinates come back from the pole to orbit', async (t) => {
  for (const [latitude, longitude, height] of [
    [90, 0, 0],
    [-89.999, 170, 3000],
    [0, -180, -400],
    [45, 45, 2e6],
  ]) {
    const site = siteAt(ecef({ latitude, longitude, height }));
    within(t, (site.latitudeRad * 180) / Math.PI, latitude, 1e-10, 'latitude');
    within(t, site.heightM, height, 1e-5, 'height');
  }
});

t.test("the Klobuchar delay is Klobuchar's worked example", async (t) => {
  // IEEE Trans. AES-23 (1987), p. 329: 40° N, 100° W, azimuth 210°, elevation 20°, 20:45 gives 23.8 m.
  const model = { alpha: [3.82e-8, 1.49e-8, -1.79e-7, 0], beta: [1.43e5, 0, -3.28e5, 1.13e5] };
  const rad = Math.PI / 180;
  within(
    t,
    klobucharDelay(model, { latitudeRad: 40 * rad, longitudeRad: -100 * rad }, 210 * rad, 20 * rad, 74700)
      .delayM,
    23.8,
    0.1,
    'delay',
  );
});

t.test('broadcast orbits', needs('data'), async (t) => {
  const { records } = readNavigation(readFileSync(gnssData('esbc_2020177_mixed_v3.nav'), 'utf8'), 'esbc');
  const midnightGpsS = 2111 * 604800 + 4 * 86400;
  const missesM = readFileSync(gnssData('grg_2020177.sp3'), 'utf8')
    .split('\n* ')
    .slice(1)
    .flatMap((block, index) =>
      [...block.matchAll(/^PG(\d\d) +(\S+) +(\S+) +(\S+)/gm)].flatMap(([, prn, ...kilometres]) => {
        const gpsS = midnightGpsS + 900 * index;
        const record = records.find(
          (one) => one.prn === Number(prn) && Math.abs(one.ephemeris.toeGpsS - gpsS) <= 3600,
        );
        return record
          ? [
              distance(
                keplerState(record.ephemeris, gpsS, 0).positionM,
                kilometres.map((km) => 1000 * km),
              ),
            ]
          : [];
      }),
    );
  t.ok(missesM.length > 1000);
  // The precise orbit is of the centre of mass, up to 2.6 m from the antenna.
  t.ok(median(missesM) < 2 && largest(missesM) < 6, 'agree with the precise orbits', {
    median: median(missesM),
  });

  const set = records[0].ephemeris;
  const [before, now, after] = [999.5, 1000, 1000.5].map((plusS) => keplerState(set, set.toeGpsS, plusS));
  within(
    t,
    distance(
      now.velocityMps,
      after.positionM.map((x, axis) => x - before.positionM[axis]),
    ),
    0,
    1e-5,
    'velocity is the derivative',
  );
  within(t, now.clockRateSps, after.clockS - before.clockS, 1e-17, 'so is the clock rate');
  const moved = keplerState(rereference(set, set.toeGpsS + 5 * 86400), set.toeGpsS, 1000);
  within(
    t,
    distance(moved.positionM, now.positionM),
    0,
    1e-4,
    "next week's reference time gives the same orbit",
  );
});

t.test('binomial bounds are exact', async (t) => {
  within(t, binomialBounds(0, 59, 0.95).upper, 1 - 0.05 ** (1 / 59), 1e-10, 'no event');
  within(
    t,
    binomialBounds(0, 3e7, 0.95).upper / -Math.expm1(Math.log(0.05) / 3e7),
    1,
    1e-9,
    'no event in very many',
  );
  within(t, binomialBounds(7, 7, 0.99).lower, 0.01 ** (1 / 7), 1e-10, 'all events');
  // The two-sided 95 % interval for 5 of 20, as tables give it.
  const { lower, upper } = binomialBounds(5, 20, 0.975);
  t.same([lower.toFixed(4), upper.toFixed(4)], ['0.0866', '0.4910']);
  t.same(binomialBounds(0, 0, 0.95), { lower: 0, upper: 1 });
  // Wilks's sample sizes for a 95/95 statement.
  t.same(
    [0, 1, 2].map((events) => trialsNeeded(events, 0.05, 0.95)),
    [59, 93, 124],
  );
});
