// Finds the moment that a fix speaks of, and whether its time can be believed.
import { DAY_S, WEEK_S, unwrap } from '../../harness/models/time.js';
import { speedOf, type DeviceDescription } from '../../harness/run/device.js';
import type { Fix } from '../../harness/run/messages.js';
import type { Timeline } from '../../harness/run/timeline.js';

/** Slack for receiver clock offsets and for rounding in the tag. */
export const TAG_SLACK_S = 0.05;
/** A fix that takes longer than this by the wall clock is no answer to its epoch. */
const MAX_LATENCY_S = 5;

/** Fixes this close in a log follow each other. */
const MAX_STEP_S = 600;

export interface Placement {
  timeS: number;
  /** The tag is missing, or cannot be right. */
  isMistimed: boolean;
  /** It came so soon that its tag cannot be a second early. */
  isPrompt: boolean;
  hasGpsTime: boolean;
  /** The UTC that it gives, less the moment that it speaks of; NaN if it gives none. */
  utcErrorS: number;
}

export class TimeTags {
  /** A recording has gone on from inside the scenario to after it. */
  hasPassedEnd = false;
  private readonly isRealTime: boolean;
  private readonly maxLagS: number;
  /** In a recording, a tag without a date lies nearest to this. */
  private lastValidS?: number;
  private previousS = -Infinity;

  constructor(
    private readonly timeline: Timeline,
    private readonly device: DeviceDescription,
  ) {
    this.isRealTime = device.pacing.kind === 'real-time';
    // Software that takes IQ at its own pace may read it all before it answers.
    const isBatch = device.baseband !== undefined && device.pacing.kind === 'lockstep';
    this.maxLagS = isBatch ? Infinity : MAX_LATENCY_S * Math.max(1, speedOf(device.pacing) ?? 1);
  }

  /** Undefined if it speaks of a time before or after the scenario. Called for each fix in turn. */
  place(fix: Fix, atS: number): Placement | undefined {
    const placement = this.device.isRecorded ? this.placeRecorded(fix) : this.placeLive(fix, atS);
    this.previousS = placement?.timeS ?? this.previousS;
    return placement;
  }

  private placeLive(fix: Fix, atS: number): Placement | undefined {
    const { timeline } = this;
    const tag = this.read(fix, atS, false);
    const arrivalS = timeline.epochAtS(atS);
    const isOver = arrivalS === timeline.lastEpochS;
    if (!tag) {
      // Starved of input, a device may well say that it has no fix.
      return isOver && this.previousS >= arrivalS ? undefined : this.untagged(arrivalS);
    }
    if (isOver && tag.nearS > arrivalS + TAG_SLACK_S) return undefined;
    const leadS = tag.nearS - atS;
    const isEarly =
      leadS > (this.isRealTime ? TAG_SLACK_S : Math.min(1, timeline.intervalS) - TAG_SLACK_S / 5);
    const isUnplaceable = isEarly || tag.nearS < -TAG_SLACK_S;
    const isLate = -leadS > this.maxLagS;
    const isWrongDate = Math.abs(tag.statedS - tag.nearS) > 1;
    // Off the real-time clock, a late fix may only mean that the pace is too fast for the device.
    const isWrongTime = isUnplaceable || (isLate && this.device.pacing.kind !== 'factor');
    const errorS = tag.utcS - (isWrongTime ? arrivalS : tag.nearS);
    return {
      timeS: isUnplaceable ? arrivalS : tag.nearS,
      isMistimed: isUnplaceable || isLate || isWrongDate,
      // At a factor the clock stops with the last epoch, so any answer to that one would look prompt.
      isPrompt: !isEarly && -leadS < 1 - TAG_SLACK_S && !(isOver && this.device.pacing.kind === 'factor'),
      hasGpsTime: fix.towS !== undefined,
      utcErrorS: errorS,
    };
  }

  private placeRecorded(fix: Fix): Placement | undefined {
    const { lastEpochS } = this.timeline;
    const isInside = (timeS: number): boolean => timeS >= -TAG_SLACK_S && timeS <= lastEpochS + TAG_SLACK_S;
    const { lastValidS } = this;
    const tag = this.read(fix, lastValidS ?? Math.min(this.timeline.durationS, DAY_S - 60) / 2, true);
    if (!tag) {
      const isOutside = this.previousS >= lastEpochS || (this.previousS < 0 && !fix.valid);
      return isOutside ? undefined : this.untagged(Math.max(0, this.previousS));
    }
    // The clock runs on while the date leaps: a wrong date, not a log that has left the scenario.
    const isRedated =
      lastValidS !== undefined &&
      Math.abs(tag.nearS - lastValidS) < MAX_STEP_S &&
      Math.abs(tag.statedS - tag.nearS) > 1;
    const timeS = isRedated && isInside(tag.nearS) ? tag.nearS : tag.statedS;
    const isReturn =
      lastValidS !== undefined &&
      (timeS < lastValidS - TAG_SLACK_S || (this.previousS >= 0 && !isInside(lastValidS)));
    if (fix.valid) this.lastValidS = timeS;
    if (!isInside(timeS)) {
      this.hasPassedEnd ||= timeS > lastEpochS && this.previousS >= 0;
      return undefined;
    }
    return {
      timeS,
      isMistimed: isRedated || isReturn,
      isPrompt: false,
      hasGpsTime: fix.towS !== undefined,
      utcErrorS: tag.utcS - timeS,
    };
  }

  private untagged(timeS: number): Placement {
    return { timeS, isMistimed: true, isPrompt: false, hasGpsTime: false, utcErrorS: NaN };
  }

  /** `statedS` takes week or date at their word; `nearS` is the same time of week or day nearest to `aroundS`. */
  private read(
    fix: Fix,
    aroundS: number,
    trustsDate: boolean,
  ): { statedS: number; nearS: number; utcS: number } | undefined {
    const { timeline } = this;
    const { utc, week, towS } = fix;
    let [utcS, datedS, utcNearS] = [NaN, NaN, NaN];
    if (utc) {
      const { secondOfDay } = utc;
      const around = timeline.toUtc(aroundS);
      const nearDay = around.day + Math.round((around.secondOfDay - secondOfDay) / DAY_S);
      const day = utc.day ?? nearDay;
      utcNearS = timeline.toTimeS({ day: nearDay, secondOfDay });
      datedS = day === nearDay ? utcNearS : timeline.toTimeS({ day, secondOfDay });
      // Counted in seconds, a leap second that does not exist would equal the right label.
      const isInvented = secondOfDay >= DAY_S - 1 && secondOfDay >= timeline.leaps.dayLengthS(day);
      utcS = datedS - Number(isInvented) + (utc.isContradicted ? DAY_S : 0);
    }
    if (towS === undefined) return utc && { statedS: datedS, nearS: utcNearS, utcS };
    const nearS = unwrap(towS - (timeline.startGpsS % WEEK_S), WEEK_S, aroundS);
    const byDateS = trustsDate && utc?.day !== undefined ? unwrap(nearS, WEEK_S, datedS) : nearS;
    return { statedS: week === undefined ? byDateS : week * WEEK_S - timeline.startGpsS + towS, nearS, utcS };
  }
}
