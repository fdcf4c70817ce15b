import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { loadBench, type Bench } from '../devices/device-file.js';
import { powerOn } from '../devices/reference/registry.js';
import { serial } from '../devices/transports/serial.js';
import { BenchError, InputError, quote, reasonOf } from '../harness/errors.js';
import { SourceDocument } from '../harness/formats/document.js';
import { withDeadline } from '../harness/run/deadline.js';

export interface EmulateOptions {
  /** A device file with `reference`; the options below it are for doing without one. */
  device?: string;
  defects?: readonly string[];
  /** The protocols; test-port if left out. */
  input?: string;
  output?: string;
  /** Where to serve: a serial port, a TCP port on loopback (0 picks one), or else standard input and output. */
  serial?: string;
  baud?: number;
  tcp?: number;
  /** Ends the service. */
  signal?: AbortSignal;
  onReady?: (address: string) => void;
}

type PowerOn = () => (bytes: Uint8Array) => Uint8Array;

const WRITE_TIMEOUT_S = 60;

function benchOf({ device, defects, input, output }: EmulateOptions): Bench {
  if (device !== undefined) {
    if (defects?.length || input || output)
      throw new InputError('give defects and protocols in the device file, or leave --device out.');
    return loadBench(SourceDocument.read(device));
  }
  const links = { input: { protocol: input ?? 'test-port' }, output: { protocol: output ?? 'test-port' } };
  try {
    return loadBench(
      new SourceDocument(
        '',
        JSON.stringify({ version: 1, reference: { model: 'gnss-receiver', defects }, ...links }),
      ),
    );
  } catch (error) {
    // The options have no file to point into.
    throw error instanceof InputError ? new InputError(error.message.replace(/^:\d+:\d+: /gm, '')) : error;
  }
}

function answering(power: PowerOn): (source: AsyncIterable<Uint8Array>) => AsyncGenerator<Uint8Array> {
  return async function* (source) {
    const exchange = power();
    for await (const bytes of source) yield exchange(bytes);
  };
}

function stopped(signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) =>
    signal?.aborted ? resolve() : signal?.addEventListener('abort', () => resolve()),
  );
}

async function serveTcp(power: PowerOn, port: number, { signal, onReady }: EmulateOptions): Promise<void> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    // A client that goes away ends only its own connection.
    void pipeline(socket, answering(power), socket)
      .catch(() => undefined)
      .finally(() => sockets.delete(socket));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => {
    throw new BenchError(`cannot listen on port ${port}: ${reasonOf(error)}`);
  });
  onReady?.(`127.0.0.1:${(server.address() as AddressInfo).port}`);
  await stopped(signal);
  server.close();
  for (const socket of sockets) socket.destroy();
}

async function serveSerial(
  power: PowerOn,
  path: string,
  { baud = 115_200, signal, onReady }: EmulateOptions,
): Promise<void> {
  const exchange = power();
  let lost!: (error: Error) => void;
  const failure = new Promise<never>((_, reject) => (lost = reject));
  let queue = Promise.resolve();
  const data = (bytes: Uint8Array): void => {
    const answer = exchange(bytes);
    queue = queue
      .then(() =>
        withDeadline(Promise.resolve(port.write(answer)), WRITE_TIMEOUT_S, `${path} took no output`),
      )
      .catch(lost);
  };
  const port = await serial.open(
    { path, baud },
    { listener: { data, lost }, folder: '.', reads: true, writes: true, timeoutS: WRITE_TIMEOUT_S },
  );
  onReady?.(path);
  await Promise.race([stopped(signal), failure]).finally(() => port.close());
}

/** Serves a reference device until the signal fires or the other end goes. */
export async function emulate(options: EmulateOptions = {}): Promise<void> {
  const { spec, source, input, output } = benchOf(options);
  const { reference } = spec;
  if (!reference)
    throw source.problem([], 'expected the key "reference": only a built-in device can be served.');
  const power: PowerOn = () => powerOn(reference, input.protocol, output.protocol);
  if (options.serial !== undefined && options.tcp !== undefined)
    throw new InputError('give --serial or --tcp, not both.');
  if (options.serial !== undefined) return serveSerial(power, options.serial, options);
  if (options.tcp !== undefined) {
    if (Number.isInteger(options.tcp) && options.tcp >= 0 && options.tcp <= 65_535)
      return serveTcp(power, options.tcp, options);
    throw new InputError(`found the TCP port ${quote(options.tcp)}; expected 0 to 65535.`);
  }
  options.onReady?.('standard input and output');
  await pipeline(process.stdin, answering(power), process.stdout, { signal: options.signal }).catch(
    (error) => {
      if (!options.signal?.aborted) throw error;
    },
  );
}
