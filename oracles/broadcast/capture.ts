// What a monitor heard of the broadcast, put in order by frame and slot.
import { toHex } from '../../harness/coding/bits.js';
import { WEEK_S, modulo, unwrap } from '../../harness/models/time.js';
import type { EpochRecord, HeaderRecord } from '../../harness/run/evidence-records.js';
import type { Frame } from '../../harness/run/messages.js';
import { Timeline } from '../../harness/run/timeline.js';
import type { GbasFacts, GbasTruth } from '../../harness/run/truth.js';
import { Z_COUNT_PERIOD_S, decodeBlock, type Block } from '../../harness/signals/gbas/messages.js';
import { FRAME_S, SLOTS_PER_FRAME, SLOT_S } from '../../harness/signals/gbas/timing.js';

/** A minute. */
const MIN_FRAMES = 120;
/** How long a transmitter may take to begin, and how much of the end may still be on its way. */
const START_S = 10;
const END_S = 2;

export interface HeardBurst {
  /** When it began by its time tag, or else when it arrived. */
  timeS: number;
  isTagged: boolean;
  /** As the monitor gives them. */
  slot?: number;
  ssid?: number;
  /** Slots since the scenario's first whole second; undefined if nothing says. */
  slotIndex?: number;
  blocks: Uint8Array[];
}

export interface HeardBlock {
  burst: HeardBurst;
  data: Uint8Array;
  /** Undefined if it fails its checks. */
  block?: Block;
}

export const frameOf = (slotIndex: number): number => Math.floor(slotIndex / SLOTS_PER_FRAME);
export const bytesOf = ({ blocks }: HeardBurst): number => blocks.reduce((sum, data) => sum + data.length, 0);

export class Capture {
  readonly timeline: Timeline;
  readonly bursts: HeardBurst[] = [];
  /** The blocks that the device was given, as hex. */
  readonly loaded = new Set<string>();
  isComplete = false;
  outsideCount = 0;
  private readonly corrections = new Map<number, GbasTruth['corrections']>();
  /** From the whole second before the start. */
  private readonly phaseS: number;
  /** How long after a slot's start its blocks arrive, where they carry no time. */
  private arrivalLagS?: number;

  constructor(
    private readonly header: HeaderRecord,
    readonly station: GbasFacts,
  ) {
    this.timeline = new Timeline(header.timeline);
    this.phaseS = modulo(this.timeline.startGpsS, 1);
  }

  takeEpoch({ timeS, truth: { gbas } }: EpochRecord): void {
    for (const { data } of gbas?.delivered ?? []) this.loaded.add(toHex(data));
    if (gbas?.corrections) this.corrections.set(Math.round(10 * timeS), gbas.corrections);
  }

  takeFrame({ data, slot, ssid, towS }: Frame, atS: number): void {
    const last = this.bursts.at(-1);
    const { startGpsS, durationS } = this.timeline;
    const isTagged = towS !== undefined;
    const nearS = this.header.device.isRecorded ? (last?.timeS ?? 0) : atS;
    const timeS = isTagged ? unwrap(towS - modulo(startGpsS, WEEK_S), WEEK_S, nearS) : atS;
    if (isTagged && (timeS < -START_S || timeS > durationS + START_S)) {
      this.outsideCount++;
      return;
    }
    const slotIndex = isTagged ? Math.round((timeS + this.phaseS) / SLOT_S) : this.slotByArrival(atS, slot);
    const isSame = isTagged
      ? last?.timeS === timeS
      : slotIndex !== undefined && last?.slotIndex === slotIndex;
    if (last && isSame && last.slot === slot && last.ssid === ssid) last.blocks.push(Uint8Array.from(data));
    else this.bursts.push({ timeS, isTagged, slot, ssid, slotIndex, blocks: [Uint8Array.from(data)] });
  }

  /** Blocks are kept as bytes and decoded when wanted, since a day of them as objects would fill the memory. */
  *blocks(bursts: readonly HeardBurst[] = this.bursts): Generator<HeardBlock> {
    for (const burst of bursts)
      for (const data of burst.blocks) yield { burst, data, block: decodeBlock(data) };
  }

  /** Every frame that was listened to in full, the silent ones too. */
  *frames(): Generator<{ frame: number; timeS: number; bursts: HeardBurst[] }> {
    const byFrame = new Map<number, HeardBurst[]>();
    let [first, last] = [Infinity, -Infinity];
    for (const burst of this.bursts) {
      if (burst.slotIndex === undefined) continue;
      const frame = frameOf(burst.slotIndex);
      byFrame.set(frame, [...(byFrame.get(frame) ?? []), burst]);
      [first, last] = [Math.min(first, frame), Math.max(last, frame)];
    }
    // Silence at the end is the device's only if the bench was there to hear it.
    if (this.isComplete && !this.header.device.isRecorded)
      last = Math.max(last, Math.floor((this.timeline.lastEpochS - END_S) / FRAME_S));
    for (let frame = first + 1; frame < last; frame++)
      yield { frame, timeS: frame * FRAME_S - this.phaseS, bursts: byFrame.get(frame) ?? [] };
  }

  slotStartS(slotIndex: number): number {
    return slotIndex * SLOT_S - this.phaseS;
  }

  /** The scenario time that a Z-count names. */
  timeOfZCountS(zCountS: number, nearS: number): number {
    return unwrap(zCountS - modulo(this.timeline.startGpsS, Z_COUNT_PERIOD_S), Z_COUNT_PERIOD_S, nearS);
  }

  trueCorrectionsAt(timeS: number): GbasTruth['corrections'] {
    return this.corrections.get(Math.round(10 * timeS));
  }

  /** Why the capture is too thin for any pass. */
  shortfall(): string | undefined {
    const frames = new Set(this.bursts.map(({ timeS }) => Math.floor(timeS / FRAME_S)));
    const outside =
      this.outsideCount > 0 ? ` ${this.outsideCount} blocks lie outside the scenario's time.` : '';
    if (frames.size < MIN_FRAMES)
      return `Bursts were heard in ${frames.size} frames; it takes ${MIN_FRAMES}, a minute's worth.${outside}`;
    if (outside) return outside.trim();
    const dueFrames = (this.timeline.lastEpochS - START_S - END_S) / FRAME_S;
    const isToEnd = this.bursts.some(({ timeS }) => timeS >= this.timeline.lastEpochS - END_S);
    const isFromStart = this.bursts.some(({ timeS }) => timeS <= START_S);
    return isFromStart && isToEnd && frames.size >= dueFrames / 2
      ? undefined
      : 'The capture does not cover the scenario from its start to its end.';
  }

  /** Why not every burst has its place in a frame. */
  unplaced(): string | undefined {
    const count = this.bursts.filter(({ slotIndex }) => slotIndex === undefined).length;
    return count > 0 ? `${count} blocks have no time tag, nor a slot and a time of arrival.` : undefined;
  }

  private slotByArrival(atS: number, slot: number | undefined): number | undefined {
    const { pacing, isRecorded } = this.header.device;
    if (slot === undefined || isRecorded || pacing.kind !== 'real-time') return undefined;
    const frameStartS = atS - slot * SLOT_S;
    this.arrivalLagS ??= modulo(frameStartS, FRAME_S);
    return SLOTS_PER_FRAME * Math.round((frameStartS - this.arrivalLagS) / FRAME_S) + slot;
  }
}
