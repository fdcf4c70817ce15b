import { closest, distance } from 'fastest-levenshtein';

/** A mistake in a file or an argument. Nothing was run. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The bench broke, which says nothing about the device. */
export class BenchError extends Error {
  override readonly name = 'BenchError';
}

export function errorAt(file: string, line: number, column: number, message: string): InputError {
  return new InputError(`${file}:${line}:${column}: ${message}`);
}

const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ECONNREFUSED: 'connection refused',
  EPIPE: 'the other end closed',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function reasonOf(error: unknown): string {
  return SYSTEM_REASONS[codeOf(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

/** A user's value, short enough for a message. */
export function quote(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** The tail of a message about a wrong word: what was expected, and the nearest valid one. */
export function expectedOneOf(found: unknown, valid: readonly string[]): string {
  const list = valid.length > 24 ? `${valid.slice(0, 24).join(', ')}, ...` : valid.join(', ');
  const expected = valid.length === 1 ? `expected ${list}.` : `expected one of ${list}.`;
  if (typeof found !== 'string' || valid.length < 2) return expected;
  const typed = found.slice(0, 80).toLowerCase();
  const folded = valid.map((word) => word.toLowerCase());
  const nearest = closest(typed, folded);
  const isNear = distance(typed, nearest) < Math.max(typed.length, nearest.length);
  return isNear ? `${expected} Did you mean "${valid[folded.indexOf(nearest)]}"?` : expected;
}

/** Looks a user's word up in a registry. */
export function lookUp<T>(registry: Readonly<Record<string, T>>, word: string, what: string): T {
  if (Object.hasOwn(registry, word)) return registry[word];
  throw new InputError(`unknown ${what} ${quote(word)}; ${expectedOneOf(word, Object.keys(registry))}`);
}
