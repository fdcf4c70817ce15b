import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findProgram } from '../test/support/needs.js';

export const SKYPROOF = [
  process.execPath,
  fileURLToPath(new URL('../dist/bin/skyproof.js', import.meta.url)),
];

/** Runs a whole process under GNU time. */
export function measure(command, cwd) {
  if (!findProgram('time')) throw new Error('the benchmarks need GNU time (Debian package "time")');
  const log = join(cwd, 'time.txt');
  const { status } = spawnSync('time', ['-f', '%e %U %S %M', '-o', log, ...command], {
    cwd,
    stdio: 'ignore',
  });
  if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}`);
  const [wallS, userS, systemS, peakKiB] = readFileSync(log, 'utf8').trim().split(' ').map(Number);
  rmSync(log);
  return { wallS, processorS: userS + systemS, peakMB: (1024 * peakKiB) / 1e6 };
}

/** The median of each figure over several rounds. The contenders take turns, so that drift hits all alike. */
export function compare(rounds, contenders) {
  const runs = Array.from({ length: rounds }, () =>
    Object.values(contenders).map((contender) => contender()),
  );
  const median = (index, key) => runs.map((round) => round[index][key]).sort((a, b) => a - b)[rounds >> 1];
  return Object.keys(contenders).map((name, index) => {
    const [wallS, processorS, peakMB] = ['wallS', 'processorS', 'peakMB'].map((key) => median(index, key));
    console.log(
      `  ${name.padEnd(44)} ${wallS.toFixed(2).padStart(7)} s  ${processorS.toFixed(2).padStart(7)} s processor  ${peakMB.toFixed(0).padStart(4)} MB`,
    );
    return { wallS, processorS, peakMB };
  });
}

export function target(description, figure, isMet) {
  console.log(`  ${isMet ? 'met   ' : 'MISSED'}  ${description}: ${Number(figure.toPrecision(3))}`);
  if (!isMet) process.exitCode = 1;
}
