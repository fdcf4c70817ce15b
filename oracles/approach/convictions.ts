// The GBAS scenarios in which a defect of the reference receiver shows.
import type { Conviction } from '../../harness/run/oracle.js';

const threshold = { latitude: 47.4831, longitude: 8.5347, height: 474 };
const calm = {
  version: 1,
  start: '2024-03-01T12:10:00Z',
  duration: '4 min',
  constellations: { gps: 'nominal' },
  receiver: { trajectory: { approach: { threshold, course: 137 } } },
  gbas: {},
  expect: { operation: 'cat-i' },
};
const during = (...faults: object[]): Conviction['scenario'] => ({
  ...calm,
  faults: faults.map((fault) => ({ at: '150 s', duration: '20 s', ...fault })),
});
const lost = { kind: 'lost-bursts' };
const override = { kind: 'field-override' };

const SCENARIOS = {
  calm,
  offPath: { ...calm, gbas: { approaches: [{ course: 138.5, glidePath: 2.7 }] } },
  biasedReceiver: {
    ...during({ kind: 'reference-receiver-failure', bias: 20, duration: '90 s' }),
    gbas: { monitors: 'none' },
  },
  tightLimit: { ...calm, gbas: { approaches: [{ verticalAlertLimit: 1 }] } },
  gradient: {
    ...calm,
    start: '2025-06-10T10:10:00Z',
    duration: '6 min',
    gbas: { service: 'gast-d' },
    faults: [
      {
        kind: 'ionospheric-gradient',
        satellite: 'second-highest',
        at: 0,
        slope: '500 mm/km',
        width: '50 km',
        direction: 137,
        relativeTo: 'pierce-point',
        seenFrom: 'station',
        distance: '1 km',
      },
    ],
  },
  silence: during(lost),
  testMode: during({ kind: 'test-blocks', mode: 'instead' }),
  wrongStation: during(lost, { kind: 'wrong-station' }),
  // Before the final approach, on which a change of the GCID must be ignored.
  unhealthyStation: { ...during({ ...override, message: 2, field: 'gcid', value: 7 }), duration: '8 min' },
  farOut: { ...calm, gbas: { maxDistance: '6 km' } },
  wrongCrc: during({ ...override, satellite: 'highest', message: 1, field: 'ephemerisCrc', value: 1 }),
  weakBursts: { ...calm, gbas: { level: '-87 dBm' } },
};

export function convict(defect: string, scenario: keyof typeof SCENARIOS): Conviction {
  return { model: 'gnss-receiver', defect, scenario: SCENARIOS[scenario] };
}
