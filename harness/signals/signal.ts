import type { FieldValue, FieldValues } from '../coding/fields.js';
import type { Slot } from '../coding/layout.js';
import type { Frame } from '../run/messages.js';

/** A fault's change to one field. */
export interface Override {
  field: string;
  value: FieldValue;
  isParityGood: boolean;
}

/** Every form of a signal's message, as far as fields go. */
export interface MessageForm {
  readonly slots: readonly Slot[];
  find(name: string): Slot | undefined;
}

/** One kind of message on the air. `data` is always the message with its check bits, as sent. */
export interface Signal {
  readonly name: string;
  readonly title: string;
  /** What outside this project has agreed with the encoder and decoder. */
  readonly witness: string;
  readonly bits: number;
  readonly forms: Readonly<Record<string, MessageForm>>;
  /** Undefined if the message fails its checks. */
  decode(data: Uint8Array): FieldValues | undefined;
  /** Throws a FieldError. */
  encode(fields: FieldValues): Uint8Array;
  /** Applies those overrides whose field this message has. */
  override(data: Uint8Array, overrides: readonly Override[]): Uint8Array;
  readonly radio?: {
    readonly carrierHz: number;
    readonly minSampleRateHz: number;
    /** The messages in IQ that is centred on the carrier. */
    demodulate(pieces: Iterable<Float32Array>, sampleRateHz: number): Iterable<Frame>;
  };
  /** When the message began, by its own account. */
  timeOfWeekS(fields: FieldValues): number;
}
