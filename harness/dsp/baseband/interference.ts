// Every sample here is a function of its own number, so jobs need nothing from each other.
import { shiftFrequency } from '../channel.js';
import type { PulseTable } from '../pulses.js';
import { Random } from '../random.js';
import { interpolationTable } from '../resampler.js';
import type { Job } from './job.js';
import type { Interferer } from './waveform.js';

const NOISE_PAGE = 4096;
const NOISE_REACH = 12;
/** The power of white noise after that interpolator, whose window rounds off the band's edges. */
const NOISE_GAIN = 0.9662;

let noiseTable: PulseTable | undefined;

/** White noise at the rate of its bandwidth, interpolated to the sample rate. */
function fillWithNoise(
  samples: Float32Array,
  firstSample: number,
  step: number,
  amplitude: number,
  streamOf: (page: number) => Random,
): void {
  noiseTable ??= interpolationTable(NOISE_REACH);
  const firstPage = Math.floor((firstSample * step - NOISE_REACH) / NOISE_PAGE);
  const lastPage = Math.floor(((firstSample + samples.length / 2) * step + NOISE_REACH) / NOISE_PAGE);
  const white = new Float32Array(2 * NOISE_PAGE * (lastPage - firstPage + 1));
  const sigma = amplitude / Math.sqrt(2 * NOISE_GAIN);
  for (let page = firstPage, at = 0; page <= lastPage; page++) {
    const random = streamOf(page);
    for (const end = at + 2 * NOISE_PAGE; at < end; at++) white[at] = sigma * random.normal();
  }
  for (let index = 0; 2 * index < samples.length; index++) {
    noiseTable.sumAt(white, (firstSample + index) * step - firstPage * NOISE_PAGE, samples, 2 * index);
  }
}

function addInterferer(sum: Float32Array, interferer: Interferer, job: Job): void {
  const { sampleRateHz, seed } = job;
  const from = Math.max(job.firstSample, Math.ceil(interferer.fromS * sampleRateHz));
  const until = Math.min(job.firstSample + job.sampleCount, Math.ceil(interferer.untilS * sampleRateHz));
  const own = new Float32Array(2 * Math.max(0, until - from));
  const amplitude = Math.sqrt(interferer.powerMw / job.fullScaleMw);
  const name = `interference/${interferer.kind}/${interferer.fromS}/${interferer.offsetHz}/${interferer.powerMw}`;
  if (interferer.kind === 'noise') {
    fillWithNoise(
      own,
      from,
      interferer.bandwidthHz / sampleRateHz,
      amplitude,
      (page) => new Random(seed, `${name}/${page}`),
    );
  } else {
    const [width, period] =
      interferer.kind === 'pulses'
        ? [interferer.widthS * sampleRateHz, interferer.periodS * sampleRateHz]
        : [1, 1];
    const lead = from - interferer.fromS * sampleRateHz;
    for (let index = 0; 2 * index < own.length; index++) {
      // A sample on a pulse's edge gets its share of the energy.
      const sinceStart = width >= period ? 0 : (lead + index + 0.5) % period;
      const share = width >= period ? 1 : Math.min(1, sinceStart, width + 1 - sinceStart);
      if (share > 0) own[2 * index] = share === 1 ? amplitude : amplitude * Math.sqrt(share);
    }
  }
  shiftFrequency(own, interferer.offsetHz / sampleRateHz, from, new Random(seed, name).phaseRad());
  for (let at = 0, to = 2 * (from - job.firstSample); at < own.length; at++) sum[to + at] += own[at];
}

/** The job's interference as shares of full scale, or undefined if it has none. */
export function interferenceOf(job: Job): Float32Array | undefined {
  if (job.interferers.length === 0) return undefined;
  const sum = new Float32Array(2 * job.sampleCount);
  for (const interferer of job.interferers) addInterferer(sum, interferer, job);
  return sum;
}
