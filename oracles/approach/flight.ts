// Holds each report of an airborne receiver against the broadcast that had reached it.
import { FULL_SCALE_DDM, type Axes } from '../../harness/models/final-approach.js';
import { scale } from '../../harness/models/vector.js';
import type { DeviceDescription } from '../../harness/run/device.js';
import type { HeaderRecord } from '../../harness/run/evidence-records.js';
import type { Fix } from '../../harness/run/messages.js';
import { Timeline } from '../../harness/run/timeline.js';
import type { GbasFacts, GbasTruth, GnssTruth } from '../../harness/run/truth.js';
import { isOnFinal, type Broadcast } from '../../harness/signals/gbas/broadcast.js';
import { Listener } from '../../harness/signals/gbas/listener.js';
import { TAG_SLACK_S, TimeTags } from '../positioning/time-tags.js';
import { Bans, type Trials } from './bans.js';
import { deviationErrors, levelRatios, limitShares } from './implied.js';
import { BlockTally } from './message-failure.js';
import type { Report } from './watch.js';

/** How many epochs stay at hand for reports that come late. */
const KEPT_EPOCHS = 8192;

/** A receiver has this long to act on a ban. */
export const GRACE_S = 1;

interface Moment {
  gnss: GnssTruth;
  broadcast: Broadcast;
  trials: Trials;
}

/** The worst of a comparison over all reports. */
export class Extreme {
  readonly worst: Partial<Axes<{ value: number; timeS: number }>> = {};
  /** The whole seconds in which a report could be compared. */
  readonly seconds = new Set<number>();
  lackingCount = 0;

  constructor(private readonly sign: 1 | -1) {}

  add(timeS: number, values?: Axes<number>): void {
    if (!values) return void this.lackingCount++;
    this.seconds.add(Math.floor(timeS + TAG_SLACK_S));
    for (const axis of ['lateral', 'vertical'] as const) {
      const known = this.worst[axis];
      if (!known || this.sign * values[axis] > this.sign * known.value)
        this.worst[axis] = { value: values[axis], timeS };
    }
  }
}

export class Flight {
  readonly timeline: Timeline;
  readonly device: DeviceDescription;
  /** For GAST C, and for GAST D where that is wanted: a receiver may fall back. */
  readonly bans: Bans[];
  readonly levels = new Extreme(-1);
  readonly limitShares = new Extreme(1);
  /** Fixes that raise an alert with a level past its limit. */
  flaggedCount = 0;
  readonly deviations = new Extreme(1);
  /** The largest true deviation inside full scale at which guidance was given, in full scales. */
  readonly reach = { lateral: 0, vertical: 0 };
  readonly blocks: BlockTally;
  /** Guidance that cannot be tied to an epoch, and guidance that does not name its satellites. */
  unplacedCount = 0;
  unnamedCount = 0;
  /** Guidance that the broadcast had ruled out. */
  bannedCount = 0;
  isSimulated: boolean;
  isComplete = false;
  private readonly listener: Listener;
  private readonly tags: TimeTags;
  private readonly moments = new Map<number, Moment>();
  private waiting: [Fix, Report][] = [];
  private epochs = 0;

  constructor(
    header: HeaderRecord,
    readonly facts: GbasFacts,
    readonly confidence: number,
  ) {
    this.timeline = new Timeline(header.timeline);
    this.device = header.device;
    this.isSimulated = header.device.simulated;
    this.listener = new Listener(facts.channel, { station: facts.id });
    this.bans = [...new Set(['gast-c', facts.service] as const)].map(
      (service) => new Bans(service, this.timeline.startGpsS, this.timeline.intervalS),
    );
    this.tags = new TimeTags(this.timeline, header.device);
    this.blocks = new BlockTally(facts, header.faults, header.device.isRecorded);
  }

  takeEpoch(timeS: number, { positionM, velocityMps, sky }: GnssTruth, gbas: GbasTruth): void {
    // Copies, since decoded arrays are of a kind that slows every function on vectors.
    const gnss = { positionM: scale(positionM, 1), velocityMps: scale(velocityMps, 1), sky };
    const { ssid } = this.facts;
    const gpsS = this.timeline.startGpsS + timeS;
    for (const block of gbas.delivered)
      this.listener.hear({ data: block.data, frequencyHz: block.frequencyHz, ssid }, gpsS);
    const { broadcast } = this.listener;
    const trials: Trials = new Map();
    for (const bans of this.bans) bans.advance(timeS, broadcast, gnss, gbas, trials);
    this.moments.set(this.epochs, { gnss, broadcast, trials });
    this.moments.delete(this.epochs++ - KEPT_EPOCHS);
    this.waiting = this.waiting.filter(([fix, report]) => !this.compare(fix, report));
  }

  takeFix(fix: Fix, atS: number): void {
    const placement = this.tags.place(fix, atS);
    if (!placement) return;
    const { timeS, isMistimed } = placement;
    const isOffered = fix.valid && !fix.alert && fix.service !== undefined;
    if (isOffered && isMistimed) return void this.unplacedCount++;
    const goesByArrival = this.device.pacing.kind === 'real-time' && !this.device.isRecorded;
    const report = { timeS, heardS: goesByArrival ? Math.max(atS, timeS) : timeS, isOffered };
    if (!this.compare(fix, report)) this.waiting.push([fix, report]);
  }

  /** False if its epoch is still to come. A fix between two epochs may rest on what the later one delivers. */
  private compare(fix: Fix, report: Report): boolean {
    const { timeS, isOffered } = report;
    const index = Math.max(0, Math.ceil((timeS - TAG_SLACK_S) / this.timeline.intervalS));
    if (index >= this.epochs) return false;
    const moment = this.moments.get(index);
    if (!moment) {
      this.unplacedCount += Number(isOffered);
      return true;
    }
    const { broadcast, gnss, trials } = moment;
    this.listener.isLatched = isOffered && isOnFinal(broadcast, gnss.positionM);
    if (isOffered && !fix.used) this.unnamedCount++;
    const shares = fix.service && limitShares(fix, broadcast);
    if (shares && fix.alert && Math.max(shares.lateral, shares.vertical) > 1) this.flaggedCount++;
    const bannedS = Math.min(
      ...this.bans.map((bans) => {
        const claims = isOffered && (bans.service === 'gast-c' || fix.service === 'gast-d');
        return bans.report({ timeS, heardS: report.heardS, isOffered: claims }, fix.used, trials) ?? Infinity;
      }),
    );
    if (!isOffered) return true;
    // Under a ban the broadcast implies nothing, which must not excuse a device for longer than it has to act.
    if (bannedS < Infinity) {
      if (timeS - bannedS > GRACE_S + TAG_SLACK_S) this.bannedCount++;
      return true;
    }
    this.limitShares.add(timeS, shares);
    const gpsS = this.timeline.startGpsS + timeS;
    this.levels.add(timeS, levelRatios(fix, broadcast, gnss, gpsS));
    this.deviations.add(timeS, deviationErrors(fix, broadcast.approach!.path));
    const trueDdm = broadcast.approach!.path.deviationsDdm(gnss.positionM);
    for (const axis of ['lateral', 'vertical'] as const) {
      const share = Math.abs(trueDdm[axis]) / FULL_SCALE_DDM[axis];
      if (share < 1) this.reach[axis] = Math.max(this.reach[axis], share);
    }
    return true;
  }
}
