import type { Limits, OperationRow } from '../../harness/models/operations.js';
import { lastAtMost } from '../../harness/models/search.js';
import type { DeviceDescription } from '../../harness/run/device.js';
import type { Span } from '../../harness/run/figures.js';
import type { Timeline } from '../../harness/run/timeline.js';
import type { FaultSpan } from '../../harness/run/truth.js';
import type { Sample } from './fix-log.js';
import { TAG_SLACK_S } from './time-tags.js';

/** What the scenario asks for. */
export interface Terms {
  operation: OperationRow;
  limits: Limits;
  confidence: number;
  decorrelationS: number;
  fixIntervalS: number;
}

/** One run, as the requirements see it. */
export interface Run extends Terms {
  timeline: Timeline;
  samples: Iterable<Sample>;
  faults: readonly FaultSpan[];
  isRecorded: boolean;
  /** The device was heard out to the scenario's end, so silence at the end is its own. */
  isHeardOut: boolean;
  isComplete: boolean;
  /** Valid fixes that speak of a time outside the scenario. */
  outsideCount: number;
  coldStartS?: number;
  device: DeviceDescription;
  /** The device is, or says that it is, a simulation. */
  isSimulated: boolean;
  /** What reached the antenna, from each change to the next. */
  reception: readonly Reception[];
}

export interface Reception extends Span {
  hasEnoughSatellites: boolean;
  /** Of the strongest satellite, rounded up to a tenth. */
  powerDbm: number;
}

export interface Interruption extends Span {
  /** The device said so, rather than falling silent. */
  isAnnounced: boolean;
}

export interface Episode extends Span {
  first: Sample;
  /** The run ended before any report replaced the misleading one. */
  isOpen: boolean;
  /** In a log, the report that replaced it gives no time to go by. */
  isUntimed?: boolean;
}

/** The run with what several requirements need from it. */
export interface Case extends Run {
  /** The worst offered fix of each fix interval, in order of time. */
  offered: { timeS: number[]; horizontalM: number[]; verticalM: number[] };
  usableCount: number;
  mistimed: { count: number; firstS: number };
  /** From the first fix to the end of what was observed; undefined without a fix. */
  service?: Span;
  interruptions: Interruption[];
  episodes: Episode[];
}

/** A fix is overdue once this many intervals have passed. */
const OVERDUE = 1.5;

/** With fewer, a 95th percentile is just the maximum. */
const MIN_FIXES = 20;

export function fixesInMinute({ fixIntervalS }: Terms): number {
  return Math.max(MIN_FIXES, Math.ceil(60 / fixIntervalS - 1e-9));
}

/** Offered, and not ruled out for the operation by its own protection levels. */
export function isUsable(sample: Sample, { horizontalAlertLimit, verticalAlertLimit }: Limits): boolean {
  if (!sample.isOffered || sample.hplM > (sample.halM || horizontalAlertLimit.value)) return false;
  return (
    !verticalAlertLimit ||
    !(sample.isTwoDimensional || sample.vplM > (sample.valM || verticalAlertLimit.value))
  );
}

const keepsService = (sample: Sample, limits: Limits): boolean =>
  !sample.isFallBack && isUsable(sample, limits);

/** The axis, if any, whose error is past its protection level or its alert limit. */
export function excess(
  sample: Sample,
  { horizontalAlertLimit, verticalAlertLimit }: Limits,
): 'horizontal' | 'vertical' | undefined {
  if (sample.horizontalM > (sample.halM || horizontalAlertLimit.value) || sample.horizontalM > sample.hplM)
    return 'horizontal';
  if (!verticalAlertLimit) return undefined;
  return sample.verticalM > (sample.valM || verticalAlertLimit.value) || sample.verticalM > sample.vplM
    ? 'vertical'
    : undefined;
}

function offeredOf({
  samples,
  fixIntervalS,
  limits,
}: Run): Pick<Case, 'offered' | 'usableCount' | 'mistimed'> {
  const offered: Case['offered'] = { timeS: [], horizontalM: [], verticalM: [] };
  const mistimed = { count: 0, firstS: NaN };
  const slotOf = (timeS: number): number => Math.floor(timeS / fixIntervalS + 0.25);
  let [lastSlot, usableSlot, usableCount] = [-Infinity, -Infinity, 0];
  for (const sample of samples) {
    if (!sample.isOffered) continue;
    if (sample.isMistimed && mistimed.count++ === 0) mistimed.firstS = sample.timeS;
    const slot = slotOf(sample.timeS);
    if (slot > lastSlot) {
      lastSlot = slot;
      offered.timeS.push(sample.timeS);
      offered.horizontalM.push(sample.horizontalM);
      offered.verticalM.push(sample.verticalM);
    } else {
      // Repeating a good fix must not outweigh a bad one, nor fill the minute.
      const at = Math.max(0, lastAtMost(offered.timeS, (slot + 0.75) * fixIntervalS - 1e-9));
      offered.horizontalM[at] = Math.max(offered.horizontalM[at], sample.horizontalM);
      if (sample.verticalM > offered.verticalM[at] || Number.isNaN(offered.verticalM[at]))
        offered.verticalM[at] = sample.verticalM;
    }
    if (slot > usableSlot && keepsService(sample, limits))
      [usableSlot, usableCount] = [slot, usableCount + 1];
  }
  return { offered, usableCount, mistimed };
}

/** `opens` picks the fix with which service is held to begin. */
function serviceOf(
  { samples, limits, fixIntervalS, timeline, isHeardOut }: Run,
  opens: (sample: Sample) => boolean,
): Pick<Case, 'service' | 'interruptions'> {
  const interruptions: Interruption[] = [];
  const shortestS = Math.min(fixIntervalS, timeline.intervalS);
  let firstS: number | undefined;
  let [lastUsableS, lastHeardS] = [NaN, -Infinity];
  let announcedS: number | undefined;
  const reach = (timeS: number): void => {
    if (announcedS !== undefined) {
      interruptions.push({
        fromS: announcedS,
        untilS: Math.max(timeS, announcedS + shortestS),
        isAnnounced: true,
      });
    } else if (timeS - lastUsableS > OVERDUE * fixIntervalS) {
      interruptions.push({ fromS: lastUsableS + fixIntervalS, untilS: timeS, isAnnounced: false });
    }
    announcedS = undefined;
  };
  for (const sample of samples) {
    if (firstS === undefined && !opens(sample)) continue;
    if (firstS === undefined) firstS = lastUsableS = sample.timeS;
    lastHeardS = Math.max(lastHeardS, sample.timeS);
    if (keepsService(sample, limits)) {
      reach(sample.timeS);
      lastUsableS = Math.max(lastUsableS, sample.timeS);
    } else announcedS ??= Math.max(lastUsableS, Math.min(sample.timeS, lastUsableS + fixIntervalS));
  }
  if (firstS === undefined) return { interruptions };
  const untilS = (isHeardOut ? timeline.lastEpochS : lastHeardS) + timeline.intervalS;
  if (announcedS !== undefined) reach(untilS);
  else if (isHeardOut && timeline.lastEpochS - lastUsableS > fixIntervalS - TAG_SLACK_S / 5) {
    interruptions.push({ fromS: lastUsableS + fixIntervalS, untilS, isAnnounced: false });
  }
  return { service: { fromS: firstS, untilS }, interruptions };
}

/** Silence is no alert: a misleading fix stands until another report replaces it. */
function episodesOf({ samples, limits, fixIntervalS, timeline, isHeardOut, isRecorded }: Run): Episode[] {
  const episodes: Episode[] = [];
  // With fixes this rare, the wait for the next one is the scenario's doing.
  const isCoarse = fixIntervalS > limits.timeToAlert.value;
  let last: Episode | undefined;
  // Of two fixes for one moment the misleading one counts, in whichever order they come.
  let [misledS, mendedS] = [-Infinity, -Infinity];
  for (const sample of samples) {
    const isSound = isUsable(sample, limits) && excess(sample, limits) === undefined;
    if (isUsable(sample, limits) && !isSound) {
      if (!last || (!last.isOpen && sample.timeS > mendedS)) {
        episodes.push((last = { fromS: sample.timeS, untilS: sample.timeS, first: sample, isOpen: true }));
      }
      last.isOpen = true;
      last.untilS = Math.max(last.untilS, sample.heardS);
      misledS = Math.max(misledS, sample.timeS);
    } else if (last?.isOpen && !(isSound && sample.timeS <= misledS)) {
      last.isOpen = false;
      last.isUntimed = isRecorded && sample.isMistimed;
      if (!isCoarse) last.untilS = Math.max(last.untilS, sample.heardS);
      mendedS = isSound ? sample.timeS : -Infinity;
    }
  }
  if (last?.isOpen && isHeardOut && !isCoarse) last.untilS = Math.max(last.untilS, timeline.lastEpochS);
  return episodes;
}

export function buildCase(run: Run): Case {
  const fixes = offeredOf(run);
  // Protection levels may take a while to come down. If they never do, all the fixes were no service.
  const isNeverUsable =
    fixes.usableCount === 0 && run.isHeardOut && fixes.offered.timeS.length >= fixesInMinute(run);
  const opens = (sample: Sample): boolean =>
    isNeverUsable ? sample.isOffered : keepsService(sample, run.limits);
  return { ...run, ...fixes, ...serviceOf(run, opens), episodes: episodesOf(run) };
}
