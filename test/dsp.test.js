import t from 'tap';
import { RicianFading, addNoise, shiftFrequency } from '../dist/harness/dsp/channel.js';
import { PulseTable, raisedCosine, rootRaisedCosine, shapePulses } from '../dist/harness/dsp/pulses.js';
import { Random } from '../dist/harness/dsp/random.js';
import { Resampler } from '../dist/harness/dsp/resampler.js';
import { decodeSamples, encodeSamples, meanPower } from '../dist/harness/dsp/samples.js';
import { Spectrum } from '../dist/harness/dsp/spectrum.js';
import { largest, mean, within } from './support/harness.js';

const tone = (cyclesPerSample, count) =>
  Float32Array.from({ length: 2 * count }, (_, at) =>
    (at & 1 ? Math.sin : Math.cos)(2 * Math.PI * cyclesPerSample * (at >> 1)),
  );
const missOf = (found, wanted, margin = 0) =>
  largest([...found].slice(margin, found.length - margin).map((value, at) => value - wanted[at + margin]));

t.test('sample formats', async (t) => {
  const values = Float32Array.of(1, -1, 0.25, 2);
  t.same([...new Int8Array(encodeSamples(values, 'cs8').buffer)], [127, -127, 32, 127]);
  t.same([...encodeSamples(values, 'cu8')], [255, 1, 159, 255]);
  t.same([...encodeSamples(values, 'cs16')], [0xff, 0x7f, 0x01, 0x80, 0x00, 0x20, 0xff, 0x7f]);
  t.same(
    [...decodeSamples(Buffer.from([9, 0, 0, 0x80, 0x3f, 0, 0, 0, 0xc0, 7]).subarray(1), 'cf32')],
    [1, -2],
  );
});

t.test('a frequency shift is seamless from piece to piece', async (t) => {
  const samples = tone(0.01, 20_000);
  shiftFrequency(samples.subarray(0, 7002), 0.113);
  shiftFrequency(samples.subarray(7002), 0.113, 3501);
  within(t, missOf(samples, tone(0.123, 20_000)), 0, 1e-6, 'against the tone that it should be');
});

function resample(resampler, samples, pieceLength) {
  const pieces = [];
  for (let at = 0; at < samples.length; at += pieceLength)
    pieces.push(...resampler.push(samples.subarray(at, at + pieceLength)));
  return Float32Array.from([...pieces, ...resampler.end()]);
}

t.test('resampling keeps a tone in the band, and stops one that would fold over', async (t) => {
  for (const [fromHz, toHz] of [
    [48_000, 44_100],
    [8000, 105_000],
    [105_000, 21_000],
  ]) {
    const edgeHz = 0.41 * Math.min(fromHz, toHz);
    const output = resample(new Resampler(fromHz, toHz), tone(edgeHz / fromHz, 4000), 614);
    t.equal(output.length / 2, Math.ceil((4000 * toHz) / fromHz));
    within(t, missOf(output, tone(edgeHz / toHz, output.length / 2), 500), 0, 1e-3, `${fromHz} to ${toHz}`);
  }
  t.ok(
    meanPower(
      resample(new Resampler(105_000, 21_000), tone((0.59 * 21_000) / 105_000, 9000), 2000).subarray(
        200,
        -200,
      ),
    ) < 1e-7,
  );
  const fast = resample(Resampler.forClockOffset(100e-6), tone(0.2, 30_000), 5000);
  within(t, missOf(fast, tone(0.2 / 1.0001, 30_003), 100), 0, 1e-3, 'a fast clock sees a lower tone');
});

t.test('the spectrum has the right power in the right place', async (t) => {
  const samples = tone(-0.125, 200_000).map((value) => 0.5 * value);
  addNoise(samples, 0.01, new Random(1, 'noise'));
  const spectrum = new Spectrum(8000, 1024).add(samples.subarray(0, 3002)).add(samples.subarray(3002));
  within(t, spectrum.powerBetween(-1040, -960), 0.2501, 0.002, 'the tone');
  within(t, spectrum.powerBetween(0, 4000), 0.005, 0.0001, 'half the noise');
});

t.test('pulses meet the Nyquist criterion and keep to their band', async (t) => {
  const root = rootRaisedCosine(0.25);
  const convolved = (lag) =>
    Array.from({ length: 1281 }, (_, at) => root(at / 16 - 40) * root(at / 16 - 40 - lag)).reduce(
      (a, b) => a + b,
    ) / 16;
  within(
    t,
    largest([0, 0.5, 1, 2, 3].map((lag) => convolved(lag) - raisedCosine(0.25)(lag))),
    0,
    1e-4,
    'two roots make the whole',
  );
  const random = new Random(1, 'symbols');
  const symbols = Float32Array.from({ length: 8000 }, () => (random.uniform() < 0.5 ? 1 : -1) * Math.SQRT1_2);
  const waveform = shapePulses(symbols, new PulseTable(raisedCosine(0.6), 8), 4.5);
  within(
    t,
    largest(Array.from({ length: 2000 }, (_, pair) => waveform[2 * (36 + 9 * pair)] - symbols[4 * pair])),
    0,
    1e-6,
    'no interference',
  );
  const spectrum = new Spectrum(4.5, 512).add(waveform);
  within(t, meanPower(waveform), 1 - 0.6 / 4, 0.02, "a raised cosine's power");
  t.ok(spectrum.powerBetween(0.83, 2.25) < 1e-6);
});

t.test('Rician fading has its K factor and Doppler spread', async (t) => {
  const gains = tone(0, 400_000);
  const fading = new RicianFading({ kFactor: 4, spread: 0.005 }, new Random(1, 'fading'));
  fading.apply(gains.subarray(0, 1002));
  fading.apply(gains.subarray(1002), 501);
  const powers = Array.from({ length: 400_000 }, (_, at) => gains[2 * at] ** 2 + gains[2 * at + 1] ** 2);
  within(t, mean(powers), 1, 0.02, 'mean power');
  within(
    t,
    mean(powers.map((power) => (power - 1) ** 2)),
    (2 * 4 + 1) / (4 + 1) ** 2,
    0.03,
    'its variance, (2K + 1) / (K + 1)²',
  );
  const spectrum = new Spectrum(1, 16_384).add(gains);
  within(
    t,
    spectrum.powerBetween(0.0025, 0.0053),
    0.2 / 3,
    0.01,
    "a third of Clarke's spectrum lies above half the spread",
  );
  t.ok(spectrum.powerBetween(0.0055, 0.5) < 1e-5);
});
