// Types 1, 11 and 5 from what the station has measured.
import { RAD_PER_DEG } from '../../models/geodesy.js';
import { modulo } from '../../models/time.js';
import { NORMAL_BLOCK, Z_COUNT_PERIOD_S, type BlockOf } from '../../signals/gbas/messages.js';
import { prnOf } from '../../signals/gps/constants.js';
import type { Setting } from '../gnss/setting.js';
import type { Correction, Report } from './corrections.js';
import { Forecast } from './forecast.js';
import { SHORT_GROWTH } from './reference-channel.js';
import type { Station } from './station.js';

const MAX_PRC_M = 327.67;
const MAX_RRC_MPS = 32.767;
const MAX_B_M = 6.35;
const SIGMA_STEP_M = 0.02;
/** A new ephemeris CRC goes out in this many frames running. */
const ANNOUNCEMENTS = 3;
const RECEIVERS = [0, 1, 2, 3];

const within = (value: number, most: number): number => Math.max(-most, Math.min(most, value));

/** Rounded down, to meet the designator. Null marks a source that is withdrawn, or does not fit its fields. */
function sigmaOf(correction: Correction, growth = 1): number | null {
  const { prcM, prc30M, rrcMps, rrc30Mps, sigmaM, withdrawnBy } = correction;
  const fits =
    Math.max(Math.abs(prcM), Math.abs(prc30M)) <= MAX_PRC_M &&
    Math.max(Math.abs(rrcMps), Math.abs(rrc30Mps)) <= MAX_RRC_MPS;
  return fits && !withdrawnBy ? SIGMA_STEP_M * Math.floor((growth * sigmaM) / SIGMA_STEP_M) : null;
}

/** A correction that lengthens a range by the sine of the elevation lowers the position. */
const spoilM = ({ elevationDeg }: Correction, heightErrorM: number): number =>
  heightErrorM && -heightErrorM * Math.sin(elevationDeg * RAD_PER_DEG);

export class CorrectionBlocks {
  private readonly forecast: Forecast;
  private readonly turns = new Map<string, { lastS: number; crc: number; owed: number }>();

  constructor(
    private readonly setting: Setting,
    private readonly station: Station,
  ) {
    this.forecast = new Forecast(setting, station);
  }

  /** Called for each frame in turn. Puts first the source whose P and ephemeris CRC are most due. */
  inTurn({ timeS, corrections }: Report): Report {
    let first: Correction | undefined;
    let chosen: { lastS: number; owed: number } | undefined;
    // One that has begun its three frames finishes them.
    const rank = (owed: number): number => (owed === 0 ? ANNOUNCEMENTS + 1 : owed);
    for (const correction of corrections) {
      const { crc } = correction.dataSet;
      let turn = this.turns.get(correction.source);
      if (!turn) this.turns.set(correction.source, (turn = { lastS: -1, crc, owed: 0 }));
      if (turn.crc !== crc) [turn.crc, turn.owed] = [crc, ANNOUNCEMENTS];
      if (!chosen || (rank(turn.owed) - rank(chosen.owed) || turn.lastS - chosen.lastS) < 0)
        [first, chosen] = [correction, turn];
    }
    if (!first || !chosen) return { timeS, corrections };
    chosen.lastS = timeS;
    chosen.owed = Math.max(0, chosen.owed - 1);
    return { timeS, corrections: [first, ...corrections.filter((correction) => correction !== first)] };
  }

  type1({ timeS, corrections }: Report, heightErrorM = 0): BlockOf<1> {
    const first = corrections.at(0);
    return {
      blockId: NORMAL_BLOCK,
      gbasId: this.station.id,
      type: 1,
      modifiedZCountS: this.zCountS(timeS),
      additionalMessageFlag: 0,
      measurementType: 0,
      ephemerisDecorrelation: this.station.decorrelationMpm,
      ephemerisCrc: first?.dataSet.crc ?? 0,
      sourceAvailabilityS: first ? this.forecast.availabilityS(first, timeS) : null,
      measurements: corrections.map((correction) => ({
        sourceId: prnOf(correction.source),
        iod: correction.dataSet.ephemeris.iode,
        prcM: within(correction.prcM + spoilM(correction, heightErrorM), MAX_PRC_M),
        rrcMps: within(correction.rrcMps, MAX_RRC_MPS),
        sigmaPrGndM: sigmaOf(correction),
        bM: RECEIVERS.map((receiver) => {
          const valueM = correction.bM[receiver] ?? null;
          return valueM === null ? null : within(valueM, MAX_B_M);
        }),
      })),
    };
  }

  type11({ timeS, corrections }: Report, heightErrorM = 0): BlockOf<11> {
    return {
      blockId: NORMAL_BLOCK,
      gbasId: this.station.id,
      type: 11,
      modifiedZCountS: this.zCountS(timeS),
      additionalMessageFlag: 0,
      measurementType: 0,
      ephemerisDecorrelation: this.station.decorrelationMpm,
      measurements: corrections.map((correction) => ({
        sourceId: prnOf(correction.source),
        prcM: within(correction.prc30M + spoilM(correction, heightErrorM), MAX_PRC_M),
        rrcMps: within(correction.rrc30Mps, MAX_RRC_MPS),
        sigmaPrGndDM: sigmaOf(correction),
        sigmaPrGnd30M: sigmaOf(correction, SHORT_GROWTH),
      })),
    };
  }

  type5(report: Report): BlockOf<5> {
    const modifiedZCountS = this.zCountS(report.timeS);
    const sources = this.forecast.changes(report);
    return {
      blockId: NORMAL_BLOCK,
      gbasId: this.station.id,
      type: 5,
      modifiedZCountS,
      sources,
      approaches: [],
    };
  }

  private zCountS(timeS: number): number {
    return modulo(this.setting.timeline.startGpsS + timeS, Z_COUNT_PERIOD_S);
  }
}
