import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { siteAt } from '../dist/harness/models/geodesy.js';
import { generate } from '../dist/index.js';
import {
  cli,
  distance,
  ecef,
  indexed,
  jsonLines,
  median,
  readJson,
  scenarioFile,
  scratch,
  start,
  until,
} from './support/harness.js';
import { ROOT, gnssData, needs } from './support/needs.js';

const ESBC = { gps: { navigation: gnssData('esbc_2020177_mixed_v3.nav') } };
const BRDC = { gps: { navigation: gnssData('brdc_2022001_gps_v2.nav') } };
const at = (latitude, longitude, height) => ({ position: { latitude, longitude, height } });

/** RTKLIB's errors against the truth, in position and velocity. */
async function solve(changes, format = 'ubx', models = []) {
  const file = scenarioFile({ environment: 'ideal', duration: 240, ...changes });
  const cwd = dirname(file);
  await generate(file, { format, out: join(cwd, format === 'ubx' ? 'sky.ubx' : 'sky.obs') });
  await generate(file, { format: 'truth', out: join(cwd, 'truth') });
  if (format === 'ubx') await start('convbin', ['-r', 'ubx', '-od', '-os', '-oi', 'sky.ubx'], { cwd }).ended;
  const options = scratch(
    'options',
    [
      'pos1-posmode=single',
      'pos1-elmask=5',
      'out-solformat=xyz',
      'out-timeform=tow',
      'out-outvel=on',
      ...models,
      '',
    ].join('\n'),
  );
  const { stdout } = await start('rnx2rtkp', ['-k', options, 'sky.obs', 'sky.nav'], { cwd }).ended;
  const truth = new Map(jsonLines(readFileSync(join(cwd, 'truth'), 'utf8')).map((line) => [line.towS, line]));
  const rows = stdout
    .split('\n')
    .filter((line) => /^\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const trueM = (row) =>
    changes.receiver?.position ? ecef(changes.receiver.position) : truth.get(row[1]).positionM;
  return {
    count: rows.length,
    positionM: median(rows.map((row) => distance(row.slice(2, 5), trueM(row)))),
    velocityMps: median(rows.map((row) => distance(row.slice(15, 18), truth.get(row[1]).velocityMps))),
  };
}

for (const [name, changes, format] of [
  ['Esbjerg', { constellations: ESBC, start: '2020-06-25T10:00:00Z', receiver: at(55.49, 8.46, 60) }],
  [
    'Madrid at night',
    { constellations: ESBC, start: '2020-06-25T02:31:07Z', receiver: at(40.47, -3.56, 650) },
  ],
  ['Sydney', { constellations: BRDC, start: '2022-01-01T07:05:00Z', receiver: at(-33.95, 151.18, 20) }],
  ['Antarctica', { constellations: BRDC, start: '2022-01-01T15:20:00Z', receiver: at(-89.9, 0, 2800) }],
  [
    'the date line, with a poor clock',
    {
      constellations: BRDC,
      start: '2022-01-01T20:30:00Z',
      receiver: { ...at(0, 180, 11000), clock: { offset: '-0.4 ms', drift: '1 ppm' } },
    },
  ],
  [
    'orbit',
    {
      constellations: BRDC,
      start: '2022-01-01T04:30:00Z',
      receiver: { trajectory: { orbit: { altitude: '550 km', inclination: 53 } } },
    },
  ],
  [
    'an approach under the nominal sky, from our RINEX',
    { receiver: { trajectory: { approach: { threshold: at(47, 8, 400).position, course: 140 } } } },
    'rinex',
  ],
]) {
  t.test(`RTKLIB lands within 5 cm in ${name}`, needs('data', 'convbin', 'rnx2rtkp'), async (t) => {
    const errors = await solve(changes, format);
    t.ok(errors.count >= 230 && errors.positionM < 0.05, 'position', errors);
    // RTKLIB's Doppler model leaves out terms in speed times range rate over c, which show in orbit.
    t.ok(errors.velocityMps < (name === 'orbit' ? 0.1 : 0.02), 'velocity', errors);
  });
}

t.test(
  "RTKLIB's models remove most, but not all, of the typical atmosphere",
  needs('data', 'convbin', 'rnx2rtkp'),
  async (t) => {
    const changes = {
      constellations: ESBC,
      start: '2020-06-25T12:10:00Z',
      duration: 800,
      receiver: at(55.49, 8.46, 60),
      environment: { base: 'ideal', ionosphere: {}, troposphere: {} },
    };
    const half = await solve(changes, 'ubx', ['pos1-tropopt=saas']);
    const full = await solve(changes, 'ubx', ['pos1-tropopt=saas', 'pos1-ionoopt=brdc']);
    t.ok(full.positionM > 0.1 && full.positionM < half.positionM / 2, 'error', { half, full });
  },
);

t.test(
  "RTKLIB's log of a real receiver's real measurements is judged as a capture",
  needs('data', 'rnx2rtkp'),
  async (t) => {
    const options = scratch(
      'options',
      'pos1-posmode=single\npos1-ionoopt=brdc\npos1-tropopt=saas\nout-solformat=nmea\n',
    );
    const log = scratch('real.nmea');
    await start('rnx2rtkp', [
      '-k',
      options,
      '-o',
      log,
      gnssData('sept_2021078.obs'),
      gnssData('sept_2021078.nav'),
    ]).ended;
    // The antenna's surveyed position, as the recording's source gives it.
    const { latitudeRad, longitudeRad, heightM } = siteAt([-3962108.673, 3381309.574, 3668678.638]);
    const receiver = at(`${latitudeRad} rad`, `${longitudeRad} rad`, heightM);
    const file = scenarioFile({
      start: '2021-03-19T11:59:42Z',
      duration: 120,
      receiver,
      expect: { operation: 'apv-ii', skip: ['integrity-bounding'] },
    });
    const { code, stdout } = await cli('judge', file, '--capture', log, '--json');
    const { by } = indexed(JSON.parse(stdout).scenarios[0].result);
    t.equal(code, 0);
    t.ok(
      by.accuracy.parts.every(({ measured }) => measured > 0.1 && measured < 3),
      'metres off, with the geoid minded',
      by.accuracy,
    );
  },
);

t.test(
  'the bad-parity scenario exposes RTKLIB, which checks no parity',
  needs('convbin', 'rnx2rtkp'),
  async (t) => {
    const { faults, receiver, start } = parse(
      readFileSync(join(ROOT, 'scenarios/gps/bad-parity.yaml'), 'utf8'),
    );
    const changes = { start, receiver: at(receiver.position.latitude, receiver.position.longitude, 480) };
    t.same([(await solve(changes)).count, (await solve({ ...changes, faults })).count], [240, 0]);
  },
);

// The steps of docs/rtklib.md.
for (const [scenario, exclusion, code, service] of [
  ['accuracy', 'on', 0, 'pass'],
  ['clock-ramp', 'on', 0, 'pass'],
  ['clock-ramp', 'off', 1, 'fail'],
]) {
  t.test(
    `rtkrcv on serial ports: ${scenario} with exclusion ${exclusion}`,
    needs('data', 'rtkrcv', 'socat'),
    async (t) => {
      const folder = scratch('rtklib');
      cpSync(join(ROOT, 'examples/rtklib'), folder, {
        recursive: true,
        filter: (path) => !/(?:ports|brdc\.rnx)$/.test(path),
      });
      symlinkSync(ESBC.gps.navigation, join(folder, 'brdc.rnx'));
      const bench = start('sh', [join(folder, 'bench.sh'), exclusion]);
      t.teardown(() => bench.stop());
      await until(() => bench.output.stdout.includes('ready'), 'rtkrcv');
      const out = scratch('out');
      const ran = await cli(
        'run',
        join(folder, `${scenario}.yaml`),
        '--device',
        join(folder, 'device.yaml'),
        '--out',
        out,
      );
      t.equal(ran.code, code, 'exit code', ran);
      const { by, verdicts, device } = indexed(readJson(join(out, scenario, 'result.json')));
      const rest = service === 'pass' ? 'pass' : 'inconclusive';
      t.same(verdicts, { accuracy: rest, 'time-to-alert': rest, 'no-interruption': service });
      t.ok(by.accuracy.measured < 5 && !device.simulated);
      if (service === 'fail')
        t.ok(Math.abs(by['no-interruption'].firstOffence.timeS - 122) <= 2, 'as the ramp sets in');
    },
  );
}
