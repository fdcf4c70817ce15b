import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { serialBinding, type SerialPortInfo } from '../devices/transports/serial.js';

export interface PortInfo extends SerialPortInfo {
  /** Why this user cannot open it. */
  problem?: string;
}

const TTY_CLASS = '/sys/class/tty';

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

/** The serial ports of this computer. Opens none of them. */
export async function listPorts(): Promise<PortInfo[]> {
  const found = await (await serialBinding()).list().catch(listFromSysfs);
  return found.map(({ path, manufacturer, serialNumber, vendorId, productId }) => {
    return { path, manufacturer, serialNumber, vendorId, productId, problem: problemWith(path) };
  });
}
