// Which message goes in which slot of which frame.
import { FieldError } from '../../coding/fields.js';
import type { KeyPath } from '../../formats/document.js';
import { RAD_PER_DEG } from '../../models/geodesy.js';
import {
  MAX_MEASUREMENTS,
  NORMAL_BLOCK,
  encodeBlock,
  type Block,
  type BlockOf,
} from '../../signals/gbas/messages.js';
import { MAX_APPLICATION_BYTES } from '../../signals/gbas/timing.js';
import type { Setting } from '../gnss/setting.js';
import { CorrectionBlocks } from './correction-blocks.js';
import { MAX_CHANGES } from './forecast.js';
import { MAX_CLIMB_RADPS } from './source.js';
import { slotGroupOf } from './station-data.js';
import { skyOf, type Station } from './station.js';
import { UNKNOWN_TYPE, unknownBlock, withUnknownParts } from './unknown.js';

const CENSUS_STEP_S = 30;
const MOST_DATA_SETS = 5;

interface Entry {
  type: number;
  /** For a message that never changes. */
  block?: Block;
  /** At its longest. */
  bytes: number;
  periodFrames: number;
  /** The slots that it may take, where not all will do. */
  among?: number[];
}

export interface Booking extends Entry {
  slot: number;
  /** The first frame that has it. */
  phase: number;
}

export const isDue = ({ phase, periodFrames }: Booking, frame: number): boolean =>
  frame % periodFrames === phase;

/** The most satellites that the station corrects at once. */
function mostSources(setting: Setting, station: Station): number {
  const { timeline } = setting;
  const ownSky = skyOf(setting, station, (MAX_CLIMB_RADPS * CENSUS_STEP_S) / RAD_PER_DEG);
  let most = 0;
  for (let timeS = 0; timeS < timeline.durationS + CENSUS_STEP_S; timeS += CENSUS_STEP_S)
    most = Math.max(most, ownSky.inView(Math.min(timeS, timeline.durationS)).length);
  return Math.min(MAX_MEASUREMENTS, most);
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Each entry takes the emptiest place. Returns the first that finds none, with the room that was left. */
function book(entries: Entry[], slots: number[]): Booking[] | { entry: Entry; freeBytes: number } {
  const cycle = entries.reduce(
    (frames, { periodFrames }) => (frames * periodFrames) / gcd(frames, periodFrames),
    1,
  );
  const used = new Map(slots.map((slot) => [slot, new Uint16Array(cycle)]));
  const bookings: Booking[] = [];
  for (const entry of entries) {
    let best = { slot: slots[0], phase: 0, freeBytes: -1 };
    for (let phase = 0; phase < entry.periodFrames; phase++) {
      for (const slot of entry.among ?? slots) {
        let usedBytes = 0;
        for (let frame = phase; frame < cycle; frame += entry.periodFrames)
          usedBytes = Math.max(usedBytes, used.get(slot)![frame]);
        const freeBytes = MAX_APPLICATION_BYTES - usedBytes;
        if (freeBytes > best.freeBytes) best = { slot, phase, freeBytes };
      }
    }
    const { slot, phase, freeBytes } = best;
    if (freeBytes < entry.bytes) return { entry, freeBytes };
    for (let frame = phase; frame < cycle; frame += entry.periodFrames) used.get(slot)![frame] += entry.bytes;
    bookings.push({ ...entry, slot, phase });
  }
  return bookings;
}

/** Throws an InputError that names the message and the field, or the message that finds no room. */
export function planSchedule(setting: Setting, station: Station, stationData: BlockOf<2>): Booking[] {
  const { scenario } = setting;
  const { id, slots, ssid, periodFrames, dataSets } = station;
  const hasUnknown = scenario.spec.faults?.some(({ kind }) => kind === 'unknown-messages');
  const bytesOf = (block: Block, key: KeyPath = ['gbas']): number => {
    try {
      return encodeBlock(hasUnknown ? withUnknownParts(block) : block).length;
    } catch (error) {
      throw error instanceof FieldError ? scenario.problem(key, error.message) : error;
    }
  };
  const approaches = (from: number, count: number): Block => ({
    ...{ blockId: NORMAL_BLOCK, gbasId: id, type: 4 },
    dataSets: dataSets.slice(from, from + count),
  });
  const sourceCount = mostSources(setting, station);
  const blocks = new CorrectionBlocks(setting, station);
  const nothing = { timeS: 0, corrections: [] };
  const first: Entry[] = [
    { type: 1, bytes: bytesOf(blocks.type1(nothing)) + 11 * sourceCount, periodFrames: 1 },
  ];
  if (station.service === 'gast-d')
    first.push({ type: 11, bytes: bytesOf(blocks.type11(nothing)) + 7 * sourceCount, periodFrames: 1 });
  // Under authentication a receiver learns the station's slots from Type 2, so it must know where to find that.
  const among = station.isAuthenticated ? slots.filter((slot) => slot <= ssid + 1) : undefined;
  first.push({
    type: 2,
    block: stationData,
    bytes: bytesOf(stationData),
    periodFrames: periodFrames.type2,
    among,
  });
  const last: Entry[] = [];
  if (periodFrames.type5)
    last.push({ type: 5, bytes: 14 + 2 * MAX_CHANGES, periodFrames: periodFrames.type5 });
  if (hasUnknown)
    last.push({
      type: UNKNOWN_TYPE,
      block: unknownBlock(id),
      bytes: bytesOf(unknownBlock(id)),
      periodFrames: 4,
    });
  station.runways.forEach(({ key }, index) => bytesOf(approaches(index, 1), key));

  for (let count = Math.min(dataSets.length, MOST_DATA_SETS - Number(Boolean(hasUnknown))); ; count--) {
    const entries = Array.from({ length: Math.ceil(dataSets.length / count) }, (_, index): Entry => {
      const block = approaches(index * count, count);
      return { type: 4, block, bytes: bytesOf(block), periodFrames: periodFrames.type4 };
    });
    const result = book([...first, ...entries, ...last], slots);
    if (Array.isArray(result)) return result;
    if (count > 1) continue;
    const { entry, freeBytes } = result;
    throw scenario.problem(
      scenario.spec.gbas?.slots ? ['gbas', 'slots'] : ['gbas'],
      `the schedule overflows slots ${slotGroupOf(slots)}: with ${sourceCount} satellites, a Type ${entry.type} message of ` +
        `${entry.bytes} bytes finds ${freeBytes} of a burst's ${MAX_APPLICATION_BYTES} free. Give more slots, longer periods or a higher mask.`,
    );
  }
}
