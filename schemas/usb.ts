import Type from 'typebox';
import { byType, quantity, section, text } from './builders.js';

export const hexBytes = Type.String({
  pattern: '^\\s*(?:[0-9a-fA-F]{2}\\s*)+$',
  description: 'Bytes as pairs of hex digits.',
});

/** JSON has no hex numbers, so text will do. */
const number = (digits: 2 | 4, description: string): Type.TUnsafe<number | string> =>
  byType(
    'string',
    Type.String({
      pattern: `^0x[0-9a-fA-F]{1,${digits}}$`,
      description: `Up to ${digits} hex digits after 0x.`,
    }),
    Type.Integer({ minimum: 0, maximum: 16 ** digits - 1 }),
    description,
  );

const serialNumber = Type.Optional(text('In quotes; its last digits will do.'));

const controlTransfer = section(
  {
    requestType: number(2, 'bmRequestType.'),
    request: number(2, 'bRequest.'),
    value: Type.Optional(number(4, 'wValue.')),
    index: Type.Optional(number(4, 'wIndex.')),
    data: Type.Optional(hexBytes),
    length: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 4096, description: 'For a request that reads.' }),
    ),
  },
  'A control transfer.',
);

export const usbSchema = section(
  {
    vendor: number(4, 'As 0x1546.'),
    product: number(4, 'As 0x01a9.'),
    serialNumber,
    interface: Type.Optional(Type.Integer({ minimum: 0, maximum: 255, description: '0 if left out.' })),
    inEndpoint: Type.Optional(number(2, "The interface's first bulk one if left out.")),
    outEndpoint: Type.Optional(number(2, "The interface's first bulk one if left out.")),
    setup: Type.Optional(Type.Array(controlTransfer, { description: 'Sent once the device is open.' })),
    teardown: Type.Optional(
      Type.Array(controlTransfer, { description: 'Sent on every way out, to switch it off.' }),
    ),
  },
  'A USB device with bulk endpoints.',
);

export const hackrfSchema = section(
  {
    serialNumber,
    gain: Type.Optional(quantity('gain', [0, 62], 'Of the variable amplifier; 0 if left out.')),
    lnaGain: Type.Optional(quantity('gain', [0, 40], 'To receive; 0 if left out.')),
    amplifier: Type.Optional(Type.Boolean({ description: 'The RF amplifier; off if left out.' })),
    filter: Type.Optional(
      quantity('frequency', [1.75e6, 28e6], 'The baseband filter; about 3/4 of the sample rate if left out.'),
    ),
  },
  'A HackRF, for the protocol iq.',
);
