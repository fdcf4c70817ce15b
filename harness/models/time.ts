// GPS time is kept as continuous seconds since 1980-01-06 (IS-GPS-200, 3.3.4), named `gpsS`.

export const DAY_S = 86_400;
export const WEEK_S = 7 * DAY_S;
const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);

/** A UTC moment. `day` counts from 1980-01-06; `secondOfDay` reaches 86 400 in a leap second. */
export interface Utc {
  day: number;
  secondOfDay: number;
}

/** A leap second at the end of `day`. */
export interface Leap {
  day: number;
  step: number;
}

export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}

/** The number nearest to `near` that equals `value` modulo `period`. */
export function unwrap(value: number, period: number, near: number): number {
  return value + period * Math.round((near - value) / period);
}

export function weekOf(gpsS: number): number {
  return Math.floor(gpsS / WEEK_S);
}

/** Undefined for a date that the calendar does not have. */
export function dayOfDate(year: number, month: number, dayOfMonth: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, dayOfMonth));
  const exists =
    date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === dayOfMonth;
  return exists ? (date.getTime() - GPS_EPOCH_MS) / (1000 * DAY_S) : undefined;
}

export function parseDate(text: string): number | undefined {
  const match = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text);
  return match ? dayOfDate(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

export function dateOf(day: number): { year: number; month: number; dayOfMonth: number } {
  const date = new Date(GPS_EPOCH_MS + day * DAY_S * 1000);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, dayOfMonth: date.getUTCDate() };
}

export function clockOf(secondOfDay: number): { hour: number; minute: number; second: number } {
  const minutes = Math.min(Math.floor(secondOfDay / 60), 1439);
  return { hour: Math.floor(minutes / 60), minute: minutes % 60, second: secondOfDay - 60 * minutes };
}

/** Undefined for a time that no day has. Second 60 exists only at 23:59. */
export function secondOfDayAt(hour: number, minute: number, second: number): number | undefined {
  const lastSecond = hour === 23 && minute === 59 ? 61 : 60;
  const exists = hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < lastSecond;
  return exists ? 3600 * hour + 60 * minute + second : undefined;
}

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

export function formatDate(day: number): string {
  const { year, month, dayOfMonth } = dateOf(day);
  return `${year}-${twoDigits(month)}-${twoDigits(dayOfMonth)}`;
}

/** hh:mm:ss, with milliseconds where there are any. */
export function formatClock(secondOfDay: number): string {
  const { hour, minute, second } = clockOf(Math.floor(secondOfDay * 1000 + 1e-3) / 1000);
  return `${twoDigits(hour)}:${twoDigits(minute)}:${second.toFixed(3).padStart(6, '0').replace('.000', '')}`;
}

export function formatUtc({ day, secondOfDay }: Utc): string {
  return `${formatDate(day)}T${formatClock(secondOfDay)}Z`;
}

/** Reads ISO 8601. A time without a zone is UTC. */
export function parseUtc(text: string): Utc | undefined {
  const match =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:Z|UTC|([-+])(\d\d):?([0-5]\d))?$/i.exec(
      text.trim(),
    );
  if (!match) return undefined;
  const day = parseDate(match[1]);
  const local = secondOfDayAt(Number(match[2]), Number(match[3]), Number(match[4] ?? 0));
  if (day === undefined || local === undefined) return undefined;
  const zoneS = match[5] ? Number(`${match[5]}1`) * (3600 * Number(match[6]) + 60 * Number(match[7])) : 0;
  if (zoneS === 0) return { day, secondOfDay: local };
  return { day: day + Math.floor((local - zoneS) / DAY_S), secondOfDay: modulo(local - zoneS, DAY_S) };
}

/** Splits a time on a scale without leap seconds, such as GPS time, into day and second. */
export function splitDays(seconds: number): Utc {
  return { day: Math.floor(seconds / DAY_S), secondOfDay: modulo(seconds, DAY_S) };
}
