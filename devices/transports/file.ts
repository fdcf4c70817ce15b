import { closeSync, constants, fstatSync, openSync, renameSync, statSync, writeSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { BenchError, codeOf, reasonOf } from '../../harness/errors.js';
import { readInput, wireBytes } from '../../harness/formats/text.js';
import { sleep } from '../../harness/run/deadline.js';
import type { TransportSpecs } from '../../schemas/device.js';
import { SAMPLE_FORMATS } from '../../schemas/words.js';
import type { Transport, TransportKind } from './transport.js';

const CHUNK_BYTES = 16_384;

export function* chunksOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** Does not block, so that a named pipe that nobody reads runs into the deadline. */
function writer(path: string, isIq: boolean): Transport {
  const failure = (error: unknown): BenchError => new BenchError(`cannot write ${path}: ${reasonOf(error)}`);
  let descriptor: number | undefined;
  let isWhole = !isIq;
  try {
    descriptor = openSync(
      path,
      constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC | constants.O_NONBLOCK,
    );
  } catch (error) {
    throw failure(error);
  }
  return {
    async write(bytes) {
      for (let done = 0; done < bytes.length && descriptor !== undefined;) {
        try {
          done += writeSync(descriptor, bytes, done);
        } catch (error) {
          if (codeOf(error) !== 'EAGAIN') throw failure(error);
          await sleep(0.005);
        }
      }
    },
    drain: () => void (isWhole = true),
    close() {
      if (descriptor === undefined) return;
      const isOrdinary = fstatSync(descriptor).isFile();
      closeSync(descriptor);
      descriptor = undefined;
      // Nothing in raw samples would show that they break off.
      if (isOrdinary && !isWhole) renameSync(path, `${path}.partial`);
    },
  };
}

/** Replies are read once the stimulus is over, so the file may grow until then. */
export const file: TransportKind<TransportSpecs['file']> = {
  address: ({ path }) => `file ${path}`,

  mismatch({ path }, { format }) {
    const named = SAMPLE_FORMATS.find((ending) => `.${ending}` === extname(path).toLowerCase()) ?? format;
    return named === format
      ? undefined
      : `the ending says ${named}, but the samples are ${format}; give sampleFormat.`;
  },

  open({ path }, { listener, folder, writes, tuning }) {
    const where = resolve(folder, path);
    const stamp = (): string | undefined => {
      const status = statSync(where, { bigint: true, throwIfNoEntry: false });
      return status?.isFile() ? `${status.mtimeNs}/${status.size}` : undefined;
    };
    const before = writes ? undefined : stamp();
    const reader: Transport = {
      write: () => undefined,
      exhaust() {
        // An earlier run's log would pass for this one's.
        if ((stamp() ?? before) === before) {
          throw new BenchError(
            `nothing wrote to the file ${path} during the run; for a finished log, use judge --capture`,
          );
        }
        for (const chunk of chunksOf(wireBytes(readInput(where).bytes))) listener.data(chunk);
      },
      close: () => undefined,
    };
    return Promise.resolve(writes ? writer(where, tuning !== undefined) : reader);
  },
};
