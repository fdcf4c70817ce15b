import type { Layout, ValuesOf } from '../../coding/layout.js';
import type { BroadcastClock, KeplerOrbit } from '../../models/kepler.js';
import { WEEK_S, modulo, unwrap } from '../../models/time.js';
import { DATA_BYTES } from './lnav-parity.js';
import { PREAMBLE, subframe1, subframe2, subframe3, type headerLayout } from './lnav-tables.js';

/** What subframes 1 to 3 say, with whole reference times. */
export interface GpsEphemeris extends KeplerOrbit, BroadcastClock {
  iode: number;
  iodc: number;
  health: number;
  uraIndex: number;
  tgdS: number;
  codesOnL2: number;
  l2PDataOff: boolean;
  extendedFit: boolean;
}

/** The header of every subframe that we send; the time is filled in as it goes out. */
export const BLANK_HEADER = {
  preamble: PREAMBLE,
  telemetry: 0,
  integrityStatus: false,
  reservedTelemetry: 0,
  towS: 0,
  alert: false,
  antiSpoof: true,
  subframeId: 0,
  solvedBits: 0,
} satisfies ValuesOf<typeof headerLayout> & { solvedBits: number };

/** This age of data tells a receiver that there is no correction table (20.3.3.4.4). */
const NO_CORRECTIONS_AODO_S = 27_900;

export function packData<V>(table: Layout<V>, values: V): Uint8Array {
  const data = new Uint8Array(DATA_BYTES);
  table.write(data, values);
  return data;
}

/** The data bits of subframes 1 to 3, with week and time of week still zero. */
export function packEphemeris(ephemeris: GpsEphemeris): Uint8Array[] {
  // Spreading this many keys is several times slower, which shows when a file is read.
  const values = Object.assign({}, BLANK_HEADER, ephemeris, {
    week: 0,
    reservedClock: '0'.repeat(22),
    tocS: modulo(ephemeris.tocGpsS, WEEK_S),
    toeS: modulo(ephemeris.toeGpsS, WEEK_S),
    aodoS: NO_CORRECTIONS_AODO_S,
  });
  return [subframe1, subframe2, subframe3].map((table: Layout<unknown>, index) =>
    packData(table, Object.assign(values, { subframeId: index + 1 })),
  );
}

/** Undefined if the subframes belong to different issues. `nearGpsS` settles the week. */
export function unpackEphemeris(data: readonly Uint8Array[], nearGpsS: number): GpsEphemeris | undefined {
  const clock = subframe1.read(data[0]);
  const first = subframe2.read(data[1]);
  const second = subframe3.read(data[2]);
  if (first.iode !== second.iode || first.iode !== (clock.iodc & 0xff)) return undefined;
  // Spelt out so that every ephemeris has one shape, which keeps the orbit code fast.
  return {
    toeGpsS: unwrap(first.toeS, WEEK_S, nearGpsS),
    tocGpsS: unwrap(clock.tocS, WEEK_S, nearGpsS),
    sqrtA: first.sqrtA,
    eccentricity: first.eccentricity,
    m0Rad: first.m0Rad,
    deltaNRadps: first.deltaNRadps,
    omega0Rad: second.omega0Rad,
    omegaDotRadps: second.omegaDotRadps,
    i0Rad: second.i0Rad,
    iDotRadps: second.iDotRadps,
    perigeeRad: second.perigeeRad,
    cucRad: first.cucRad,
    cusRad: first.cusRad,
    crcM: second.crcM,
    crsM: first.crsM,
    cicRad: second.cicRad,
    cisRad: second.cisRad,
    af0S: clock.af0S,
    af1Sps: clock.af1Sps,
    af2Sps2: clock.af2Sps2,
    tgdS: clock.tgdS,
    iode: first.iode,
    iodc: clock.iodc,
    health: clock.health,
    uraIndex: clock.uraIndex,
    codesOnL2: clock.codesOnL2,
    l2PDataOff: clock.l2PDataOff,
    extendedFit: first.extendedFit,
  };
}

/** The ephemeris as a receiver will get it. Throws a FieldError if the message cannot carry it. */
export function quantise(ephemeris: GpsEphemeris): GpsEphemeris {
  // Files now and then hold an IODC that does not end in the IODE; no receiver would accept that.
  const iodc = (ephemeris.iodc & 0x300) | (ephemeris.iode & 0xff);
  return unpackEphemeris(packEphemeris({ ...ephemeris, iodc }), ephemeris.toeGpsS)!;
}
