// What must be done even when the process is about to end abruptly, such as switching a radio off.
import { sleep } from './deadline.js';

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const DEADLINE_S = 3;
let isWatchedElsewhere = false;
const duties = new Set<() => Promise<void>>();

/** For a program that ends its runs on a signal, and then calls `doLastResorts` itself. */
export function takeOverSignals(): void {
  isWatchedElsewhere = true;
}

/** Steps aside first, so that the host's own handlers act as they would without this one. */
function onSignal(name: NodeJS.Signals): void {
  if (isWatchedElsewhere) return;
  watch('off');
  const isAlone = process.listenerCount(name) === 0;
  void doLastResorts().finally(() => isAlone && process.kill(process.pid, name));
}

/** Only what a duty does at once can still happen. */
function onExit(): void {
  for (const duty of duties) duty().catch(() => undefined);
}

function watch(action: 'prependListener' | 'off'): void {
  for (const name of ENDING_SIGNALS) process[action](name, onSignal);
  process[action]('exit', onExit);
}

/** Returns the function that withdraws the duty. */
export function asLastResort(duty: () => Promise<void>): () => void {
  if (duties.size === 0) watch('prependListener');
  duties.add(duty);
  return () => {
    if (duties.delete(duty) && duties.size === 0) watch('off');
  };
}

export async function doLastResorts(): Promise<void> {
  await Promise.race([Promise.allSettled([...duties].map((duty) => duty())), sleep(DEADLINE_S)]);
}
