// A fault that never reaches the device would let it pass a test that it never took.
import { unwrap } from '../../models/time.js';
import { FRAME_S, SLOTS_PER_FRAME, SLOT_S, burstStartS } from '../../signals/gbas/timing.js';
import { Broadcast } from './broadcast.js';
import { FILLER_TYPE } from './contents.js';
import { concerns, hits, type StationFault } from './faults.js';
import type { Installation } from './installation.js';
import { isDue } from './schedule.js';
import { skyOf } from './station.js';
import { UNKNOWN_TYPE } from './unknown.js';

type Healthy = Omit<Installation, 'faults'>;

const SKY_STEP_S = 10;

/** The frames that the fault touches and that end within the run. */
function* framesOf({ untilS }: StationFault, fromS: number, { setting }: Healthy): Generator<number> {
  const { lastEpochS } = setting.timeline;
  for (
    let frame = Math.floor(fromS / FRAME_S);
    frame * FRAME_S < untilS && (frame + 1) * FRAME_S <= lastEpochS;
    frame++
  )
    yield frame;
}

function unseenSources({ sources, fromS, untilS }: StationFault, { setting, station }: Healthy): string[] {
  const sky = skyOf(setting, station);
  const endS = Math.min(untilS, setting.timeline.lastEpochS);
  return (sources ?? []).filter((source) => {
    const satellite = sky.satellites.find(({ name }) => name === source)!;
    for (let timeS = fromS; timeS < endS; timeS += SKY_STEP_S) if (sky.sees(satellite, timeS)) return false;
    return true;
  });
}

function meetsMessage(fault: StationFault, healthy: Healthy): boolean {
  const { spec, slots, fromS } = fault;
  const { setting, station, bookings } = healthy;
  const types = spec.kind === 'unknown-messages' ? UNKNOWN_TYPE : 'types' in spec ? spec.types : undefined;
  const lateS = spec.kind === 'late-bursts' ? FRAME_S * Math.floor(spec.delay / FRAME_S) : 0;
  for (const frame of framesOf(fault, fromS + lateS, healthy)) {
    for (const slot of slots) {
      const due = bookings.filter((one) => one.slot === slot && isDue(one, frame)).map(({ type }) => type);
      if (due.length === 0 || station.isAuthenticated) due.push(FILLER_TYPE);
      const dueS = burstStartS(frame * FRAME_S, slot);
      if (due.some((type) => concerns({ types }, type)) && hits(fault, dueS, setting.scenario.seed))
        return true;
    }
  }
  return false;
}

/** Only the bytes can tell: the field may be absent, have that value already, or wait for its source's turn. */
function changesBytes(fault: StationFault, healthy: Healthy): boolean {
  const passes = [[], [fault]].map((faults) => new Broadcast({ ...healthy, faults }));
  for (const frame of framesOf(fault, 0, healthy)) {
    const [plain, changed] = passes.map((pass) => pass.nextFrame());
    const hasBegun = (frame + 1) * FRAME_S > fault.fromS;
    if (hasBegun && plain.some(({ data }, index) => Buffer.compare(data, changed[index].data) !== 0))
      return true;
  }
  return false;
}

/** Why the fault changes nothing that the device gets, if so. */
export function missOf(fault: StationFault, healthy: Healthy): string | undefined {
  const { spec, slots } = fault;
  const unseen = unseenSources(fault, healthy);
  if (unseen.length > 0) return `the station does not see ${unseen.join(', ')}`;
  if (spec.kind === 'field-override')
    return changesBytes(fault, healthy) ? undefined : 'no message differs for it';
  if (spec.kind === 'reference-receiver-failure' && spec.bias === 0) return 'its bias is zero';
  if (spec.kind === 'slot-collision') {
    const shift = (spec.delay ?? 0) / SLOT_S;
    const isNear = (slot: number, own: number): boolean =>
      Math.abs(unwrap(slot + shift - own, SLOTS_PER_FRAME, 0)) < 1;
    if (!slots.some((slot) => healthy.station.slots.some((own) => isNear(slot, own))))
      return "its bursts miss the station's slots";
  } else if ('error' in spec && spec.error === 0) return 'its error is zero';
  return meetsMessage(fault, healthy) ? undefined : 'it meets no such message';
}
