import { clockOf, dateOf, modulo, twoDigits } from '../../../harness/models/time.js';
import type { Fix } from '../../../harness/run/messages.js';
import { UNITS } from '../../../schemas/units.js';
import type { Protocol } from '../protocol.js';
import { NmeaDecoder } from './decoder.js';
import { sentence } from './framing.js';

function angleFields(valueDeg: number | undefined, degreeDigits: number, sides: string): string[] {
  if (valueDeg === undefined) return ['', ''];
  // Rounded before the split, so that the minutes never read 60.
  const minutes = Math.round(Math.abs(valueDeg) * 60e6) / 1e6;
  const degrees = String(Math.floor(minutes / 60)).padStart(degreeDigits, '0');
  return [degrees + (minutes % 60).toFixed(6).padStart(9, '0'), sides[valueDeg < 0 ? 1 : 0]];
}

function timeField(secondOfDay: number): string {
  const { hour, minute, second } = clockOf(secondOfDay);
  return twoDigits(hour) + twoDigits(minute) + second.toFixed(3).padStart(6, '0').replace(/0$/, '');
}

function sentencesOf(fix: Fix): string[] {
  const isUsable = fix.valid && !fix.alert;
  const time = fix.utc ? timeField(fix.utc.secondOfDay) : '';
  const date = fix.utc?.day === undefined ? undefined : dateOf(fix.utc.day);
  const position = [...angleFields(fix.latitudeDeg, 2, 'NS'), ...angleFields(fix.longitudeDeg, 3, 'EW')];
  // With no geoid model, the altitude is ellipsoidal and the separation zero.
  const height = fix.heightM === undefined ? ['', '', '', ''] : [fix.heightM.toFixed(3), 'M', '0.0', 'M'];
  const [northMps, eastMps] = fix.velocityMps ?? [];
  const motion = fix.velocityMps
    ? [
        Math.hypot(northMps, eastMps) / UNITS.speed.kt,
        modulo((Math.atan2(eastMps, northMps) * 180) / Math.PI, 360),
      ]
    : [];
  const [speed = '', course = ''] = motion.map((value) => value.toFixed(2));
  const shortDate = date ? [date.dayOfMonth, date.month, date.year % 100].map(twoDigits).join('') : '';
  const [status, mode, safety] = isUsable ? 'AAS' : fix.valid ? 'VNU' : 'VNV';
  const satellites = twoDigits(fix.satelliteCount ?? 0);
  const sentences = [
    sentence([
      'GPGGA',
      time,
      ...position,
      Number(isUsable),
      satellites,
      fix.hdop?.toFixed(1) ?? '',
      ...height,
      '',
      '',
    ]),
    sentence(['GPRMC', time, status, ...position, speed, course, shortDate, '', '', mode, safety]),
  ];
  if (date)
    sentences.push(
      sentence(['GPZDA', time, twoDigits(date.dayOfMonth), twoDigits(date.month), date.year, '00', '00']),
    );
  return sentences;
}

export const nmea: Protocol = {
  title: 'NMEA 0183 out: GGA, RMC, GNS, GSA, GST, GBS and ZDA from any talker',
  carries: ['fix'],
  has: { protectionLevels: false, gpsTime: false },
  decoder: () => new NmeaDecoder(),
  encode: (message) =>
    message.type === 'fix' ? Buffer.from(sentencesOf(message).join(''), 'latin1') : undefined,
};
