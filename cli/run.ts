import { join, resolve } from 'node:path';
import { checkFit } from '../devices/fit.js';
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
  /** Requirements to leave out of every scenario; the reports say so. */
  skip?: readonly string[];
  /** Stops the run in good order; what is unfinished gets the verdict `error`. */
  signal?: AbortSignal;
  onProgress?: (progress: { name: string; timeS: number; durationS: number }) => void;
  onResult?: (outcome: ScenarioOutcome) => void;
}

function prepareAll(paths: readonly string[], { seed, skip }: RunOptions): Prepared[] {
  const files = paths.flatMap((path) =>
    documentsIn(path).map((file) => ({ file, isNamed: !isFolder(path) })),
  );
  const distinct = [...new Map(files.map((entry) => [resolve(entry.file), entry])).values()];
  const prepared = checkAll(distinct, ({ file, isNamed }) => {
    const source = SourceDocument.read(file);
    return !isNamed && isDeviceFile(source) ? [] : [prepare(source, { seed, skip, isJudged: true })];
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
  const { device, skip = [], signal } = options;
  const benchFor = benchFrom(device);
  const all = prepareAll([scenarios].flat(), options);
  checkAll(all, ({ scenario, world }) => checkFit(benchFor(scenario), world, scenario.name));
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
      ...(skip.length > 0 ? ['--skip', skip.join()] : []),
    ];
    const onProgress = (timeS: number): void => options.onProgress?.({ name, timeS, durationS });
    const judgement = await runOnBench(
      join(folder, slug),
      prepared,
      benchFor(prepared.scenario),
      { reproduce, suite: slugs },
      {
        signal,
        onProgress,
      },
    );
    writeReports(folder, slug, judgement);
    outcomes.push({ slug, result: judgement.result });
    options.onResult?.(outcomes[index]);
  }
  return conclude(outcomes, folder);
}
