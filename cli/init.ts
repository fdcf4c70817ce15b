import { constants, copyFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError, codeOf, reasonOf } from '../harness/errors.js';
import { PACKAGE_FOLDER } from '../harness/version.js';
import { filesBelow } from './inputs.js';
import { makeFolder } from './whole-file.js';

/** The package's folders, with their names in a new project. */
const TEMPLATES = { scenarios: 'scenarios', 'examples/devices': 'devices', schemas: 'schemas' };

/** Starts a project with the shipped suites, device files and schemas. Files that exist are kept. */
export function init(folder = '.'): { created: string[]; kept: string[] } {
  const outcome: ReturnType<typeof init> = { created: [], kept: [] };
  for (const [from, to] of Object.entries(TEMPLATES)) {
    const root = join(PACKAGE_FOLDER, from);
    for (const source of filesBelow(root).filter((file) => !file.endsWith('.ts'))) {
      const target = join(folder, to, relative(root, source));
      makeFolder(dirname(target));
      try {
        copyFileSync(source, target, constants.COPYFILE_EXCL);
        outcome.created.push(target);
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw new InputError(`cannot write ${target}: ${reasonOf(error)}.`);
        outcome.kept.push(target);
      }
    }
  }
  return outcome;
}
