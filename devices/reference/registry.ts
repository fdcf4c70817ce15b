import type { ReferenceSpec } from '../../schemas/device.js';
import type { Protocol } from '../protocols/protocol.js';
import type { Endpoint } from '../transports/registry.js';
import { wire, type Firmware } from './firmware.js';
import { GNSS_DEFECTS } from './gnss/defects.js';
import { GnssReceiver } from './gnss/receiver.js';
import { VDB_DEFECTS } from './vdb/defects.js';
import { EXCITER_DEFECTS } from './vdb/exciter.js';
import { VdbTransmitter } from './vdb/transmitter.js';

interface ReferenceModel {
  /** Each with what it does. */
  defects: Readonly<Record<string, string>>;
  create(spec: ReferenceSpec, output: Protocol): Firmware;
}

export const REFERENCE_MODELS: Readonly<Record<ReferenceSpec['model'], ReferenceModel>> = {
  'gnss-receiver': { defects: GNSS_DEFECTS, create: (spec, output) => new GnssReceiver(spec, output.has) },
  'vdb-transmitter': {
    defects: { ...VDB_DEFECTS, ...EXCITER_DEFECTS },
    create: (spec) => new VdbTransmitter(spec),
  },
};

/** A newly powered reference device. */
export function powerOn(
  spec: ReferenceSpec,
  input: Protocol,
  output: Protocol,
): (bytes: Uint8Array) => Uint8Array {
  return wire(REFERENCE_MODELS[spec.model].create(spec, output), input, output);
}

/** A reference device in this process, reached like any other. */
export function builtInEndpoint(spec: ReferenceSpec, input: Protocol, output: Protocol): Endpoint {
  return {
    kind: 'built-in',
    address: `reference ${spec.model}`,
    mismatch: () => 'a reference device takes messages, not IQ.',
    open({ listener }) {
      const exchange = powerOn(spec, input, output);
      return Promise.resolve({
        write(bytes) {
          const answer = exchange(bytes);
          if (answer.length > 0) listener.data(answer);
        },
        close: () => undefined,
      });
    },
  };
}
