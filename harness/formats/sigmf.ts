// Metadata of the Signal Metadata Format, version 1.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, parse } from 'node:path';
import type { SampleFormat } from '../../schemas/baseband.js';
import { SAMPLE_FORMATS } from '../../schemas/words.js';
import { CODINGS } from '../dsp/samples.js';
import { InputError, expectedOneOf, quote } from '../errors.js';
import { VERSION } from '../version.js';
import { SourceDocument } from './document.js';

export interface Metadata {
  format: SampleFormat;
  sampleRateHz: number;
  carrierHz: number;
  description: string;
  /** UTC of the first sample. */
  start: string;
  /** The power of a carrier at full scale, where it is known. */
  fullScaleDbm?: number;
  annotations?: { label: string; fromS: number; untilS: number }[];
}

export function sidecarOf(path: string): string {
  return `${path.slice(0, path.length - extname(path).length)}.sigmf-meta`;
}

export function writeSigmf(dataPath: string, metadata: Metadata): string {
  const { format, sampleRateHz, carrierHz, description, start, fullScaleDbm, annotations = [] } = metadata;
  const sample = (timeS: number): number => Math.round(timeS * sampleRateHz);
  const content = {
    global: {
      'core:version': '1.2.0',
      'core:datatype': CODINGS[format].sigmf,
      'core:sample_rate': sampleRateHz,
      'core:description': description,
      'core:recorder': `Skyproof ${VERSION}`,
      'core:dataset': extname(dataPath) === '.sigmf-data' ? undefined : basename(dataPath),
      'core:extensions': [{ name: 'skyproof', version: '1.0.0', optional: true }],
      'skyproof:full_scale_dbm': fullScaleDbm,
    },
    captures: [{ 'core:sample_start': 0, 'core:frequency': carrierHz, 'core:datetime': start }],
    annotations: annotations
      .toSorted((a, b) => a.fromS - b.fromS)
      .map(({ label, fromS, untilS }) => ({
        'core:sample_start': sample(fromS),
        'core:sample_count': sample(untilS) - sample(fromS),
        'core:comment': label,
      })),
  };
  return `${JSON.stringify(content, undefined, 2)}\n`;
}

export interface Sidecar {
  format: SampleFormat;
  sampleRateHz?: number;
  carrierHz?: number;
  start?: string;
  /** The data file's name, where it is not the standard one. */
  dataset?: string;
  headerBytes: number;
  /** Skyproof made it from a scenario. */
  isSimulated: boolean;
}

/** Dates are read to the millisecond. */
const DATE_SLACK_S = 0.002;

function isBreak(
  first: Record<string, unknown>,
  later: Record<string, unknown>,
  sampleRateHz = NaN,
): boolean {
  if (later === first) return false;
  const gapS =
    (Date.parse(String(later['core:datetime'])) - Date.parse(String(first['core:datetime']))) / 1000;
  const count = Number(later['core:sample_start']) - Number(first['core:sample_start'] ?? 0);
  const skipped = Number(later['core:global_index']) - Number(first['core:global_index'] ?? 0) - count;
  return (
    (later['core:frequency'] ?? first['core:frequency']) !== first['core:frequency'] ||
    Boolean(later['core:header_bytes']) ||
    Math.abs(skipped) > 0 ||
    Math.abs(gapS - count / sampleRateHz) > DATE_SLACK_S
  );
}

export function readSigmf(path: string): Sidecar {
  const source = SourceDocument.read(path);
  const content = (source.value ?? {}) as {
    global?: Record<string, unknown>;
    captures?: Record<string, unknown>[];
  };
  const { global, captures } = content;
  if (typeof global !== 'object' || global === null)
    throw source.problem([], 'expected SigMF metadata, with the key "global".');
  const refuse = (key: string, expected: string): Error =>
    source.problem(['global', key], `found ${quote(global[key])}; ${expected}`);
  const datatype = global['core:datatype'];
  // Some writers give one-byte types a byte order too.
  const format = SAMPLE_FORMATS.find((name) =>
    [CODINGS[name].sigmf, `${CODINGS[name].sigmf}_le`].includes(datatype as string),
  );
  if (!format)
    throw refuse(
      'core:datatype',
      expectedOneOf(
        datatype,
        SAMPLE_FORMATS.map((name) => CODINGS[name].sigmf),
      ),
    );
  if ((global['core:num_channels'] ?? 1) !== 1) throw refuse('core:num_channels', 'expected 1.');
  const { 'core:sample_rate': sampleRateHz, 'core:dataset': dataset } = global;
  if (
    sampleRateHz !== undefined &&
    !(typeof sampleRateHz === 'number' && sampleRateHz > 0 && sampleRateHz < Infinity)
  ) {
    throw refuse('core:sample_rate', 'expected a positive number.');
  }
  if (dataset !== undefined && (typeof dataset !== 'string' || dataset !== basename(dataset))) {
    throw refuse('core:dataset', 'expected the name of a file in the same folder.');
  }
  const first = (Array.isArray(captures) && captures[0]) || {};
  const { 'core:frequency': carrierHz, 'core:header_bytes': headerBytes = 0 } = first;
  if (
    (carrierHz !== undefined && !Number.isFinite(carrierHz)) ||
    !Number.isInteger(headerBytes) ||
    Number(headerBytes) < 0
  ) {
    throw source.problem(['captures', 0], 'expected "core:frequency" and "core:header_bytes" as numbers.');
  }
  const broken = Array.isArray(captures)
    ? captures.findIndex((one) => isBreak(first, one ?? {}, sampleRateHz))
    : -1;
  if (broken > 0)
    throw source.problem(
      ['captures', broken],
      'this segment retunes or breaks the time line; split the recording here.',
    );
  return {
    format,
    sampleRateHz,
    carrierHz: carrierHz as number | undefined,
    start: 'core:datetime' in first ? String(first['core:datetime']) : undefined,
    dataset,
    headerBytes: headerBytes as number,
    isSimulated: 'skyproof:full_scale_dbm' in global,
  };
}

/** Throws an InputError if new metadata for `dataPath` would replace that of another file, which cannot be made again. */
export function checkSidecarIsFree(dataPath: string): void {
  const path = sidecarOf(dataPath);
  if (!existsSync(path)) return;
  const { dataset = `${parse(path).name}.sigmf-data`, isSimulated } = readSigmf(path);
  if (!isSimulated && dataset !== basename(dataPath) && existsSync(join(dirname(path), dataset)))
    throw new InputError(`${path} describes ${dataset}, and would be overwritten; choose another name.`);
}
