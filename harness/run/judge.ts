import { dirname } from 'node:path';
import type { RequirementResult, Result } from '../../schemas/result.js';
import { captureProblems, type CaptureRecord } from './capture-records.js';
import type { Pacing } from './device.js';
import { readEvidence, type LogState } from './evidence-log.js';
import type { EndRecord, EvidenceRecord, HeaderRecord, SamplesRecord } from './evidence-records.js';
import type { Figure } from './figures.js';
import type { Identity } from './messages.js';
import { worstVerdict, type Examination, type Oracle } from './oracle.js';
import { Timeline } from './timeline.js';

export interface Judgement {
  result: Result;
  figures: Figure[];
  /** The folders of all scenarios that the run was to hold. */
  suite: string[];
}

/** What every run shows, whatever its subject. */
class Tally {
  header?: HeaderRecord;
  end?: EndRecord;
  identity?: Identity;
  samples?: SamplesRecord;
  capture?: CaptureRecord;
  epochs = 0;
  replies = 0;
  skippedBytes = 0;
  pacingErrorS?: number;

  take(record: EvidenceRecord): void {
    if (record.type === 'header') this.header = record;
    else if (record.type === 'end') this.end = record;
    else if (record.type === 'samples') this.samples = record;
    else if (record.type === 'capture') this.capture = record;
    else if (record.type === 'epoch') {
      this.epochs++;
      if (record.lateS !== undefined) this.pacingErrorS = Math.max(this.pacingErrorS ?? 0, record.lateS);
    } else if (record.type === 'received') {
      this.skippedBytes += record.skippedBytes;
      for (const { message } of record.replies) {
        if (message.type === 'identity') this.identity ??= message;
        else if (message.type !== 'ack') this.replies++;
      }
    }
  }
}

/** Quotes what a POSIX shell would otherwise interpret. */
function commandLine(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}

const pacingName = (pacing: Pacing): string => (pacing.kind === 'factor' ? `${pacing.factor}x` : pacing.kind);

function describeRun(header: HeaderRecord, tally: Tally): Pick<Result, 'scenario' | 'device' | 'run'> {
  const { scenario, device } = header;
  const { baseband } = device;
  const { identity, epochs, replies, skippedBytes, pacingErrorS } = tally;
  return {
    scenario: {
      name: scenario.name ?? '',
      description: scenario.description,
      start: new Timeline(header.timeline).format(0),
      durationS: scenario.duration,
      seed: scenario.seed ?? 1,
      operation: scenario.expect?.operation,
      skipped: scenario.expect?.skip ?? [],
      inputs: [...header.inputs, ...device.inputs],
      faults: header.faults.map(({ label, fromS, untilS }) => ({ label, fromS, untilS })),
    },
    device: {
      name: device.name,
      simulated: device.simulated || identity?.simulated === true,
      model: identity?.model,
      firmware: identity?.firmware,
    },
    run: {
      skyproof: header.skyproof,
      startedAt: header.startedAt,
      pacing: pacingName(device.pacing),
      alertTiming: device.pacing.kind === 'real-time' && !device.isRecorded ? 'arrival' : 'time-tags',
      pacingErrorS,
      iq: baseband && {
        sampleRateHz: baseband.sampleRateHz,
        format: baseband.format,
        isRadio: baseband.isRadio,
        hasNoise: baseband.hasNoise,
        samples: tally.samples?.count ?? 0,
        sha256: tally.samples?.sha256,
        calibration: device.calibration,
      },
      epochs,
      replies,
      skippedBytes,
      reproduce: commandLine(header.reproduce),
    },
  };
}

function problemsOf(state: LogState, tally: Tally): string[] {
  if (state.condition === 'damaged')
    return [`the evidence is damaged after its first ${state.goodBytes} bytes`];
  if (state.condition === 'cut')
    return [`the evidence breaks off after ${tally.epochs} epochs: the run was killed, or the file cut`];
  return tally.end?.problems ?? [];
}

function qualify(
  requirement: RequirementResult,
  isDamaged: boolean,
  problems: string[],
  doubts: string[],
): RequirementResult {
  if (isDamaged) {
    const { parts, bound, firstOffence, ...rest } = requirement;
    return {
      ...rest,
      verdict: 'error',
      measured: null,
      margin: null,
      detail: 'Damaged evidence decides nothing.',
    };
  }
  if (requirement.verdict === 'fail') return requirement;
  if (problems.length > 0)
    return { ...requirement, verdict: 'error', detail: `The bench broke. Until then: ${requirement.detail}` };
  if (requirement.verdict !== 'pass' || doubts.length === 0) return requirement;
  return {
    ...requirement,
    verdict: 'inconclusive',
    detail: `The run did not test what the scenario says; see the remarks. ${requirement.detail}`,
  };
}

/** A gap in the signal is never the device's failure. */
function excuse(requirement: RequirementResult, suspectFromS = Infinity): RequirementResult {
  const { firstOffence, ...rest } = requirement;
  if (requirement.verdict !== 'fail' || suspectFromS === Infinity) return requirement;
  if (firstOffence && firstOffence.timeS < suspectFromS - 1) return requirement;
  const why = `The samples paused at ${suspectFromS.toFixed(1)} s for longer than the radio's buffer, so this may be an underrun.`;
  return { ...rest, verdict: 'error', detail: `${why} ${requirement.detail}` };
}

/** The verdicts that an evidence log supports. Throws an InputError only if the file is no such log. */
export function judgeEvidence(path: string, oracles: readonly Oracle[]): Judgement {
  const tally = new Tally();
  let examinations: Examination[] = [];
  const state = readEvidence(path, (record) => {
    tally.take(record);
    if (record.type === 'header') examinations = oracles.flatMap((oracle) => oracle.examine(record) ?? []);
    else for (const examination of examinations) examination.take(record);
  });
  const { header } = tally;
  const isDamaged = state.condition === 'damaged';
  const problems = [...problemsOf(state, tally), ...captureProblems(dirname(path), tally.capture)];
  const doubts = header?.doubts ?? [];
  const findings = examinations.map((examination) => examination.conclude(tally.end?.isComplete ?? false));
  const requirements = findings
    .flatMap((found) => found.requirements)
    .map((one) => excuse(qualify(one, isDamaged, problems, doubts), tally.samples?.suspectFromS));
  const verdicts = requirements.map((requirement) => requirement.verdict);
  const result: Result = {
    version: 1,
    verdict: worstVerdict(problems.length > 0 ? [...verdicts, 'error'] : verdicts),
    requirements,
    problems,
    remarks: [
      ...doubts,
      ...(header?.remarks ?? []),
      ...(isDamaged ? [] : findings.flatMap((found) => found.remarks)),
    ],
    ...(header && describeRun(header, tally)),
    evidenceSha256: isDamaged ? undefined : state.sha256,
  };
  // Through JSON, so that the library's result is what result.json holds.
  return {
    result: JSON.parse(JSON.stringify(result)) as Result,
    suite: header?.suite ?? [],
    figures: isDamaged ? [] : findings.flatMap((found) => found.figures),
  };
}
