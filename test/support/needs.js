import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const DATA = join(ROOT, '../shared/data');

export const gnssData = (name) => join(DATA, 'gnss', name);

export function findProgram(name) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** What is missing of the named programs and of 'data', or undefined. In CI, a lack is a failure. */
export function lackOf(...wanted) {
  const missing = wanted.filter((name) => !(name === 'data' ? existsSync(DATA) : findProgram(name)));
  if (missing.length === 0) return undefined;
  const reason = `needs ${missing.map((name) => (name === 'data' ? 'the reference data in ../shared/data' : name)).join(' and ')}`;
  if (process.env.SKYPROOF_NO_SKIPS) throw new Error(`a test ${reason}, and SKYPROOF_NO_SKIPS is set`);
  return reason;
}

/** Options for a tap test. */
export const needs = (...wanted) => ({ skip: lackOf(...wanted) });
