import { addBurst } from '../../dist/harness/dsp/baseband/bursts.js';
import { shapeBurst } from '../../dist/harness/signals/gbas/modulator.js';

export const randomBytes = (length, random) => Uint8Array.from({ length }, () => 256 * random.uniform());

/** The product's waveform, with 0 dBm at full scale. */
export function onAir(bursts, sampleRateHz, durationS) {
  const samples = new Float32Array(2 * Math.round(durationS * sampleRateHz));
  for (const burst of bursts)
    addBurst(samples, shapeBurst(burst), { firstSample: 0, sampleRateHz, fullScaleMw: 1 });
  return samples;
}

/** Appendix B, 3.6.2, term by term and without ramps, for phases in eighths of a turn. */
export function byFormula(
  phases,
  { startS, offsetHz = 0, phaseRad = 0, symbolRateHz = 10_500 },
  rateHz,
  durationS,
) {
  const samples = new Float32Array(2 * Math.round(durationS * rateHz));
  for (let index = 0; 2 * index < samples.length; index++) {
    const timeS = index / rateHz - startS;
    const near = Math.round(timeS * symbolRateHz);
    for (let symbol = Math.max(0, near - 16); symbol < Math.min(phases.length, near + 16); symbol++) {
      const x = timeS * symbolRateHz - symbol - 0.5 + 1e-7;
      const pulse =
        ((Math.sin(Math.PI * x) / (Math.PI * x)) * Math.cos(0.6 * Math.PI * x)) / (1 - (1.2 * x) ** 2);
      const angleRad = (phases[symbol] * Math.PI) / 4 + phaseRad + 2 * Math.PI * offsetHz * timeS;
      samples[2 * index] += pulse * Math.cos(angleRad);
      samples[2 * index + 1] += pulse * Math.sin(angleRad);
    }
  }
  return samples;
}

/** White noise at this Es/N0 for a signal of unit power: N0 = T / (Es/N0), over the whole sample rate. */
export function addNoiseAt(samples, esN0Db, rateHz, random) {
  const sigma = Math.sqrt(rateHz / 10_500 / 10 ** (esN0Db / 10) / 2);
  for (let at = 0; at < samples.length; at++) samples[at] += sigma * random.normal();
}
