// The scenario in which a defect of the reference transmitter shows.
import type { Conviction } from '../../harness/run/oracle.js';

const threshold = { latitude: 47.46, longitude: 8.55, height: 430 };

export function convict(defect: string, duration = '70 s'): Conviction {
  const scenario = {
    version: 1,
    start: '2024-03-01T12:10:00Z',
    duration,
    constellations: { gps: 'nominal' },
    receiver: { position: threshold },
    gbas: { service: 'gast-d', slots: ['C', 'D'], approaches: [{ threshold, course: 140 }] },
    expect: {},
  };
  return { model: 'vdb-transmitter', defect, scenario };
}
