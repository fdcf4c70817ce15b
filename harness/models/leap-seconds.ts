import { DAY_S, parseDate, splitDays, type Leap, type Utc } from './time.js';

/** Every leap second since GPS time began (IERS Bulletin C). */
export const KNOWN_LEAPS: readonly Leap[] = [
  ...[1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015].map((year) => `${year}-06-30`),
  ...[1987, 1989, 1990, 1995, 1998, 2005, 2008, 2016].map((year) => `${year}-12-31`),
]
  .sort()
  .map((date) => ({ day: parseDate(date)!, step: 1 }));

/** The list above is known to be complete up to this day. */
export const KNOWN_LEAPS_UNTIL_DAY = parseDate('2026-06-28')!;

/** Converts between GPS time and UTC. */
export class LeapTable {
  /** `leaps` in order; `initialOffsetS` is GPS time less UTC before the first. */
  constructor(
    readonly leaps: readonly Leap[] = KNOWN_LEAPS,
    private readonly initialOffsetS = 0,
  ) {}

  /** GPS time less UTC throughout a UTC day. */
  offsetOnDayS(day: number): number {
    let offsetS = this.initialOffsetS;
    for (const leap of this.leaps) if (leap.day < day) offsetS += leap.step;
    return offsetS;
  }

  dayLengthS(day: number): number {
    return DAY_S + this.offsetOnDayS(day + 1) - this.offsetOnDayS(day);
  }

  toGpsS({ day, secondOfDay }: Utc): number {
    return day * DAY_S + secondOfDay + this.offsetOnDayS(day);
  }

  /** `wholeGpsS` and `plusS` are added last, which keeps a fraction's precision. */
  toUtc(wholeGpsS: number, plusS = 0): Utc {
    const sinceMidnightS = (day: number): number => wholeGpsS - this.toGpsS({ day, secondOfDay: 0 }) + plusS;
    let { day } = splitDays(wholeGpsS + plusS);
    if (sinceMidnightS(day) < 0) day--;
    else if (sinceMidnightS(day + 1) >= 0) day++;
    return { day, secondOfDay: sinceMidnightS(day) };
  }
}
