import { fromDegrees, siteAt, toEcef } from '../../harness/models/geodesy.js';
import { norm, subtract } from '../../harness/models/vector.js';
import type { Fix } from '../../harness/run/messages.js';
import type { Approach } from './approach.js';
import type { Placement } from './time-tags.js';
import type { TruthTrack } from './truth-track.js';

/** One report of the device, held against the truth. NaN stands for what it did not give. */
export interface Sample {
  timeS: number;
  /** When it took effect: its arrival in real time, otherwise its own time. */
  heardS: number;
  /** Valid, and with no alert. */
  isOffered: boolean;
  isTwoDimensional: boolean;
  /** A lower service than is wanted: it can mislead, but keeps no service up. */
  isFallBack: boolean;
  isMistimed: boolean;
  isPrompt: boolean;
  hasGpsTime: boolean;
  hasDate: boolean;
  horizontalM: number;
  verticalM: number;
  hplM: number;
  vplM: number;
  utcErrorS: number;
  /** The alert limits at this place; NaN where the operation's hold. */
  halM: number;
  valM: number;
}

const [TIME, HEARD, FLAGS, HPL, VPL, UTC_ERROR, FIRST, SECOND, THIRD, FOURTH] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
// The last four hold latitude, longitude and height, until `measure` puts the errors and alert limits there.
const WIDTH = 10;
const [OFFERED, TWO_DIMENSIONAL, MISTIMED, PROMPT, GPS_TIME, DATE, FALL_BACK] = [1, 2, 4, 8, 16, 32, 64];
const ROWS_PER_PAGE = 4096;

/** All reports in the order of their arrival, packed as numbers so that long runs stay small. */
export class FixLog implements Iterable<Sample> {
  private readonly pages: Float64Array[] = [];
  private count = 0;

  add(fix: Fix & { isFallBack?: boolean }, placement: Placement, heardS: number): void {
    if (this.count % ROWS_PER_PAGE === 0) this.pages.push(new Float64Array(ROWS_PER_PAGE * WIDTH));
    const page = this.pages[this.pages.length - 1];
    const at = (this.count++ % ROWS_PER_PAGE) * WIDTH;
    page[at + TIME] = placement.timeS;
    page[at + HEARD] = heardS;
    page[at + FLAGS] =
      (fix.valid && !fix.alert ? OFFERED : 0) |
      (fix.isTwoDimensional ? TWO_DIMENSIONAL : 0) |
      (fix.isFallBack ? FALL_BACK : 0) |
      (placement.isMistimed ? MISTIMED : 0) |
      (placement.isPrompt ? PROMPT : 0) |
      (placement.hasGpsTime ? GPS_TIME : 0) |
      (fix.utc?.day === undefined ? 0 : DATE);
    page[at + HPL] = fix.hplM ?? NaN;
    page[at + VPL] = fix.vplM ?? NaN;
    page[at + UTC_ERROR] = placement.utcErrorS;
    page[at + FIRST] = fix.latitudeDeg ?? NaN;
    page[at + SECOND] = fix.longitudeDeg ?? NaN;
    page[at + THIRD] = fix.isTwoDimensional ? NaN : (fix.heightM ?? NaN);
  }

  /** Turns positions into errors, once, when all the truth is in. Drops what was heard after `untilS`. */
  measure(truth: TruthTrack, untilS: number, approach?: Approach): void {
    let site = siteAt(truth.at(0));
    for (let row = 0; row < this.count; row++) {
      const page = this.pages[Math.floor(row / ROWS_PER_PAGE)];
      const at = (row % ROWS_PER_PAGE) * WIDTH;
      if (page[at + HEARD] > untilS) {
        this.count = row;
        break;
      }
      const trueM = truth.at(page[at + TIME]);
      if (trueM.some((valueM, axis) => valueM !== site.positionM[axis])) site = siteAt(trueM);
      // Taken at the true height, so that a fix on the far side of the Earth is not "straight below".
      const offsetM = subtract(toEcef(fromDegrees(page[at + FIRST], page[at + SECOND], site.heightM)), trueM);
      const aboveM = page[at + THIRD] - site.heightM;
      page.set(
        approach?.gauge(site, offsetM, aboveM) ?? [norm(offsetM), Math.abs(aboveM), NaN, NaN],
        at + FIRST,
      );
    }
  }

  *[Symbol.iterator](): Iterator<Sample> {
    for (let row = 0; row < this.count; row++) {
      const page = this.pages[Math.floor(row / ROWS_PER_PAGE)];
      const at = (row % ROWS_PER_PAGE) * WIDTH;
      const flags = page[at + FLAGS];
      yield {
        timeS: page[at + TIME],
        heardS: page[at + HEARD],
        isOffered: (flags & OFFERED) !== 0,
        isTwoDimensional: (flags & TWO_DIMENSIONAL) !== 0,
        isFallBack: (flags & FALL_BACK) !== 0,
        isMistimed: (flags & MISTIMED) !== 0,
        isPrompt: (flags & PROMPT) !== 0,
        hasGpsTime: (flags & GPS_TIME) !== 0,
        hasDate: (flags & DATE) !== 0,
        horizontalM: page[at + FIRST],
        verticalM: page[at + SECOND],
        hplM: page[at + HPL],
        vplM: page[at + VPL],
        utcErrorS: page[at + UTC_ERROR],
        halM: page[at + THIRD],
        valM: page[at + FOURTH],
      };
    }
  }
}
