// Finds and checks the files that a command names, before anything runs.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { loadBench, type Bench } from '../devices/device-file.js';
import { InputError, lookUp, quote, reasonOf } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import { Scenario } from '../harness/run/scenario.js';
import type { World } from '../harness/run/world.js';
import { buildWorld, type Purpose } from '../harness/world/world.js';
import { ORACLES } from '../oracles/registry.js';
import type { ReferenceSpec } from '../schemas/device.js';
import { MAX_SEED } from '../schemas/words.js';

export interface Prepared {
  scenario: Scenario;
  world: World;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file gives the better message.
    return false;
  }
}

/** The files below a folder, in order of name. Hidden folders, packages and linked folders are left alone. */
export function filesBelow(folder: string): string[] {
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new InputError(`cannot read ${folder}: ${reasonOf(error)}.`);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory() ? filesBelow(join(folder, entry.name)) : [join(folder, entry.name)],
    );
}

/** JSON files that may lie beside scenarios without being any. */
const NOT_OURS = /(?:^|[\\/])(?:result|package|package-lock|tsconfig|.*\.schema)\.json$/i;

export function documentsIn(path: string): string[] {
  if (!isFolder(path)) return [path];
  const files = filesBelow(path).filter((file) => /\.(?:ya?ml|json)$/i.test(file) && !NOT_OURS.test(file));
  if (files.length === 0) throw new InputError(`${path}: this folder holds no YAML or JSON files.`);
  return files;
}

export function isDeviceFile({ value }: SourceDocument): boolean {
  const has = (key: string): boolean => typeof value === 'object' && value !== null && key in value;
  return ['input', 'output', 'reference'].some(has) && !['start', 'duration', 'expect'].some(has);
}

/** Tries every item, and then throws one InputError with all their mistakes. */
export function checkAll<T, R>(items: readonly T[], check: (item: T) => R): R[] {
  const messages = new Set<string>();
  const results = items.flatMap((item) => {
    try {
      return [check(item)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      messages.add(error.message);
      return [];
    }
  });
  if (messages.size > 0) throw new InputError([...messages].join('\n'));
  return results;
}

export function prepare(
  source: SourceDocument,
  options: { seed?: number; skip?: readonly string[]; isJudged: boolean; purpose?: Purpose },
): Prepared {
  const { seed, skip = [], isJudged, purpose } = options;
  if (seed !== undefined && !(Number.isInteger(seed) && seed >= 0 && seed <= MAX_SEED)) {
    throw new InputError(`found the seed ${quote(seed)}; expected a whole number from 0 to ${MAX_SEED}.`);
  }
  if (isDeviceFile(source))
    throw source.problem([], 'this is a device file, not a scenario; give it after --device.');
  const scenario = new Scenario(source, seed);
  const known = Object.fromEntries(
    ORACLES.flatMap((oracle) => oracle.requirements).map(({ id }) => [id, id]),
  );
  const { expect } = scenario.spec;
  if (expect && skip.length > 0)
    expect.skip = [
      ...new Set([...(expect.skip ?? []), ...skip.map((id) => lookUp(known, id, 'requirement'))]),
    ];
  const requirements = ORACLES.flatMap((oracle) => oracle.select(scenario));
  if (requirements.length === 0 && (isJudged || scenario.spec.expect)) {
    throw scenario.problem(
      ['expect'],
      'no requirement is selected, so nothing could be judged; give an operation, such as "operation: npa".',
    );
  }
  return { scenario, world: buildWorld(scenario, purpose) };
}

export function referenceBench(reference: ReferenceSpec = { model: 'gnss-receiver' }, keys?: object): Bench {
  return loadBench(
    new SourceDocument(
      'the built-in device',
      JSON.stringify({ version: 1, name: `Reference ${reference.model.split('-')[1]}`, reference, ...keys }),
    ),
  );
}

/** Without a device file, a scenario gets the reference device on which its requirements are proved. */
export function benchFrom(deviceFile: string | undefined): (scenario: Scenario) => Bench {
  const given = deviceFile === undefined ? undefined : loadBench(SourceDocument.read(deviceFile));
  return (scenario) => {
    const oracle = ORACLES.find((one) => one.select(scenario).length > 0) ?? ORACLES[0];
    const ids = oracle.select(scenario);
    // An oracle lists last what asks most of the bench.
    const last = oracle.requirements.findLast(({ id }) => ids.includes(id)) ?? oracle.requirements[0];
    const [{ model, bench }] = last.convictions;
    return given ?? referenceBench({ model }, bench);
  };
}
