import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { BenchError, InputError, codeOf, reasonOf } from '../harness/errors.js';

/** Writes beside its path and renames at the end, so that a half-written file never looks whole. */
export class WholeFile {
  /** A device such as /dev/null, or a named pipe, which must not be replaced. */
  readonly isSpecial: boolean;
  private readonly final: string;
  private readonly target: string;
  private descriptor?: number;
  private isKept = false;

  constructor(private readonly path: string) {
    try {
      this.isSpecial = existsSync(path) && !statSync(path).isFile();
      this.final = existsSync(path) && !this.isSpecial ? realpathSync(path) : path;
      this.target = this.isSpecial ? path : `${this.final}.${process.pid}.part`;
      this.descriptor = openSync(this.target, 'w');
    } catch (error) {
      throw new InputError(`cannot write ${path}: ${reasonOf(error)}.`);
    }
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor!, content));
  }

  keep(): void {
    this.attempt(() => {
      this.close();
      if (!this.isSpecial) renameSync(this.target, this.final);
    });
    this.isKept = true;
  }

  /** Does nothing after `keep`. */
  discard(): void {
    this.close();
    if (!this.isSpecial && !this.isKept) rmSync(this.target, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new BenchError(`cannot write ${this.path}: ${reasonOf(error)}.`);
    }
  }
}

export function writeWhole(path: string, content: string): void {
  const file = new WholeFile(path);
  try {
    file.write(content);
    file.keep();
  } finally {
    file.discard();
  }
}

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** Keeps the files only if all are whole. Those after the first are left out where that is no ordinary file. */
export async function writeTogether(
  files: readonly [path: string, pieces: Pieces][],
  stop?: AbortSignal,
): Promise<string[]> {
  const open: WholeFile[] = [];
  try {
    for (const [path, pieces] of files) {
      if (open[0]?.isSpecial) break;
      const file = new WholeFile(path);
      open.push(file);
      for await (const piece of pieces) {
        if (stop?.aborted) throw new BenchError(`interrupted; ${files[0][0]} was not written.`);
        file.write(piece);
      }
    }
    for (const file of open.toReversed()) file.keep();
    return files.slice(0, open.length).map(([path]) => path);
  } finally {
    for (const file of open) file.discard();
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new InputError(
      `cannot create ${path}: ${codeOf(error) === 'EEXIST' ? 'a file has that name' : reasonOf(error)}.`,
    );
  }
}
