import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run } from '../dist/index.js';
import { SKYPROOF, compare, measure, target } from './measure.js';

const SCENARIO = fileURLToPath(new URL('../scenarios/gbas/cat1-approach.yaml', import.meta.url));
const ROUNDS = 15;
/** The compiler takes some approaches to settle; the whole process below shows what the first one costs. */
const WARM_UP_ROUNDS = 10;

export default async function approach(folder) {
  console.log(
    'A GAST C approach at message level, through the reference receiver to the report (no peer exists)',
  );
  let [durationS, count] = [0, 0];
  const timesS = [];
  for (let seed = 1; seed <= WARM_UP_ROUNDS + ROUNDS; seed++) {
    const [startMs, before] = [performance.now(), process.cpuUsage()];
    const { verdict, scenarios } = await run(SCENARIO, { seed, out: join(folder, `seed-${seed}`) });
    if (verdict !== 'pass') throw new Error(`the approach gave ${verdict} with seed ${seed}`);
    const { user, system } = process.cpuUsage(before);
    timesS.push(Math.max((performance.now() - startMs) / 1000, (user + system) / 1e6));
    ({ durationS } = scenarios[0].result.scenario);
  }
  const medianS = timesS.slice(WARM_UP_ROUNDS).sort((a, b) => a - b)[ROUNDS >> 1];
  console.log(
    `  ${durationS} s, each of ${ROUNDS} after ${WARM_UP_ROUNDS} others in one process (median, the larger of wall and processor): ${medianS.toFixed(3)} s`,
  );
  compare(3, {
    'one alone, as a whole process': () =>
      measure([...SKYPROOF, 'run', SCENARIO, '--out', `alone-${count++}`], folder),
  });
  target('at least 1,000 times real time on one core', durationS / medianS, durationS / medianS >= 1000);
}
