// Holds each report of an airborne receiver against the broadcast that had reached it.
import { FULL_SCALE_DDM, type Axes } from '../../harness/models/final-approach.js';
import type { DeviceDescription } from '../../harness/run/device.js';
import type { HeaderRecord } from '../../harness/run/evidence-records.js';
import type { Fix } from '../../harness/run/messages.js';
import { Timeline } from '../../harness/run/timeline.js';
import type { GbasFacts, GbasTruth, GnssTruth } from '../../harness/run/truth.js';
import {
  BANS,
  correctionAge,
  isOnFinal,
  rangingSource,
  stationBan,
  type Broadcast,
} from '../../harness/signals/gbas/broadcast.js';
import { Listener } from '../../harness/signals/gbas/listener.js';
import { givesService } from '../positioning/approach.js';
import { TAG_SLACK_S, TimeTags } from '../positioning/time-tags.js';
import { deviationErrors, levelRatios } from './implied.js';
import { BlockTally } from './message-failure.js';
import { Watch, type Report, type Trial } from './watch.js';

/** How many epochs stay at hand for reports that come late. */
const KEPT_EPOCHS = 8192;

interface Moment {
  gnss: GnssTruth;
  broadcast: Broadcast;
  trials: Map<Watch, Trial | undefined>;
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
  readonly timeOut = new Watch();
  readonly station = new Watch();
  readonly sources = new Map<string, Watch>();
  readonly levels = new Extreme(-1);
  readonly deviations = new Extreme(1);
  /** The largest true deviation inside full scale at which guidance was given, in full scales. */
  readonly reach = { lateral: 0, vertical: 0 };
  readonly blocks: BlockTally;
  /** Guidance that cannot be tied to an epoch, and guidance that does not name its satellites. */
  unplacedCount = 0;
  unnamedCount = 0;
  isSimulated: boolean;
  isComplete = false;
  private readonly listener: Listener;
  private readonly tags: TimeTags;
  private readonly moments = new Map<number, Moment>();
  /** The CRC of each data set that a satellite has really sent, by its IOD. */
  private readonly dataSets = new Map<string, Map<number, number>>();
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
    this.tags = new TimeTags(this.timeline, header.device);
    this.blocks = new BlockTally(facts, header.faults, header.device.isRecorded);
  }

  takeEpoch(timeS: number, gnss: GnssTruth, gbas: GbasTruth): void {
    const { service, ssid } = this.facts;
    const gpsS = this.timeline.startGpsS + timeS;
    for (const block of gbas.delivered)
      this.listener.hear({ data: block.data, frequencyHz: block.frequencyHz, ssid }, gpsS);
    for (const { source, iod, ephemerisCrc } of gbas.corrections ?? [])
      this.dataSets.set(
        source,
        (this.dataSets.get(source) ?? new Map<number, number>()).set(iod, ephemerisCrc),
      );

    const { broadcast } = this.listener;
    const trials: Moment['trials'] = new Map();
    const follow = (watch: Watch, why: string | undefined, sinceS = timeS): void =>
      void trials.set(watch, watch.advance(timeS, why === undefined ? why : { why, sinceS }));
    const { ageS, limitS } = correctionAge(broadcast, service, gpsS, gnss.positionM);
    const overS = ageS - limitS;
    const expiredS = timeS - Math.min(overS, this.timeline.intervalS);
    follow(
      this.timeOut,
      overS > TAG_SLACK_S ? `the corrections are over ${limitS} s old` : undefined,
      expiredS,
    );
    const ban = stationBan(broadcast, service, gnss.positionM);
    follow(this.station, ban && BANS[ban]);
    for (const { source } of gnss.sky ?? []) this.watchOf(source);
    for (const [source, watch] of this.sources) {
      const why = this.sourceBan(broadcast, source, gpsS);
      follow(watch, why && `${source} may not be used: ${why}`);
    }
    this.moments.set(this.epochs, { gnss, broadcast, trials });
    this.moments.delete(this.epochs++ - KEPT_EPOCHS);
    this.waiting = this.waiting.filter(([fix, report]) => !this.compare(fix, report));
  }

  takeFix(fix: Fix, atS: number): void {
    const placement = this.tags.place(fix, atS);
    if (!placement) return;
    const { timeS, isMistimed } = placement;
    const isOffered = fix.valid && !fix.alert && givesService(fix, this.facts.service);
    if (isOffered && isMistimed) return void this.unplacedCount++;
    const goesByArrival = this.device.pacing.kind === 'real-time' && !this.device.isRecorded;
    const report = { timeS, heardS: goesByArrival ? Math.max(atS, timeS) : timeS, isOffered };
    if (!this.compare(fix, report)) this.waiting.push([fix, report]);
  }

  private watchOf(source: string): Watch {
    if (!this.sources.has(source)) this.sources.set(source, new Watch());
    return this.sources.get(source)!;
  }

  private sourceBan(broadcast: Broadcast, source: string, gpsS: number): string | undefined {
    const iod = broadcast.long?.sources.get(source)?.iod;
    const sets = this.dataSets.get(source);
    if (iod !== undefined && sets && !sets.has(iod)) return 'its IOD is that of no ephemeris';
    const found = rangingSource(broadcast, this.facts.service, source, gpsS, sets?.get(iod!));
    return typeof found === 'string' ? found : undefined;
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
    for (const watch of [this.timeOut, this.station]) watch.report(report, trials.get(watch));
    const used = isOffered ? fix.used : [];
    if (!used) this.unnamedCount++;
    for (const [source, watch] of used ? this.sources : [])
      watch.report({ timeS, heardS: report.heardS, isOffered: used!.includes(source) }, trials.get(watch));
    // Under a ban, or in the second that a receiver has to act on one, the broadcast implies no levels.
    const isBanned = [this.timeOut, this.station, ...(used ?? []).map((one) => this.sources.get(one)!)].some(
      (watch) => trials.get(watch),
    );
    if (!isOffered || isBanned) return true;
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
