import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import type { Device } from 'usb';
import { serialBinding, type SerialPortInfo } from '../devices/transports/serial.js';
import { hexId, readString, usbLibrary, usbReason } from '../devices/transports/usb-device.js';

export interface PortInfo extends SerialPortInfo {
  kind: 'serial' | 'usb';
  /** Why this user cannot open it. */
  problem?: string;
}

const TTY_CLASS = '/sys/class/tty';
const HUB_CLASS = 9;

/** serialport needs udevadm on Linux, which containers often lack. */
function listFromSysfs(): SerialPortInfo[] {
  const names = existsSync(TTY_CLASS) ? readdirSync(TTY_CLASS) : [];
  return names
    .filter((name) => existsSync(`${TTY_CLASS}/${name}/device`))
    .map((name) => ({ path: `/dev/${name}` }));
}

function problemWith(path: string): string | undefined {
  if (process.platform === 'win32') return undefined;
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return undefined;
  } catch {
    return existsSync(path)
      ? 'no permission; join the group that owns it (often dialout)'
      : 'the device node is missing';
  }
}

async function serialPorts(): Promise<PortInfo[]> {
  const found = await (await serialBinding()).list().catch(listFromSysfs);
  return found.map(({ path, vendorId, productId, manufacturer, serialNumber }) => {
    return {
      kind: 'serial',
      path,
      vendorId,
      productId,
      manufacturer,
      serialNumber,
      problem: problemWith(path),
    };
  });
}

async function describeUsb(device: Device): Promise<PortInfo> {
  const { idVendor, idProduct, iManufacturer, iSerialNumber } = device.deviceDescriptor;
  const path = `bus ${device.busNumber}, device ${device.deviceAddress}`;
  const port: PortInfo = { kind: 'usb', path, vendorId: hexId(idVendor), productId: hexId(idProduct) };
  try {
    device.open(false);
  } catch (error) {
    return { ...port, problem: usbReason(device, error) };
  }
  const text = (index: number): Promise<string | undefined> =>
    readString(device, index).catch(() => undefined);
  const described = {
    ...port,
    manufacturer: await text(iManufacturer),
    serialNumber: await text(iSerialNumber),
  };
  device.close();
  return described;
}

/** The serial ports and USB devices of this computer. It reads the USB devices' names, and claims nothing. */
export async function listPorts(): Promise<PortInfo[]> {
  const devices = (await usbLibrary())?.getDeviceList() ?? [];
  const usb = devices
    .filter(({ deviceDescriptor }) => deviceDescriptor.bDeviceClass !== HUB_CLASS)
    .map(describeUsb);
  return [...(await serialPorts()), ...(await Promise.all(usb))];
}
