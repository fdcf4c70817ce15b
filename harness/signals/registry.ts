import { gbasVdb } from './gbas/vdb.js';
import { gpsLnav } from './gps/lnav.js';
import type { Signal } from './signal.js';

export const SIGNALS: Readonly<Record<string, Signal>> = {
  'gps-lnav': gpsLnav,
  'gbas-vdb': gbasVdb,
};
