import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { DEFAULT_TIMEOUT_S } from '../devices/connection.js';
import { loadRecorder, type Recorder } from '../devices/recorder.js';
import type { Tuning } from '../devices/transports/transport.js';
import { CODINGS } from '../harness/dsp/samples.js';
import { BenchError, InputError } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import { checkSidecarIsFree, sidecarOf, writeSigmf } from '../harness/formats/sigmf.js';
import { withDeadline } from '../harness/run/deadline.js';
import { sampleFormatFor } from './generate-iq.js';
import { WholeFile, makeFolder, writeWhole } from './whole-file.js';

export interface RecordOptions {
  /** A device file whose output is a radio. */
  device: string;
  /** In hertz. */
  carrier: number;
  /** In seconds. */
  duration: number;
  out: string;
  /** Stops the recording, and leaves no file. */
  signal?: AbortSignal;
}

/** Returns when the first samples came. */
async function receive(
  recorder: Recorder,
  tuning: Tuning,
  wantedBytes: number,
  file: WholeFile,
  signal?: AbortSignal,
): Promise<Date> {
  const { endpoint, folder, timeoutS = DEFAULT_TIMEOUT_S } = recorder;
  const stopper = new AbortController();
  const interrupt = (): void => stopper.abort(new BenchError('the recording was interrupted'));
  signal?.addEventListener('abort', interrupt);
  let remaining = wantedBytes;
  let start: Date | undefined;
  let onData: (() => void) | undefined;
  const data = (bytes: Uint8Array): void => {
    start ??= new Date();
    try {
      file.write(bytes.subarray(0, Math.max(0, remaining)));
    } catch (error) {
      stopper.abort(error);
    }
    remaining -= bytes.length;
    onData?.();
  };
  // A program may end once it has given enough.
  const lost = (error: Error): void => (remaining > 0 ? stopper.abort(error) : undefined);
  const opening = endpoint.open({
    listener: { data, lost },
    folder,
    reads: true,
    writes: false,
    timeoutS,
    tuning,
  });
  const radio = await withDeadline(opening, timeoutS, `${endpoint.address} did not open`);
  try {
    if (signal?.aborted) interrupt();
    while (remaining > 0)
      await withDeadline(
        new Promise<void>((resolve) => (onData = resolve)),
        timeoutS,
        'the radio gave no samples',
        stopper.signal,
      );
    stopper.signal.throwIfAborted();
    if (endpoint.kind === 'hackrf') await radio.drain?.();
    return start!;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await radio.close();
  }
}

/** Records IQ from a radio, with SigMF metadata. A recording with a gap is an error, and leaves no file. */
export async function record({
  device,
  carrier: carrierHz,
  duration: durationS,
  out,
  signal,
}: RecordOptions): Promise<{ files: string[] }> {
  const source = SourceDocument.read(device);
  const recorder = loadRecorder(source);
  const { sampleRate: sampleRateHz, sampleFormat = 'cs8' } = recorder.link;
  if (sampleRateHz === undefined) throw source.problem(['output'], 'the key "sampleRate" is missing.');
  const sampleCount = Math.round(durationS * sampleRateHz);
  if (!(carrierHz > 0 && sampleCount >= 1 && sampleCount < Infinity))
    throw new InputError('expected a carrier and a duration above zero.');
  if (out === '-')
    throw new InputError('a recording goes to a file, since only its end shows that it is whole.');
  const tuning = { carrierHz, sampleRateHz, format: sampleFormatFor(out, sampleFormat)! };
  const mismatch = recorder.endpoint.mismatch(tuning, true);
  if (mismatch) throw source.problem(['output'], mismatch);

  if (statSync(out, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`${out} exists, and a recording replaces nothing; choose another name.`);
  checkSidecarIsFree(out);
  makeFolder(dirname(out));
  const file = new WholeFile(out);
  try {
    const start = await receive(recorder, tuning, sampleCount * CODINGS[tuning.format].bytes, file, signal);
    const metadata = writeSigmf(out, {
      ...tuning,
      description: `Recorded with ${recorder.name}`,
      start: start.toISOString(),
    });
    if (!file.isSpecial) writeWhole(sidecarOf(out), metadata);
    file.keep();
    return { files: file.isSpecial ? [out] : [out, sidecarOf(out)] };
  } finally {
    file.discard();
  }
}
