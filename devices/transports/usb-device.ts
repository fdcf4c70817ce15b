// One open USB device, on the classic interface of the usb package.
import type { Device, Interface, Transfer, usb as Library } from 'usb';
import { BenchError, reasonOf } from '../../harness/errors.js';

export interface UsbChoice {
  vendor: number;
  /** Any of these. */
  products: readonly number[];
  /** The whole serial number, or its end. */
  serialNumber?: string;
}

export interface ControlRequest {
  requestType: number;
  request: number;
  value?: number;
  index?: number;
}

export const DEVICE_TO_HOST = 0x80;
const BULK = 2;
const ACCESS_DENIED = -3;

const FAILURES: Record<string, string> = {
  LIBUSB_TRANSFER_STALL: 'it stalled the transfer',
  LIBUSB_TRANSFER_TIMED_OUT: 'the transfer timed out',
  LIBUSB_TRANSFER_NO_DEVICE: 'it was unplugged',
  LIBUSB_ERROR_NO_DEVICE: 'it was unplugged',
  LIBUSB_ERROR_BUSY: 'another program holds it',
  LIBUSB_ERROR_NOT_SUPPORTED: 'it has no driver that libusb can use; on Windows, install WinUSB for it',
};

export const hexId = (id: number): string => id.toString(16).padStart(4, '0');
export const idOf = ({ deviceDescriptor: { idVendor, idProduct } }: Device): string =>
  `${hexId(idVendor)}:${hexId(idProduct)}`;

export function usbReason(device: Device, error: unknown): string {
  if ((error as { errno?: number }).errno !== ACCESS_DENIED)
    return FAILURES[reasonOf(error)] ?? reasonOf(error);
  const [vendor, product] = idOf(device).split(':');
  const rule = `SUBSYSTEM=="usb", ATTR{idVendor}=="${vendor}", ATTR{idProduct}=="${product}", MODE="0660", GROUP="plugdev"`;
  return `no permission; on Linux, join the group plugdev, put ${rule} in /etc/udev/rules.d/60-skyproof.rules, and plug it in again`;
}

/** Loaded on first use. Undefined on a computer without USB, such as many containers. */
export async function usbLibrary(): Promise<typeof Library | undefined> {
  const { usb } = await import('usb');
  return usb.INIT_ERROR ? undefined : usb;
}

/** The device must be open. */
export function readString(device: Device, index: number): Promise<string | undefined> {
  return new Promise((resolve, reject) =>
    device.getStringDescriptor(index, (error, text) => (error ? reject(error) : resolve(text))),
  );
}

async function hasSerialNumber(device: Device, wanted: string): Promise<boolean> {
  try {
    device.open(false);
    try {
      return (await readString(device, device.deviceDescriptor.iSerialNumber))?.endsWith(wanted) ?? false;
    } finally {
      device.close();
    }
  } catch (error) {
    throw new BenchError(
      `cannot read the serial number of USB device ${idOf(device)}: ${usbReason(device, error)}`,
    );
  }
}

async function find({ vendor, products, serialNumber }: UsbChoice): Promise<[typeof Library, Device]> {
  const library = await usbLibrary();
  const matches: Device[] = [];
  for (const device of library?.getDeviceList() ?? []) {
    const { idVendor, idProduct } = device.deviceDescriptor;
    if (idVendor !== vendor || !products.includes(idProduct)) continue;
    if (serialNumber === undefined || (await hasSerialNumber(device, serialNumber))) matches.push(device);
  }
  if (library && matches.length === 1) return [library, matches[0]];
  const name = `${hexId(vendor)}:${hexId(products[0])}${serialNumber === undefined ? '' : ` with serial number ${serialNumber}`}`;
  const problem =
    matches.length === 0
      ? `no USB device ${name} is connected`
      : `${matches.length} USB devices are ${name}; give a serialNumber`;
  throw new BenchError(`${problem}. \`skyproof ports\` lists them.`);
}

export class UsbDevice {
  private readonly pending = new Map<Transfer, Promise<unknown>>();
  private hadKernelDriver = false;

  private constructor(
    private readonly library: typeof Library,
    private readonly device: Device,
    private readonly claimed: Interface,
  ) {}

  /** `timeoutS` is the deadline of each control transfer. */
  static async open(choice: UsbChoice, interfaceNumber: number, timeoutS: number): Promise<UsbDevice> {
    const [library, device] = await find(choice);
    try {
      device.open();
      device.timeout = Math.ceil(1000 * timeoutS);
      const opened = new UsbDevice(library, device, device.interface(interfaceNumber));
      opened.claim();
      return opened;
    } catch (error) {
      if (device.interfaces) device.close();
      throw new BenchError(`cannot open USB device ${idOf(device)}: ${usbReason(device, error)}`);
    }
  }

  /** As binary-coded decimal. */
  get release(): number {
    return this.device.deviceDescriptor.bcdDevice;
  }

  /** The address of the interface's first bulk endpoint in that direction. */
  bulkEndpoint(direction: 'in' | 'out'): number {
    const endpoint = this.claimed.endpoints.find(
      (one) => one.direction === direction && one.transferType === BULK,
    );
    if (!endpoint)
      throw this.failure(`interface ${this.claimed.interfaceNumber} has no bulk ${direction} endpoint`);
    return endpoint.address;
  }

  /** Takes the bytes to send, or the number to read. */
  control(
    { requestType, request, value = 0, index = 0 }: ControlRequest,
    data: Buffer | number,
  ): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      this.device.controlTransfer(requestType, request, value, index, data, (error, answer) =>
        error
          ? reject(this.failure(`request ${request} failed: ${usbReason(this.device, error)}`))
          : resolve(Buffer.isBuffer(answer) ? answer : Buffer.alloc(0)),
      );
    });
  }

  /** Any number may be in flight. Resolves with the bytes moved; a timeout of zero waits for ever. */
  bulk(endpoint: number, buffer: Buffer, timeoutS: number): Promise<Buffer> {
    let transfer!: Transfer;
    const done = new Promise<Buffer>((resolve, reject) => {
      const fail = (error: unknown): void => reject(this.failure(usbReason(this.device, error)));
      transfer = new this.library.Transfer(
        this.device,
        endpoint,
        BULK,
        Math.ceil(1000 * timeoutS),
        (error, _buffer, count) => {
          if (error) fail(error);
          else if (endpoint & DEVICE_TO_HOST || count === buffer.length) resolve(buffer.subarray(0, count));
          else fail(new Error(`it took ${count} of ${buffer.length} bytes`));
        },
      );
      try {
        transfer.submit(buffer);
      } catch (error) {
        fail(error);
      }
    });
    const forget = (): boolean => this.pending.delete(transfer);
    this.pending.set(transfer, done.then(forget, forget));
    return done;
  }

  async cancelAll(): Promise<void> {
    for (const transfer of this.pending.keys()) ignoreFailure(() => transfer.cancel());
    await Promise.all(this.pending.values());
  }

  /** A device with transfers in flight cannot be closed, and one that is gone needs no more. */
  async close(): Promise<void> {
    await this.cancelAll();
    await this.claimed.releaseAsync().catch(() => undefined);
    if (this.hadKernelDriver) ignoreFailure(() => this.claimed.attachKernelDriver());
    ignoreFailure(() => this.device.close());
  }

  private claim(): void {
    // Only Linux can tell, or needs to.
    ignoreFailure(() => (this.hadKernelDriver = this.claimed.isKernelDriverActive()));
    if (this.hadKernelDriver) this.claimed.detachKernelDriver();
    this.claimed.claim();
  }

  private failure(reason: string): BenchError {
    return new BenchError(`USB device ${idOf(this.device)}: ${reason}`);
  }
}

function ignoreFailure(action: () => unknown): void {
  try {
    action();
  } catch {
    // The callers say why.
  }
}
