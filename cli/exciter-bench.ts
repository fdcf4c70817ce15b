import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../devices/device-file.js';
import { EXCITER_SAMPLE_RATE_HZ, Exciter } from '../devices/reference/vdb/exciter.js';
import { decodeSamples, encodeSamples } from '../harness/dsp/samples.js';
import { sidecarOf, writeSigmf } from '../harness/formats/sigmf.js';
import { WEEK_S, modulo } from '../harness/models/time.js';
import { CAPTURE_FOLDER } from '../harness/run/capture-records.js';
import type { Device, DeviceDescription, DeviceListener } from '../harness/run/device.js';
import type { EvidenceWriter } from '../harness/run/evidence-log.js';
import type { Message } from '../harness/run/messages.js';
import type { World } from '../harness/run/world.js';
import { SLOT_S } from '../harness/signals/gbas/timing.js';
import type { SampleFormat } from '../schemas/baseband.js';
import { Transcriber, placeCapture, type Placing } from './capture.js';
import { makeFolder } from './whole-file.js';

/** Undefined unless the bench's output is IQ. Throws an InputError. */
export function placeOutput({ spec: { output }, source }: Bench, world: World): Placing | undefined {
  if (output?.protocol !== 'iq') return undefined;
  const sampleRateHz = output.sampleRate ?? EXCITER_SAMPLE_RATE_HZ;
  return placeCapture(source.file, { sampleRateHz, isReal: false }, world);
}

/** The reference transmitter with its exciter: its blocks reach the evidence only by way of the IQ. */
export class ExciterBench implements Device {
  readonly description: DeviceDescription;
  readonly timeoutS: number;
  readonly acknowledges = false;
  private readonly exciter: Exciter;
  private readonly transcriber: Transcriber;
  private readonly format: SampleFormat;
  private readonly path: string;
  private listener?: DeviceListener;

  constructor(
    private readonly transmitter: Device,
    { spec }: Bench,
    { world, log, folder, placing }: { world: World; log: EvidenceWriter; folder: string; placing: Placing },
  ) {
    const { sampleRateHz, frequencyHz } = placing;
    this.description = transmitter.description;
    this.timeoutS = transmitter.timeoutS;
    this.format = spec.output?.sampleFormat ?? 'cf32';
    this.path = join(folder, CAPTURE_FOLDER, `output.${this.format}`);
    this.exciter = new Exciter(
      spec.reference?.defects ?? [],
      sampleRateHz,
      modulo(world.timeline.startGpsS, WEEK_S),
    );
    this.transcriber = new Transcriber(log, world, placing, spec.calibration);
    const about = { description: 'The reference VDB transmitter', start: world.timeline.format(0) };
    makeFolder(join(folder, CAPTURE_FOLDER));
    writeFileSync(this.path, '', { flag: 'wx' });
    writeFileSync(
      sidecarOf(this.path),
      writeSigmf(this.path, { ...about, format: this.format, sampleRateHz, carrierHz: frequencyHz }),
    );
  }

  encode(stimulus: readonly Message[]): Uint8Array {
    return this.transmitter.encode(stimulus);
  }

  open(listener: DeviceListener): Promise<void> {
    this.listener = listener;
    return this.transmitter.open({
      signal: listener.signal,
      nowS: () => listener.nowS(),
      stepped: (description, sent) => listener.stepped(description, sent),
      lost: (error) => listener.lost(error),
      finished: () => listener.finished(),
      received: (_, replies, skippedBytes) => {
        this.exciter.load(replies.flatMap(({ message }) => (message.type === 'frame' ? message : [])));
        const others = replies.filter(({ message }) => message.type !== 'frame');
        if (others.length + skippedBytes > 0) listener.received(new Uint8Array(), others, skippedBytes);
      },
    });
  }

  async send(bytes: Uint8Array): Promise<void> {
    await this.transmitter.send(bytes);
    // A block is handed over once its burst has ended, so the samples stay a slot behind.
    this.record(this.listener!.nowS() - SLOT_S);
  }

  progress(): undefined {
    return undefined;
  }

  async settle(): Promise<void> {
    await this.transmitter.settle();
    this.record(this.listener!.nowS());
  }

  async close(): Promise<void> {
    await this.transmitter.close();
    this.transcriber.end([this.path, sidecarOf(this.path)]);
  }

  private record(untilS: number): void {
    for (const samples of this.exciter.until(untilS)) {
      const bytes = encodeSamples(samples, this.format);
      appendFileSync(this.path, bytes);
      this.transcriber.push(decodeSamples(bytes, this.format));
    }
  }
}
