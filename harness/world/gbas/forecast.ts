// When corrections will start and stop, for Types 1 and 5.
import { RAD_PER_DEG } from '../../models/geodesy.js';
import { keplerState } from '../../models/kepler.js';
import { dot, subtract, unit, type Vector } from '../../models/vector.js';
import type { SourceChange } from '../../signals/gbas/messages.js';
import { prnOf } from '../../signals/gps/constants.js';
import type { Setting } from '../gnss/setting.js';
import type { Correction, Report } from './corrections.js';
import { MAX_CLIMB_RADPS } from './source.js';
import type { Station } from './station.js';

const UNIT_S = 10;
/** The longest times that the two messages can tell. */
const AVAILABILITY_S = 2540;
const CHANGE_S = 1270;
/** More than ever rise and set within that time. */
export const MAX_CHANGES = 10;

export class Forecast {
  /** For each satellite, a time until which it stays on its side of the mask, and whether it crosses then. */
  private readonly known = new Map<string, { isUp: boolean; untilS: number; crosses: boolean }>();

  constructor(
    private readonly setting: Setting,
    private readonly station: Station,
  ) {}

  availabilityS(correction: Correction, timeS: number): number {
    const { ephemeris } = correction.dataSet;
    const positionAt = (atS: number): Vector =>
      keplerState(ephemeris, this.setting.timeline.startGpsS, atS).positionM;
    const leftS = this.crossingS(correction.source, true, timeS, positionAt) - timeS;
    return UNIT_S * Math.floor(Math.max(0, Math.min(AVAILABILITY_S, leftS)) / UNIT_S);
  }

  /** The soonest first. */
  changes({ timeS, corrections }: Report): SourceChange[] {
    const changes = this.setting.sky.satellites.flatMap((satellite): SourceChange[] => {
      const { name } = satellite;
      const correction = corrections.find(({ source }) => source === name);
      const leftS = correction
        ? this.availabilityS(correction, timeS)
        : this.crossingS(name, false, timeS, (atS) => satellite.stateAt(atS)?.positionM) - timeS;
      if (leftS >= CHANGE_S || leftS < 0 || (!correction && leftS === 0)) return [];
      return [
        { sourceId: prnOf(name), sense: correction ? 0 : 1, durationS: UNIT_S * Math.floor(leftS / UNIT_S) },
      ];
    });
    return changes.sort((a, b) => a.durationS - b.durationS).slice(0, MAX_CHANGES);
  }

  /** When the satellite next crosses the mask; infinite if that is beyond what a message can tell. */
  private crossingS(
    name: string,
    isUp: boolean,
    timeS: number,
    positionAt: (timeS: number) => Vector | undefined,
  ): number {
    const { reference, maskDeg } = this.station;
    let known = this.known.get(name);
    if (known?.isUp !== isUp || known.untilS < timeS - UNIT_S)
      this.known.set(name, (known = { isUp, untilS: timeS, crosses: false }));
    while (!known.crosses && known.untilS < timeS + AVAILABILITY_S) {
      const positionM = positionAt(known.untilS);
      if (!positionM) return Infinity;
      const aboveRad =
        Math.asin(dot(reference.up, unit(subtract(positionM, reference.positionM)))) - maskDeg * RAD_PER_DEG;
      const isRising = isUp && known.untilS === timeS;
      if (aboveRad >= 0 !== isUp && !isRising) known.crosses = true;
      else known.untilS += Math.max(UNIT_S / 2, Math.abs(aboveRad) / MAX_CLIMB_RADPS);
    }
    return known.crosses ? known.untilS : Infinity;
  }
}
