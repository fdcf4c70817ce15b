import { readFileSync } from 'node:fs';
import { siteAt } from '../../dist/harness/models/geodesy.js';
import { findBursts } from '../../dist/harness/signals/gbas/demodulator.js';
import { decodeBlock, splitBlocks } from '../../dist/harness/signals/gbas/messages.js';
import { generate } from '../../dist/index.js';
import { PLACE, median, scenarioFile, scratch, worldOf } from './harness.js';

export const WAVELENGTH_M = 299792458 / 1575.42e6;
export const APPROACH = { threshold: PLACE, course: 137, speed: 70 };

export const withStation = ({ gbas = {}, ...changes } = {}) => ({
  duration: 20,
  receiver: { trajectory: { approach: APPROACH } },
  expect: undefined,
  gbas,
  ...changes,
});

/** Every epoch of a scenario with a station, and all the blocks that arrive; a bad one has no `type`. */
export function broadcastOf(changes) {
  const world = worldOf(withStation(changes));
  const simulation = world.simulate();
  const epochs = Array.from({ length: world.timeline.epochCount }, (_, index) => {
    const timeS = world.timeline.timeOfEpochS(index);
    const { truth, stimulus } = simulation.step(timeS);
    const seen = Object.fromEntries(stimulus.at(-1).satellites.map((one) => [one.source, one]));
    const frames = stimulus.filter(({ signal }) => signal === 'gbas-vdb');
    const blocks = frames.map((frame) => ({ ...decodeBlock(frame.data), frame, atS: timeS }));
    return { timeS, truth, stimulus, seen, blocks };
  });
  const blocks = epochs.flatMap((epoch) => epoch.blocks);
  return {
    ...world.summary,
    epochs,
    blocks,
    bursts: epochs.flatMap(({ truth }) => truth.gbas.bursts),
    ofType: (type) => blocks.filter((block) => block.type === type),
  };
}

export const nameOf = ({ sourceId }) => `G${String(sourceId).padStart(2, '0')}`;
export const entryOf = (block, source) => block.measurements.find((one) => nameOf(one) === source);
export const ranked = ({ truth }) => truth.gnss.sky.toSorted((a, b) => b.elevationDeg - a.elevationDeg);

/** The bursts with good CRCs that the demodulator reads from the scenario's IQ. */
export async function heardIn(changes, sampleRate = 105e3) {
  const out = scratch('vdb.cf32');
  const options = { format: 'iq', signal: 'gbas-vdb', out, sampleRate, threads: 1 };
  await generate(scenarioFile(withStation(changes)), options);
  const samples = new Float32Array(Uint8Array.from(readFileSync(out)).buffer);
  return [...findBursts([samples], sampleRate)].filter(
    ({ decoded }) => decoded && splitBlocks(decoded.data).every((block) => decodeBlock(block)),
  );
}

/**
 * For each epoch, the error of each range after smoothing and correction as 3.6.5 has them, less the median
 * over the satellites. The true ranges are those of the same scenario in an ideal environment without faults.
 */
export function rangeErrorsOf(changes, smoothingS = 100) {
  const run = broadcastOf(changes);
  const ideal = broadcastOf({ ...changes, environment: 'ideal', faults: [] });
  const [station] = run.ofType(2);
  const filters = {};
  const errors = run.epochs.map(({ timeS, seen, blocks, truth }, index) => {
    const message = blocks.find(({ type }) => type === (smoothingS === 100 ? 1 : 11));
    const aboveM = siteAt(truth.gnss.positionM).heightM - station.heightM;
    const zenithM =
      1e-6 *
      station.refractivityIndex *
      station.scaleHeightM *
      (1 - Math.exp(-aboveM / station.scaleHeightM));
    const entries = truth.gnss.sky.flatMap(({ source, elevationDeg }) => {
      const { pseudorangeM, carrierCycles } = seen[source];
      const filter = (filters[source] ??= { sinceS: timeS, rangeM: 0, carrierCycles });
      const gain = 0.5 / Math.min(smoothingS, timeS - filter.sinceS + 0.5);
      filter.rangeM =
        gain * pseudorangeM +
        (1 - gain) * (filter.rangeM + WAVELENGTH_M * (carrierCycles - filter.carrierCycles));
      filter.carrierCycles = carrierCycles;
      const entry = message && entryOf(message, source);
      if (!entry) return [];
      const troposphereM = zenithM / Math.sqrt(0.002 + Math.sin((elevationDeg * Math.PI) / 180) ** 2);
      return [
        [
          source,
          filter.rangeM +
            entry.prcM +
            0.5 * entry.rrcMps +
            troposphereM -
            ideal.epochs[index].seen[source].pseudorangeM,
        ],
      ];
    });
    const clockM = median(entries.map(([, errorM]) => errorM));
    return Object.fromEntries(entries.map(([source, errorM]) => [source, errorM - clockM]));
  });
  return { ...run, errors };
}
