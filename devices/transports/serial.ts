import { readSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { BenchError, codeOf, reasonOf } from '../../harness/errors.js';
import type { TransportSpecs } from '../../schemas/device.js';
import type { TransportKind } from './transport.js';

/** What we use of serialport's bindings. Only those for Unix have a descriptor and a poller. */
interface Port {
  fd?: number | null;
  poller?: { once(event: 'readable', callback: (error: Error | null) => void): unknown };
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(buffer: Buffer): Promise<void>;
  flush(): Promise<void>;
  close(): Promise<void>;
}

interface Binding {
  open(options: object): Promise<Port>;
  list(): Promise<SerialPortInfo[]>;
}

export interface SerialPortInfo {
  path: string;
  manufacturer?: string;
  serialNumber?: string;
  vendorId?: string;
  productId?: string;
}

/** Loaded on first use, so that runs without a port need no native code. */
export async function serialBinding(): Promise<Binding> {
  const { SerialPort } = await import('serialport');
  return SerialPort.binding;
}

/** serialport's Unix read retries for ever on zero bytes, which is how an unplugged port reads. */
async function readSome(port: Port, buffer: Buffer): Promise<number> {
  const { poller } = port;
  if (!poller) return (await port.read(buffer, 0, buffer.length)).bytesRead;
  for (;;) {
    await new Promise<void>((ready, fail) =>
      poller.once('readable', (error) => (error ? fail(error) : ready())),
    );
    try {
      return readSync(port.fd!, buffer, 0, buffer.length, null);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
    }
  }
}

function openFailure(path: string, error: unknown): BenchError {
  const reason = reasonOf(error)
    .replace(/^Error:? /, '')
    .replace(/, cannot open .*/, '');
  const hint = /permission|access denied/i.test(reason)
    ? ' On Linux, join the group that owns the port (often dialout).'
    : /lock|busy/i.test(reason)
      ? ' Another program holds it.'
      : ' `skyproof ports` lists the ports.';
  return new BenchError(`cannot open serial port ${path}: ${reason}.${hint}`);
}

export const serial: TransportKind<TransportSpecs['serial']> = {
  address: ({ path }) => `serial port ${path}`,

  bytesPerS: ({ baud, parity = 'none', stopBits = 1 }) => baud / (9 + Number(parity !== 'none') + stopBits),

  mismatch: () => 'a serial port is too slow for IQ.',

  async open({ path, baud, parity = 'none', stopBits = 1, rtsCts = false }, { listener, folder }) {
    const binding = await serialBinding();
    const where = isAbsolute(path) || process.platform === 'win32' ? path : resolve(folder, path);
    const port = await binding
      .open({ path: where, baudRate: baud, parity, stopBits, rtscts: rtsCts })
      .catch((error) => {
        throw openFailure(path, error);
      });
    // What an earlier scenario left in the buffers is not this one's evidence.
    await port.flush().catch(() => undefined);
    let isClosed = false;
    const lost = (): BenchError => new BenchError(`serial port ${path} was disconnected`);
    const pump = async (): Promise<void> => {
      const buffer = Buffer.allocUnsafe(65_536);
      for (let count; (count = await readSome(port, buffer).catch(() => 0)) > 0 && !isClosed;) {
        listener.data(Buffer.from(buffer.subarray(0, count)));
      }
      if (!isClosed) listener.lost(lost());
    };
    void pump();
    return {
      write: (bytes) =>
        port.write(Buffer.from(bytes)).catch(() => {
          throw lost();
        }),
      async close() {
        isClosed = true;
        // A port that is gone cannot be closed any further.
        await port.close().catch(() => undefined);
      },
    };
  },
};
