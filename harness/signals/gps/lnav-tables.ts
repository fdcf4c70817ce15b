// The 240 data bits of each LNAV subframe: IS-GPS-200, Figure 20-1, without the parity bits.
import { characters, flag, raw, repeat, signed, unsigned, type Field } from '../../coding/fields.js';
import { layout, lowBitsOf, type Layout } from '../../coding/layout.js';
import { GPS_PI, MAX_PRN } from './constants.js';

export const PREAMBLE = 0x8b;

const semicircles = (bits: number, exponent: number): Field<number> =>
  signed(bits, { step: GPS_PI * 2 ** exponent });
const angle = (bits: number): Field<number> => signed(bits, { step: GPS_PI * 2 ** (1 - bits), wraps: true });

/** The TLM and HOW words, 20.3.3.1 and 20.3.3.2. */
const header = {
  preamble: unsigned(8),
  telemetry: unsigned(14),
  integrityStatus: flag,
  reservedTelemetry: unsigned(1),
  /** The start of the next subframe. */
  towS: unsigned(17, { step: 6 }),
  alert: flag,
  antiSpoof: flag,
  subframeId: unsigned(3),
};

/** Word 2 ends in two bits that the parity encoder solves for, as does word 10. */
const opening = { ...header, solvedBits: unsigned(2) };
const pageOpening = { ...opening, dataId: unsigned(2), svId: unsigned(6) };

export const headerLayout = layout(header);
export const pageHeaderLayout = layout(pageOpening);

/** Table 20-I. */
export const subframe1 = layout({
  ...opening,
  week: unsigned(10),
  codesOnL2: unsigned(2),
  uraIndex: unsigned(4),
  health: unsigned(6),
  iodc: unsigned(10),
  l2PDataOff: flag,
  reservedClock: raw(87),
  tgdS: signed(8, { step: 2 ** -31 }),
  iodcLow: lowBitsOf('iodc', 8),
  tocS: unsigned(16, { step: 16 }),
  af2Sps2: signed(8, { step: 2 ** -55 }),
  af1Sps: signed(16, { step: 2 ** -43 }),
  af0S: signed(22, { step: 2 ** -31 }),
});

/** Table 20-III. */
export const subframe2 = layout({
  ...opening,
  iode: unsigned(8),
  crsM: signed(16, { step: 2 ** -5 }),
  deltaNRadps: semicircles(16, -43),
  m0Rad: angle(32),
  cucRad: signed(16, { step: 2 ** -29 }),
  eccentricity: unsigned(32, { step: 2 ** -33 }),
  cusRad: signed(16, { step: 2 ** -29 }),
  sqrtA: unsigned(32, { step: 2 ** -19 }),
  toeS: unsigned(16, { step: 16 }),
  extendedFit: flag,
  aodoS: unsigned(5, { step: 900 }),
});

/** Table 20-III. */
export const subframe3 = layout({
  ...opening,
  cicRad: signed(16, { step: 2 ** -29 }),
  omega0Rad: angle(32),
  cisRad: signed(16, { step: 2 ** -29 }),
  i0Rad: angle(32),
  crcM: signed(16, { step: 2 ** -5 }),
  perigeeRad: angle(32),
  omegaDotRadps: semicircles(24, -43),
  iode: unsigned(8),
  iDotRadps: semicircles(14, -43),
});

/** Table 20-VI. The names differ from the ephemeris's, so that an override hits only one of the two. */
export const almanacPage = layout({
  ...pageOpening,
  almanacEccentricity: unsigned(16, { step: 2 ** -21 }),
  toaS: unsigned(8, { step: 4096 }),
  almanacDeltaIRad: semicircles(16, -19),
  almanacOmegaDotRadps: semicircles(16, -38),
  almanacHealth: unsigned(8),
  almanacSqrtA: unsigned(24, { step: 2 ** -11 }),
  almanacOmega0Rad: angle(24),
  almanacPerigeeRad: angle(24),
  almanacM0Rad: angle(24),
  almanacAf0S: signed(11, { step: 2 ** -20 }),
  almanacAf1Sps: signed(11, { step: 2 ** -38 }),
  almanacAf0Low: lowBitsOf('almanacAf0S', 3),
});

/** Subframe 5, page 25. */
export const healthPage = layout({
  ...pageOpening,
  toaS: unsigned(8, { step: 4096 }),
  almanacWeek: unsigned(8),
  health1To24: repeat(24, unsigned(6)),
  reservedHealth: raw(22),
});

/** Subframe 4, page 25. */
export const configurationPage = layout({
  ...pageOpening,
  configurations: repeat(32, unsigned(4)),
  reservedConfiguration: unsigned(2),
  health25To32: repeat(8, unsigned(6)),
  reservedConfigurationEnd: unsigned(4),
});

/** Subframe 4, page 13: the navigation message correction table, 20.3.3.5.1.9. */
export const correctionPage = layout({
  ...pageOpening,
  correctionAvailability: unsigned(2),
  rangeDeviationsM: repeat(30, signed(6, { step: 0.3, absent: 0b100000 })),
});

/** Subframe 4, page 17. */
export const textPage = layout({ ...pageOpening, text: characters(22), reservedText: unsigned(6) });

/** Subframe 4, page 18: Tables 20-IX and 20-X. Alpha and beta are in seconds and powers of semicircles. */
export const ionosphereUtcPage = layout({
  ...pageOpening,
  alpha0: signed(8, { step: 2 ** -30 }),
  alpha1: signed(8, { step: 2 ** -27 }),
  alpha2: signed(8, { step: 2 ** -24 }),
  alpha3: signed(8, { step: 2 ** -24 }),
  beta0: signed(8, { step: 2 ** 11 }),
  beta1: signed(8, { step: 2 ** 14 }),
  beta2: signed(8, { step: 2 ** 16 }),
  beta3: signed(8, { step: 2 ** 16 }),
  utcA1Sps: signed(24, { step: 2 ** -50 }),
  utcA0S: signed(32, { step: 2 ** -30 }),
  utcTowS: unsigned(8, { step: 4096 }),
  utcWeek: unsigned(8),
  leapSeconds: signed(8),
  leapWeek: unsigned(8),
  leapDay: unsigned(8),
  futureLeapSeconds: signed(8),
  reservedUtc: unsigned(14),
});

/** Reserved pages, and those of dummy satellites. */
export const reservedPage = layout({ ...pageOpening, reservedPage: raw(182) });

/** A subframe whose ID the standard does not define. */
const unknownSubframe = layout({ ...opening, payload: raw(190) });

/** The SV ID that marks each page that is not an almanac (Table 20-V). */
export const PAGE_ID = {
  dummy: 0,
  health: 51,
  correction: 52,
  text: 55,
  ionosphereUtc: 56,
  configuration: 63,
};

/** The SV ID of each page of subframes 4 and 5 (Table 20-V). */
export const SUBFRAME_4_IDS = [
  57, 25, 26, 27, 28, 57, 29, 30, 31, 32, 57, 62, 52, 53, 54, 57, 55, 56, 58, 59, 57, 60, 61, 62, 63,
];
export const SUBFRAME_5_IDS = [...Array.from({ length: 24 }, (_, page) => page + 1), PAGE_ID.health];

export const LNAV_FORMS = {
  'subframe 1': subframe1,
  'subframe 2': subframe2,
  'subframe 3': subframe3,
  almanac: almanacPage,
  health: healthPage,
  configuration: configurationPage,
  corrections: correctionPage,
  text: textPage,
  'ionosphere and UTC': ionosphereUtcPage,
  'reserved page': reservedPage,
};

const PAGES_BY_ID: Record<number, Layout<unknown>> = {
  [PAGE_ID.health]: healthPage,
  [PAGE_ID.correction]: correctionPage,
  [PAGE_ID.text]: textPage,
  [PAGE_ID.ionosphereUtc]: ionosphereUtcPage,
  [PAGE_ID.configuration]: configurationPage,
};

export function layoutFor(subframeId: number, svId: number): Layout {
  if (subframeId !== 4 && subframeId !== 5) {
    return [subframe1, subframe2, subframe3][subframeId - 1] ?? unknownSubframe;
  }
  return (svId >= 1 && svId <= MAX_PRN ? almanacPage : (PAGES_BY_ID[svId] ?? reservedPage)) as Layout;
}
