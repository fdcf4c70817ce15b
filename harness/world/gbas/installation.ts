import type { Setting } from '../gnss/setting.js';
import type { StationFault } from './faults.js';
import type { Booking } from './schedule.js';
import type { Station } from './station.js';

/** A GBAS scenario, read and checked: what messages and IQ are both made from. */
export interface Installation {
  setting: Setting;
  station: Station;
  bookings: readonly Booking[];
  faults: readonly StationFault[];
}
