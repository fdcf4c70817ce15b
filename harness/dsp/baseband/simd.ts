// The host side of kernels/spread.ts.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../version.js';
import { CODINGS } from '../samples.js';
import { unspreadOf } from './bursts.js';
import { BLOCK_SAMPLES, type Job, type Renderer } from './job.js';

interface Kernel {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  CHANNEL_BYTES: { value: number };
  CHIP_TABLE_BYTES: { value: number };
  CARRIER_TABLE_BYTES: { value: number };
  heapStart(): number;
  generatorAt(): number;
  fillChipTable(at: number, chipsPerSample: number): void;
  fillCarrierTable(channelAt: number): void;
  sumChannels(channelsAt: number, count: number, block: number, scale: number): void;
  addNoise(sigma: number): void;
  addSamples(from: number, scale: number): void;
  storeFloats(to: number): void;
  storeShorts(to: number): void;
  storeBytes(to: number, isUnsigned: boolean): void;
}

// Node has it, but only the DOM's types describe it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const PAGE_BYTES = 65_536;
/** The channels' sum has sixteen bits. */
const MAX_SUM = 32_000;
/** Chip rates this close share a table; it costs a ten-thousandth of a chip. */
const RATE_STEP = 2 ** -16;

/** Hands out aligned memory, with room behind each piece for a vector that reads past its end. */
class Arena {
  constructor(
    private readonly memory: Kernel['memory'],
    private next: number,
  ) {}

  /** Scratch memory, good until this arena hands out more. */
  beyond(): Arena {
    return new Arena(this.memory, this.next);
  }

  take(bytes: number): number {
    const at = this.next;
    this.next += 64 * Math.ceil((bytes + 16) / 64);
    const lacking = this.next - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return at;
  }

  /** Stores bits as the masks that the kernel wants. */
  putSigns(bits: Uint8Array): number {
    const at = this.take(bits.length);
    const masks = new Int8Array(this.memory.buffer, at, bits.length);
    for (let index = 0; index < bits.length; index++) masks[index] = -bits[index];
    return at;
  }
}

/** Keeps the chip tables from job to job, since every job needs the same few. */
class ChipTables {
  private readonly places = new Map<number, number>();

  constructor(
    private readonly kernel: Kernel,
    private readonly arena: Arena,
  ) {}

  at(chipsPerSample: number): number {
    const rate = RATE_STEP * Math.round(chipsPerSample / RATE_STEP);
    let place = this.places.get(rate);
    if (place === undefined) {
      this.places.set(rate, (place = this.arena.take(this.kernel.CHIP_TABLE_BYTES.value)));
      this.kernel.fillChipTable(place, rate);
    }
    return place;
  }
}

/** Returns the channels' address, and the factor by which their amplitudes were multiplied. */
function loadChannels(
  kernel: Kernel,
  arena: Arena,
  { spreaders }: Job,
  chipTablesAt: number[],
): { channelsAt: number; gain: number } {
  const sumAt = (block: number): number =>
    spreaders.reduce(
      (sum, one) => sum + (one.firstBlock <= block && block < one.endBlock ? one.amplitude : 0),
      0,
    );
  const gain =
    MAX_SUM / Math.max(1e-12, ...[...new Set(spreaders.map(({ firstBlock }) => firstBlock))].map(sumAt));
  const channelBytes = kernel.CHANNEL_BYTES.value;
  const channelsAt = arena.take(channelBytes * spreaders.length);
  spreaders.forEach((one, index) => {
    const signs = [arena.putSigns(one.code), arena.putSigns(one.symbols)];
    const tables = [chipTablesAt[index], arena.take(kernel.CARRIER_TABLE_BYTES.value)];
    const chips = [one.chip, one.chipsPerSample, one.chipCurve];
    const cycles = [one.cycles, one.cyclesPerSample, one.cycleCurve];
    const values = [
      one.firstBlock,
      one.endBlock,
      gain * one.amplitude,
      ...chips,
      ...cycles,
      one.code.length,
      ...signs,
      ...tables,
    ];
    new Float64Array(kernel.memory.buffer, channelsAt + index * channelBytes).set(values);
    kernel.fillCarrierTable(channelsAt + index * channelBytes);
  });
  return { channelsAt, gain };
}

export function simdRenderer(): Renderer {
  const module = new WebAssembly.Module(readFileSync(join(PACKAGE_FOLDER, 'dist/kernels/spread.wasm')));
  const kernel = new WebAssembly.Instance(module).exports;
  const lasting = new Arena(kernel.memory, kernel.heapStart());
  const chipTables = new ChipTables(kernel, lasting);
  return (job) => {
    const { format } = job;
    const { bytes, fullScale } = CODINGS[format];
    const blockCount = Math.ceil(job.sampleCount / BLOCK_SAMPLES);
    const chipTablesAt = job.spreaders.map((one) => chipTables.at(one.chipsPerSample));
    const arena = lasting.beyond();
    const outputAt = arena.take(blockCount * BLOCK_SAMPLES * bytes);
    const { channelsAt, gain } = loadChannels(kernel, arena, job, chipTablesAt);
    const unspread = unspreadOf(job);
    const unspreadAt = unspread ? arena.take(blockCount * BLOCK_SAMPLES * 8) : 0;
    if (unspread) new Float32Array(kernel.memory.buffer, unspreadAt).set(unspread);
    const sigma = fullScale * Math.sqrt(job.noisePower / 2);
    if (sigma > 0) {
      const state = createHash('sha512').update(`${job.seed}/thermal/${job.firstSample}`).digest();
      new Uint8Array(kernel.memory.buffer, kernel.generatorAt()).set(state);
    }
    for (let block = 0; block < blockCount; block++) {
      kernel.sumChannels(channelsAt, job.spreaders.length, block, fullScale / gain);
      if (sigma > 0) kernel.addNoise(sigma);
      if (unspread) kernel.addSamples(unspreadAt + 8 * BLOCK_SAMPLES * block, fullScale);
      const to = outputAt + bytes * BLOCK_SAMPLES * block;
      if (format === 'cf32') kernel.storeFloats(to);
      else if (format === 'cs16') kernel.storeShorts(to);
      else kernel.storeBytes(to, format === 'cu8');
    }
    return new Uint8Array(kernel.memory.buffer, outputAt, job.sampleCount * bytes);
  };
}
