// Which bursts a typical receiver reads, for devices that take messages instead of IQ.
import { fromDecibels } from '../../dsp/samples.js';
import {
  LEAD_SYMBOLS,
  RAMP_DOWN_SYMBOLS,
  SYMBOL_RATE_HZ,
  burstDurationS,
} from '../../signals/gbas/timing.js';
import type { AirBurst } from '../../signals/gbas/modulator.js';

/** A noise figure of 14 dB. */
export const NOISE_DBM_PER_HZ = -160;
/** Where this project's demodulator reads half of the full bursts: over another signal, and as Es/N0. */
export const CAPTURE_DB = 12.5;
export const SENSITIVITY_DB = 17.3;
/** A receiver must read a burst that is this far above another (3.6.8.2.2). */
export const CO_CHANNEL_LIMIT_DB = 26;
/** An overlap this short spoils no more bytes than the Reed-Solomon code repairs. */
const HARMLESS_SYMBOLS = 4;
/** Offset and rejection that keep the co-channel margin at the interference limits of 3.6.8.2.2. */
const SELECTIVITY = [
  [8400, 0],
  [25e3, 44],
  [50e3, 69],
  [75e3, 72],
];

export interface Unwanted {
  fromS: number;
  untilS: number;
  powerMw: number;
  offsetHz: number;
}

export const endOfS = ({ startS, data }: AirBurst): number => startS + burstDurationS(data.length);

export function rejectionDb(offsetHz: number): number {
  const awayHz = Math.abs(offsetHz);
  const next = SELECTIVITY.findIndex(([edgeHz]) => awayHz <= edgeHz);
  if (next <= 0) return SELECTIVITY.at(next)![1];
  const [[fromHz, fromDb], [toHz, toDb]] = SELECTIVITY.slice(next - 1);
  return fromDb + ((toDb - fromDb) * (awayHz - fromHz)) / (toHz - fromHz);
}

/** `onAir` holds every burst that could overlap this one, and may hold it too. */
export function fateOf(
  burst: AirBurst,
  onAir: readonly AirBurst[],
  carriers: readonly Unwanted[],
  noiseMwPerHz: number,
): 'received' | 'lost' | 'collided' {
  const fromS = burst.startS + LEAD_SYMBOLS / SYMBOL_RATE_HZ;
  const untilS = endOfS(burst) - (RAMP_DOWN_SYMBOLS + HARMLESS_SYMBOLS) / SYMBOL_RATE_HZ;
  const others = onAir
    .filter((other) => other !== burst && other.startS < untilS && endOfS(other) > fromS)
    .map((other): Unwanted => ({
      fromS: other.startS,
      untilS: endOfS(other),
      powerMw: fromDecibels(other.powerDbm),
      offsetHz: other.offsetHz ?? 0,
    }));
  const unwanted = [...others, ...carriers.filter((one) => one.fromS < untilS && one.untilS > fromS)];
  const sumAtMw = (timeS: number): number =>
    unwanted.reduce(
      (sumMw, one) =>
        sumMw +
        (one.fromS <= timeS && timeS < one.untilS
          ? one.powerMw / fromDecibels(rejectionDb(one.offsetHz))
          : 0),
      0,
    );
  const worstMw = Math.max(0, ...unwanted.map((one) => sumAtMw(Math.max(fromS, one.fromS))));
  const powerMw = fromDecibels(burst.powerDbm);
  const forNoiseMw = noiseMwPerHz * SYMBOL_RATE_HZ * fromDecibels(SENSITIVITY_DB);
  if (powerMw < forNoiseMw) return 'lost';
  return powerMw < forNoiseMw + worstMw * fromDecibels(CAPTURE_DB) ? 'collided' : 'received';
}
