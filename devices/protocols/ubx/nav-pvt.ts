// NAV-PVT, from the u-blox F9 interface description.
import { struct } from '../../../harness/coding/struct.js';
import { WEEK_S, clockOf, dateOf, dayOfDate, secondOfDayAt } from '../../../harness/models/time.js';
import type { Fix } from '../../../harness/run/messages.js';
import { MALFORMED } from '../protocol.js';

/** The part that every generation has; later ones add eight bytes. */
const navPvt = struct({
  towMs: 'u32',
  year: 'u16',
  month: 'u8',
  dayOfMonth: 'u8',
  hour: 'u8',
  minute: 'u8',
  second: 'u8',
  validity: 'u8',
  timeAccuracyNs: 'u32',
  fractionNs: 'i32',
  fixType: 'u8',
  flags: 'u8',
  flags2: 'u8',
  satelliteCount: 'u8',
  longitudeE7Deg: 'i32',
  latitudeE7Deg: 'i32',
  heightMm: 'i32',
  altitudeMm: 'i32',
  horizontalAccuracyMm: 'u32',
  verticalAccuracyMm: 'u32',
  northMmps: 'i32',
  eastMmps: 'i32',
  downMmps: 'i32',
  groundSpeedMmps: 'i32',
  courseE5Deg: 'i32',
  speedAccuracyMmps: 'u32',
  courseAccuracyE5Deg: 'u32',
  pdopE2: 'u16',
  flags3: 'u16',
  reserved: 'u32',
});
const FULL_BYTES = 92;

const VALID_DATE = 0x01;
const VALID_TIME = 0x02;
const FULLY_RESOLVED = 0x04;
const FIX_OK = 0x01;
const INVALID_POSITION = 0x01;
const FIX_TYPE = { none: 0, twoDimensional: 2, threeDimensional: 3, withDeadReckoning: 4 };

export function packNavPvt(fix: Fix): Buffer {
  const { utc, latitudeDeg = 0, longitudeDeg = 0, heightM = 0, velocityMps = [0, 0, 0] } = fix;
  const [northMps, eastMps, downMps] = velocityMps;
  const hasPosition = fix.valid && Math.abs(1000 * heightM) < 2 ** 31;
  const payload = Buffer.alloc(FULL_BYTES);
  navPvt.write(payload, 0, {
    towMs: 1000 * (fix.towS ?? 0),
    fixType: hasPosition ? FIX_TYPE.threeDimensional : FIX_TYPE.none,
    flags: hasPosition && !fix.alert ? FIX_OK : 0,
    flags3: hasPosition ? 0 : INVALID_POSITION,
    satelliteCount: fix.satelliteCount,
    longitudeE7Deg: 1e7 * longitudeDeg,
    latitudeE7Deg: 1e7 * latitudeDeg,
    heightMm: 1000 * heightM,
    altitudeMm: 1000 * heightM,
    horizontalAccuracyMm: 1000 * (fix.sigmaHorizontalM ?? 0),
    verticalAccuracyMm: 1000 * (fix.sigmaVerticalM ?? 0),
    northMmps: 1000 * northMps,
    eastMmps: 1000 * eastMps,
    downMmps: 1000 * downMps,
    groundSpeedMmps: 1000 * Math.hypot(northMps, eastMps),
    courseE5Deg: 1e5 * (((Math.atan2(eastMps, northMps) * 180) / Math.PI + 360) % 360),
  });
  if (utc?.day !== undefined) {
    const { hour, minute, second } = clockOf(utc.secondOfDay);
    const validity = VALID_DATE | VALID_TIME | FULLY_RESOLVED;
    navPvt.write(payload, 0, {
      ...dateOf(utc.day),
      hour,
      minute,
      second: Math.floor(second),
      fractionNs: 1e9 * (second % 1),
      validity,
    });
  }
  return payload;
}

export function unpackNavPvt(payload: Buffer): Fix | undefined | typeof MALFORMED {
  if (payload.length === 0) return undefined;
  if (payload.length < navPvt.bytes) return MALFORMED;
  const pvt = navPvt.read(payload);
  const hasPosition =
    pvt.fixType >= FIX_TYPE.twoDimensional &&
    pvt.fixType <= FIX_TYPE.withDeadReckoning &&
    !(pvt.flags3 & INVALID_POSITION);
  if (pvt.towMs > 1000 * WEEK_S || (hasPosition && Math.abs(pvt.latitudeE7Deg) > 90e7)) return MALFORMED;
  const fix: Fix = {
    type: 'fix',
    valid: hasPosition && (pvt.flags & FIX_OK) !== 0,
    alert: false,
    towS: pvt.towMs / 1000,
    satelliteCount: pvt.satelliteCount,
  };
  if (pvt.validity & VALID_TIME) {
    const wholeS = secondOfDayAt(pvt.hour, pvt.minute, pvt.second);
    const day = pvt.validity & VALID_DATE ? dayOfDate(pvt.year, pvt.month, pvt.dayOfMonth) : undefined;
    if (wholeS === undefined || (pvt.validity & VALID_DATE && day === undefined)) return MALFORMED;
    fix.utc = { day, secondOfDay: wholeS + Math.round(pvt.fractionNs / 1e6) / 1000 };
  }
  if (!hasPosition) return fix;
  return {
    ...fix,
    latitudeDeg: pvt.latitudeE7Deg / 1e7,
    longitudeDeg: pvt.longitudeE7Deg / 1e7,
    heightM: pvt.heightMm / 1000,
    isTwoDimensional: pvt.fixType === FIX_TYPE.twoDimensional || undefined,
    velocityMps: [pvt.northMmps / 1000, pvt.eastMmps / 1000, pvt.downMmps / 1000],
    sigmaHorizontalM: pvt.horizontalAccuracyMm / 1000,
    sigmaVerticalM: pvt.verticalAccuracyMm / 1000,
  };
}
