import { sleep, withDeadline } from '../harness/run/deadline.js';
import type { Bench } from './device-file.js';
import type { Endpoint } from './transports/registry.js';
import type { Transport, TransportListener } from './transports/transport.js';

const RETRY_S = 0.2;

/** A bench's one or two open transports. */
export class Connection {
  private input?: Transport;
  private output?: Transport;

  constructor(
    private readonly bench: Bench,
    private readonly timeoutS: number,
    private readonly listener: TransportListener,
  ) {}

  get isOpen(): boolean {
    return this.input !== undefined;
  }

  /** With `retries`, a port may take until the deadline to appear, as after a power cycle. */
  async open(retries: boolean, signal: AbortSignal): Promise<void> {
    const { input, output } = this.bench;
    const isShared = input.endpoint === output.endpoint;
    this.output = await this.openOne(output.endpoint, { reads: true, writes: isShared }, retries, signal);
    this.input = isShared
      ? this.output
      : await this.openOne(input.endpoint, { reads: false, writes: true }, retries, signal);
  }

  write(bytes: Uint8Array): Promise<void> | void {
    return bytes.length > 0 ? this.input!.write(bytes) : undefined;
  }

  /** Listens for `settleS`, or until the output is known to have ended. */
  async settle(settleS: number, signal: AbortSignal): Promise<void> {
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    signal.addEventListener('abort', abort);
    const waiting = sleep(signal.aborted ? 0 : settleS, stop.signal).catch(() => undefined);
    try {
      if (this.input !== this.output) void this.input?.finish?.();
      if (this.bench.description.isRecorded) await waiting;
      await (this.output?.finish ? Promise.race([this.output.finish(), waiting]) : waiting);
    } finally {
      signal.removeEventListener('abort', abort);
      abort();
    }
  }

  async close(): Promise<void> {
    const transports = [...new Set([this.input, this.output])];
    this.input = this.output = undefined;
    const closing = Promise.all(transports.map(async (transport) => transport?.close()));
    await withDeadline(closing, Math.max(this.timeoutS, 5), 'the connection did not close');
  }

  private async openOne(
    endpoint: Endpoint,
    role: { reads: boolean; writes: boolean },
    retries: boolean,
    signal: AbortSignal,
  ): Promise<Transport> {
    const listener = role.reads ? this.listener : { ...this.listener, data: (): void => undefined };
    const untilMs = performance.now() + 1000 * this.timeoutS;
    for (;;) {
      const opening = (async () => endpoint.open({ ...role, listener, folder: this.bench.folder }))();
      try {
        return await withDeadline(opening, this.timeoutS, `${endpoint.address} did not open`, signal);
      } catch (error) {
        // It may still open after the deadline, and must not stay open.
        opening.then((late) => late.close()).catch(() => undefined);
        if (!retries || signal.aborted || performance.now() > untilMs) throw error;
      }
      await sleep(RETRY_S, signal);
    }
  }
}
