import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { PACKAGE_FOLDER } from '../../version.js';
import { CODINGS } from '../samples.js';
import { JOB_SAMPLES, type Job, type Renderer } from './job.js';
import { RENDERERS, type KernelName } from './renderers.js';

/** More than this only waits for the disk, and costs memory. */
const DEFAULT_MAX_THREADS = 4;
export const MAX_THREADS = 64;
/** A worker has this many jobs waiting, so that it does not idle while the calling thread is busy. */
const JOBS_PER_WORKER = 4;

export interface SynthesisOptions {
  threads?: number;
  kernel?: KernelName;
}

/** A worker that answers its jobs in order. */
class Thread {
  private readonly worker: Worker;
  private readonly waiting: { resolve(length: number): void; reject(error: Error): void }[] = [];
  private isReady = false;

  constructor(kernel: KernelName, shared: SharedArrayBuffer) {
    const file = join(PACKAGE_FOLDER, 'dist/harness/dsp/baseband/worker.js');
    this.worker = new Worker(file, { workerData: { kernel, shared }, execArgv: [], env: {} });
    this.worker.on('message', (length: number) => {
      this.isReady = true;
      this.waiting.shift()?.resolve(length);
    });
    this.worker.on('error', (error: Error) => {
      this.isReady = false;
      for (const waiter of this.waiting.splice(0)) waiter.reject(error);
    });
  }

  get hasRoom(): boolean {
    return this.isReady && this.waiting.length < JOBS_PER_WORKER;
  }

  render(job: Job, offset: number, onDone: () => void): Promise<number> {
    this.worker.postMessage({ job, offset });
    const result = new Promise<number>((resolve, reject) => this.waiting.push({ resolve, reject }));
    result.then(onDone, onDone);
    return result;
  }

  stop(): Promise<number> {
    return this.worker.terminate();
  }
}

interface Pending {
  offset: number;
  length: number | Promise<number>;
  isDone: boolean;
}

/**
 * The jobs' samples in order. Each piece is valid until the next is asked for. The calling thread is one of
 * the threads: it takes a job whenever the workers have enough and the oldest result is not in.
 */
export async function* synthesise(
  jobs: Iterable<Job>,
  options: SynthesisOptions = {},
): AsyncGenerator<Uint8Array> {
  const { threads: count = Math.min(DEFAULT_MAX_THREADS, availableParallelism()), kernel = 'simd' } = options;
  const slots = 2 * count * JOBS_PER_WORKER;
  const pending: Pending[] = [];
  const workers: Thread[] = [];
  let render: Renderer | undefined;
  let shared = new SharedArrayBuffer(0);
  const oldest = async (): Promise<Uint8Array> => {
    const { offset, length } = pending.shift()!;
    return new Uint8Array(shared, offset, await length);
  };
  try {
    let index = 0;
    for (const job of jobs) {
      const slotBytes = JOB_SAMPLES * CODINGS[job.format].bytes;
      if (index === 0) shared = new SharedArrayBuffer(slots * slotBytes);
      while (workers.length < count - 1) workers.push(new Thread(kernel, shared));
      while (pending.length === slots || pending[0]?.isDone) yield await oldest();
      const offset = (index++ % slots) * slotBytes;
      const worker = workers.find((candidate) => candidate.hasRoom);
      if (worker) {
        const entry: Pending = {
          offset,
          isDone: false,
          length: worker.render(job, offset, () => (entry.isDone = true)),
        };
        pending.push(entry);
        continue;
      }
      const bytes = (render ??= RENDERERS[kernel]())(job);
      if (pending.length === 0) yield bytes;
      else {
        new Uint8Array(shared, offset).set(bytes);
        pending.push({ offset, length: bytes.length, isDone: true });
      }
      await nextTurn();
    }
    while (pending.length > 0) yield await oldest();
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
