// The HackRF's USB protocol, as Great Scott Gadgets publish it with the firmware and libhackrf.
import { BenchError, reasonOf } from '../../harness/errors.js';
import type { Progress } from '../../harness/run/device.js';
import { asLastResort } from '../../harness/run/last-resort.js';
import type { TransportSpecs } from '../../schemas/device.js';
import { HACKRF_FILTERS_HZ } from '../../schemas/words.js';
import type { Opening, Transport, TransportKind, Tuning } from '../transports/transport.js';
import { UsbDevice } from '../transports/usb-device.js';
import { BulkWriter, readBulk } from '../transports/usb-streams.js';

type Spec = TransportSpecs['hackrf'];

const VENDOR = 0x1d50;
/** HackRF One, Jawbreaker and rad1o. */
const PRODUCTS = [0x6089, 0x604b, 0xcc15];
const [VENDOR_OUT, VENDOR_IN] = [0x40, 0xc0];
const [RECEIVE_ENDPOINT, TRANSMIT_ENDPOINT] = [0x81, 0x02];
const MODE = { off: 0, receive: 1, transmit: 2 };
const REQUEST = {
  mode: 1,
  sampleRate: 6,
  filter: 7,
  frequency: 16,
  amplifier: 17,
  lnaGain: 19,
  vgaGain: 20,
  transmitGain: 21,
  antennaPower: 23,
  streamState: 41,
};
/** The first version of the protocol that counts gaps in the stream. */
const MIN_RELEASE = 0x0106;
const STATE_BYTES = 40;
const SHORTFALLS_AT = 16;

const TRANSFER_BYTES = 131_072;
/** The firmware moves samples in blocks, and never sends one that is not full. */
const FIRMWARE_BLOCK_BYTES = 16_384;
/** Silence that pushes the last samples out of the radio's own buffer. */
const FLUSH_BYTES = 32_768;
const BUFFER_S = 0.4;
/** Linux allows 16 MB in flight over all devices. */
const MAX_IN_FLIGHT = 64;
const CHECK_INTERVAL_S = 0.5;
const CONTROL_TIMEOUT_S = 1;

const pair = (first: number, second: number): Buffer => Buffer.from(Uint32Array.of(first, second).buffer);

class HackRf implements Transport {
  private readonly bytesPerS: number;
  private readonly inFlight: number;
  private readonly writer: BulkWriter;
  private readonly withdrawDuty = asLastResort(() => this.close());
  private stopReading?: () => void;
  private mode = MODE.off;
  private closing?: Promise<void>;
  private writtenBytes = 0;
  private checkedAtBytes = 0;
  private soundBytes = 0;

  constructor(
    private readonly device: UsbDevice,
    private readonly opening: Opening & { tuning: Tuning },
  ) {
    this.bytesPerS = 2 * opening.tuning.sampleRateHz;
    this.inFlight = Math.min(MAX_IN_FLIGHT, Math.ceil((BUFFER_S * this.bytesPerS) / TRANSFER_BYTES));
    const limits = { inFlight: this.inFlight, timeoutS: opening.timeoutS };
    this.writer = new BulkWriter(device, TRANSMIT_ENDPOINT, limits, (error) => {
      if (!this.closing) opening.listener.lost(error);
    });
  }

  async configure(spec: Spec): Promise<void> {
    const { tuning, reads, listener, timeoutS } = this.opening;
    const { carrierHz, sampleRateHz, interferenceWidthHz = 0 } = tuning;
    if (this.device.release < MIN_RELEASE) {
      throw new BenchError("the HackRF's firmware cannot report underruns; update it to 2022.09.1 or later");
    }
    // A killed program may have left it transmitting.
    await this.set(REQUEST.mode, MODE.off);
    await this.device.control(
      { requestType: VENDOR_OUT, request: REQUEST.sampleRate },
      pair(sampleRateHz, 1),
    );
    await this.set(
      REQUEST.filter,
      spec.filter ??
        Math.max(
          HACKRF_FILTERS_HZ.findLast((widthHz) => widthHz <= 0.75 * sampleRateHz) ?? 0,
          HACKRF_FILTERS_HZ.find((widthHz) => widthHz >= interferenceWidthHz)!,
        ),
    );
    await this.device.control(
      { requestType: VENDOR_OUT, request: REQUEST.frequency },
      pair(Math.floor(carrierHz / 1e6), carrierHz % 1e6),
    );
    await this.set(REQUEST.amplifier, Number(spec.amplifier ?? false));
    await this.set(REQUEST.antennaPower, 0);
    if (!reads) return this.setGain(REQUEST.transmitGain, spec.gain ?? 0);
    await this.setGain(REQUEST.lnaGain, spec.lnaGain ?? 0);
    await this.setGain(REQUEST.vgaGain, spec.gain ?? 0);
    await this.switchTo(MODE.receive);
    this.stopReading = readBulk(
      this.device,
      RECEIVE_ENDPOINT,
      { inFlight: this.inFlight, bytes: TRANSFER_BYTES, timeoutS },
      listener,
    );
  }

  /** The radio is keyed only now, with the first samples. */
  async write(bytes: Uint8Array): Promise<void> {
    // A copy at once: the caller's memory may be gone after the first wait.
    const padded = Buffer.alloc(FIRMWARE_BLOCK_BYTES * Math.ceil(bytes.length / FIRMWARE_BLOCK_BYTES));
    padded.set(bytes);
    if (this.mode === MODE.off) await this.switchTo(MODE.transmit);
    for (let at = 0; at < padded.length && !this.closing; at += TRANSFER_BYTES)
      await this.writer.submit(padded.subarray(at, at + TRANSFER_BYTES));
    this.writtenBytes += bytes.length;
    if (this.writtenBytes - this.checkedAtBytes >= CHECK_INTERVAL_S * this.bytesPerS)
      await this.checkStream();
  }

  progress(): Progress {
    return { takenBytes: this.writer.takenBytes, soundBytes: this.soundBytes };
  }

  /** The stream is checked first, since its end is a gap too. */
  async drain(): Promise<void> {
    await this.checkStream();
    if (this.mode !== MODE.transmit) return;
    await this.writer.submit(Buffer.alloc(FLUSH_BYTES));
    await this.writer.drain();
    await this.close();
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.stopReading?.();
    try {
      await this.device.cancelAll();
      if (this.mode !== MODE.off) await this.set(REQUEST.mode, MODE.off);
    } catch (error) {
      // Without its cable it has no power.
      if (!reasonOf(error).includes('unplugged'))
        throw new BenchError(`the HackRF may still be on, so unplug it: ${reasonOf(error)}`);
    } finally {
      await this.device.close();
      this.withdrawDuty();
    }
  }

  private async switchTo(mode: number): Promise<void> {
    if (this.closing) throw new BenchError('the HackRF is switched off');
    // Noted first: a request that fails may still have reached it.
    this.mode = mode;
    await this.set(REQUEST.mode, mode);
  }

  private async checkStream(): Promise<void> {
    if (this.closing) return;
    const { takenBytes } = this.writer;
    this.checkedAtBytes = this.writtenBytes;
    const state = await this.device.control(
      { requestType: VENDOR_IN, request: REQUEST.streamState },
      STATE_BYTES,
    );
    if (state.length < STATE_BYTES) throw new BenchError('the HackRF gave no account of its stream');
    const gaps = state.readUInt32LE(SHORTFALLS_AT);
    if (gaps > 0)
      throw new BenchError(
        `${this.mode === MODE.receive ? 'overrun' : 'underrun'}: the HackRF counts ${gaps} gaps in its samples`,
      );
    this.soundBytes = Math.max(0, takenBytes - FLUSH_BYTES);
  }

  private async set(request: number, value: number): Promise<void> {
    await this.device.control(
      { requestType: VENDOR_OUT, request, value: value & 0xffff, index: value >>> 16 },
      Buffer.alloc(0),
    );
  }

  private async setGain(request: number, gainDb: number): Promise<void> {
    const [isAccepted] = await this.device.control({ requestType: VENDOR_IN, request, index: gainDb }, 1);
    if (!isAccepted) throw new BenchError(`the HackRF refused a gain of ${gainDb} dB`);
  }
}

export function isHackRf({ vendor, product }: TransportSpecs['usb']): boolean {
  return Number(vendor) === VENDOR && PRODUCTS.includes(Number(product));
}

export const hackrf: TransportKind<Spec> = {
  address: ({ serialNumber = '' }) => `HackRF ${serialNumber}`.trim(),

  mismatch(
    { gain = 0, lnaGain, filter },
    { carrierHz, sampleRateHz, format, interferenceWidthHz = 0 },
    reads,
  ) {
    if (format !== 'cs8') return `a HackRF takes cs8 only; found ${format}.`;
    if (!Number.isInteger(sampleRateHz) || sampleRateHz < 2e6 || sampleRateHz > 20e6) {
      return `a HackRF takes a whole number of 2 to 20 million samples a second; found ${sampleRateHz}.`;
    }
    if (!Number.isInteger(carrierHz) || carrierHz < 1e6 || carrierHz > 6e9)
      return `a HackRF tunes in whole hertz from 1 MHz to 6 GHz; found ${carrierHz}.`;
    if (filter !== undefined && !HACKRF_FILTERS_HZ.includes(filter)) {
      return `found a filter of ${filter} Hz; expected one of ${HACKRF_FILTERS_HZ.map((widthHz) => widthHz / 1e6).join(', ')} MHz.`;
    }
    if (filter !== undefined && filter < interferenceWidthHz)
      return `a filter of ${filter} Hz would hold back the interference, which needs ${interferenceWidthHz} Hz.`;
    if (!reads)
      return Number.isInteger(gain) && gain <= 47 && lnaGain === undefined
        ? undefined
        : 'to transmit, give a gain of 0 to 47 whole dB, and no lnaGain.';
    return gain % 2 === 0 && (lnaGain ?? 0) % 8 === 0
      ? undefined
      : 'to receive, give gain in steps of 2 dB and lnaGain in steps of 8 dB.';
  },

  async open(spec, opening) {
    const device = await UsbDevice.open(
      { vendor: VENDOR, products: PRODUCTS, serialNumber: spec.serialNumber },
      0,
      CONTROL_TIMEOUT_S,
    );
    const radio = new HackRf(device, { ...opening, tuning: opening.tuning! });
    try {
      await radio.configure(spec);
      return radio;
    } catch (error) {
      await radio.close().catch(() => undefined);
      throw error;
    }
  },
};
