// The error of the broadcast corrections, against the ground accuracy designator.
import { groundAccuracyM } from '../../harness/models/gbas-ground.js';
import { gpsName } from '../../harness/signals/gps/constants.js';
import { FRAME_S } from '../../harness/signals/gbas/timing.js';
import { figure, part, type Requirement } from '../requirement.js';
import type { Capture } from './capture.js';
import { convict } from './convictions.js';
import { usableBlocks } from './frame-content.js';
import { APPENDIX } from './offences.js';

/** The lower edge of each band of elevation. */
const BANDS_DEG = [5, 20, 45];
/** Twice the smoothing time. */
const DECORRELATION_S = 200;
/** Fewer leave too little once the common clock is taken out. */
const MIN_SOURCES = 4;
/** Normal deviates: 95 % one-sided for a band, and 99.99 % for one satellite of many. */
const [BAND_Z, SOURCE_Z] = [1.645, 3.719];

/** Errors as multiples of their limits. */
class Scatter {
  private count = 0;
  private sumOfSquares = 0;
  private worst = { ratio: 0, timeS: 0 };

  constructor(
    readonly name: string,
    private readonly stepS: number,
  ) {}

  add(ratio: number, timeS: number): void {
    this.count++;
    this.sumOfSquares += ratio * ratio;
    if (Math.abs(ratio) > this.worst.ratio) this.worst = { ratio: Math.abs(ratio), timeS };
  }

  get rms(): number | undefined {
    return this.count > 0 ? Math.sqrt(this.sumOfSquares / this.count) : undefined;
  }

  get worstS(): number {
    return this.worst.timeS;
  }

  /** A confidence bound on the true RMS, from the chi-squared law after Wilson and Hilferty; the lower for z > 0. */
  bound(z: number): number {
    const independent = (this.count * this.stepS) / DECORRELATION_S;
    if (z < 0 && independent < 2) return Infinity;
    const variance = 2 / (9 * Math.max(1, independent));
    return (this.rms ?? 0) / Math.max(0, 1 - variance + z * Math.sqrt(variance)) ** 1.5;
  }
}

/** The valid Type 1 corrections by the time of their Z-count. */
function* correctionsOf(capture: Capture): Generator<[timeS: number, bySource: Map<string, number>]> {
  let [timeS, bySource] = [0, new Map<string, number>()];
  const done = new Set<number>();
  for (const { burst, block } of usableBlocks(capture)) {
    if (block.type !== 1 || block.measurementType !== 0) continue;
    const nextS = capture.timeOfZCountS(
      block.modifiedZCountS,
      burst.slotIndex === undefined ? timeS : burst.timeS,
    );
    if (Math.abs(nextS - timeS) > 0.05) {
      // Corrections that come round again are no new samples.
      if (bySource.size > 0 && !done.has(Math.round(10 * timeS))) yield [timeS, bySource];
      if (bySource.size > 0) done.add(Math.round(10 * timeS));
      [timeS, bySource] = [nextS, new Map<string, number>()];
    }
    for (const { sourceId, prcM, sigmaPrGndM } of block.measurements)
      if (sigmaPrGndM !== null) bySource.set(gpsName(sourceId), prcM);
  }
  if (!done.has(Math.round(10 * timeS))) yield [timeS, bySource];
}

export const correctionAccuracy: Requirement<Capture> = {
  id: 'vdb-correction-accuracy',
  title: 'Accuracy of the corrections',
  clause: `${APPENDIX}, 3.6.7.1.1`,
  kind: 'observation',
  rule: `The error of each valid 100 s correction, less the common clock, is divided by the designator's limit at its elevation. In each band of elevation the RMS passes if it is below 1 with 95 % confidence, and fails if it is above with the same, with one independent sample per satellite in ${DECORRELATION_S} s. One satellite above 1 with 99.99 % confidence also fails, and one with 95 % is inconclusive. Type 11 and the rates are not compared.`,
  convictions: [convict('biased-corrections', '1 h')],

  measure(capture) {
    const { accuracyDesignator, receiverCount } = capture.station;
    const stepS = Math.max(FRAME_S, capture.timeline.intervalS);
    const bands = BANDS_DEG.map(
      (fromDeg, index) => new Scatter(`${fromDeg}° to ${BANDS_DEG[index + 1] ?? 90}°`, stepS),
    );
    const sources = new Map<string, Scatter>();
    let [count, unknownCount] = [0, 0];
    for (const [timeS, bySource] of correctionsOf(capture)) {
      const truth = capture.trueCorrectionsAt(timeS);
      const errors = (truth ?? [])
        .filter(({ source }) => bySource.has(source))
        .map(({ source, elevationDeg, prcM }) => ({
          source,
          elevationDeg,
          errorM: bySource.get(source)! - prcM,
          weight: groundAccuracyM(accuracyDesignator, elevationDeg, receiverCount) ** -2,
        }));
      if (truth) unknownCount += bySource.size - errors.length;
      if (errors.length < MIN_SOURCES) continue;
      const totalWeight = errors.reduce((sum, { weight }) => sum + weight, 0);
      const clockM = errors.reduce((sum, { errorM, weight }) => sum + errorM * weight, 0) / totalWeight;
      for (const { source, elevationDeg, errorM, weight } of errors) {
        // The clock takes up part of each error, so the limit shrinks by as much.
        const ratio = (errorM - clockM) / Math.sqrt(1 / weight - 1 / totalWeight);
        if (!sources.has(source)) sources.set(source, new Scatter(source, stepS));
        sources.get(source)!.add(ratio, timeS);
        bands[
          Math.max(
            0,
            BANDS_DEG.findLastIndex((fromDeg) => elevationDeg >= fromDeg),
          )
        ].add(ratio, timeS);
        count++;
      }
    }
    const [culprit] = [
      ...[...sources.values()].filter((source) => source.bound(SOURCE_Z) > 1),
      ...bands.filter((band) => band.bound(BAND_Z) > 1),
    ].sort((a, b) => b.rms! - a.rms!);
    const open = [
      ...bands.filter((band) => !(band.bound(-BAND_Z) <= 1)),
      ...[...sources.values()].filter((source) => source.bound(BAND_Z) > 1),
    ].map(({ name }) => name);
    const what = culprit && `the RMS error of ${culprit.name} is ${figure(culprit.rms!)} times the limit`;
    return {
      parts: [...new Set(culprit ? [...bands, culprit] : bands)].map(({ name, rms }) =>
        part(`RMS over the limit, ${name}`, rms, { value: 1, source: 'standard' }, ''),
      ),
      isBroken: culprit !== undefined,
      obstacles: [
        capture.shortfall(),
        open.length > 0 ? `The run is too short to decide at ${open.join(', ')}.` : undefined,
        unknownCount > 0
          ? `${unknownCount} corrections are for satellites that the station does not track.`
          : undefined,
      ],
      detail: `${count} corrections were compared with designator ${accuracyDesignator}${receiverCount}.`,
      offence: culprit && { timeS: culprit.worstS, what },
    };
  },
};
