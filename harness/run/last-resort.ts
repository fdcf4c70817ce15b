// What must be done even when the process is about to end abruptly, such as switching a radio off.
import { sleep } from './deadline.js';

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const DEADLINE_S = 3;
const duties = new Set<() => Promise<void>>();

/** A program with a handler of its own decides for itself whether to end. */
function onSignal(name: NodeJS.Signals): void {
  if (process.listenerCount(name) > 1) return;
  void doLastResorts().finally(() => {
    watch('off');
    process.kill(process.pid, name);
  });
}

/** Only what a duty does at once can still happen. */
function onExit(): void {
  for (const duty of duties) duty().catch(() => undefined);
}

function watch(action: 'on' | 'off'): void {
  for (const name of ENDING_SIGNALS) process[action](name, onSignal);
  process[action]('exit', onExit);
}

/** Returns the function that withdraws the duty. */
export function asLastResort(duty: () => Promise<void>): () => void {
  if (duties.size === 0) watch('on');
  duties.add(duty);
  return () => {
    if (duties.delete(duty) && duties.size === 0) watch('off');
  };
}

export async function doLastResorts(): Promise<void> {
  await Promise.race([Promise.allSettled([...duties].map((duty) => duty())), sleep(DEADLINE_S)]);
}
