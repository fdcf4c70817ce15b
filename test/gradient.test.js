import t from 'tap';
import { APPROACH, WAVELENGTH_M, broadcastOf, rangeErrorsOf, ranked } from './support/gbas-world.js';
import { PLACE, distance, ecef, epochsOf, largest, within, worldOf } from './support/harness.js';

const C = 299792458;
const WEDGE = { kind: 'ionospheric-gradient', at: 20, slope: '400 mm/km', width: '25 km', direction: 90 };
const MOVING = { ...WEDGE, speed: 500, relativeTo: 'pierce-point', satellite: 'highest' };
const summaryOf = (fault, changes) => worldOf({ faults: [{ ...WEDGE, ...fault }], ...changes }).summary;

t.test('a passing wedge delays the code and advances the carrier', async (t) => {
  const plain = epochsOf({ environment: 'ideal' });
  const stormy = epochsOf({ environment: 'ideal', faults: [MOVING] });
  const [{ source }, other] = plain[0].truth.sky.toSorted((a, b) => b.elevationDeg - a.elevationDeg);
  const change = (timeS, key, name = source) => stormy[timeS].seen[name][key] - plain[timeS].seen[name][key];
  for (const timeS of [0, 19, 30, 60, 75, 149]) {
    const delayM = 400e-6 * Math.max(0, Math.min(25e3, 500 * (timeS - 20)));
    within(t, change(timeS, 'pseudorangeM'), delayM, 0.005, `code at ${timeS} s`);
    within(t, WAVELENGTH_M * change(timeS, 'carrierCycles'), -delayM, 0.005, `carrier at ${timeS} s`);
  }
  within(t, WAVELENGTH_M * change(40, 'dopplerHz'), 400e-6 * 500, 0.001, 'Doppler');
  t.equal(change(100, 'pseudorangeM', other.source), 0, 'other satellites are spared');

  const emissions = (faults) => worldOf({ environment: 'ideal', faults }).waveforms[0].emissions()(45, 45.01);
  const [before, after] = [emissions([]), emissions([MOVING])];
  const at = after.findIndex((one, index) => one.codeDelayS[0] !== before[index].codeDelayS[0]);
  within(t, C * (after[at].codeDelayS[0] - before[at].codeDelayS[0]), 5, 0.005, 'the code in IQ');
  within(
    t,
    WAVELENGTH_M * (after[at].carrierCycles[0] - before[at].carrierCycles[0]),
    5,
    0.005,
    'the carrier in IQ',
  );

  const fading = epochsOf({ environment: 'ideal', duration: 720, faults: [{ ...MOVING, until: 100 }] });
  const gapsM = fading.map(
    ({ seen }) => seen[source].pseudorangeM - WAVELENGTH_M * seen[source].carrierCycles,
  );
  within(t, gapsM[100] - gapsM[0], 20, 0.01, 'it stands until its end');
  within(t, gapsM[710] - gapsM[0], 0, 0.01, 'and is gone ten minutes later');
  t.ok(largest(gapsM.slice(100).map((gapM, index) => gapM - gapsM[99 + index])) < 0.06, 'without a step');
});

t.test('a still front leaves slope × (distance + 2 × smoothing time × speed)', async (t) => {
  const fault = {
    ...WEDGE,
    at: 400,
    slope: '200 mm/km',
    width: '200 km',
    direction: APPROACH.course,
    distance: '-100 km',
  };
  const changes = {
    duration: 700,
    environment: 'ideal',
    // Level flight towards a station at the threshold: the formula has no height in it.
    receiver: { trajectory: { approach: { ...APPROACH, interceptHeight: 150 } } },
    gbas: { reference: PLACE, service: 'gast-d', monitors: 'none' },
    faults: [{ ...fault, satellite: 'highest', seenFrom: 'station' }],
  };
  for (const smoothingS of [100, 30]) {
    const { epochs, errors, faults } = rangeErrorsOf(changes, smoothingS);
    for (const timeS of [500, 600]) {
      const distanceM = distance(epochs[2 * timeS].truth.gnss.positionM, ecef(PLACE));
      const wantedM = 200e-6 * (distanceM + 2 * smoothingS * 70);
      // Rays to one satellite close in by 350 km in 20,200, and meet the shell at a slant.
      const foundM = errors[2 * timeS][faults[0].sources[0]];
      t.comment(
        `${smoothingS} s smoothing at ${Math.round(distanceM)} m: ${foundM.toFixed(3)} m for ${wantedM.toFixed(3)} m`,
      );
      within(t, foundM, wantedM, 0.04 * wantedM, `${smoothingS} s smoothing, ${timeS} s`);
    }
  }
});

t.test('the front can be placed ahead of the station, so that only the aircraft meets it', async (t) => {
  const fault = {
    ...MOVING,
    at: 0,
    speed: 0,
    direction: APPROACH.course,
    seenFrom: 'station',
    distance: '1 km',
  };
  const changes = { duration: 100, environment: 'ideal' };
  const [plain, stormy] = [broadcastOf(changes), broadcastOf({ ...changes, faults: [fault] })];
  const { source } = ranked(plain.epochs[0])[0];
  t.same(
    stormy.epochs.map(({ truth }) => truth.gbas),
    plain.epochs.map(({ truth }) => truth.gbas),
  );
  within(
    t,
    stormy.epochs[0].seen[source].pseudorangeM - plain.epochs[0].seen[source].pseudorangeM,
    400e-6 * 7000,
    0.2,
    'aircraft',
  );
});

t.test('wedges that cannot be, or that test nothing', async (t) => {
  t.match(summaryOf(MOVING), {
    remarks: { length: 0 },
    doubts: { length: 0 },
    faults: [{ kind: WEDGE.kind }],
  });
  t.throws(() => summaryOf({ slope: '2 m/km', width: '200 km' }), /width.*400 m of delay/s);
  t.throws(() => summaryOf({ slope: 400 }), /slope/);
  t.throws(() => summaryOf({ seenFrom: 'station' }), /there is no station/);
  t.throws(() => summaryOf({}, { receiver: { position: { ...PLACE, height: '500 km' } } }), /below 100 km/);
  t.match(summaryOf({ ...MOVING, speed: 1000 }).remarks, [/threat model.*over 100 mm\/km/]);
  t.match(summaryOf({ ...MOVING, width: '200 km' }).remarks, [/80 m is over 50 m/]);
  t.match(summaryOf({ ...MOVING, width: '1 km' }), { remarks: [/25 to 200 km/], doubts: { length: 0 } });
  t.match(summaryOf({ ...MOVING, distance: '500 km' }).doubts, [/meets no pierce point/]);
  t.match(summaryOf({ ...MOVING, at: 100, distance: '-20 km' }).remarks, [/already acts/]);
});
