import { asBuffer } from '../coding/bits.js';

export const NOT_A_FRAME = -1;
export const INCOMPLETE = 0;

export interface Framing {
  /** The first byte of every frame. */
  syncByte: number;
  /** The length of the intact frame at `start`, or one of the two constants above. */
  measure(bytes: Buffer, start: number): number;
  /** Bytes that may stand between frames without counting as noise. */
  fillers?: readonly number[];
}

/** Finds frames in a stream with noise. It holds back at most one frame's length. */
export class FrameScanner {
  skippedBytes = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly framing: Framing) {}

  push(chunk: Uint8Array): Buffer[] {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : asBuffer(chunk);
    const frames: Buffer[] = [];
    let consumed = 0;
    let firstIncomplete = bytes.length;
    // The search goes on past an incomplete frame: a false length must not delay the frames behind it.
    for (let at = 0; (at = bytes.indexOf(this.framing.syncByte, at)) >= 0;) {
      const length = this.framing.measure(bytes, at);
      if (length > 0) {
        this.skip(bytes, consumed, at);
        frames.push(bytes.subarray(at, at + length));
        consumed = at + length;
        firstIncomplete = bytes.length;
      } else if (length === INCOMPLETE) firstIncomplete = Math.min(firstIncomplete, at);
      at += Math.max(length, 1);
    }
    this.skip(bytes, consumed, firstIncomplete);
    if (this.held.length > 0 || firstIncomplete < bytes.length)
      this.held = Buffer.from(bytes.subarray(firstIncomplete));
    return frames;
  }

  /** Counts what is still held as noise. */
  end(): void {
    this.skip(this.held, 0, this.held.length);
    this.held = Buffer.alloc(0);
  }

  private skip(bytes: Buffer, from: number, to: number): void {
    for (let at = from; at < to; at++) if (!this.framing.fillers?.includes(bytes[at])) this.skippedBytes++;
  }
}
