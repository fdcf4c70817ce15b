import { existsSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import type { Protocol } from '../devices/protocols/protocol.js';
import { PROTOCOLS } from '../devices/protocols/registry.js';
import { chunksOf } from '../devices/transports/file.js';
import { InputError, lookUp } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import { readInput, wireBytes } from '../harness/formats/text.js';
import type { DeviceDescription } from '../harness/run/device.js';
import type { EvidenceWriter } from '../harness/run/evidence-log.js';
import { EVIDENCE_FILE } from '../harness/run/evidence-records.js';
import { judgeEvidence, type Judgement } from '../harness/run/judge.js';
import type { Reply } from '../harness/run/messages.js';
import type { World } from '../harness/run/world.js';
import { ORACLES } from '../oracles/registry.js';
import { isFolder, prepare } from './inputs.js';
import { claimFolder, conclude, evidenceIn, slugsFor, writeReports, type Outcome } from './outputs.js';
import { recordAndJudge } from './recording.js';

export interface JudgeOptions {
  /** Where to write reports; none are written if it is left out. */
  out?: string;
}

export interface CaptureOptions {
  /** A folder that holds no evidence; a new dated one under `results/` if left out. */
  out?: string;
  /** The log's protocol; by default the one that finds the most fixes in it. */
  protocol?: string;
}

const MISSING: Judgement = {
  result: {
    version: 1,
    verdict: 'error',
    requirements: [],
    remarks: [],
    problems: ['the run was to hold this scenario, but there is no evidence of it'],
  },
  figures: [],
  suite: [],
};

const SNIFF_BYTES = 2 ** 20;

/** Repeats the verdicts of an evidence file, of a scenario's folder, or of a whole run's. */
export function judge(evidence: string, { out }: JudgeOptions = {}): Outcome {
  const files = isFolder(evidence) ? evidenceIn(evidence) : [evidence];
  if (files.length === 0) throw new InputError(`${evidence}: this folder holds no ${EVIDENCE_FILE}.`);
  const slugOf = (file: string): string =>
    basename(file) === EVIDENCE_FILE ? basename(dirname(resolve(file))) : parse(file).name;
  if (out !== undefined && isFolder(out)) {
    // Reports may be rebuilt beside their own evidence, but must never stand beside another's.
    const foreign = evidenceIn(out).find((path) => !files.some((file) => resolve(file) === resolve(path)));
    if (foreign) throw new InputError(`${out} holds other evidence (${foreign}); choose another --out.`);
  }
  const judgements = new Map(files.map((file) => [slugOf(file), judgeEvidence(file, ORACLES)]));
  // A run that was killed between two scenarios leaves only whole logs.
  const isWholeRun = isFolder(evidence) && !existsSync(join(evidence, EVIDENCE_FILE));
  for (const slug of isWholeRun ? new Set([...judgements.values()].flatMap(({ suite }) => suite)) : []) {
    if (!judgements.has(slug)) judgements.set(basename(slug), MISSING);
  }
  const scenarios = [...judgements].map(([slug, judgement]) => {
    if (out !== undefined) writeReports(out, slug, judgement);
    return { slug, result: judgement.result };
  });
  return conclude(scenarios, out);
}

function protocolOf(bytes: Buffer): Protocol {
  const countFixes = (protocol: Protocol): number => {
    const decoder = protocol.decoder();
    const replies = [...decoder.push(bytes.subarray(0, SNIFF_BYTES), 0), ...decoder.end()];
    return replies.filter(({ message }) => message.type === 'fix').length;
  };
  // In a tie, as in a log with both NMEA and UBX, the protocol that says more wins.
  const worth = (protocol: Protocol): number => countFixes(protocol) * (protocol.has.gpsTime ? 1.1 : 1);
  return Object.values(PROTOCOLS)
    .map((protocol) => ({ protocol, worth: worth(protocol) }))
    .reduce((best, next) => (next.worth > best.worth ? next : best)).protocol;
}

function transcribe(log: EvidenceWriter, world: World, bytes: Buffer, protocol: Protocol): void {
  const { timeline } = world;
  const simulation = world.simulate();
  for (let index = 0; index < timeline.epochCount; index++) {
    const timeS = timeline.timeOfEpochS(index);
    log.append({ type: 'epoch', timeS, truth: simulation.step(timeS).truth });
  }
  const decoder = protocol.decoder();
  let counted = 0;
  const append = (chunk: Uint8Array, replies: Reply[]): void => {
    log.append({
      type: 'received',
      atS: 0,
      bytes: chunk,
      replies,
      skippedBytes: decoder.skippedBytes - counted,
    });
    counted = decoder.skippedBytes;
  };
  for (const chunk of chunksOf(bytes)) append(chunk, decoder.push(chunk, 0));
  append(new Uint8Array(), decoder.end());
  log.append({ type: 'end', isComplete: true, problems: [] });
}

/** Judges a log made elsewhere against a scenario's truth, and writes evidence and reports. */
export async function judgeCapture(
  scenario: string,
  capture: string,
  options: CaptureOptions = {},
): Promise<Outcome> {
  if (basename(scenario) === EVIDENCE_FILE && existsSync(scenario)) {
    throw new InputError('--capture goes with a scenario file, not with evidence.');
  }
  const prepared = prepare(SourceDocument.read(scenario), { isJudged: true, purpose: 'truth' });
  const input = readInput(capture);
  const bytes = wireBytes(input.bytes);
  const protocol =
    options.protocol === undefined ? protocolOf(bytes) : lookUp(PROTOCOLS, options.protocol, 'protocol');
  const folder = claimFolder(options.out);
  const [slug] = slugsFor([scenario]);
  const device: DeviceDescription = {
    name: `Log ${basename(capture)}`,
    simulated: false,
    pacing: { kind: 'recording' },
    isRecorded: true,
    inputs: [{ path: capture, sha256: input.sha256 }],
  };
  const reproduce = [
    'skyproof',
    'judge',
    scenario,
    '--capture',
    capture,
    ...(options.protocol ? ['--protocol', options.protocol] : []),
  ];
  const judgement = await recordAndJudge(
    join(folder, slug),
    prepared,
    { device, reproduce, suite: [slug] },
    (log) => transcribe(log, prepared.world, bytes, protocol),
  );
  writeReports(folder, slug, judgement);
  return conclude([{ slug, result: judgement.result }], folder);
}
