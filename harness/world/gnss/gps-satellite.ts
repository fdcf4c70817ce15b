import { writeSlot } from '../../coding/layout.js';
import { keplerState, type SatelliteState } from '../../models/kepler.js';
import { WEEK_S, modulo, weekOf } from '../../models/time.js';
import { addScaled, subtract } from '../../models/vector.js';
import { FRAME_S, L1_WAVELENGTH_M, PAGE_COUNT, SUBFRAME_S, gpsName } from '../../signals/gps/constants.js';
import { CHIP_RATE_HZ, PERIODS_PER_BIT, caCode } from '../../signals/gps/ca-code.js';
import { packEphemeris, type GpsEphemeris } from '../../signals/gps/ephemeris.js';
import { addParity } from '../../signals/gps/lnav-parity.js';
import { subframe1 } from '../../signals/gps/lnav-tables.js';
import { gpsLnav } from '../../signals/gps/lnav.js';
import { lastAtMost } from '../../models/search.js';
import type { Broadcast } from './gps-schedule.js';
import type { Satellite } from './satellite.js';

const BLEND_S = 60;
const ALL_SIGNALS_BAD = 0x3f;
const TOW_SLOT = subframe1.find('towS')!;
const WEEK_SLOT = subframe1.find('week')!;

/** `weight` of the way from `from` to `to`, with the weight's own rate in the derivatives. */
function blend(from: SatelliteState, to: SatelliteState, weight: number, weightRate: number): SatelliteState {
  const gapM = subtract(to.positionM, from.positionM);
  const gapS = to.clockS - from.clockS;
  const velocityMps = addScaled(from.velocityMps, subtract(to.velocityMps, from.velocityMps), weight);
  return {
    positionM: addScaled(from.positionM, gapM, weight),
    velocityMps: addScaled(velocityMps, gapM, weightRate),
    clockS: from.clockS + weight * gapS,
    clockRateSps: from.clockRateSps + weight * (to.clockRateSps - from.clockRateSps) + weightRate * gapS,
  };
}

/** A GPS satellite whose truth follows the data set that it broadcasts. */
export class GpsSatellite implements Satellite {
  readonly name: string;
  readonly signal = gpsLnav;
  readonly code = '1C';
  readonly wavelengthM = L1_WAVELENGTH_M;
  readonly messageS = SUBFRAME_S;
  readonly spreading: Satellite['spreading'];
  private readonly startsS: Float64Array;
  private packed?: { ephemeris: GpsEphemeris; isFlagged: boolean; subframes: Uint8Array[] };

  /** `pagesAt` gives the pages of subframes 4 and 5, which all satellites share. */
  constructor(
    prn: number,
    private readonly schedule: readonly Broadcast[],
    private readonly startGpsS: number,
    private readonly pagesAt: (gpsS: number) => Uint8Array[][],
  ) {
    this.name = gpsName(prn);
    this.spreading = { code: caCode(prn), chipRateHz: CHIP_RATE_HZ, periodsPerBit: PERIODS_PER_BIT };
    this.startsS = Float64Array.from(schedule, (broadcast) => broadcast.fromGpsS - startGpsS);
  }

  stateAt(timeS: number): SatelliteState | undefined {
    const index = this.indexAt(timeS);
    if (index < 0) return undefined;
    const state = this.stateOf(index, timeS);
    const cutoverS = this.startsS[index];
    const progress = (timeS - cutoverS) / BLEND_S;
    // A cutover before the start needs no blend: the receiver has never heard the older set.
    if (progress >= 1 || cutoverS <= 0 || this.indexAt(cutoverS - 1) < 0) return state;
    const weight = progress * progress * (3 - 2 * progress);
    const weightRate = (6 * progress * (1 - progress)) / BLEND_S;
    return blend(this.outgoingState(index - 1, cutoverS, timeS), state, weight, weightRate);
  }

  isHealthyAt(timeS: number): boolean {
    return this.schedule[this.indexAt(timeS)]?.ephemeris.health === 0;
  }

  messageAt(timeS: number, isFlagged: (timeS: number) => boolean): Uint8Array | undefined {
    const broadcast = this.schedule[this.indexAt(timeS)] as Broadcast | undefined;
    if (!broadcast) return undefined;
    const gpsS = this.startGpsS + timeS;
    const towS = modulo(gpsS, WEEK_S);
    const inFrameS = towS % FRAME_S;
    const position = inFrameS / SUBFRAME_S;
    // Frames and pages start again with each week (20.3.4.1).
    const data =
      position < 3
        ? this.subframesOf(broadcast.ephemeris, isFlagged(timeS - inFrameS))[position]
        : this.pagesAt(gpsS)[position - 3][Math.floor(towS / FRAME_S) % PAGE_COUNT];
    writeSlot(data, TOW_SLOT, (towS + SUBFRAME_S) % WEEK_S);
    if (position === 0) writeSlot(data, WEEK_SLOT, weekOf(gpsS) % 1024);
    return addParity(data);
  }

  /** The signal of the first epoch left before the start; it gets the start's data set. */
  private indexAt(timeS: number): number {
    const boundedS = Math.max(timeS, 0);
    const index = lastAtMost(this.startsS, boundedS);
    return index >= 0 && this.startGpsS + boundedS < this.schedule[index].untilGpsS ? index : -1;
  }

  private stateOf(index: number, timeS: number): SatelliteState {
    const { ephemeris } = this.schedule[index];
    const state = keplerState(ephemeris, this.startGpsS, timeS);
    state.clockS -= ephemeris.tgdS;
    return state;
  }

  /** The older set's state; if that was itself still blending at the cutover, the offset is kept. */
  private outgoingState(index: number, cutoverS: number, timeS: number): SatelliteState {
    const state = this.stateOf(index, timeS);
    if (cutoverS - this.startsS[index] >= BLEND_S) return state;
    const [blended, plain] = [this.stateAt(cutoverS - 1e-3)!, this.stateOf(index, cutoverS - 1e-3)];
    state.positionM = addScaled(state.positionM, subtract(blended.positionM, plain.positionM), 1);
    state.clockS += blended.clockS - plain.clockS;
    return state;
  }

  private subframesOf(ephemeris: GpsEphemeris, isFlagged: boolean): Uint8Array[] {
    if (this.packed?.ephemeris !== ephemeris || this.packed.isFlagged !== isFlagged) {
      // Any change of the data comes with a new issue (20.3.4.4); receivers read nothing else again.
      const issue = (ephemeris.iode + 120) % 240;
      const sent = isFlagged
        ? { ...ephemeris, health: ALL_SIGNALS_BAD, iode: issue, iodc: issue }
        : ephemeris;
      this.packed = { ephemeris, isFlagged, subframes: packEphemeris(sent) };
    }
    return this.packed.subframes;
  }
}
