import { setImmediate as nextTurn } from 'node:timers/promises';
import { BenchError, reasonOf } from '../errors.js';
import { sleep, withDeadline } from './deadline.js';
import { speedOf, type Device, type DeviceListener } from './device.js';
import type { EvidenceWriter } from './evidence-log.js';
import type { Reply } from './messages.js';
import type { Simulation, World } from './world.js';

const FLUSH_INTERVAL_MS = 200;
/** An unpaced run lets timers and signals in this often. */
const TURN_INTERVAL_MS = 50;
/** A real-time epoch later than this would be blamed on the device, so the run is an error. */
const MAX_LATENESS_S = 1;
/** A device may send this much, and as much again per thousand epochs, before it counts as a flood. */
const REPLY_ALLOWANCE_BYTES = 64 * 2 ** 20;

export interface PlayOptions {
  signal?: AbortSignal;
  onProgress?: (timeS: number) => void;
}

/** One run: the world's epochs to the device, and both into the log. */
class Session implements DeviceListener {
  private readonly stopper = new AbortController();
  readonly signal = this.stopper.signal;
  private readonly simulation: Simulation;
  private readonly speed?: number;
  private startMs = 0;
  private sentS = -1;
  private sentEpochs = 0;
  private isFinished = false;
  private receivedBytes = 0;
  private acknowledged = -1;
  private onAcknowledged?: () => void;

  constructor(
    private readonly world: World,
    private readonly device: Device,
    private readonly log: EvidenceWriter,
  ) {
    this.simulation = world.simulate();
    this.speed = speedOf(device.description.pacing);
  }

  nowS(): number {
    if (this.isFinished) return -1;
    const isOnClock = this.sentEpochs > 0 && this.device.description.pacing.kind === 'real-time';
    return isOnClock ? (performance.now() - this.startMs) / 1000 : this.sentS;
  }

  received(bytes: Uint8Array, replies: Reply[], skippedBytes: number): void {
    this.receivedBytes += bytes.length;
    if (this.receivedBytes > REPLY_ALLOWANCE_BYTES * (1 + this.sentEpochs / 1000)) {
      return this.lost(new BenchError('the device floods its output'));
    }
    this.guard(() => this.log.append({ type: 'received', atS: this.nowS(), bytes, replies, skippedBytes }));
    for (const reply of replies) {
      this.simulation.hear?.(reply);
      if (reply.message.type === 'ack' && reply.atS >= 0 && reply.message.sequence === this.sentEpochs - 1) {
        this.acknowledged = reply.message.sequence;
        this.onAcknowledged?.();
      }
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

  /** For callbacks, where nobody would catch a failed write. */
  guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.lost(error as Error);
    }
  }

  async playEpochs(onProgress?: (timeS: number) => void): Promise<void> {
    const { timeline } = this.world;
    const { device, speed, signal } = this;
    const waitsForAck = device.acknowledges && speed === undefined;
    let turnMs = 0;
    for (let sequence = 0; sequence < timeline.epochCount; sequence++) {
      const timeS = timeline.timeOfEpochS(sequence);
      const { truth, stimulus } = this.simulation.step(timeS);
      stimulus.push({ type: 'epoch', sequence });
      const sent = device.encode(stimulus);
      if (sequence === 0) this.startMs = performance.now();
      const lateS = speed === undefined ? undefined : await this.waitUntil(timeS / speed);
      signal.throwIfAborted();

      this.log.append({ type: 'epoch', timeS, truth, sent, lateS });
      this.sentS = timeS;
      this.sentEpochs++;
      const sending = device.send(sent);
      if (sending) await withDeadline(sending, device.timeoutS, 'the device took no input', signal);
      if (waitsForAck && this.acknowledged < sequence) {
        const ack = new Promise<void>((resolve) => (this.onAcknowledged = resolve));
        await withDeadline(
          ack,
          device.timeoutS,
          `the device did not acknowledge the epoch at ${timeS} s`,
          signal,
        );
      }
      if (performance.now() > turnMs) {
        onProgress?.(timeS);
        await nextTurn();
        turnMs = performance.now() + TURN_INTERVAL_MS;
      }
    }
  }

  /** Returns how late it is by then. */
  private async waitUntil(dueS: number): Promise<number> {
    const lateS = (): number => (performance.now() - this.startMs) / 1000 - dueS;
    while (lateS() < 0) await sleep(-lateS(), this.signal);
    if (this.device.description.pacing.kind === 'real-time' && lateS() > MAX_LATENESS_S) {
      throw new BenchError(`the stimulus fell ${lateS().toFixed(1)} s behind real time`);
    }
    return lateS();
  }
}

/** Runs the world against the device, and ends the log. A broken bench is recorded, not thrown. */
export async function play(
  world: World,
  device: Device,
  log: EvidenceWriter,
  options: PlayOptions = {},
): Promise<void> {
  const session = new Session(world, device, log);
  const interrupt = (): void => session.lost(new BenchError('the run was interrupted'));
  options.signal?.addEventListener('abort', interrupt);
  if (options.signal?.aborted) interrupt();
  const flusher = setInterval(() => session.guard(() => log.flush()), FLUSH_INTERVAL_MS);
  const problems: string[] = [];
  let isComplete = false;
  try {
    session.signal.throwIfAborted();
    await device.open(session);
    await session.playEpochs(options.onProgress);
    await device.settle();
    session.signal.throwIfAborted();
    isComplete = true;
  } catch (error) {
    problems.push(reasonOf(error));
  }
  await device.close().catch((error: unknown) => problems.push(`teardown failed: ${reasonOf(error)}`));
  clearInterval(flusher);
  options.signal?.removeEventListener('abort', interrupt);
  log.append({ type: 'end', isComplete, problems });
}
