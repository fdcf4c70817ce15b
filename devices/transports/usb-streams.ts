// Bulk endpoints as streams, with several transfers in flight so that the bus never waits for us.
import type { TransportListener } from './transport.js';
import type { UsbDevice } from './usb-device.js';

export class BulkWriter {
  takenBytes = 0;
  private readonly flying: Promise<void>[] = [];
  private failure?: Error;

  constructor(
    private readonly device: UsbDevice,
    private readonly endpoint: number,
    private readonly limits: { inFlight: number; timeoutS: number },
    private readonly onFailure: (error: Error) => void,
  ) {}

  /** Resolves once the transfer is under way. The buffer is the writer's from then on. */
  async submit(buffer: Buffer): Promise<void> {
    if (this.flying.length >= this.limits.inFlight) await this.flying.shift();
    if (this.failure) throw this.failure;
    this.flying.push(
      this.device.bulk(this.endpoint, buffer, this.limits.timeoutS).then(
        () => void (this.takenBytes += buffer.length),
        (error: Error) => this.onFailure((this.failure ??= error)),
      ),
    );
  }

  async drain(): Promise<void> {
    await Promise.all(this.flying.splice(0));
    if (this.failure) throw this.failure;
  }
}

/** Keeps reading until the returned function is called; the caller then cancels what is in flight. */
export function readBulk(
  device: UsbDevice,
  endpoint: number,
  limits: { inFlight: number; bytes: number; timeoutS: number },
  listener: TransportListener,
): () => void {
  let isStopped = false;
  // Transfers on one endpoint end in the order in which they began.
  const pump = async (): Promise<void> => {
    while (!isStopped) {
      const bytes = await device.bulk(endpoint, Buffer.allocUnsafe(limits.bytes), limits.timeoutS);
      if (!isStopped && bytes.length > 0) listener.data(bytes);
    }
  };
  for (let count = 0; count < limits.inFlight; count++) {
    pump().catch((error: Error) => {
      if (!isStopped) listener.lost(error);
      isStopped = true;
    });
  }
  return () => (isStopped = true);
}
