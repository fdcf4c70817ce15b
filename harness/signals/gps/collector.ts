import { asBuffer } from '../../coding/bits.js';
import type { Klobuchar } from '../../models/atmosphere.js';
import { LeapTable } from '../../models/leap-seconds.js';
import { WEEK_S, unwrap, weekOf } from '../../models/time.js';
import { unpackEphemeris, type GpsEphemeris } from './ephemeris.js';
import { DATA_BYTES, stripParity } from './lnav-parity.js';
import { PAGE_ID, PREAMBLE, ionosphereUtcPage, pageHeaderLayout, subframe1 } from './lnav-tables.js';

/** The TLM and HOW words, which change while the data stays the same. */
const HEADER_BYTES = 6;

export interface HeardSatellite {
  ephemeris?: GpsEphemeris;
  /** From the latest subframe 1, whether or not its data set is complete. */
  health: number;
  /** The HOW's warning that the range may be worse than the URA says. */
  alert: boolean;
  subframes: (Uint8Array | undefined)[];
}

function hasSameData(a: Uint8Array, b: Uint8Array): boolean {
  const last = DATA_BYTES - 1;
  // The last two bits are solved for parity.
  return (
    asBuffer(a).compare(b, HEADER_BYTES, last, HEADER_BYTES, last) === 0 && a[last] >> 2 === b[last] >> 2
  );
}

/** Gathers what a receiver learns from LNAV subframes. */
export class LnavCollector {
  readonly satellites = new Map<string, HeardSatellite>();
  klobuchar?: Klobuchar;
  leaps?: LeapTable;

  constructor(private readonly checksParity = true) {}

  /** `nearGpsS` settles truncated weeks. Returns the data set, if this subframe completed a new one. */
  hear(source: string, subframe: Uint8Array, nearGpsS: number): GpsEphemeris | undefined {
    const { data, isParityGood } = stripParity(subframe);
    if (data[0] !== PREAMBLE || (this.checksParity && !isParityGood)) return undefined;
    const { subframeId, svId, alert } = pageHeaderLayout.read(data);
    let satellite = this.satellites.get(source);
    if (!satellite) this.satellites.set(source, (satellite = { health: 0, alert, subframes: [] }));
    satellite.alert = alert;
    if (subframeId === 4 && svId === PAGE_ID.ionosphereUtc) this.readPage18(data, nearGpsS);
    if (subframeId < 1 || subframeId > 3) return undefined;

    const previous = satellite.subframes[subframeId - 1];
    if (previous && hasSameData(previous, data)) return undefined;
    satellite.subframes[subframeId - 1] = data;
    if (subframeId === 1) satellite.health = subframe1.read(data).health;
    const [first, second, third] = satellite.subframes;
    const ephemeris = first && second && third && unpackEphemeris([first, second, third], nearGpsS);
    // Subframe 1 also changes with the week, while the set stays the same.
    if (!ephemeris || JSON.stringify(ephemeris) === JSON.stringify(satellite.ephemeris)) return undefined;
    return (satellite.ephemeris = ephemeris);
  }

  private readPage18(data: Uint8Array, nearGpsS: number): void {
    const page = ionosphereUtcPage.read(data);
    this.klobuchar = {
      alpha: [page.alpha0, page.alpha1, page.alpha2, page.alpha3],
      beta: [page.beta0, page.beta1, page.beta2, page.beta3],
    };
    const day = (unwrap(page.leapWeek, 256, weekOf(nearGpsS)) * WEEK_S) / 86_400 + page.leapDay - 1;
    this.leaps = new LeapTable([{ day, step: page.futureLeapSeconds - page.leapSeconds }], page.leapSeconds);
  }
}
