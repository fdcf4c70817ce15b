// Plays a USB device to the real usb package and libusb: umockdev replays a usbmon capture that a test writes.
import { scratch, start } from './harness.js';

const SYSFS = '/devices/usb1/1-1';
const [CONTROL, BULK] = [2, 3];
export const [STALL, UNPLUGGED] = [-32, -19];

const word = (value) => [value & 0xff, value >> 8];

function description({ vendor, product, release }) {
  const device = [18, 1, 0, 2, 0, 0, 0, 64, ...word(vendor), ...word(product), ...word(release), 1, 2, 3, 1];
  const endpoints = [0x81, 0x02].flatMap((address) => [7, 5, address, 2, ...word(512), 0]);
  const configuration = [9, 2, 32, 0, 1, 1, 0, 0x80, 250, 9, 4, 0, 0, 2, 0xff, 0xff, 0xff, 0, ...endpoints];
  const descriptors = Buffer.from([...device, ...configuration])
    .toString('hex')
    .toUpperCase();
  const properties = [
    'DEVNAME=/dev/bus/usb/001/002',
    'DEVTYPE=usb_device',
    'SUBSYSTEM=usb',
    'BUSNUM=001',
    'DEVNUM=002',
    'MAJOR=189',
    'MINOR=1',
  ];
  const attributes = ['busnum=1', 'devnum=2', 'dev=189:1', 'speed=480', 'bConfigurationValue=1'];
  return [
    `P: ${SYSFS}`,
    `N: bus/usb/001/002=${descriptors}`,
    ...properties.map((line) => `E: ${line}`),
    ...attributes.map((line) => `A: ${line}\\n`),
    `H: descriptors=${descriptors}`,
    '',
  ].join('\n');
}

/** Transfers must come in this order and with these very bytes; any other is never answered. */
export class UsbScript {
  #packets = [];
  #count = 0;

  #add(event, { id, type, endpoint, setup }, length, data = Buffer.alloc(0), status = 0) {
    const header = Buffer.alloc(80);
    header.writeUInt32LE(64 + data.length, 8);
    header.writeUInt32LE(64 + data.length, 12);
    header.writeUInt32LE(id, 16);
    header.set(
      [
        event.charCodeAt(0),
        type,
        endpoint,
        2,
        1,
        0,
        event === 'S' && setup ? 0 : 0x2d,
        data.length ? 0 : 0x3c,
      ],
      24,
    );
    header.writeInt32LE(status, 44);
    header.writeUInt32LE(length, 48);
    header.writeUInt32LE(data.length, 52);
    if (event === 'S' && setup) header.set(setup, 56);
    this.#packets.push(header, data);
  }

  /** `data` is what the host must send, or for a request that reads, the answer. */
  control(requestType, request, value, index, data = [], { status = 0, asked = data.length } = {}) {
    const isIn = requestType >= 0x80;
    const setup = [requestType, request, ...word(value), ...word(index), ...word(asked)];
    const transfer = { id: ++this.#count, type: CONTROL, endpoint: requestType & 0x80, setup };
    this.#add('S', transfer, asked, isIn ? undefined : Buffer.from(data));
    this.#add(
      'C',
      transfer,
      status ? 0 : data.length,
      isIn && !status ? Buffer.from(data) : undefined,
      status,
    );
    return this;
  }

  string(index, text) {
    const bytes = Buffer.from(text, 'utf16le');
    return this.control(0x80, 6, 0x300 + index, 0x409, [2 + bytes.length, 3, ...bytes], { asked: 255 });
  }

  /** Expects a bulk transfer of these bytes, or a read of this length. Returns what ends it. */
  submit(endpoint, bytesOrLength) {
    const isIn = endpoint >= 0x80;
    const transfer = { id: ++this.#count, type: BULK, endpoint };
    const length = isIn ? bytesOrLength : bytesOrLength.length;
    this.#add('S', transfer, length, isIn ? undefined : bytesOrLength);
    return ({ status = 0, data } = {}) =>
      this.#add('C', transfer, status ? 0 : (data?.length ?? length), data, status);
  }

  start(device, command, options) {
    // Link type 220, with the largest snapshot length that libpcap allows it.
    const header = Buffer.from(Uint32Array.of(0xa1b2c3d4, 0x00040002, 0, 0, 2 ** 18, 220).buffer);
    const capture = scratch('usb.pcap', Buffer.concat([header, ...this.#packets]));
    return start(
      'umockdev-run',
      ['-d', scratch('usb.umockdev', description(device)), '-p', `/sys${SYSFS}=${capture}`, '--', ...command],
      options,
    );
  }
}
