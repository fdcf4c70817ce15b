import { statSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError, lookUp } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import type { World } from '../harness/run/world.js';
import { SIGNALS } from '../harness/signals/registry.js';
import { STIMULUS_FORMATS, type StimulusFormat } from './generate-formats.js';
import { prepare } from './inputs.js';
import { makeFolder, writeWhole } from './outputs.js';

export interface GenerateOptions {
  /** ubx, test-port, rinex, rinex-nav, frames or truth. */
  format: string;
  /** A file, or "-" for standard output. */
  out: string;
  seed?: number;
  /** Keeps this signal's messages only. */
  signal?: string;
}

const CHUNK_BYTES = 65_536;

function* render(world: World, format: StimulusFormat, signal: string | undefined): Generator<Buffer> {
  const { timeline } = world;
  const simulation = world.simulate();
  const renderer = format.renderer(world);
  let [pieces, bytes]: [Uint8Array[], number] = [[], 0];
  for (let sequence = 0; sequence < timeline.epochCount; sequence++) {
    const timeS = timeline.timeOfEpochS(sequence);
    const { truth, stimulus } = simulation.step(timeS);
    const wanted = stimulus.filter(
      (message) => message.type !== 'frame' || (signal ?? message.signal) === message.signal,
    );
    const content = renderer({ truth, stimulus: wanted }, timeS, sequence);
    pieces.push(typeof content === 'string' ? Buffer.from(content) : content);
    if ((bytes += content.length) < CHUNK_BYTES) continue;
    yield Buffer.concat(pieces);
    [pieces, bytes] = [[], 0];
  }
  yield Buffer.concat(pieces);
}

function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
    return first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}

/** Writes a scenario's stimulus or truth. Returns the files written, and remarks on the scenario. */
export async function generate(
  scenario: string,
  options: GenerateOptions,
): Promise<{ files: string[]; remarks: string[] }> {
  const { out, seed, signal } = options;
  const format = lookUp(STIMULUS_FORMATS, options.format, 'format');
  if (signal !== undefined) lookUp(SIGNALS, signal, 'signal');
  const { scenario: loaded, world } = prepare(SourceDocument.read(scenario), { seed, isJudged: false });
  const remarks = [...world.summary.doubts, ...world.summary.remarks];
  if (out === '-') {
    await pipeline(Readable.from(render(world, format, signal)), process.stdout, { end: false });
    return { files: [], remarks };
  }

  const targets: [string, StimulusFormat][] = [[out, format]];
  if (format.companion) {
    const [ending, companion] = format.companion;
    const { dir, name, ext } = parse(out);
    targets.push([ext.toLowerCase() === ending ? out + ending : join(dir, name + ending), companion]);
  }
  for (const [path] of targets) {
    if (loaded.inputs.some((input) => isSameFile(input.path, path))) {
      throw new InputError(
        `${path} is one of the scenario's own files, and would be overwritten; choose another --out.`,
      );
    }
  }
  makeFolder(dirname(out));
  for (const [path, kind] of targets) {
    writeWhole(path, (write) => {
      for (const chunk of render(world, kind, signal)) write(chunk);
    });
  }
  return { files: targets.map(([path]) => path), remarks };
}
