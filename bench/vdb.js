// The VDB demodulator on a channel with a full burst in every slot.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../dist/harness/dsp/random.js';
import { encodeSamples } from '../dist/harness/dsp/samples.js';
import { encodeBlock } from '../dist/harness/signals/gbas/messages.js';
import { addNoiseAt, onAir } from '../test/support/vdb.js';
import { SKYPROOF, compare, measure, target } from './measure.js';

const [RATE_HZ, DURATION_S, SLOTS_A_SECOND] = [105_000, 120, 16];
const RESAMPLE = `
  import { openRecording } from '${new URL('../dist/harness/formats/recording.js', import.meta.url)}';
  import { Resampler } from '${new URL('../dist/harness/dsp/resampler.js', import.meta.url)}';
  const resampler = new Resampler(${RATE_HZ}, 42_000);
  for (const piece of openRecording('vdb.cs16', { sampleRateHz: ${RATE_HZ} }).pieces()) resampler.push(piece);`;

export default function vdb(folder) {
  const random = new Random(1, 'bench');
  const data = encodeBlock({ blockId: 0xaa, gbasId: 'SKYP', type: 3, fillerBytes: 212 });
  for (let second = 0; second < DURATION_S; second++) {
    const bursts = Array.from({ length: SLOTS_A_SECOND }, (_, slot) => ({
      startS: slot / SLOTS_A_SECOND + 95e-6,
      ssid: 0,
      data,
      powerDbm: 0,
      offsetHz: slot & 1 ? 418 : -418,
    }));
    const samples = onAir(bursts, RATE_HZ, 1);
    addNoiseAt(samples, 24, RATE_HZ, random);
    appendFileSync(
      join(folder, 'vdb.cs16'),
      encodeSamples(
        samples.map((value) => value / 4),
        'cs16',
      ),
    );
  }
  console.log(`VDB: ${DURATION_S} s at ${RATE_HZ / 1000} ksample/s, every slot full, Es/N0 24 dB`);
  const decode = [...SKYPROOF, 'decode', 'gbas-vdb', 'vdb.cs16', '--sample-rate', String(RATE_HZ)];
  // No open VDB demodulator is known, so the yardstick is a step that any would need.
  const [ours] = compare(3, {
    'skyproof decode gbas-vdb': () => measure(['sh', '-c', '"$@" > lines', 'sh', ...decode], folder),
    'reading and resampling alone': () =>
      measure([process.execPath, '--input-type=module', '-e', RESAMPLE], folder),
  });
  const read = readFileSync(join(folder, 'lines'), 'utf8').split('"valid":true').length - 1;
  const lost = DURATION_S * SLOTS_A_SECOND - read;
  target('bursts lost, at most 1', lost, lost <= 1);
  const speed = DURATION_S / ours.processorS;
  target('times real time on one core, at least 30', speed, speed >= 30);
}
