// Turns a transmitter's IQ into evidence: the samples beside the log; their hash, measurements and messages in it.
import { constants, copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { shiftFrequency } from '../harness/dsp/channel.js';
import { InputError } from '../harness/errors.js';
import type { Recording } from '../harness/formats/recording.js';
import { WEEK_S, modulo, parseUtc } from '../harness/models/time.js';
import { CAPTURE_FOLDER, sha256OfFile } from '../harness/run/capture-records.js';
import type { EvidenceWriter } from '../harness/run/evidence-log.js';
import type { Frame, Reply } from '../harness/run/messages.js';
import type { World } from '../harness/run/world.js';
import { MIN_SAMPLE_RATE_HZ } from '../harness/signals/gbas/modulator.js';
import { framesOf } from '../harness/signals/gbas/radio.js';
import { CHANNEL_HZ, Survey, USABLE_SHARE, bandsOf, type Surveyed } from '../harness/signals/gbas/survey.js';
import { BURST_DELAY_S, slotAt } from '../harness/signals/gbas/timing.js';
import type { Calibration } from '../schemas/baseband.js';
import { makeFolder } from './whole-file.js';

/** A slot's samples go through one transform. */
const MAX_SAMPLE_RATE_HZ = 32e6;
/** With a worse time mark, messages carry neither slot nor time. */
const MAX_MESSAGE_DOUBT_S = 1e-3;

/** How a capture lies against the scenario. */
export interface Placing {
  sampleRateHz: number;
  frequencyHz: number;
  carrierOffsetHz: number;
  /** The scenario time of the first sample, by the capture's own account. */
  firstSampleS: number;
}

/** Throws an InputError if the capture cannot hold the scenario's station. */
export function placeCapture(
  name: string,
  { sampleRateHz, carrierHz, start, isReal }: Omit<Recording, 'pieces' | 'files'>,
  { summary, timeline }: World,
): Placing {
  const refuse = (reason: string): InputError => new InputError(`${name}: ${reason}.`);
  const frequencyHz = summary.facts.gbas?.frequencyHz;
  if (frequencyHz === undefined)
    throw refuse('IQ is judged as a GBAS broadcast, and the scenario has no "gbas"');
  if (isReal) throw refuse('found one channel; expected I and Q');
  if (sampleRateHz < MIN_SAMPLE_RATE_HZ || sampleRateHz > MAX_SAMPLE_RATE_HZ)
    throw refuse(
      `found ${sampleRateHz} samples a second; expected ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ}`,
    );
  const carrierOffsetHz = frequencyHz - (carrierHz ?? frequencyHz);
  if (Math.abs(carrierOffsetHz) + CHANNEL_HZ / 2 > USABLE_SHARE * sampleRateHz)
    throw refuse(
      `it is centred on ${carrierHz} Hz, and does not hold the station's channel at ${frequencyHz} Hz`,
    );
  const utc = start === undefined ? undefined : parseUtc(start);
  if (start !== undefined && !utc)
    throw refuse('its "core:datetime" is no time such as 2024-03-01T12:00:00Z');
  return { sampleRateHz, frequencyHz, carrierOffsetHz, firstSampleS: utc ? timeline.toTimeS(utc) : 0 };
}

export class Transcriber {
  private readonly survey: Survey;
  /** Scenario times: of the first sample on the cable, and of the whole UTC second before it. */
  private readonly firstSampleS: number;
  private readonly secondS: number;
  private count = 0;

  constructor(
    private readonly log: EvidenceWriter,
    private readonly world: World,
    private readonly placing: Placing,
    private readonly calibration: Calibration = {},
  ) {
    this.firstSampleS = placing.firstSampleS - (calibration.timeMark?.delay ?? 0);
    const intoSecondS = modulo(modulo(world.timeline.startGpsS, 1) + this.firstSampleS, 1);
    this.secondS = this.firstSampleS - intoSecondS;
    const setting = {
      ...placing,
      firstSampleS: intoSecondS,
      timeDoubtS: (elapsedS: number) => this.timeDoubtS(elapsedS),
    };
    this.survey = new Survey(setting);
    log.append({
      type: 'bands',
      sampleRateHz: placing.sampleRateHz,
      centresHz: bandsOf(setting),
      secondS: this.secondS,
    });
  }

  push(raw: Float32Array): void {
    const { carrierOffsetHz, sampleRateHz } = this.placing;
    const centred = carrierOffsetHz === 0 ? raw : raw.slice();
    if (centred !== raw) shiftFrequency(centred, -carrierOffsetHz / sampleRateHz, this.count);
    this.count += raw.length / 2;
    this.write(this.survey.push(raw, centred));
  }

  end(paths: readonly string[]): void {
    this.write(this.survey.end());
    const files = paths.map((path) => ({ name: basename(path), sha256: sha256OfFile(path) }));
    this.log.append({ type: 'capture', files });
  }

  /** The sample clock carries the time on from the mark. */
  private timeDoubtS(elapsedS: number): number | undefined {
    const { timeMark, frequencyReference } = this.calibration;
    return timeMark && frequencyReference && timeMark.uncertainty + elapsedS * frequencyReference.uncertainty;
  }

  private write({ heard, bursts, slots }: Surveyed): void {
    const replies = heard.flatMap((burst): Reply[] => {
      const atS = this.firstSampleS + burst.startS;
      // What ends after the last epoch was never handed to a transmitter in this scenario.
      if (atS + burst.phases.length / burst.symbolRateHz > this.world.timeline.lastEpochS) return [];
      const doubtS = this.timeDoubtS(burst.startS) ?? Infinity;
      const when = doubtS <= MAX_MESSAGE_DOUBT_S && {
        slot: slotAt(atS - this.secondS + doubtS + BURST_DELAY_S / 2),
        towS: modulo(modulo(this.world.timeline.startGpsS, WEEK_S) + atS, WEEK_S),
      };
      // A burst without a block still takes up its slot.
      const blocks = framesOf(burst);
      const empty: Frame = {
        type: 'frame',
        signal: 'gbas-vdb',
        source: '',
        data: new Uint8Array(),
        ssid: burst.decoded?.ssid,
      };
      return (blocks.length > 0 || !burst.decoded ? blocks : [empty]).map(({ timeS, ...frame }) => ({
        atS,
        message: { ...frame, frequencyHz: this.placing.frequencyHz, ...when },
      }));
    });
    if (replies.length > 0)
      this.log.append({
        type: 'received',
        atS: replies[0].atS,
        bytes: new Uint8Array(),
        replies,
        skippedBytes: 0,
      });
    if (bursts.length + slots.length > 0) this.log.append({ type: 'emission', bursts, slots });
  }
}

/** Copies a recording beside the log in `folder`, and measures it. */
export function transcribeRecording(
  log: EvidenceWriter,
  folder: string,
  world: World,
  { recording, placing, calibration }: { recording: Recording; placing: Placing; calibration?: Calibration },
): void {
  makeFolder(join(folder, CAPTURE_FOLDER));
  const copies = recording.files.map((path) => join(folder, CAPTURE_FOLDER, basename(path)));
  copies.forEach((copy, index) =>
    copyFileSync(recording.files[index], copy, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE),
  );
  const transcriber = new Transcriber(log, world, placing, calibration);
  for (const piece of recording.pieces()) transcriber.push(piece);
  transcriber.end(copies);
}
