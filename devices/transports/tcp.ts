import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { BenchError, reasonOf } from '../../harness/errors.js';
import type { TransportSpecs } from '../../schemas/device.js';
import type { Transport, TransportKind, TransportListener } from './transport.js';

export function socketTransport(socket: Socket, name: string, listener: TransportListener): Transport {
  let isClosed = false;
  const lost = (): BenchError => new BenchError(`the connection to ${name} was closed`);
  socket.setNoDelay(true);
  socket.on('data', (bytes) => listener.data(bytes));
  // A close follows every error.
  socket.on('error', () => undefined);
  socket.on('close', () => isClosed || listener.lost(lost()));
  return {
    write: (bytes) =>
      new Promise((done, fail) => socket.write(bytes, (error) => (error ? fail(lost()) : done()))),
    close() {
      isClosed = true;
      socket.destroy();
    },
  };
}

const address = ({ host, port }: TransportSpecs['tcp']): string => `${host}:${port}`;

export const tcp: TransportKind<TransportSpecs['tcp']> = {
  address,
  async open(spec, { listener }) {
    const socket = connect(spec);
    await once(socket, 'connect').catch((error) => {
      throw new BenchError(`cannot connect to ${address(spec)}: ${reasonOf(error) || 'no address answered'}`);
    });
    return socketTransport(socket, address(spec), listener);
  },
};
