import { setImmediate as nextTurn } from 'node:timers/promises';
import { BenchError } from '../errors.js';
import { sleep, withDeadline } from './deadline.js';
import { speedOf } from './device.js';
import type { Reply } from './messages.js';
import type { Feed, Session } from './session.js';

/** An unpaced run lets timers and signals in this often. */
const TURN_INTERVAL_MS = 50;
/** A longer pause in the stimulus would be blamed on the device, so the run is an error. */
const MAX_LATENESS_S = 1;

/** Measurements and messages, an epoch at a time. */
export class MessageFeed implements Feed {
  private readonly speed?: number;
  private readonly isRealTime: boolean;
  private startMs = 0;
  /** When the next epoch should go out, while the harness owes one. */
  private dueMs = Infinity;
  private sequence = -1;
  private acknowledged = -1;
  private onAcknowledged?: () => void;

  constructor(private readonly session: Session) {
    const { pacing } = session.device.description;
    this.speed = speedOf(pacing);
    this.isRealTime = pacing.kind === 'real-time';
  }

  nowS(): number {
    if (this.sequence < 0) return -1;
    return this.isRealTime
      ? (performance.now() - this.startMs) / 1000
      : this.session.world.timeline.timeOfEpochS(this.sequence);
  }

  checkSupply(): void {
    const lateS = this.dueMs === Infinity ? 0 : (performance.now() - this.dueMs) / 1000;
    if (lateS > MAX_LATENESS_S)
      throw new BenchError(`the stimulus fell ${lateS.toFixed(1)} s behind its pace`);
  }

  hear({ atS, message }: Reply): void {
    if (message.type !== 'ack' || atS < 0 || message.sequence !== this.sequence) return;
    this.acknowledged = message.sequence;
    this.onAcknowledged?.();
  }

  async play(onProgress: (timeS: number) => void): Promise<void> {
    const { world, device, log, simulation, signal } = this.session;
    const { timeline } = world;
    const { speed } = this;
    let turnMs = 0;
    for (let sequence = 0; sequence < timeline.epochCount; sequence++) {
      const timeS = timeline.timeOfEpochS(sequence);
      const { truth, stimulus } = simulation.step(timeS);
      stimulus.push({ type: 'epoch', sequence });
      const sent = device.encode(stimulus);
      if (sequence === 0) this.startMs = performance.now();
      const lateS =
        speed === undefined ? undefined : await this.waitUntil(this.startMs + (1000 * timeS) / speed);
      signal.throwIfAborted();

      log.append({ type: 'epoch', timeS, truth, sent, lateS });
      this.sequence = sequence;
      const sending = device.send(sent);
      if (sending) await withDeadline(sending, device.timeoutS, 'the device took no input', signal);
      if (device.acknowledges && this.acknowledged < sequence) {
        const ack = new Promise<void>((resolve) => (this.onAcknowledged = resolve));
        await withDeadline(
          ack,
          device.timeoutS,
          `the device did not acknowledge the epoch at ${timeS} s`,
          signal,
        );
      }
      const isLast = sequence === timeline.epochCount - 1;
      if (speed !== undefined && !isLast) {
        const plannedMs = this.startMs + (1000 * timeline.timeOfEpochS(sequence + 1)) / speed;
        // A factor may be more than the bench can keep up; only a pause starves the device.
        this.dueMs = this.isRealTime ? plannedMs : Math.max(plannedMs, performance.now());
      }
      if (performance.now() > turnMs) {
        onProgress(timeS);
        await nextTurn();
        turnMs = performance.now() + TURN_INTERVAL_MS;
      }
    }
  }

  /** Returns how late it is by then. */
  private async waitUntil(plannedMs: number): Promise<number> {
    while (performance.now() < plannedMs)
      await sleep((plannedMs - performance.now()) / 1000, this.session.signal);
    this.checkSupply();
    this.dueMs = Infinity;
    return (performance.now() - plannedMs) / 1000;
  }
}
