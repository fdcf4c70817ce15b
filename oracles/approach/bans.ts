import type { Vector } from '../../harness/models/vector.js';
import type { ApproachService } from '../../harness/run/messages.js';
import type { GbasTruth, SkyPosition } from '../../harness/run/truth.js';
import {
  BANS,
  correctionAge,
  rangingSource,
  stationBan,
  type Broadcast,
} from '../../harness/signals/gbas/broadcast.js';
import { TAG_SLACK_S } from '../positioning/time-tags.js';
import { Watch, type Report, type Trial } from './watch.js';

/** The bans that hold in one epoch. */
export type Trials = Map<Watch, Trial>;

/** All that forbids one service, through a run. */
export class Bans {
  readonly timeOut = new Watch();
  readonly station = new Watch();
  readonly sources = new Map<string, Watch>();
  /** The CRC of each data set that a satellite has really sent, by its IOD. */
  private readonly dataSets = new Map<string, Map<number, number>>();

  constructor(
    readonly service: ApproachService,
    private readonly startGpsS: number,
    private readonly intervalS: number,
  ) {}

  /** Called for each epoch in turn; adds to `trials`. */
  advance(
    timeS: number,
    broadcast: Broadcast,
    { positionM, sky = [] }: { positionM: Vector; sky?: SkyPosition[] },
    { corrections = [] }: GbasTruth,
    trials: Trials,
  ): void {
    const gpsS = this.startGpsS + timeS;
    const follow = (watch: Watch, why: string | undefined, sinceS = timeS): void => {
      const trial = watch.advance(timeS, why === undefined ? why : { why, sinceS });
      if (trial) trials.set(watch, trial);
    };
    const { ageS, limitS } = correctionAge(broadcast, this.service, gpsS, positionM);
    const overS = ageS - limitS;
    const expiredS = timeS - Math.min(overS, this.intervalS);
    follow(
      this.timeOut,
      overS > TAG_SLACK_S ? `the corrections are over ${limitS} s old` : undefined,
      expiredS,
    );
    const ban = stationBan(broadcast, this.service, positionM);
    follow(this.station, ban && BANS[ban]);

    for (const { source, iod, ephemerisCrc } of corrections)
      this.dataSets.set(
        source,
        (this.dataSets.get(source) ?? new Map<number, number>()).set(iod, ephemerisCrc),
      );
    for (const { source } of sky) if (!this.sources.has(source)) this.sources.set(source, new Watch());
    for (const [source, watch] of this.sources) {
      const why = this.sourceBan(broadcast, source, gpsS);
      follow(watch, why && `${source} may not be used: ${why}`);
    }
  }

  /** Returns since when the report has been under a ban, if it is. */
  report(report: Report, used: readonly string[] | undefined, trials: Trials): number | undefined {
    const { timeS, heardS, isOffered } = report;
    let sinceS: number | undefined;
    const tell = (watch: Watch, one: Report): void => {
      const trial = trials.get(watch);
      watch.report(one, trial);
      if (trial && one.isOffered) sinceS = Math.min(sinceS ?? Infinity, trial.sinceS);
    };
    tell(this.timeOut, report);
    tell(this.station, report);
    if (isOffered && !used) return sinceS;
    for (const [source, watch] of this.sources)
      tell(watch, { timeS, heardS, isOffered: isOffered && used!.includes(source) });
    return sinceS;
  }

  private sourceBan(broadcast: Broadcast, source: string, gpsS: number): string | undefined {
    const iod = broadcast.long?.sources.get(source)?.iod;
    const sets = this.dataSets.get(source);
    if (iod !== undefined && sets && !sets.has(iod)) return 'its IOD is that of no ephemeris';
    const found = rangingSource(broadcast, this.service, source, gpsS, sets?.get(iod!));
    return typeof found === 'string' ? found : undefined;
  }
}
