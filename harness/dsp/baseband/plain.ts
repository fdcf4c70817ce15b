import { addNoise } from '../channel.js';
import { Random } from '../random.js';
import { encodeSamples } from '../samples.js';
import { unspreadOf } from './bursts.js';
import { BLOCK_SAMPLES, type Renderer } from './job.js';

/** The definition of the signal, sample by sample in double precision. */
export const renderPlain: Renderer = (job) => {
  const samples = new Float64Array(2 * job.sampleCount);
  for (const spreader of job.spreaders) {
    const { code, symbols, amplitude } = spreader;
    const first = spreader.firstBlock * BLOCK_SAMPLES;
    const count = Math.min(spreader.endBlock * BLOCK_SAMPLES, job.sampleCount) - first;
    for (let n = 0; n < count; n++) {
      const chip = Math.floor(spreader.chip + n * (spreader.chipsPerSample + n * spreader.chipCurve));
      const value =
        code[chip % code.length] ^ symbols[Math.floor(chip / code.length)] ? -amplitude : amplitude;
      const angleRad =
        2 * Math.PI * (spreader.cycles + n * (spreader.cyclesPerSample + n * spreader.cycleCurve));
      samples[2 * (first + n)] += value * Math.cos(angleRad);
      samples[2 * (first + n) + 1] += value * Math.sin(angleRad);
    }
  }
  unspreadOf(job)?.forEach((value, at) => (samples[at] += value));
  if (job.noisePower > 0)
    addNoise(samples, job.noisePower, new Random(job.seed, `thermal/${job.firstSample}`));
  return encodeSamples(samples, job.format);
};
