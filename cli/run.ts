import { join, resolve } from 'node:path';
import { checkLineBudget } from '../devices/line-budget.js';
import { InputError } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import {
  benchFrom,
  checkAll,
  documentsIn,
  isDeviceFile,
  isFolder,
  prepare,
  type Prepared,
} from './inputs.js';
import {
  claimFolder,
  conclude,
  slugsFor,
  writeReports,
  type Outcome,
  type ScenarioOutcome,
} from './outputs.js';
import { runOnBench } from './recording.js';

export interface RunOptions {
  /** A device file; the reference receiver if left out. */
  device?: string;
  /** A folder that holds no evidence; a new dated one under `results/` if left out. */
  out?: string;
  /** Replaces each scenario's seed. */
  seed?: number;
  /** Stops the run in good order; what is unfinished gets the verdict `error`. */
  signal?: AbortSignal;
  onProgress?: (progress: { name: string; timeS: number; durationS: number }) => void;
  onResult?: (outcome: ScenarioOutcome) => void;
}

function prepareAll(paths: readonly string[], seed: number | undefined): Prepared[] {
  const files = paths.flatMap((path) =>
    documentsIn(path).map((file) => ({ file, isNamed: !isFolder(path) })),
  );
  const distinct = [...new Map(files.map((entry) => [resolve(entry.file), entry])).values()];
  const prepared = checkAll(distinct, ({ file, isNamed }) => {
    const source = SourceDocument.read(file);
    return !isNamed && isDeviceFile(source) ? [] : [prepare(source, { seed, isJudged: true })];
  }).flat();
  if (prepared.length === 0)
    throw new InputError(`found no scenario in ${paths.join(', ') || 'an empty list'}.`);
  return prepared;
}

/**
 * Runs scenario files, or folders of them, against a device, and writes evidence and reports.
 * Throws an InputError, before anything touches the hardware, if any file has a mistake.
 */
export async function run(scenarios: string | readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const { device, seed, signal } = options;
  const bench = benchFrom(device);
  const all = prepareAll([scenarios].flat(), seed);
  checkAll(all, ({ scenario, world }) => checkLineBudget(bench, world, scenario.name));
  const folder = claimFolder(options.out);
  const slugs = slugsFor(all.map(({ scenario }) => scenario.file));
  const outcomes: ScenarioOutcome[] = [];
  for (const [index, prepared] of all.entries()) {
    const { name, file, seed: usedSeed } = prepared.scenario;
    const { durationS } = prepared.world.timeline;
    const slug = slugs[index];
    const reproduce = [
      'skyproof',
      'run',
      file,
      '--seed',
      String(usedSeed),
      ...(device === undefined ? [] : ['--device', device]),
    ];
    const onProgress = (timeS: number): void => options.onProgress?.({ name, timeS, durationS });
    const judgement = await runOnBench(join(folder, slug), prepared, bench, reproduce, {
      signal,
      onProgress,
    });
    writeReports(folder, slug, judgement);
    outcomes.push({ slug, result: judgement.result });
    options.onResult?.(outcomes[index]);
  }
  return conclude(outcomes, folder);
}
