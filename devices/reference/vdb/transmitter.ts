import { WEEK_S } from '../../../harness/models/time.js';
import type { Frame, Message } from '../../../harness/run/messages.js';
import { gbasIdOf } from '../../../harness/signals/gbas/messages.js';
import { VERSION } from '../../../harness/version.js';
import type { ReferenceSpec } from '../../../schemas/device.js';
import type { Firmware } from '../firmware.js';
import { MESSAGE_DEFECTS, type Load } from './defects.js';

/** A burst as it goes on the air. */
export interface SentBurst extends Omit<Load, 'blocks'> {
  /** The application bytes. */
  data: Uint8Array;
  frequencyHz?: number;
}

/**
 * A VDB transmitter with a monitor receiver beside it. It sends each block that it is given in the slot and at
 * the time that come with it, and returns what the monitor hears.
 */
export class VdbTransmitter implements Firmware {
  private pending: Frame[] = [];
  private frame = 0;
  private lastSlot = -1;
  private firstSlot = Infinity;

  constructor(
    private readonly spec: ReferenceSpec,
    private readonly onBurst?: (burst: SentBurst) => void,
  ) {}

  handle(message: Message): Message | Message[] | undefined {
    switch (message.type) {
      case 'start':
        [this.pending, this.frame, this.lastSlot, this.firstSlot] = [[], 0, -1, Infinity];
        return this.handle({ type: 'identify' });
      case 'identify':
        return { type: 'identity', model: 'Skyproof vdb-transmitter', firmware: VERSION, simulated: true };
      case 'frame': {
        if (message.signal !== 'gbas-vdb' || message.slot === undefined) return undefined;
        const [first = message] = this.pending;
        const heard = first.slot === message.slot && first.towS === message.towS ? [] : this.send();
        this.pending.push(message);
        // An input without times has no epochs either, so nothing else would end the burst.
        return message.towS === undefined ? [...heard, ...this.send()] : heard;
      }
      case 'epoch':
        return [...this.send(), { type: 'ack', sequence: message.sequence }];
      default:
        return undefined;
    }
  }

  private send(): Frame[] {
    if (this.pending.length === 0) return [];
    const [{ slot = 0, ssid, towS, frequencyHz }] = this.pending;
    if (slot < this.lastSlot || (slot === this.lastSlot && towS !== undefined)) this.frame++;
    this.lastSlot = slot;
    this.firstSlot = Math.min(this.firstSlot, slot);
    const blocks = this.pending.splice(0).map(({ data }) => data);
    let loads: Load[] = [{ blocks, slot, ssid: ssid ?? this.firstSlot, towS, frame: this.frame }];
    for (const name of this.spec.defects ?? [])
      loads = loads.flatMap((load) => MESSAGE_DEFECTS[name]?.spoil(load) ?? load);
    return loads.flatMap(({ blocks, frame, ...place }) => {
      if (blocks.length > 0) this.onBurst?.({ ...place, frame, frequencyHz, data: Buffer.concat(blocks) });
      const tags = { ...place, towS: place.towS && place.towS % WEEK_S, frequencyHz };
      return blocks.map((data): Frame => ({
        type: 'frame',
        signal: 'gbas-vdb',
        source: gbasIdOf(data),
        data,
        ...tags,
      }));
    });
  }
}
