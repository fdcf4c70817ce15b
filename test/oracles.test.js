import t from 'tap';
import { runOne, within, worldOf } from './support/harness.js';
import { runScript } from './support/scripted-device.js';

const ALL_PASS = {
  accuracy: 'pass',
  'integrity-bounding': 'pass',
  'time-to-alert': 'pass',
  'no-interruption': 'pass',
};
const NO_LEVELS = { hplM: null, vplM: null };
const during = (from, until, changes) => (second) => (second >= from && second < until ? changes : {});
const hasPass = ({ verdicts }) => Object.values(verdicts).includes('pass');

// Annex 10 Vol I, Table 3.7.2.4-1 and its note 2: accuracy, alert limit and time to alert.
for (const [operation, accuracyM, alertLimitM, alertS] of [
  ['en-route', [3700], [3700], 300],
  ['terminal', [740], [1850], 15],
  ['npa', [220], [556], 10],
  ['apv-i', [16, 20], [40, 50], 10],
  ['apv-ii', [16, 8], [40, 20], 6],
  ['cat-i', [16, 4], [40, 10], 6],
]) {
  t.test(`${operation} turns at each of its limits`, async (t) => {
    const changes = { duration: alertS + 100, expect: { operation } };
    t.same((await runScript(t, changes, () => ({}))).verdicts, ALL_PASS);
    for (const [axis, name] of ['northM', 'upM'].slice(0, accuracyM.length).entries()) {
      const verdictsFor = async (script) => (await runScript(t, changes, script)).verdicts;
      const off = (share, limitM, seconds) =>
        during(20, 20 + seconds, { [name]: share * limitM[axis], ...NO_LEVELS });
      t.equal((await verdictsFor(off(0.99, accuracyM, 70))).accuracy, 'pass');
      t.equal((await verdictsFor(off(1.01, accuracyM, 70))).accuracy, 'fail');
      t.equal((await verdictsFor(off(0.99, alertLimitM, alertS + 1)))['time-to-alert'], 'pass');
      t.equal((await verdictsFor(off(1.01, alertLimitM, alertS)))['time-to-alert'], 'pass');
      t.equal((await verdictsFor(off(1.01, alertLimitM, alertS + 1)))['time-to-alert'], 'fail');
      const level = axis === 0 ? 'hplM' : 'vplM';
      t.equal(
        (await verdictsFor(during(20, 21, { [level]: 1.01 * alertLimitM[axis] })))['no-interruption'],
        'fail',
      );
    }
  });
}

t.test('accuracy is the 95th percentile, and repeated good fixes do not dilute it', async (t) => {
  within(
    t,
    (await runScript(t, { duration: 100 }, (second) => ({ northM: second + 1 }))).by.accuracy.measured,
    95,
    0.01,
    'of 1 to 100 m',
  );
  const padded = await runScript(t, { duration: 100 }, (second) =>
    second < 10 ? { northM: 300 } : Array(20).fill({}),
  );
  t.equal(padded.verdicts.accuracy, 'fail');
  const antipode = await runScript(t, {}, () => ({ latitudeDeg: -47.46, longitudeDeg: 8.55 - 180 }));
  t.ok(antipode.by.accuracy.measured > 1e7);
});

t.test('one error past its protection level fails, and is named', async (t) => {
  const { by } = await runScript(t, {}, during(77, 78, { northM: 33 }));
  t.match(by['integrity-bounding'], {
    verdict: 'fail',
    firstOffence: { timeS: 77, utc: '2024-03-01T12:11:17Z' },
  });
  within(t, by['integrity-bounding'].measured, 1.1, 1e-3, 'the ratio');
  t.match(by['time-to-alert'], { verdict: 'pass', measured: 1 });
  t.equal(
    (await runScript(t, {}, during(77, 78, { northM: 33, alert: true }))).verdicts['integrity-bounding'],
    'pass',
  );
  t.equal((await runScript(t, {}, during(77, 78, NO_LEVELS))).verdicts['integrity-bounding'], 'inconclusive');
});

t.test('an alert ends a misleading spell; silence and the end of the run do not', async (t) => {
  const wrong = { northM: 900, ...NO_LEVELS };
  const alertOf = async (script) => (await runScript(t, {}, script)).by['time-to-alert'];
  t.match(await alertOf((second) => (second < 100 ? {} : { ...wrong, alert: second >= 104 })), {
    verdict: 'pass',
    measured: 4,
  });
  t.match(await alertOf((second) => (second < 100 ? {} : second < 104 ? wrong : null)), {
    verdict: 'fail',
    measured: 49,
  });
  t.match(await alertOf(during(145, 150, wrong)), {
    verdict: 'inconclusive',
    detail: /before the alert was due/,
  });
  t.match(
    await alertOf((second) => (second < 100 ? {} : [wrong, {}])),
    { verdict: 'fail' },
    'nor a second opinion on the same moment',
  );
  t.match(
    await alertOf((second) => (second < 100 ? {} : [{}, wrong])),
    { verdict: 'fail' },
    'in either order',
  );
});

t.test('any missing or withdrawn fix is an interruption', async (t) => {
  const serviceOf = async (script, changes = {}) =>
    (await runScript(t, changes, script)).by['no-interruption'];
  t.match(await serviceOf(during(0, 50, null)), { verdict: 'pass' });
  t.match(await serviceOf(during(0, 50, { hplM: 900 })), { verdict: 'pass' }, 'levels may come down first');
  t.match(await serviceOf(() => ({ hplM: 900 })), {
    verdict: 'fail',
    firstOffence: { what: /no fix was ever usable/ },
  });
  t.match(await serviceOf(during(80, 81, null)), {
    verdict: 'fail',
    measured: 1,
    firstOffence: { timeS: 80 },
  });
  t.match(await serviceOf(during(80, 83, { valid: false })), { verdict: 'fail', measured: 3 });
  t.match(await serviceOf(during(149, 150, null)), { verdict: 'fail', measured: 1 });
  const everyOther = (second) => (second % 2 ? null : {});
  t.match(await serviceOf(everyOther), { verdict: 'fail' });
  t.match(await serviceOf(everyOther, { expect: { operation: 'npa', fixInterval: 2 } }), { verdict: 'pass' });
});

t.test('nothing passes for lack of data', async (t) => {
  const also = [
    'accuracy-confidence',
    'integrity-risk',
    'continuity-risk',
    'availability',
    'time-to-first-fix',
    'correct-utc',
  ];
  const changes = { expect: { operation: 'cat-i', also } };
  for (const [name, script] of Object.entries({
    silent: () => null,
    'never valid': () => ({ valid: false }),
    'always alerting': () => ({ alert: true }),
    '59 fixes': during(0, 91, null),
    'no time': () => ({ week: null, towS: null }),
    'a frozen time': (_, { towS, sequence }) => ({ towS: towS - sequence }),
    'an hour ahead': (_, { towS }) => ({ towS: towS + 3600 }),
    'an hour behind': (_, { towS }) => ({ towS: towS - 3600 }),
    'an era behind': (_, { week }) => ({ week: week - 1024 }),
  })) {
    const { verdicts } = await runScript(t, changes, script);
    t.notOk(
      hasPass({ verdicts: name === '59 fixes' ? { ...verdicts, 'time-to-first-fix': undefined } : verdicts }),
      name,
      verdicts,
    );
  }
  t.notOk(
    hasPass(await runScript(t, { expect: { operation: 'apv-i' } }, () => ({ heightM: null }))),
    'no height',
  );
});

t.test('a fault that the device never met allows no pass', async (t) => {
  const inView = worldOf()
    .simulate()
    .step(0)
    .truth.gnss.sky.map(({ source }) => source);
  const hidden = ['G01', 'G02', 'G03', 'G04'].find((source) => !inView.includes(source));
  const step = { kind: 'clock-step', satellite: 'highest', at: 100, size: 1000 };
  t.match(await runOne({ faults: [{ ...step, satellite: hidden }] }), {
    verdict: 'inconclusive',
    remarks: [/changes nothing that the receiver gets/],
  });
  t.equal(
    (await runOne({ faults: [step, { kind: 'outage', satellite: 'highest', at: 99 }] })).verdict,
    'inconclusive',
  );
  t.equal(
    (
      await runOne({
        faults: [{ kind: 'field-override', satellite: 'all', at: 0, field: 'health', value: 0 }],
      })
    ).verdict,
    'inconclusive',
  );
  const { verdicts } = await runScript(t, { faults: [step] }, during(80, 150, null));
  t.match(verdicts, { 'time-to-alert': 'inconclusive', 'integrity-bounding': 'inconclusive' });
});

t.test('a device that was not navigating at the event has not been tested by it', async (t) => {
  const outage = { duration: 300, faults: [{ kind: 'outage', satellite: 'highest', at: 100, until: 150 }] };
  t.equal((await runScript(t, outage, () => ({}))).verdict, 'pass');
  t.notOk(hasPass(await runScript(t, outage, during(0, 160, null))));
  t.notOk(hasPass(await runScript(t, outage, during(0, 160, { hplM: 5000 }))));
  t.notOk(hasPass(await runScript(t, outage, during(101, 300, null))), 'nor one that fell silent in it');
  t.notOk(
    hasPass(await runScript(t, { start: '2038-11-20T23:58:00Z', duration: 300 }, during(0, 110, null))),
  );
  const ramp = { kind: 'clock-ramp', satellite: 'highest', at: 100, rate: 5 };
  for (const change of [{ rate: 0 }, { at: 149 }])
    t.notOk(hasPass(await runOne({ faults: [{ ...ramp, ...change }] })));
});

t.test("an alert's stale tag does not time it", async (t) => {
  const { by } = await runScript(t, {}, (second, { towS }) => {
    if (second <= 100) return { northM: second === 100 ? 900 : 0, ...NO_LEVELS };
    return second < 140 ? null : { alert: true, towS: towS - second + 101 };
  });
  t.match(by['time-to-alert'], { verdict: 'fail', measured: 40 });
});

t.test('a claim does not pass on samples that dodge a rhythmic error', async (t) => {
  const expect = { operation: 'npa', only: ['accuracy-confidence'], decorrelation: 10 };
  const { requirements } = await runScript(t, { duration: 600, expect }, (second) => ({
    northM: second % 10 ? 400 : 0,
  }));
  t.match(requirements[0], { verdict: 'inconclusive', bound: { events: 0 }, detail: /not typical/ });
});

t.test('claims rest on the exact bound', async (t) => {
  const claim = async (id, duration, script, expect) =>
    (
      await runScript(
        t,
        { duration, interval: 5, expect: { operation: 'npa', only: [id], ...expect } },
        script,
      )
    ).by[id];
  const hour = await claim('integrity-risk', 3600, () => ({}));
  t.match(hour, { verdict: 'inconclusive', limit: 1e-7, unit: 'per hour', bound: { samples: 1, events: 0 } });
  within(t, hour.measured, 0.95, 1e-9, 'one clean hour');
  within(t, hour.bound.hoursNeeded, Math.log(0.05) / Math.log1p(-1e-7) - 1, 1, 'hours still needed');

  const sampled = { decorrelation: 10 };
  t.match(await claim('accuracy-confidence', 590, () => ({}), sampled), {
    verdict: 'pass',
    bound: { samples: 59 },
  });
  t.match(await claim('accuracy-confidence', 580, () => ({}), sampled), { verdict: 'inconclusive' });
  t.match(await claim('accuracy-confidence', 590, during(0, 1, { northM: 300 }), sampled), {
    verdict: 'inconclusive',
  });
  t.match(await claim('accuracy-confidence', 590, during(0, 20, { northM: 300 }), sampled), {
    verdict: 'fail',
  });

  const sparse = { decorrelation: 5, limits: { availability: 0.99 } };
  t.match(await claim('availability', 1500, () => ({}), sparse), {
    verdict: 'pass',
    sense: 'at-least',
    bound: { samples: 299 },
  });
  t.match(await claim('availability', 1500, during(100, 120, null), sparse), { verdict: 'fail' });
  t.match(await claim('continuity-risk', 7205, during(9, 10, null)), {
    verdict: 'fail',
    bound: { samples: 2, events: 1 },
  });
});

t.test('time to first fix needs a right fix, after a cold start', async (t) => {
  const firstFix = async (script) =>
    (await runScript(t, { duration: 400, expect: { operation: 'npa', only: ['time-to-first-fix'] } }, script))
      .requirements[0];
  t.match(await firstFix(during(0, 300, null)), { verdict: 'pass', measured: 300 });
  t.match(await firstFix(during(0, 301, null)), { verdict: 'fail' });
  t.match(await firstFix((second) => (second < 30 ? null : { northM: second < 350 ? 999 : 0 })), {
    verdict: 'fail',
    measured: 350,
  });
  t.match(await firstFix(() => ({})), { verdict: 'inconclusive', detail: /cold start/ });
});

t.test('UTC across the leap second of 2016', async (t) => {
  // Day 13509 is 2016-12-31, and the leap second is the scenario's second 60.
  const right = (second) =>
    second <= 60 ? { utcDay: 13509, utcSecond: 86340 + second } : { utcDay: 13510, utcSecond: second - 61 };
  const utcOf = async (script) =>
    (await runScript(t, { start: '2016-12-31T23:59:00Z', expect: { only: ['correct-utc'] } }, script))
      .requirements[0];
  const onlyUtc = (script) => (second) => ({ ...script(second), week: null, towS: null });
  for (const tagged of [(script) => script, onlyUtc]) {
    t.match(await utcOf(tagged(right)), { verdict: 'pass', measured: 0 });
    t.match(
      await utcOf(tagged((second) => right(second < 60 ? second : second + 1))),
      { verdict: 'fail', firstOffence: { timeS: 60 } },
      'leap missed',
    );
    t.match(
      await utcOf(tagged((second) => right(second === 60 ? 59 : second))),
      { verdict: 'fail' },
      'second repeated',
    );
    t.match(
      await utcOf(tagged((second) => ({ ...right(second), utcDay: 13509 }))),
      { verdict: 'fail' },
      'date stuck',
    );
    t.not((await utcOf(tagged((second) => right(second - 2)))).verdict, 'pass', 'two seconds behind');
    t.match(
      await utcOf(tagged((second) => ({ ...right(second), utcDay: null }))),
      { verdict: 'inconclusive' },
      'no date',
    );
  }
  const slipping = onlyUtc((second) => right(second - 3));
  t.not(
    (
      await utcOf((second) =>
        second < 100 ? onlyUtc(right)(second) : second < 103 ? null : slipping(second),
      )
    ).verdict,
    'pass',
  );
  t.match(await utcOf((second) => (second < 70 ? {} : right(second))), {
    verdict: 'inconclusive',
    detail: /both sides/,
  });
  const invented = await runScript(
    t,
    { start: '2017-12-31T23:59:00Z', expect: { only: ['correct-utc'] } },
    (second) =>
      second <= 60 ? { utcDay: 13874, utcSecond: 86340 + second } : { utcDay: 13875, utcSecond: second - 60 },
  );
  t.equal(invented.verdict, 'fail', 'a leap second that does not exist');
});

t.test('a failure before the bench broke stands; the silence after it fails nothing', async (t) => {
  const breaking = (script) => (second, _epoch, socket) =>
    second === 100 ? (socket.destroy(), null) : script(second);
  const sound = await runScript(
    t,
    {},
    breaking(() => ({})),
  );
  t.match(sound, { verdict: 'error', problems: [/connection .* was closed/] });
  t.same(new Set(Object.values(sound.verdicts)), new Set(['error']));
  const faulty = await runScript(t, { duration: 900 }, breaking(during(50, 70, { northM: 900 })));
  t.equal(faulty.verdict, 'fail');
  t.same(faulty.verdicts, {
    accuracy: 'error',
    'integrity-bounding': 'fail',
    'time-to-alert': 'fail',
    'no-interruption': 'error',
  });
});
