// The log is a stream of MessagePack arrays [check, records, hash]; docs/evidence.md has the layout.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, fsyncSync, openSync, readSync, writeFileSync } from 'node:fs';
import { msgpack } from '../coding/msgpack.js';
import { BenchError, InputError, codeOf, reasonOf } from '../errors.js';
import { EVIDENCE_FORMAT, EVIDENCE_VERSION, type EvidenceRecord } from './evidence-records.js';

const PREFIX_BYTES = 11;
const HASH_BYTES = 32;
const SUFFIX = Buffer.from([0xc4, HASH_BYTES]);
const RECORDS_PER_BLOCK = 128;
const MAX_BLOCK_BYTES = 64 * 2 ** 20;

/** The length stands twice, once inverted, so that a changed length cannot pass for a cut-off file. */
function prefixFor(length: number): Buffer {
  const prefix = Buffer.from([0x93, 0xce, 0, 0, 0, 0, 0xc6, 0, 0, 0, 0]);
  prefix.writeUInt32BE(~length >>> 0, 2);
  prefix.writeUInt32BE(length, 7);
  return prefix;
}

function chain(previous: Buffer, payload: Uint8Array): Buffer {
  return createHash('sha256').update(previous).update(payload).digest();
}

export class EvidenceWriter {
  private readonly descriptor: number;
  private pending: EvidenceRecord[] = [];
  private hash: Buffer = Buffer.alloc(HASH_BYTES);
  private failure?: BenchError;

  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, 'wx');
    } catch (error) {
      const reason = codeOf(error) === 'EEXIST' ? 'evidence is never overwritten' : reasonOf(error);
      throw new BenchError(`cannot create ${path}: ${reason}`);
    }
  }

  append(record: EvidenceRecord): void {
    if (this.pending.push(record) >= RECORDS_PER_BLOCK) this.flush();
  }

  /** After a failed write nothing more is written, so the log reads as cut off, not as damaged. */
  flush(): void {
    const records = this.pending;
    this.pending = [];
    if (this.failure) throw this.failure;
    if (records.length === 0) return;
    const payload = msgpack.pack(records);
    this.hash = chain(this.hash, payload);
    try {
      writeFileSync(this.descriptor, Buffer.concat([prefixFor(payload.length), payload, SUFFIX, this.hash]));
    } catch (error) {
      throw (this.failure = new BenchError(`cannot write ${this.path}: ${reasonOf(error)}`));
    }
  }

  close(): void {
    try {
      this.flush();
      fsyncSync(this.descriptor);
    } finally {
      closeSync(this.descriptor);
    }
  }
}

export interface LogState {
  /** `cut`: it stops before its end record, as after a kill. `damaged`: bytes were changed. */
  condition: 'whole' | 'cut' | 'damaged';
  /** How far it could be read. */
  goodBytes: number;
  sha256: string;
}

function readExactly(descriptor: number, length: number, position: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

function openLog(path: string): number {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    // Either mark will do, so that one changed byte reads as damage, not as a wrong file.
    const head = readExactly(descriptor, 64, 0);
    if (head.length === 0 || head[0] === 0x93 || head.includes(EVIDENCE_FORMAT)) return descriptor;
    throw new Error('it is not Skyproof evidence');
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}.`);
  }
}

function unpackRecords(payload: Buffer): EvidenceRecord[] | undefined {
  try {
    const records = msgpack.unpack(payload) as EvidenceRecord[];
    return records.length > 0 && records.every((record) => typeof record.type === 'string')
      ? records
      : undefined;
  } catch {
    return undefined;
  }
}

/** Hands over each record whose block is intact, in order. */
export function readEvidence(path: string, take: (record: EvidenceRecord) => void): LogState {
  const descriptor = openLog(path);
  let hash: Buffer = Buffer.alloc(HASH_BYTES);
  let position = 0;
  const state = (condition: LogState['condition']): LogState => ({
    condition,
    goodBytes: position,
    sha256: hash.toString('hex'),
  });
  try {
    for (;;) {
      const prefix = readExactly(descriptor, PREFIX_BYTES, position);
      if (prefix.length < PREFIX_BYTES) return state('cut');
      const length = prefix.readUInt32BE(7);
      if (!prefix.equals(prefixFor(length)) || length > MAX_BLOCK_BYTES) return state('damaged');
      const blockBytes = length + SUFFIX.length + HASH_BYTES;
      const block = readExactly(descriptor, blockBytes, position + PREFIX_BYTES);
      if (block.length < blockBytes) return state('cut');
      const payload = block.subarray(0, length);
      const next = chain(hash, payload);
      const records = block.subarray(length).equals(Buffer.concat([SUFFIX, next])) && unpackRecords(payload);
      if (!records || (position === 0) !== (records[0].type === 'header')) return state('damaged');
      if (records[0].type === 'header' && records[0].version !== EVIDENCE_VERSION) {
        const found = `${path}: this is evidence of version ${records[0].version}`;
        throw new InputError(`${found}; this Skyproof reads version ${EVIDENCE_VERSION}. Use a newer one.`);
      }
      hash = next;
      position += PREFIX_BYTES + blockBytes;
      for (const record of records) take(record);
      if (records[records.length - 1].type === 'end') {
        return state(position === fstatSync(descriptor).size ? 'whole' : 'damaged');
      }
    }
  } finally {
    closeSync(descriptor);
  }
}
