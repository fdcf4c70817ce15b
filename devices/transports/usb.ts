import { asLastResort } from '../../harness/run/last-resort.js';
import type { TransportSpecs } from '../../schemas/device.js';
import type { TransportKind } from './transport.js';
import { DEVICE_TO_HOST, UsbDevice, hexId } from './usb-device.js';
import { BulkWriter, readBulk } from './usb-streams.js';

type Spec = TransportSpecs['usb'];

const IN_FLIGHT = 4;
/** A read ends only when it is full or a packet is short, so it is one high-speed packet long. */
const MESSAGE_READ_BYTES = 512;
const SAMPLE_READ_BYTES = 131_072;

async function sendAll(device: UsbDevice, transfers: Spec['setup'] = []): Promise<void> {
  for (const { requestType, request, value = 0, index = 0, data = '', length = 0 } of transfers) {
    const numbers = {
      requestType: Number(requestType),
      request: Number(request),
      value: Number(value),
      index: Number(index),
    };
    await device.control(
      numbers,
      numbers.requestType & DEVICE_TO_HOST ? length : Buffer.from(data.replace(/\s/g, ''), 'hex'),
    );
  }
}

/** Any protocol over a pair of bulk endpoints. */
export const usb: TransportKind<Spec> = {
  address: ({ vendor, product, serialNumber = '' }) =>
    `USB device ${hexId(Number(vendor))}:${hexId(Number(product))} ${serialNumber}`.trim(),

  async open(spec, { listener, reads, writes, timeoutS, tuning }) {
    const choice = {
      vendor: Number(spec.vendor),
      products: [Number(spec.product)],
      serialNumber: spec.serialNumber,
    };
    const device = await UsbDevice.open(choice, spec.interface ?? 0, timeoutS);
    let isClosed = false;
    const lost = (error: Error): void => (isClosed ? undefined : listener.lost(error));
    let closing: Promise<void> | undefined;
    const shutDown = (): Promise<void> =>
      (closing ??= sendAll(device, spec.teardown)
        .finally(() => device.close())
        .finally(withdrawDuty));
    const withdrawDuty = asLastResort(shutDown);
    try {
      await sendAll(device, spec.setup);
      const endpointOf = (given: number | string | undefined, direction: 'in' | 'out'): number =>
        Number(given ?? device.bulkEndpoint(direction));
      let writer: BulkWriter | undefined;
      const writerOf = (): BulkWriter =>
        (writer ??= new BulkWriter(
          device,
          endpointOf(spec.outEndpoint, 'out'),
          { inFlight: IN_FLIGHT, timeoutS },
          lost,
        ));
      if (writes) writerOf();
      // A device may rightly have nothing to say, so a read of messages has no deadline of its own.
      const limits = {
        inFlight: IN_FLIGHT,
        bytes: tuning ? SAMPLE_READ_BYTES : MESSAGE_READ_BYTES,
        timeoutS: 0,
      };
      const stopReading = reads
        ? readBulk(device, endpointOf(spec.inEndpoint, 'in') | DEVICE_TO_HOST, limits, listener)
        : undefined;
      return {
        write: (bytes) => writerOf().submit(Buffer.from(bytes)),
        drain: () => writer?.drain(),
        async close() {
          // The last command of a teardown is still on its way.
          await writer?.drain().catch(() => undefined);
          isClosed = true;
          stopReading?.();
          await shutDown();
        },
      };
    } catch (error) {
      await shutDown().catch(() => undefined);
      throw error;
    }
  },
};
