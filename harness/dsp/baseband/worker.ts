import { parentPort, workerData } from 'node:worker_threads';
import type { Job } from './job.js';
import { RENDERERS, type KernelName } from './renderers.js';

const { kernel, shared } = workerData as { kernel: KernelName; shared: SharedArrayBuffer };
const render = RENDERERS[kernel]();

parentPort!.on('message', ({ job, offset }: { job: Job; offset: number }) => {
  const bytes = render(job);
  new Uint8Array(shared, offset).set(bytes);
  parentPort!.postMessage(bytes.length);
});

// The first message says that it is ready.
parentPort!.postMessage(0);
