import { join } from 'node:path';
import t from 'tap';
import { readEvidence } from '../dist/harness/run/evidence-log.js';
import { run } from '../dist/index.js';
import { PLACE, mean, rms, scenarioFile, scratch, within } from './support/harness.js';
import { ROOT, needs } from './support/needs.js';

const EXAMPLE = join(ROOT, 'examples/gnss-sdr');

/** GNSS-SDR's fixes as east, north and up errors, read here from its own NMEA. */
async function receive(file) {
  const { verdict, folder, scenarios } = await run(file, {
    device: join(EXAMPLE, 'device.yaml'),
    out: scratch('out'),
  });
  let [text, sky] = ['', []];
  readEvidence(join(folder, scenarios[0].slug, 'evidence.msgpack'), (record) => {
    if (record.type === 'received') text += Buffer.from(record.bytes);
    if (record.type === 'epoch' && record.timeS === 60) sky = record.truth.gnss.sky;
  });
  const epochs = text
    .split('$GPRMC')
    .slice(1)
    .map((epoch) => {
      const gga = /GPGGA,.*/.exec(epoch)[0].split(',');
      const degrees = (field) => Math.floor(field / 100) + (field % 100) / 60;
      const errorM = [
        (degrees(gga[4]) - PLACE.longitude) * 75409,
        (degrees(gga[2]) - PLACE.latitude) * 111188,
        Number(gga[9]) + Number(gga[11]) - PLACE.height,
      ];
      const cells = [...epoch.matchAll(/GPGSV,\d,\d,\d+,(.*),1\*/g)].flatMap((match) => match[1].split(','));
      const cn0 = Object.fromEntries(
        cells.flatMap((prn, at) => (at % 4 === 0 && prn ? [[`G${prn}`, Number(cells[at + 3])]] : [])),
      );
      return {
        errorM,
        cn0,
        used: /GPGSA,A,3,([\d,]*?),,/
          .exec(epoch)[1]
          .split(',')
          .map((prn) => `G${prn}`),
      };
    });
  return { verdict, epochs, sky };
}

const short = { start: '2025-06-10T10:00:01Z', duration: 75 };

t.test('GNSS-SDR fixes within 3 m and 5 m from ideal IQ', needs('gnss-sdr'), async (t) => {
  const { verdict, epochs } = await receive(join(EXAMPLE, 'accuracy.yaml'));
  const horizontalM = rms(epochs.map(({ errorM }) => Math.hypot(errorM[0], errorM[1])));
  const verticalM = rms(epochs.map(({ errorM }) => errorM[2]));
  t.comment({ horizontalM, verticalM });
  t.equal(verdict, 'pass');
  t.ok(horizontalM < 3 && verticalM < 5);
});

t.test('the C/N0 that it reports follows ours within 2 dB', needs('gnss-sdr'), async (t) => {
  const { epochs, sky } = await receive(
    scenarioFile({ ...short, environment: { base: 'ideal', thermalNoise: true } }),
  );
  const heard = sky.filter(({ source }) => epochs.at(-1).cn0[source]);
  t.ok(
    heard.length >= 6 &&
      Math.max(...heard.map((one) => one.cn0DbHz)) - Math.min(...heard.map((one) => one.cn0DbHz)) > 4,
  );
  for (const { source, cn0DbHz } of heard) {
    const reported = mean(epochs.slice(-10).flatMap(({ cn0 }) => cn0[source] ?? []));
    t.comment({ source, cn0DbHz, reported });
    within(t, reported, cn0DbHz, 2, source);
  }
});

/** Least squares by Gauss-Jordan elimination. */
function solve(rows, values) {
  const normal = [0, 1, 2, 3].map((a) =>
    [0, 1, 2, 3, 4].map((b) => rows.reduce((sum, row, at) => sum + row[a] * (row[b] ?? values[at]), 0)),
  );
  normal.forEach((pivot, p) =>
    normal.forEach(
      (row, r) => r !== p && (normal[r] = row.map((x, c) => x - (row[p] * normal[p][c]) / normal[p][p])),
    ),
  );
  return normal.map((row, r) => row[4] / row[r]);
}

t.test('a range fault moves its fix as the geometry predicts', needs('gnss-sdr'), async (t) => {
  const faults = [{ kind: 'clock-step', satellite: 'G20', at: 0, size: 20 }];
  const { epochs, sky } = await receive(scenarioFile({ ...short, environment: 'ideal', faults }));
  const { used } = epochs.at(-1);
  const alike = epochs.filter((epoch) => String(epoch.used) === String(used));
  const rows = used.map((name) => {
    const { azimuthDeg, elevationDeg } = sky.find(({ source }) => source === name);
    const [azimuth, elevation] = [azimuthDeg, elevationDeg].map((degrees) => (degrees * Math.PI) / 180);
    return [
      -Math.cos(elevation) * Math.sin(azimuth),
      -Math.cos(elevation) * Math.cos(azimuth),
      -Math.sin(elevation),
      1,
    ];
  });
  const predictedM = solve(
    rows,
    used.map((name) => (name === 'G20' ? 20 : 0)),
  ).slice(0, 3);
  const foundM = [0, 1, 2].map((axis) => mean(alike.map(({ errorM }) => errorM[axis])));
  t.comment({ predictedM, foundM, fixes: alike.length });
  t.ok(alike.length >= 8 && Math.hypot(...predictedM) > 5);
  within(
    t,
    Math.hypot(...foundM.map((metres, axis) => metres - predictedM[axis])),
    0,
    1.5,
    'east, north and up',
  );
});
