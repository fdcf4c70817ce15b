import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The installed package's folder, seen from dist/harness. */
export const PACKAGE_FOLDER = fileURLToPath(new URL('../..', import.meta.url));

export const VERSION = (
  JSON.parse(readFileSync(`${PACKAGE_FOLDER}/package.json`, 'utf8')) as { version: string }
).version;
