// The scenario and benches in which a defect of the reference transmitter's exciter shows.
import type { Conviction } from '../../harness/run/oracle.js';

const place = { latitude: 47.46, longitude: 8.55, height: 480 };
const scenario = {
  version: 1,
  start: '2024-03-01T12:00:00Z',
  duration: '4 s',
  constellations: { gps: 'nominal' },
  receiver: { position: place },
  gbas: { service: 'gast-d', approaches: [{ threshold: place, course: 140 }] },
  expect: {},
};

/** The exciter's samples are computed, so clock and time mark have no error. */
const calibration = { frequencyReference: { uncertainty: 0 }, timeMark: { delay: 0, uncertainty: 0 } };

export function convict(defect: string, sampleRate?: string): Conviction {
  const bench = { output: { protocol: 'iq', sampleRate }, calibration };
  return {
    model: 'vdb-transmitter',
    defect,
    scenario: sampleRate ? { ...scenario, duration: '2 s' } : scenario,
    bench,
  };
}
