import type { Oracle } from '../harness/run/oracle.js';
import { approachOracle } from './approach/oracle.js';
import { broadcastOracle } from './broadcast/oracle.js';
import { positioningOracle } from './positioning/oracle.js';

export const ORACLES: readonly Oracle[] = [positioningOracle, approachOracle, broadcastOracle];
