// Where the bursts go, and how full they are.
import { modulo } from '../../harness/models/time.js';
import { additionalBlock, fasDataSets } from '../../harness/signals/gbas/messages.js';
import {
  MAX_APPLICATION_BYTES,
  SLOTS_PER_FRAME,
  SLOT_LETTERS,
  SLOT_S,
  burstDurationS,
  slotOccupancy,
} from '../../harness/signals/gbas/timing.js';
import { figure, type Requirement } from '../requirement.js';
import { bytesOf, type Capture, type HeardBurst } from './capture.js';
import { convict } from './convictions.js';
import { usableBlocks } from './frame-content.js';
import { APPENDIX, Offences } from './offences.js';
import { spacing } from './rates.js';

const MAX_SPACING_FRAMES = 5;
/** A monitor's tag is not trusted more closely; the timing of a burst is measured from IQ. */
const TAG_SLACK_S = 0.001;
const MIN_OCCUPANCY_PERCENT = 89;
/** The first letter of a reference path identifier, by SSID. */
const PATH_LETTERS = 'AXZJCVPT';

const slotOf = ({ slotIndex, slot }: HeardBurst): number | undefined =>
  slotIndex === undefined ? slot : modulo(slotIndex, SLOTS_PER_FRAME);

function burstFault(burst: HeardBurst, capture: Capture): string | undefined {
  const { slots, ssid } = capture.station;
  const stray = [slotOf(burst), burst.slot].find((slot) => slot !== undefined && !slots.includes(slot));
  if (stray !== undefined) return `a burst is in slot ${SLOT_LETTERS[stray]}, which is not assigned`;
  if ((burst.ssid ?? ssid) !== ssid)
    return `a burst has SSID ${burst.ssid}, and the first assigned slot makes it ${ssid}`;
  if (bytesOf(burst) > MAX_APPLICATION_BYTES) return `a burst holds ${bytesOf(burst)} bytes`;
  if (!burst.isTagged) return undefined;
  if ((burst.slot ?? slotOf(burst)) !== slotOf(burst)) return "a burst's time does not lie in its slot";
  const offsetS = burst.timeS - capture.slotStartS(burst.slotIndex!);
  const outsideS = Math.max(-offsetS, offsetS + burstDurationS(bytesOf(burst)) - SLOT_S);
  return outsideS > TAG_SLACK_S
    ? `a burst reaches ${figure(1000 * outsideS)} ms outside its slot`
    : undefined;
}

const needsSsid = ({ bursts }: Capture): string | undefined =>
  bursts.some(({ ssid }) => ssid === undefined)
    ? 'The monitor does not give the SSID of every burst.'
    : undefined;

export const slotDiscipline: Requirement<Capture> = {
  id: 'vdb-slots',
  title: 'Slot discipline',
  clause: `${APPENDIX}, 3.6.3.1 and Table B-60`,
  kind: 'observation',
  rule: 'Every burst lies alone in an assigned slot and carries the first assigned slot as its SSID. A slot in use has a burst in one frame of every five.',
  convictions: [convict('stray-burst'), convict('wrong-ssid'), convict('idle-slot')],

  measure(capture) {
    const offences = new Offences();
    const taken = new Set<number | undefined>();
    for (const burst of capture.bursts) {
      const isSecond = burst.slotIndex !== undefined && taken.has(burst.slotIndex);
      taken.add(burst.slotIndex);
      const fault = burstFault(burst, capture) ?? (isSecond ? 'a slot holds two bursts' : undefined);
      if (fault) offences.add(burst.timeS, fault);
    }
    const gauge = offences.gauge('Spacing of bursts in a slot', MAX_SPACING_FRAMES, 'frames');
    const inUse = new Map<number, ReturnType<typeof spacing>>();
    for (const { timeS, bursts } of capture.unplaced() ? [] : capture.frames()) {
      const slots = bursts
        .map((burst) => slotOf(burst)!)
        .filter((slot) => capture.station.slots.includes(slot));
      for (const slot of slots)
        if (!inUse.has(slot)) inUse.set(slot, spacing(gauge, `burst in slot ${SLOT_LETTERS[slot]}`));
      for (const [slot, take] of inUse) take(slots.includes(slot), timeS);
    }
    const { length } = capture.bursts;
    const obstacles = [capture.shortfall(), capture.unplaced(), needsSsid(capture)];
    return offences.measure(
      'Bursts against the rules',
      [gauge],
      obstacles,
      `${length} bursts were heard.`,
      length > 0,
    );
  },
};

export const authentication: Requirement<Capture> = {
  id: 'vdb-authentication',
  title: 'Authentication',
  clause: `${APPENDIX}, 3.6.7`,
  kind: 'observation',
  rule: "Every assigned slot is at least 89 % full in every frame. Type 2 names the assigned slots, and goes only in the SSID's slot or the next. Each reference path identifier begins with the SSID's letter.",
  convictions: [convict('no-filler'), convict('wrong-slot-group'), convict('wrong-path-letter')],

  measure(capture) {
    const { slots, ssid } = capture.station;
    const letters = slots.map((slot) => SLOT_LETTERS[slot]).join('');
    const offences = new Offences();
    let [stationCount, fasCount] = [0, 0];
    for (const { burst, block } of usableBlocks(capture)) {
      if (block.type === 2) {
        stationCount++;
        const slot = slotOf(burst) ?? ssid;
        if (additionalBlock(block, 4)?.slots !== letters)
          offences.add(burst.timeS, `Type 2 does not give ${letters} as the assigned slots`);
        if (slot !== ssid && slot !== ssid + 1)
          offences.add(burst.timeS, `Type 2 is in slot ${SLOT_LETTERS[slot]}`);
      }
      for (const { fas } of block.type === 4 ? fasDataSets(block) : []) {
        fasCount++;
        if (!fas.referencePathId.startsWith(PATH_LETTERS[ssid]))
          offences.add(
            burst.timeS,
            `the path identifier of approach ${fas.rpds} does not begin with ${PATH_LETTERS[ssid]}`,
          );
      }
    }
    const gauge = offences.gauge('Slot occupancy', MIN_OCCUPANCY_PERCENT, '%', 'at-least');
    for (const { timeS, bursts } of capture.unplaced() ? [] : capture.frames()) {
      for (const slot of slots) {
        const burst = bursts.find((one) => slotOf(one) === slot);
        const percent = burst ? 100 * slotOccupancy(bytesOf(burst)) : 0;
        gauge.take(percent, timeS, () => `slot ${SLOT_LETTERS[slot]} is ${figure(percent)} % full`);
      }
    }
    const unheard =
      stationCount === 0 || fasCount === 0 ? 'Both Type 2 and a FAS block must be heard.' : undefined;
    const seen = `${stationCount} Type 2 messages and ${fasCount} FAS blocks were heard.`;
    return offences.measure(
      'Messages against the rules',
      [gauge],
      [capture.shortfall() ?? unheard, capture.unplaced()],
      seen,
      capture.bursts.length > 0,
    );
  },
};
