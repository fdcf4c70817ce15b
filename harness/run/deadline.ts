import { setTimeout as delay } from 'node:timers/promises';
import { BenchError } from '../errors.js';

/** Rejects with the signal's reason as soon as it fires. */
export async function sleep(durationS: number, signal?: AbortSignal): Promise<void> {
  await delay(1000 * durationS, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Rejects with a BenchError, "<complaint> within N s", or with the signal's reason. */
export function withDeadline<T>(
  work: Promise<T>,
  timeoutS: number,
  complaint: string,
  signal?: AbortSignal,
): Promise<T> {
  return new Promise<T>((resolve, reject: (reason: Error) => void) => {
    const fail = (reason: Error): void => {
      release();
      reject(reason);
    };
    const abort = (): void => fail(signal?.reason as Error);
    const timer = setTimeout(
      () => fail(new BenchError(`${complaint} within ${timeoutS} s`)),
      1000 * timeoutS,
    );
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    signal?.addEventListener('abort', abort);
    work.then((value) => {
      release();
      resolve(value);
    }, fail);
    if (signal?.aborted) abort();
  });
}

const HEARTBEAT_MS = 25;

/** How long the work took, less the time in which this process itself stood still. */
export async function awakeTimeS(work: () => Promise<unknown>): Promise<number> {
  let lastMs = performance.now();
  let awakeMs = 0;
  const beat = (): void => {
    const nowMs = performance.now();
    awakeMs += Math.min(nowMs - lastMs, 4 * HEARTBEAT_MS);
    lastMs = nowMs;
  };
  const heartbeat = setInterval(beat, HEARTBEAT_MS);
  await work().finally(() => clearInterval(heartbeat));
  beat();
  return awakeMs / 1000;
}
