// What must be done even when the process is about to end abruptly, such as switching a radio off.
import { sleep } from './deadline.js';

const DEADLINE_S = 3;
const duties = new Set<() => Promise<void>>();

/** Returns the function that withdraws the duty. */
export function asLastResort(duty: () => Promise<void>): () => void {
  duties.add(duty);
  return () => duties.delete(duty);
}

export async function doLastResorts(): Promise<void> {
  await Promise.race([Promise.allSettled([...duties].map((duty) => duty())), sleep(DEADLINE_S)]);
}
