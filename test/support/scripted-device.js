// A test-port device written from docs/test-port.md, whose answers a test scripts.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Packr } from 'msgpackr';
import { PLACE, runOne } from './harness.js';

const packr = new Packr({ useRecords: false, mapsAsObjects: true });

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

export function testPortFrame(message) {
  const payload = packr.pack(message);
  const [high, low] = [payload.length >> 8, payload.length & 0xff];
  const frame = Buffer.from([0xa5, 0x53, 1, high, low, 0xff ^ 1 ^ high ^ low, ...payload, 0, 0, 0, 0]);
  frame.writeUInt32BE(crc32(frame.subarray(0, -4)), frame.length - 4);
  return frame;
}

export function nmeaSentence(body) {
  const sum = [...body].reduce((total, letter) => total ^ letter.charCodeAt(0), 0);
  return `$${body}*${sum.toString(16).padStart(2, '0').toUpperCase()}\r\n`;
}

/** Calls `answer(epoch, socket)` for each epoch, with its sequence, week and time of week. */
export async function serve(t, answer) {
  const server = createServer({ noDelay: true }, (socket) => {
    let held = Buffer.alloc(0);
    let measurements;
    socket.on('error', () => undefined);
    socket.on('data', (bytes) => {
      held = Buffer.concat([held, bytes]);
      for (
        let end;
        held.length >= 6 && held.length >= (end = 10 + held.readUInt16BE(3));
        held = held.subarray(end)
      ) {
        if (crc32(held.subarray(0, end - 4)) !== held.readUInt32BE(end - 4))
          throw new Error('bad CRC from the harness');
        const message = packr.unpack(held.subarray(6, end - 4));
        if (message.type === 'measurements') measurements = message;
        if (message.type === 'epoch') answer({ ...measurements, sequence: message.sequence }, socket);
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  return { tcp: { host: '127.0.0.1', port: server.address().port }, protocol: 'test-port' };
}

/** The meridian's radius of curvature at PLACE, with its height. */
const METRES_PER_DEGREE = (6370618 * Math.PI) / 180;

/** A fix at PLACE, `northM` and `upM` off. */
export function fixAt({ week, towS }, { northM = 0, upM = 0, ...changes } = {}) {
  const position = {
    latitudeDeg: PLACE.latitude + northM / METRES_PER_DEGREE,
    longitudeDeg: PLACE.longitude,
    heightM: PLACE.height + upM,
  };
  return { type: 'fix', valid: true, week, towS, ...position, hplM: 30, vplM: 8, ...changes };
}

/** Runs in lockstep. `script(sequence, epoch)` gives the changes to a perfect fix, a list of such, or null for silence. */
export async function runScript(t, changes, script) {
  const input = await serve(t, (epoch, socket) => {
    const given = script(epoch.sequence, epoch, socket);
    const fixes = given === null ? [] : [given].flat().map((one) => fixAt(epoch, one));
    socket.write(Buffer.concat([...fixes, { type: 'ack', sequence: epoch.sequence }].map(testPortFrame)));
  });
  return runOne(changes, { input, output: { protocol: 'test-port' }, pacing: 'lockstep' });
}
