import type { TransportSpecs } from '../../schemas/device.js';
import { file } from './file.js';
import { childProcess } from './process.js';
import { serial } from './serial.js';
import { tcp } from './tcp.js';
import { hackrf } from '../radios/hackrf.js';
import { usb } from './usb.js';
import type { Opening, Transport, TransportKind, Tuning } from './transport.js';

const TRANSPORTS: { [K in keyof TransportSpecs]: TransportKind<TransportSpecs[K]> } = {
  serial,
  tcp,
  usb,
  hackrf,
  process: childProcess,
  file,
};

export const TRANSPORT_NAMES = Object.keys(TRANSPORTS) as (keyof TransportSpecs)[];

/** A transport with its settings, not yet open. */
export interface Endpoint {
  kind: keyof TransportSpecs | 'built-in';
  address: string;
  bytesPerS?: number;
  mismatch(tuning: Tuning, reads: boolean): string | undefined;
  open(opening: Opening): Promise<Transport>;
}

export function endpointOf<K extends keyof TransportSpecs>(kind: K, spec: TransportSpecs[K]): Endpoint {
  const transport = TRANSPORTS[kind];
  return {
    kind,
    address: transport.address(spec),
    bytesPerS: transport.bytesPerS?.(spec),
    mismatch: (tuning, reads) => transport.mismatch?.(spec, tuning, reads),
    open: (opening) => transport.open(spec, opening),
  };
}
