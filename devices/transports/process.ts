import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { BenchError, codeOf, reasonOf } from '../../harness/errors.js';
import { sleep, withDeadline } from '../../harness/run/deadline.js';
import type { TransportSpecs } from '../../schemas/device.js';
import type { TransportKind } from './transport.js';

const STDERR_TAIL_CHARACTERS = 400;
const GRACE_S = 2;
/** Output may still be in the pipes when the exit is reported. */
const DRAIN_S = 0.1;

export interface Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Resolves when it has ended, with an account of how. */
  readonly ended: Promise<{ isSuccess: boolean; account: string }>;
  stop(): Promise<void>;
}

export async function startChild(
  [program, ...parameters]: readonly string[],
  folder: string,
): Promise<Child> {
  let child: ChildProcessWithoutNullStreams;
  try {
    child = spawn(program, parameters, { cwd: folder, windowsHide: true });
    await once(child, 'spawn');
  } catch (error) {
    throw new BenchError(
      `cannot start ${program}: ${codeOf(error) === 'ENOENT' ? 'no such program' : reasonOf(error)}`,
    );
  }
  let stderr = '';
  child.stderr.on(
    'data',
    (bytes: Buffer) => (stderr = (stderr + bytes.toString()).slice(-STDERR_TAIL_CHARACTERS)),
  );
  // A broken pipe shows as the program's end, or in the write's callback.
  child.stdin.on('error', () => undefined);
  const closed = once(child, 'close');
  const ended = once(child, 'exit').then(async () => {
    // Not the close alone: a program that it left in the background may hold the pipes for ever.
    await Promise.race([closed, sleep(DRAIN_S)]);
    const how = child.signalCode ? `signal ${child.signalCode}` : `exit code ${child.exitCode}`;
    return {
      isSuccess: child.exitCode === 0,
      account: `${program} ended with ${how}${stderr.trim() && `: ${stderr.trim()}`}`,
    };
  });
  return {
    process: child,
    ended,
    async stop() {
      child.kill('SIGTERM');
      await withDeadline(ended, GRACE_S, `${program} did not end`).catch(() => child.kill('SIGKILL'));
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    },
  };
}

export const childProcess: TransportKind<TransportSpecs['process']> = {
  address: ({ command }) => `program ${JSON.stringify(command)}`,

  async open({ command }, { listener, folder }) {
    const child = await startChild(command, folder);
    const { stdin, stdout } = child.process;
    let mayEnd = false;
    let isClosed = false;
    stdout.on('data', (bytes: Buffer) => listener.data(bytes));
    const ended = child.ended.then(({ isSuccess, account }) => {
      if (!isClosed && !(mayEnd && isSuccess)) listener.lost(new BenchError(account));
    });
    return {
      async write(bytes) {
        const error = await new Promise((done) => stdin.write(bytes, done));
        if (error) throw new BenchError((await child.ended).account);
      },
      finish() {
        mayEnd = true;
        stdin.end();
        return ended;
      },
      close() {
        isClosed = true;
        return child.stop();
      },
    };
  },
};
