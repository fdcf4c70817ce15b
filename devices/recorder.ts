import { dirname, parse } from 'node:path';
import type { SourceDocument } from '../harness/formats/document.js';
import { validated } from '../harness/formats/validation.js';
import type { LinkSpec } from '../schemas/device.js';
import { checkDevice } from '../schemas/validators.js';
import { endpointAt } from './device-file.js';
import type { Endpoint } from './transports/registry.js';

/** A device file whose output is a radio that receives. */
export interface Recorder {
  name: string;
  link: LinkSpec;
  endpoint: Endpoint;
  folder: string;
  timeoutS?: number;
}

export function isRecorder({ value }: SourceDocument): boolean {
  const { input, output } = (value ?? {}) as { input?: unknown; output?: { protocol?: unknown } };
  return input === undefined && output?.protocol === 'iq';
}

export function loadRecorder(source: SourceDocument): Recorder {
  const spec = validated(checkDevice, source);
  const { output: link } = spec;
  if (link?.protocol !== 'iq')
    throw source.problem(['output'], 'expected an output with "protocol: iq" to record from.');
  const unused = (['input', 'reference', 'pacing', 'settle', 'before', 'after', 'identify'] as const).find(
    (key) => key in spec,
  );
  if (unused)
    throw source.problem([unused], 'a file for recording takes only name, output, timeout and calibration.');
  const endpoint = endpointAt('output', spec, source);
  if (!endpoint || endpoint.kind === 'file')
    throw source.problem(['output'], 'expected a radio: hackrf, process, usb or tcp.');
  return {
    name: spec.name ?? parse(source.file).name,
    link,
    endpoint,
    folder: dirname(source.file),
    timeoutS: spec.timeout,
  };
}
