// LNAV subframes from a recording of L1 C/A.
import { writeBits } from '../../coding/bits.js';
import { Resampler } from '../../dsp/resampler.js';
import type { Frame } from '../../run/messages.js';
import { PERIOD_SAMPLES, SEARCH_PERIODS, acquire } from './acquisition.js';
import { PERIODS_PER_BIT } from './ca-code.js';
import { MAX_PRN, SUBFRAME_S, gpsName } from './constants.js';
import { WORD_BITS, WORD_COUNT, hasGoodHeader } from './lnav-parity.js';
import { PREAMBLE } from './lnav-tables.js';
import { Tracker } from './tracker.js';

const RATE_HZ = 1000 * PERIOD_SAMPLES;
const SEARCH_INTERVAL_S = 30;
const SUBFRAME_BITS = WORD_COUNT * WORD_BITS;
/** The bits' edges are taken to be where the sign has changed this often, and twice as often as anywhere else. */
const EDGE_VOTES = 12;

/** Finds the bits in one satellite's correlations, and the subframes in the bits. */
class Framer {
  private readonly votes = new Array<number>(PERIODS_PER_BIT).fill(0);
  /** Kept until the edges are known, so that no bit is lost. */
  private prompts: number[] = [];
  private isAligned = false;
  private readonly bits: number[] = [];

  /** Returns the subframe that this period completes. */
  push(prompt: number): Uint8Array | undefined {
    const { votes, bits } = this;
    const count = this.prompts.push(prompt);
    if (!this.isAligned) {
      const phase = (count - 1) % PERIODS_PER_BIT;
      if (!(prompt * this.prompts[count - 2] < 0) || ++votes[phase] < EDGE_VOTES) return undefined;
      this.isAligned = votes.every((other, at) => at === phase || 2 * other <= votes[phase]);
      if (!this.isAligned) return undefined;
      this.prompts = this.prompts.slice(phase);
    }
    if (this.prompts.length < PERIODS_PER_BIT) return undefined;
    while (this.prompts.length >= PERIODS_PER_BIT)
      bits.push(Number(this.prompts.splice(0, PERIODS_PER_BIT).reduce((a, b) => a + b) < 0));
    bits.splice(0, Math.max(0, bits.length - SUBFRAME_BITS));
    if (bits.length < SUBFRAME_BITS) return undefined;
    // A Costas loop leaves the polarity open; the preamble starts with a one.
    const subframe = new Uint8Array(Math.ceil(SUBFRAME_BITS / 8));
    bits.forEach((bit, at) => writeBits(subframe, at, 1, bit ^ bits[0] ^ 1));
    return subframe[0] === PREAMBLE && hasGoodHeader(subframe) ? subframe : undefined;
  }
}

/** `timeS` is when a subframe began to arrive. */
export function* demodulateL1(pieces: Iterable<Float32Array>, sampleRateHz: number): Generator<Frame> {
  const resampler = new Resampler(sampleRateHz, RATE_HZ, 4);
  const channels = new Map<number, { tracker: Tracker; framer: Framer }>();
  let held = new Float32Array(0);
  let [firstSample, nextSearchSample] = [0, 0];
  for (const piece of pieces) {
    const fresh = resampler.push(piece);
    const samples = new Float32Array(held.length + fresh.length);
    samples.set(held);
    samples.set(fresh, held.length);
    held = samples;
    const endSample = firstSample + samples.length / 2;
    if (firstSample >= nextSearchSample) {
      if (samples.length < 2 * PERIOD_SAMPLES * SEARCH_PERIODS) continue;
      const absent = Array.from({ length: MAX_PRN }, (_, index) => index + 1).filter(
        (prn) => !channels.has(prn),
      );
      for (const found of acquire(samples, absent))
        channels.set(found.prn, { tracker: new Tracker(found, firstSample), framer: new Framer() });
      nextSearchSample = firstSample + SEARCH_INTERVAL_S * RATE_HZ;
    }
    const frames: Frame[] = [];
    for (const [prn, { tracker, framer }] of channels) {
      while (!tracker.isLost && tracker.sample + PERIOD_SAMPLES + 2 < endSample) {
        const prompt = tracker.step(samples, firstSample);
        const data = Number.isNaN(prompt) ? undefined : framer.push(prompt);
        const timeS = Math.round(1000 * (tracker.sample / RATE_HZ - SUBFRAME_S)) / 1000;
        if (data) frames.push({ type: 'frame', signal: 'gps-lnav', source: gpsName(prn), data, timeS });
      }
      if (tracker.isLost) channels.delete(prn);
    }
    yield* frames.sort((a, b) => a.timeS! - b.timeS!);
    const keptSample = Math.max(firstSample, endSample - PERIOD_SAMPLES - 4);
    held = samples.subarray(2 * (keptSample - firstSample));
    firstSample = keptSample;
  }
}
