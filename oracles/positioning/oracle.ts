import { OPERATION_TABLE, limitsFor } from '../../harness/models/operations.js';
import type { EvidenceRecord, HeaderRecord } from '../../harness/run/evidence-records.js';
import type { Fix } from '../../harness/run/messages.js';
import type { Examination, Findings, Oracle } from '../../harness/run/oracle.js';
import type { Scenario } from '../../harness/run/scenario.js';
import { Timeline } from '../../harness/run/timeline.js';
import type { ExpectSpec, LimitsSpec, Operation } from '../../schemas/expect.js';
import type { GnssTruth } from '../../harness/run/truth.js';
import { OPERATIONS } from '../../schemas/words.js';
import { judge, type Requirement } from '../requirement.js';
import { Approach } from './approach.js';
import { buildCase, type Case, type Reception, type Terms } from './case.js';
import { accuracyConfidence, availability, continuityRisk, integrityRisk } from './claims.js';
import { SkyLog, approachFigures, errorFigures } from './figures.js';
import { FixLog } from './fix-log.js';
import { accuracy, integrityBounding, noInterruption, timeToAlert } from './observations.js';
import { reacquisition, sensitivity } from './reception.js';
import { TAG_SLACK_S, TimeTags } from './time-tags.js';
import { correctUtc, timeToFirstFix } from './timing.js';
import { TruthTrack } from './truth-track.js';

const OF_AN_OPERATION = [accuracy, integrityBounding, timeToAlert, noInterruption];
const REQUIREMENTS = [
  ...OF_AN_OPERATION,
  accuracyConfidence,
  integrityRisk,
  continuityRisk,
  availability,
  timeToFirstFix,
  correctUtc,
  sensitivity,
  reacquisition,
];
/** These have no limit that depends on the operation; without one, fixes are held to the loosest. */
const NEED_NO_OPERATION = [timeToFirstFix, correctUtc, sensitivity, reacquisition];
const LOOSEST: Operation = 'en-route';

function selected({ operation, only, also = [], skip = [] }: ExpectSpec): Requirement<Case>[] {
  const ids = [...(only ?? (operation ? OF_AN_OPERATION.map(({ id }) => id) : [])), ...also];
  return REQUIREMENTS.filter(({ id }) => ids.includes(id) && !skip.includes(id));
}

function termsOf(expect: ExpectSpec, timeline: Timeline): Terms {
  const {
    operation = LOOSEST,
    confidence = 0.95,
    decorrelation = 360,
    fixInterval = Math.max(1, timeline.intervalS),
  } = expect;
  return {
    operation: OPERATION_TABLE[operation],
    limits: limitsFor(operation, expect.limits),
    confidence,
    decorrelationS: Math.max(decorrelation, fixInterval),
    fixIntervalS: fixInterval,
  };
}

/** A scenario may tighten a limit, or choose within the standard's range, but never go past it. */
function checkLimits(scenario: Scenario, { operation = LOOSEST, limits = {} }: ExpectSpec): void {
  for (const [name, value] of Object.entries(limits) as [keyof LimitsSpec, number][]) {
    const key = ['expect', 'limits', name];
    const limit = OPERATION_TABLE[operation].limits[name];
    if (!limit) throw scenario.problem(key, `${operation} has no such limit.`);
    const loosest = limit.loosest ?? limit.value;
    const [isLoose, side] =
      name === 'availability'
        ? [value < loosest, 'at least']
        : [value > loosest + 1e-9 * Math.abs(loosest), 'at most'];
    if (isLoose)
      throw scenario.problem(
        key,
        `found ${value}; expected ${side} ${loosest}, the loosest that ${operation} allows.`,
      );
  }
}

class PositioningExamination implements Examination {
  private readonly timeline: Timeline;
  private readonly truth: TruthTrack;
  private readonly tags: TimeTags;
  private readonly sky: SkyLog;
  private readonly fixes = new FixLog();
  private readonly isTimedByArrival: boolean;
  private readonly reception: Reception[] = [];
  private readonly approach?: Approach;
  private isSimulated: boolean;
  private soundUntilS: number;
  private outsideCount = 0;
  private lastTimeS = -Infinity;

  constructor(
    private readonly header: HeaderRecord,
    private readonly expect: ExpectSpec,
  ) {
    this.timeline = new Timeline(header.timeline);
    this.isSimulated = header.device.simulated;
    this.soundUntilS = header.device.baseband ? -Infinity : Infinity;
    this.truth = new TruthTrack(this.timeline);
    this.tags = new TimeTags(this.timeline, header.device);
    this.sky = new SkyLog(this.timeline.durationS);
    this.isTimedByArrival = header.device.pacing.kind === 'real-time' && !header.device.isRecorded;
    if (header.facts.gbas && expect.operation === 'cat-i')
      this.approach = new Approach(header.facts.gbas, limitsFor('cat-i', expect.limits), header.device);
  }

  take(record: EvidenceRecord): void {
    if (record.type === 'epoch' && record.truth.gnss) {
      this.truth.add(record.truth.gnss);
      this.takeReception(record.timeS, record.truth.gnss);
      if (record.truth.gnss.sky) this.sky.add(record.timeS, record.truth.gnss.sky);
    }
    if (record.type === 'epoch' && record.truth.gbas) this.approach?.take(record.truth.gbas);
    if (record.type === 'samples') this.soundUntilS = record.soundUntilS ?? Infinity;
    if (record.type !== 'received') return;
    for (const { atS, message } of record.replies) {
      if (message.type === 'identity') this.isSimulated ||= message.simulated === true;
      if (message.type === 'fix' && (atS >= 0 || this.header.device.isRecorded))
        this.takeFix(this.approach?.asGuidance(message) ?? message, atS);
    }
  }

  conclude(isComplete: boolean): Findings {
    const { header, timeline, truth, fixes, outsideCount } = this;
    const terms = termsOf(this.expect, timeline);
    const { isRecorded } = header.device;
    // Once the stimulus has stopped short, what the device says is the bench's doing.
    fixes.measure(
      truth,
      isComplete ? Infinity : Math.min(this.soundUntilS, truth.lastS + timeline.intervalS - TAG_SLACK_S / 5),
      this.approach,
    );
    const isLoggedToEnd =
      this.tags.hasPassedEnd || this.lastTimeS > timeline.lastEpochS - terms.fixIntervalS + TAG_SLACK_S / 5;
    const run = buildCase({
      ...terms,
      timeline,
      samples: fixes,
      faults: header.faults,
      isRecorded,
      isComplete,
      isHeardOut: isComplete && (!isRecorded || isLoggedToEnd),
      outsideCount,
      device: header.device,
      isSimulated: this.isSimulated,
      reception: this.reception,
      coldStartS: header.facts.gnss?.coldStartS,
    });
    return {
      requirements: selected(this.expect).map((requirement) => judge(requirement, run)),
      figures: [
        ...(this.approach?.isKnown
          ? approachFigures(run, (timeS) => this.approach!.distanceM(truth.at(timeS)))
          : errorFigures(run)),
        ...this.sky.figures(run),
      ],
      remarks:
        outsideCount > 0
          ? [`${outsideCount} valid fixes lie outside the scenario's time and were not judged.`]
          : [],
    };
  }

  private takeReception(timeS: number, { satelliteCount, strongestDbm = -Infinity }: GnssTruth): void {
    if (satelliteCount === undefined) return;
    const [hasEnoughSatellites, powerDbm] = [satelliteCount >= 4, Math.ceil(10 * strongestDbm - 1e-6) / 10];
    const untilS = timeS + this.timeline.intervalS;
    const last = this.reception.at(-1);
    if (last?.hasEnoughSatellites === hasEnoughSatellites && last.powerDbm === powerDbm) last.untilS = untilS;
    else this.reception.push({ fromS: timeS, untilS, hasEnoughSatellites, powerDbm });
  }

  private takeFix(fix: Fix, atS: number): void {
    const placement = this.tags.place(fix, atS);
    if (!placement) {
      this.outsideCount += Number(fix.valid);
      return;
    }
    this.lastTimeS = Math.max(this.lastTimeS, placement.timeS);
    // A tag that cannot be believed does not time an alert either.
    const goesByArrival = this.isTimedByArrival || (placement.isMistimed && !this.header.device.isRecorded);
    const heardS = goesByArrival ? Math.max(atS, placement.timeS) : placement.timeS;
    this.fixes.add(fix, placement, heardS);
    if (fix.otherPosition)
      this.fixes.add({ ...fix, ...fix.otherPosition }, { ...placement, utcErrorS: NaN }, heardS);
  }
}

export const positioningOracle: Oracle = {
  requirements: REQUIREMENTS,

  select(scenario) {
    const { expect, interval = 1 } = scenario.spec;
    if (!expect) return [];
    const requirements = selected(expect);
    const needy = requirements.find((requirement) => !NEED_NO_OPERATION.includes(requirement));
    if (needy && !expect.operation) {
      throw scenario.problem(
        ['expect'],
        `${needy.id} takes its limits from an operation; add one of ${OPERATIONS.join(', ')}.`,
      );
    }
    if (expect.fixInterval !== undefined && expect.fixInterval < interval) {
      throw scenario.problem(
        ['expect', 'fixInterval'],
        `found ${expect.fixInterval} s; epochs come only every ${interval} s.`,
      );
    }
    checkLimits(scenario, expect);
    return requirements.map(({ id }) => id);
  },

  examine(header) {
    const { expect } = header.scenario;
    return expect && selected(expect).length > 0 ? new PositioningExamination(header, expect) : undefined;
  },
};
