import t from 'tap';
import { ephemerisCrc } from '../dist/harness/signals/gbas/messages.js';
import { stripParity } from '../dist/harness/signals/gps/lnav-parity.js';
import {
  APPROACH,
  broadcastOf,
  entryOf,
  nameOf,
  rangeErrorsOf,
  ranked,
  withStation,
} from './support/gbas-world.js';
import {
  PLACE,
  cli,
  distance,
  ecef,
  jsonLines,
  largest,
  mean,
  rms,
  scenarioFile,
  within,
  worldOf,
} from './support/harness.js';

const QUIET = { codeNoise: 0, carrierNoise: 0, dopplerNoise: 0, multipath: 0 };
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const unit = (a) => a.map((value) => value / Math.hypot(...a));
const cross = (a, b) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const gaps = (values) => values.slice(1).map((value, index) => value - values[index]);
const build = (gbas, changes) => () => worldOf(withStation({ gbas, ...changes }));

t.test('the approach that is flown lies on the FAS path', async (t) => {
  for (const approach of [
    APPROACH,
    {
      threshold: { latitude: -16.69, longitude: 179.99, height: 17 },
      course: 81,
      glidePath: 3.2,
      crossingHeight: 17,
    },
    { threshold: { latitude: 78.25, longitude: 344.5, height: -20 }, course: 2, crossingHeight: '55 ft' },
  ]) {
    const { epochs, ofType } = broadcastOf({ duration: 150, receiver: { trajectory: { approach } } });
    const { fas } = ofType(4)[0].dataSets[0];
    const ltp = { latitude: fas.ltpLatitudeDeg, longitude: fas.ltpLongitudeDeg, height: fas.ltpHeightM };
    const fpap = {
      ...ltp,
      latitude: ltp.latitude + fas.deltaFpapLatitudeDeg,
      longitude: ltp.longitude + fas.deltaFpapLongitudeDeg,
    };
    const up = minus(ecef({ ...ltp, height: ltp.height + 1 }), ecef(ltp));
    const left = unit(cross(up, minus(ecef(fpap), ecef(ltp))));
    const back = cross(up, left);
    const offsets = epochs.map(({ truth }) => minus(truth.gnss.positionM, ecef(ltp)));
    const slope = Math.tan((fas.gpaDeg * Math.PI) / 180);
    // The block holds positions to 1.5 cm, and the runway's 3 km are a lever for 10 km.
    t.ok(largest(offsets.map((offset) => dot(offset, left))) < 0.06, 'on the course');
    t.ok(
      largest(offsets.map((one) => dot(one, up) - fas.tchM - slope * dot(one, back))) < 0.01,
      'on the glide path',
    );
    within(t, distance(ecef(fpap), ecef(ltp)), 3000, 0.05, 'the length');
  }
});

t.test('a described station is the one on the air', async (t) => {
  const approach = {
    airport: 'LSZH',
    runway: '14L',
    selector: 7,
    route: 'Z',
    verticalAlertLimit: 8,
    courseWidth: 100,
  };
  const gbas = {
    id: 'ZRH',
    frequency: '114.05 MHz',
    slots: ['G', 'D'],
    receivers: 3,
    accuracyDesignator: 'B',
  };
  const { facts, ofType, epochs, bursts } = broadcastOf({
    gbas: { ...gbas, reference: PLACE, approaches: [approach] },
  });
  const channel = 20000 + 242 + 411 * 7;
  t.match(facts.gbas, { channel, ssid: 3, slots: [3, 6], isAuthenticated: false });
  t.match(epochs[0].stimulus[0], { type: 'start', channel, service: 'gast-c' });
  t.match(ofType(2)[0], {
    gbasId: 'ZRH',
    referenceReceivers: 3,
    accuracyDesignator: 'B',
    gcid: 1,
    heightM: 480,
  });
  t.match(ofType(4)[0].dataSets, [
    {
      fasvalM: 8,
      faslalM: 40,
      fas: { airportId: 'LSZH', runwayNumber: 14, runwayLetter: 'L', referencePathId: 'G14A' },
    },
  ]);
  t.ok(
    ofType(1).every(({ measurements }) => measurements.every(({ bM }) => bM[2] !== null && bM[3] === null)),
  );
  t.same(
    bursts.slice(0, 4).map(({ slot }) => slot),
    [3, 6, 3, 6],
  );
  within(t, bursts[3].timeS, 0.5 + 6 * 0.0625 + 95.2e-6, 1e-7, 'a burst starts 95.2 µs into its slot');
});

t.test('rates, Z-counts and authentication', async (t) => {
  const approaches = Array.from({ length: 12 }, (_, index) => ({ threshold: PLACE, course: 30 * index }));
  const gbas = {
    service: 'gast-d',
    slots: ['C', 'D', 'H'],
    approaches,
    periods: { type2: 10, type4: 5, type5: 2.5 },
  };
  const { ofType, bursts, blocks } = broadcastOf({ duration: 41, gbas });
  const periods = (list) => [...new Set(gaps(list.map(({ atS }) => atS)))];
  t.same(
    [1, 11, 2, 5].map((type) => periods(ofType(type))),
    [[0.5], [0.5], [10], [2.5]],
  );
  for (let rpds = 1; rpds <= 12; rpds++)
    t.same(periods(ofType(4).filter(({ dataSets }) => dataSets.some(({ fas }) => fas.rpds === rpds))), [5]);
  // 12:10:00 UTC is 618 s into a period of twenty minutes of GPS time.
  t.ok(
    [...ofType(1), ...ofType(11)].every(({ modifiedZCountS, atS }) => modifiedZCountS === 618 + atS - 0.5),
  );
  t.same(
    ofType(11).map(({ measurements }) => measurements.map(nameOf)),
    ofType(1).map(({ measurements }) => measurements.map(nameOf)),
  );
  t.ok(
    bursts.every(({ bytes }) => bytes >= 201 && bytes <= 222),
    'every slot is 89 % full',
  );
  t.ok(
    ofType(2).every(({ frame }) => frame.slot <= 3),
    'Type 2 is in the SSID slot or the next',
  );
  t.match(ofType(2)[0].additionalDataBlocks, [{ number: 1 }, { number: 3 }, { number: 4, slots: 'CDH' }]);
  t.ok(ofType(4).every(({ dataSets }) => dataSets.every(({ fas }) => fas.referencePathId[0] === 'Z')));
  t.ok(blocks.every(({ frame, atS }) => frame.timeS < atS && frame.timeS > atS - 0.5));
  const hexOf = (interval) =>
    broadcastOf({ interval, duration: 6 })
      .blocks.slice(0, 15)
      .map(({ frame }) => frame.data);
  t.same([hexOf(0.1), hexOf(1)], [hexOf(0.5), hexOf(0.5)], 'the interval between epochs changes no byte');
});

t.test('corrections remove what ground and aircraft share', async (t) => {
  const changes = {
    duration: 400,
    environment: { ...QUIET, broadcastError: 5 },
    gbas: { service: 'gast-d' },
  };
  for (const smoothingS of [100, 30]) {
    const { errors, ofType } = rangeErrorsOf(changes, smoothingS);
    t.ok(largest(ofType(1)[0].measurements.map(({ prcM }) => prcM)) > 8, 'there is something to correct');
    t.ok(largest(Object.values(errors.at(-1))) < 0.15, 'at the threshold', { found: errors.at(-1) });
  }
  const hot = { ...QUIET, ionosphere: 'none', troposphere: { temperature: 308, humidity: 0.9 } };
  const high = { receiver: { position: { ...PLACE, height: 1400 } }, environment: hot, duration: 5 };
  const { errors } = rangeErrorsOf({
    ...high,
    gbas: { reference: PLACE, approaches: [{ threshold: PLACE, course: 0 }], mask: 10 },
  });
  t.ok(largest(Object.values(errors.at(-1))) < 0.04, "Type 2 fits the scenario's air, 920 m up", {
    found: errors.at(-1),
  });
});

t.test('sigmas bound the errors and meet the designator', async (t) => {
  const limits = {
    A: (degrees, count) => Math.hypot((0.5 + 1.65 * Math.exp(-degrees / 14.3)) / Math.sqrt(count), 0.08),
    C: (degrees, count) =>
      Math.hypot((degrees > 35 ? 0.15 + 0.84 * Math.exp(-degrees / 15.5) : 0.24) / Math.sqrt(count), 0.04),
  };
  for (const [accuracyDesignator, receivers] of [
    ['A', 2],
    ['C', 4],
  ]) {
    const gbas = {
      accuracyDesignator,
      receivers,
      service: 'gast-d',
      reference: PLACE,
      approaches: [{ threshold: PLACE, course: 0 }],
    };
    const { epochs } = broadcastOf({ duration: 3000, gbas, receiver: undefined });
    const rows = epochs.slice(1).flatMap(({ blocks }, index) => {
      const { corrections } = epochs[index].truth.gbas;
      const [long, short] = [1, 11].map((type) => blocks.find((block) => block.type === type));
      const errorsOf = (block, key) => {
        const errorsM = corrections.map((one) => entryOf(block, one.source).prcM - one[key]);
        return errorsM.map((errorM) => errorM - mean(errorsM));
      };
      const [longM, shortM] = [errorsOf(long, 'prcM'), errorsOf(short, 'prc30M')];
      return corrections.map(({ source, elevationDeg }, at) => {
        const { sigmaPrGndM, bM } = entryOf(long, source);
        return {
          long: longM[at] / sigmaPrGndM,
          short: shortM[at] / entryOf(short, source).sigmaPrGnd30M,
          share: sigmaPrGndM / limits[accuracyDesignator](elevationDeg, receivers),
          // A B value has the correction's variance over M - 1.
          b: (bM[0] * Math.sqrt(receivers - 1)) / sigmaPrGndM,
          sumM: bM.reduce((sum, one) => sum + one, 0),
        };
      });
    });
    const column = (key) => rows.map((row) => row[key]);
    t.comment(`${accuracyDesignator}${receivers}: errors are ${rms(column('long')).toFixed(2)} of the sigma`);
    for (const key of ['long', 'short', 'b']) within(t, rms(column(key)), 0.65, 0.15, key);
    t.ok(largest(column('long')) < 4 && column('share').every((share) => share <= 1 && share > 0.75));
    t.ok(largest(column('sumM')) < 0.101, 'B values sum to zero');
    t.notOk(
      epochs.some(({ truth }) => truth.gbas.withdrawn),
      'no monitor alarms',
    );
  }
});

t.test('an ephemeris error grows with the distance from the station', async (t) => {
  const faults = [
    { kind: 'ephemeris-error', satellite: 'highest', at: 0, alongTrack: 1500, crossTrack: 1500 },
  ];
  const errorAt = (northDeg, eastDeg) => {
    const position = { ...PLACE, latitude: PLACE.latitude + northDeg, longitude: PLACE.longitude + eastDeg };
    const gbas = { reference: PLACE, approaches: [{ threshold: PLACE, course: 0 }], monitors: 'none' };
    const run = rangeErrorsOf({ duration: 2, environment: 'ideal', receiver: { position }, gbas, faults });
    return run.errors.at(-1)[run.faults[0].sources[0]] / distance(ecef(position), ecef(PLACE));
  };
  const [near, far] = [0.1, 0.3].map((degrees) => Math.hypot(errorAt(degrees, 0), errorAt(0, degrees)));
  // For a satellite overhead: the error across the line of sight, over the range.
  within(t, far, Math.hypot(1500, 1500) / 20.3e6, 0.08 * far, 'metres per metre');
  within(t, near, far, 0.02 * far, 'in proportion');
});

t.test('a new ephemeris comes into use after two minutes and before three', async (t) => {
  // Data sets change at 14:00:00 GPS time, 42 s after this start, and are whole 18 s later.
  const { epochs, ofType } = broadcastOf({ start: '2024-03-01T13:59:00Z', duration: 300 });
  const messages = ofType(1);
  for (const { source } of ranked(epochs[0]).slice(0, 6)) {
    const subframes = epochs.flatMap(({ stimulus }) =>
      stimulus.filter((one) => one.signal === 'gps-lnav' && one.source === source),
    );
    const crcFrom = (fromS) =>
      ephemerisCrc(
        [0, 6, 12].map(
          (afterS) => stripParity(subframes.find(({ timeS }) => timeS === fromS + afterS).data).data,
        ),
      );
    const change = messages.findIndex((one) => entryOf(one, source).iod !== entryOf(messages[0], source).iod);
    within(t, messages[change].atS, 60 + 150, 30, `${source} changes`);
    t.same(
      messages.slice(change, change + 3).map((one) => [nameOf(one.measurements[0]), one.ephemerisCrc]),
      Array(3).fill([source, crcFrom(42)]),
    );
    const turns = messages.filter(({ measurements }) => nameOf(measurements[0]) === source);
    t.equal(turns[0].ephemerisCrc, crcFrom(12));
    t.not(crcFrom(12), crcFrom(42));
    t.ok(
      largest(gaps(turns.map(({ atS }) => atS).filter((atS) => atS < 180))) <= 10 &&
        largest(gaps(turns.map(({ atS }) => atS))) <= 27,
    );
    t.ok(
      messages.every(
        (one) => entryOf(one, source).sigmaPrGndM !== null && Math.abs(entryOf(one, source).rrcMps) < 0.05,
      ),
    );
  }
});

t.test('Types 1 and 5 foretell when corrections stop and start', async (t) => {
  const { ofType } = broadcastOf({
    duration: 3600,
    interval: 10,
    receiver: { position: PLACE },
    gbas: { periods: { type5: 10 }, approaches: [{ threshold: PLACE, course: 0 }] },
  });
  const messages = ofType(1);
  const foretold = ofType(5).filter(({ frame }) => frame.timeS % 600 < 10 && frame.timeS < 2000);
  t.same([...new Set(foretold.flatMap(({ sources }) => sources.map(({ sense }) => sense)))].sort(), [0, 1]);
  for (const { sources, frame } of foretold) {
    for (const change of sources) {
      const came = messages.find(
        (one) =>
          one.frame.timeS > frame.timeS && Boolean(entryOf(one, nameOf(change))) === (change.sense === 1),
      );
      within(
        t,
        came.frame.timeS - frame.timeS,
        change.durationS,
        15,
        `${nameOf(change)} ${change.sense ? 'starts' : 'stops'}`,
      );
    }
  }
  const told = messages.find(
    ({ sourceAvailabilityS }) => sourceAvailabilityS > 100 && sourceAvailabilityS < 2000,
  );
  const gone = messages.find(
    (one) => one.frame.timeS > told.frame.timeS && !entryOf(one, nameOf(told.measurements[0])),
  );
  within(t, gone.frame.timeS - told.frame.timeS, told.sourceAvailabilityS, 15, 'source availability');
});

t.test('each monitor withdraws a source, unless it is off', async (t) => {
  const wedge = {
    kind: 'ionospheric-gradient',
    width: '100 km',
    direction: 0,
    relativeTo: 'pierce-point',
    seenFrom: 'station',
  };
  for (const [monitor, fault, withinS] of [
    ['step', { kind: 'clock-step', size: 1 }, 0.5],
    ['step', { kind: 'clock-ramp', rate: 0.1 }, 1],
    ['large-correction', { kind: 'clock-ramp', rate: 1 }, 1],
    ['health', { kind: 'unhealthy' }, 37],
    ['divergence', { ...wedge, slope: '200 mm/km', speed: 250 }, 40],
    ['gradient', { ...wedge, slope: '450 mm/km', speed: 20 }, 1],
    ['ephemeris', { kind: 'ephemeris-error', crossTrack: 4000 }, 0.5],
    ['b-value', { kind: 'reference-receiver-failure', bias: 10 }, 30],
  ]) {
    const withdrawalOf = (monitors) => {
      const changes = {
        duration: 60,
        gbas: { monitors, receivers: 2, service: 'gast-d' },
        faults: [{ ...fault, satellite: 'highest', at: 10 }],
      };
      const { ofType, faults, epochs } = broadcastOf(changes);
      const first = ofType(1).find(({ measurements }) =>
        measurements.some(({ sigmaPrGndM }) => sigmaPrGndM === null),
      );
      if (!first) return undefined;
      t.same(
        first.measurements.filter(({ sigmaPrGndM }) => sigmaPrGndM === null).map(nameOf),
        faults[0].sources,
      );
      t.equal(entryOf(ofType(11).at(-1), faults[0].sources[0]).sigmaPrGndDM, null);
      t.match(epochs.at(-1).truth.gbas.withdrawn, [{ monitor }]);
      return first.atS;
    };
    within(t, withdrawalOf([monitor]), 10 + withinS / 2, withinS / 2, `${monitor} on ${fault.kind}`);
    if (monitor !== 'ephemeris') t.equal(withdrawalOf('none'), undefined);
  }
  const faults = [{ kind: 'field-override', satellite: 'highest', at: 0, field: 'af0S', value: 0.0001 }];
  t.match(
    broadcastOf({ duration: 60, faults, gbas: { monitors: 'none' } }).epochs.at(-1).truth.gbas.withdrawn,
    [{ monitor: 'ephemeris-crc' }],
  );
});

t.test('a failed reference receiver', async (t) => {
  const last = (fault, gbas) => {
    const faults = [{ kind: 'reference-receiver-failure', at: 0, receiver: 2, ...fault }];
    const run = broadcastOf({ duration: 30, environment: 'ideal', gbas, faults });
    return { ...run.ofType(1).at(-1), source: run.faults[0].sources[0] };
  };
  const biased = last({ bias: 4 }, { monitors: 'none' });
  // One part in N goes into the receiver's clock, and a quarter of the rest into the correction.
  const shiftM = -(4 * (1 - 1 / biased.measurements.length)) / 4;
  const { prcM, bM } = entryOf(biased, biased.source);
  within(t, prcM, -1, 0.01, 'the correction against the others');
  within(t, bM[1], shiftM, 0.026, "the failed receiver's B value");
  within(t, bM[0], -shiftM / 3, 0.026, "another's");
  const caught = last({ bias: 4 });
  t.strictSame(
    entryOf(caught, caught.source).bM.map((one) => one && 1),
    [0, null, 0, 0],
  );
  t.ok(caught.measurements.every((one) => Math.abs(one.prcM) < 0.01 && one.sigmaPrGndM !== null));
  const silent = last({});
  t.ok(
    silent.measurements.length > 5 &&
      silent.measurements.every((one) => one.bM[1] === null && one.bM[0] === 0),
  );
  t.same(last({}, { receivers: 2 }).measurements, [], 'one receiver alone gives no correction');
});

t.test('a station that cannot be is refused', async (t) => {
  const approach = (changes) => ({ approaches: [changes] });
  for (const [gbas, message] of [
    [{ slots: 'A', service: 'gast-d' }, /gbas\.slots.*overflows slots A.*Type \d+ message/s],
    [{ id: 'toolong' }, /Type 1 message, field gbasId/],
    [{ maxDistance: '600 km' }, /Type 2 message, field .*dMaxKm/],
    [{ maxDistance: '500 m' }, /Type 2 message, field .*dMaxKm/],
    [{ ionosphereSigma: '30 mm/km' }, /Type 2 message, field sigmaVertIonoGradient/],
    [{ ephemerisDecorrelation: '2 m/km' }, /Type 1 message, field ephemerisDecorrelation/],
    [approach({ courseWidth: 60 }), /approaches.*Type 4 message, field .*courseWidthM/s],
    [approach({ route: 'O' }), /Type 4 message, field .*routeIndicator/],
    [approach({ verticalAlertLimit: 12 }), /Type 4 message, field fasvalM/],
    [approach({ runway: '37L' }), /runway.*1 to 36/s],
    [approach({ pathId: 'A14A' }), /only an authenticated station/],
    [{ ...approach({ pathId: 'G14A' }), service: 'gast-d' }, /starts it with A/],
    [{ approaches: [{}, { threshold: PLACE, course: 0, selector: 1 }] }, /used twice/],
    [{ approaches: [{}, {}] }, /a threshold and a course/],
    [{ frequency: '112.37 MHz' }, /25 kHz/],
    [{ periods: { type2: 11 } }, /Table B-76/],
    [{ service: 'gast-d', authentication: false }, /must be authenticated/],
  ])
    t.throws(build(gbas), message);
  t.match(build(approach({ course: 140 }))().summary.remarks, [/does not fly/]);
  t.same(build({})().summary.remarks, []);
});

t.test('generate writes the broadcast and its truth', async (t) => {
  const file = scenarioFile(withStation({ duration: 3 }));
  const lines = async (...options) =>
    jsonLines((await cli('generate', file, '--out', '-', '--format', ...options)).stdout);
  const [frames, truth] = [await lines('frames', '--signal', 'gbas-vdb'), await lines('truth')];
  t.match(frames[0], { signal: 'gbas-vdb', source: 'SKYP', valid: true, fields: { type: 1 } });
  t.same(
    truth.flatMap(({ gbas }) => gbas.delivered.map(({ hex }) => hex)),
    frames.map(({ hex }) => hex),
  );
  const port = await cli('generate', file, '--out', '-', '--format', 'test-port');
  t.ok(port.code === 0 && port.stdout.includes('gbas-vdb'));
});
