// The fields of every message, in the order sent. Table numbers are those of Annex 10 Vol I, Appendix B.
import { repeat } from '../../coding/fields.js';
import { layout } from '../../coding/layout.js';
import { choice, identifier, oneOf, signed, slotGroup, spare, unsigned } from './fields.js';

/** Receivers use only blocks with this identifier. */
export const NORMAL_BLOCK = 0xaa;
export const TEST_BLOCK = 0xff;
export const MAX_BLOCK_BYTES = 222;
/** The header and the CRC. */
export const BLOCK_OVERHEAD_BYTES = 10;
/** The modified Z-count is GPS time modulo this. */
export const Z_COUNT_PERIOD_S = 1200;
export const MAX_MEASUREMENTS = 18;

/** 0.0005 seconds of arc. */
export const ANGLE_STEP_DEG = 1 / 7_200_000;
export const latitude = signed(32, { step: ANGLE_STEP_DEG, min: -90, max: 90 });
export const longitude = signed(32, { step: ANGLE_STEP_DEG, min: -180, max: 180 });
export const rpds = unsigned(8, { max: 48 });

const modifiedZCountS = unsigned(14, { step: 0.1, max: 1199.9 });
const sourceId = unsigned(8, { min: 1 });
const prcM = signed(16, { step: 0.01, min: -327.67 });
const rrcMps = signed(16, { step: 0.001, min: -32.767 });
/** Null marks the source as invalid. */
const sigmaM = unsigned(8, { step: 0.02, absent: 255 });
const multiplier = unsigned(8, { step: 0.05 });
const gradient = unsigned(8, { step: 1e-7 });

/** Table B-62. */
export const blockHeader = layout({
  blockId: oneOf(8, [NORMAL_BLOCK, TEST_BLOCK]),
  gbasId: identifier(6),
  type: unsigned(8),
  lengthBytes: unsigned(8, { min: BLOCK_OVERHEAD_BYTES, max: MAX_BLOCK_BYTES }),
});

const correctionsStart = {
  modifiedZCountS,
  /** 0 alone, 1 the first of a linked pair, 3 the second. */
  additionalMessageFlag: oneOf(2, [0, 1, 3]),
  measurementCount: unsigned(5, { max: MAX_MEASUREMENTS }),
  /** 0 is L1 C/A. */
  measurementType: unsigned(3),
  /** P in metres per metre. Like the two fields after it, it is about the first source. */
  ephemerisDecorrelation: unsigned(8, { step: 5e-6 }),
};
const firstSource = {
  ephemerisCrc: unsigned(16),
  sourceAvailabilityS: unsigned(8, { step: 10, absent: 255 }),
};
const correction = { sourceId, iod: unsigned(8), prcM, rrcMps };

/** Table B-70. A null B value means that the receiver was not used. */
export const type1Header = layout({ ...correctionsStart, ...firstSource });
export const type1Measurement = layout({
  ...correction,
  sigmaPrGndM: sigmaM,
  bM: repeat(4, signed(8, { step: 0.05, absent: 0x80 })),
});

/** Table B-70A. */
export const type101Header = layout({
  ...correctionsStart,
  ...firstSource,
  bParametersPresent: choice([false, true]),
  spare: spare(7),
});
const grasCorrection = { ...correction, sigmaPrGndM: unsigned(8, { step: 0.2, absent: 255 }) };
export const type101Measurement = layout(grasCorrection);
export const type101MeasurementWithB = layout({
  ...grasCorrection,
  bM: repeat(4, signed(8, { step: 0.2, absent: 0x80 })),
});

/** Table B-70B. */
export const type11Header = layout(correctionsStart);
export const type11Measurement = layout({
  sourceId,
  prcM,
  rrcMps,
  sigmaPrGndDM: sigmaM,
  sigmaPrGnd30M: sigmaM,
});

/** Table B-71A. */
export const type2Station = layout({
  referenceReceivers: choice([2, 3, 4, null]),
  accuracyDesignator: choice(['A', 'B', 'C', 'spare'], ['spare']),
  spare: spare(1),
  /** 1 serves GAST A to C, 2 also GAST D, and 7 is unhealthy. */
  gcid: oneOf(3, [1, 2, 3, 4, 7]),
  /** Null where procedures use true bearings. */
  magneticVariationDeg: signed(11, { step: 0.25, min: -180, max: 180, absent: 0x400 }),
  reserved: spare(5),
  sigmaVertIonoGradient: gradient,
  refractivityIndex: signed(8, { step: 3, origin: 400 }),
  scaleHeightM: unsigned(8, { step: 100 }),
  refractivityUncertainty: unsigned(8),
  latitude,
  longitude,
  heightM: signed(24, { step: 0.01, min: -83886.07 }),
});

/** Starts every additional data block but the first. */
export const additionalHeader = layout({ blockLengthBytes: unsigned(8, { min: 2 }), number: unsigned(8) });
export const additional1 = layout({
  /** Null: no positioning service. */
  rsds: unsigned(8, { max: 48, absent: 255 }),
  /** Null: no limit. */
  dMaxKm: unsigned(8, { step: 2, absent: 0 }),
  kmdEPosGps: multiplier,
  kmdEGps: multiplier,
  kmdEPosGlonass: multiplier,
  kmdEGlonass: multiplier,
});
export const additional2Station = layout({
  channel: unsigned(16, { min: 20001, max: 39999 }),
  deltaLatitudeDeg: signed(8, { step: 0.2, min: -25.4 }),
  deltaLongitudeDeg: signed(8, { step: 0.2, min: -25.4 }),
});
export const additional3 = layout({
  kmdEDGps: multiplier,
  kmdEDGlonass: multiplier,
  sigmaVertIonoGradientD: gradient,
  yEigM: unsigned(5, { step: 0.1, max: 3 }),
  mEigMPerKm: unsigned(3, { step: 0.1 }),
});
export const additional4 = layout({ slots: slotGroup });

/** Table B-72. A null limit withdraws vertical guidance, or the whole approach. */
export const dataSetHeader = layout({ dataSetLengthBytes: unsigned(8, { min: 1 }) });
const faslalM = unsigned(8, { step: 0.2, absent: 255 });
export const alertLimits = layout({ fasvalM: unsigned(8, { step: 0.1, absent: 255 }), faslalM });
/** With approach performance designator 0. */
export const coarseAlertLimits = layout({ fasvalM: faslalM, faslalM });

/** Table B-73. */
export const type5Header = layout({
  modifiedZCountS,
  spare: spare(2),
  sourceCount: unsigned(8, { max: 31 }),
});
export const type5Source = layout({
  sourceId,
  /** 0: corrections will stop. 1: they will start. */
  sense: unsigned(1),
  durationS: unsigned(7, { step: 10 }),
});
export const type5Approaches = layout({ approachCount: unsigned(8) });
export const type5Approach = layout({ rpds, sourceCount: unsigned(8, { min: 1, max: 31 }) });
