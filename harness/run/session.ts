import { BenchError } from '../errors.js';
import type { Device, DeviceListener } from './device.js';
import type { EvidenceWriter } from './evidence-log.js';
import type { Reply } from './messages.js';
import type { Simulation, World } from './world.js';

/** A device may send this much, and as much again per thousand epochs, before it counts as a flood. */
const REPLY_ALLOWANCE_BYTES = 64 * 2 ** 20;

/** Puts a scenario's stimulus out, in the form and at the pace that the device takes it. */
export interface Feed {
  /** The scenario time for stamping replies; negative before the first epoch. */
  nowS(): number;
  /** Throws a BenchError if the stimulus has run dry, so that what the device says of that is not held against it. */
  checkSupply(): void;
  hear?(reply: Reply): void;
  play(onProgress: (timeS: number) => void): Promise<void>;
}

/** One run's shared state: it listens to the device, and writes the log. */
export class Session implements DeviceListener {
  private readonly stopper = new AbortController();
  readonly signal: AbortSignal = this.stopper.signal;
  readonly simulation: Simulation;
  readonly feed: Feed;
  private receivedBytes = 0;
  private isFinished = false;

  constructor(
    readonly world: World,
    readonly device: Device,
    readonly log: EvidenceWriter,
    feedOf: (session: Session) => Feed,
  ) {
    this.simulation = world.simulate();
    this.feed = feedOf(this);
  }

  nowS(): number {
    this.guard(() => this.feed.checkSupply());
    return this.isFinished || this.signal.aborted ? -1 : this.feed.nowS();
  }

  received(bytes: Uint8Array, replies: Reply[], skippedBytes: number): void {
    const epochs = Math.max(0, this.feed.nowS()) / this.world.timeline.intervalS;
    this.receivedBytes += bytes.length;
    if (this.receivedBytes > REPLY_ALLOWANCE_BYTES * (1 + epochs / 1000)) {
      return this.lost(new BenchError('the device floods its output'));
    }
    this.guard(() => this.log.append({ type: 'received', atS: this.nowS(), bytes, replies, skippedBytes }));
    for (const reply of replies) {
      this.simulation.hear?.(reply);
      this.feed.hear?.(reply);
    }
  }

  stepped(description: string, sent?: Uint8Array): void {
    this.guard(() => this.log.append({ type: 'step', description, sent }));
  }

  lost(error: Error): void {
    this.stopper.abort(error);
  }

  finished(): void {
    this.isFinished = true;
  }

  /** For callbacks, where nobody would catch an error. */
  guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.lost(error as Error);
    }
  }
}
