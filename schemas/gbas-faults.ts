import Type, { type Static } from 'typebox';
import { oneOrMany, quantity, section, word } from './builders.js';
import { satellites, timing } from './fault-parts.js';
import { identifier, slotLetters } from './gbas.js';

export const messageType = (description: string): Type.TInteger =>
  Type.Integer({ minimum: 0, maximum: 255, description });

const chosenBursts = {
  ...timing,
  types: Type.Optional(
    oneOrMany(messageType('A message type.'), 'Only these message types; all if left out.'),
  ),
};
const share = Type.Optional(
  quantity('fraction', [1e-6, 1], 'The share of bursts that it hits; all if left out.'),
);
const misleading = {
  error: Type.Optional(
    quantity(
      'length',
      [-200, 200],
      'The height error of a receiver that uses its corrections; 30 m if left out.',
    ),
  ),
};
const otherId = Type.Optional(identifier("The other station's GBAS ID; XTRA if left out."));
const freeSlots = Type.Optional(slotLetters("The free slots after the station's own if left out."));
const relativePower = quantity('gain', [-100, 100], "Over the wanted station's level.");

export const gbasFaultVariants = [
  section(
    {
      kind: Type.Literal('reference-receiver-failure'),
      ...timing,
      receiver: Type.Optional(Type.Integer({ minimum: 1, maximum: 4, description: '1 if left out.' })),
      bias: Type.Optional(
        quantity('range', [-1e4, 1e4], 'Added to its code range; it is silent if left out.'),
      ),
      satellite: Type.Optional(satellites('If left out, the highest for a bias, and all for silence.')),
    },
    "One of the GBAS station's reference receivers is biased or silent.",
  ),
  section(
    {
      kind: Type.Literal('slot-collision'),
      ...timing,
      relativePower,
      delay: Type.Optional(
        quantity('time', [-0.0625, 0.0625], "Of its bursts after the wanted station's; 0 if left out."),
      ),
      slots: Type.Optional(slotLetters("All of the wanted station's if left out.")),
      id: otherId,
      ...misleading,
    },
    'A second GBAS station sends full bursts in the same slots.',
  ),
  section(
    { kind: Type.Literal('lost-bursts'), ...chosenBursts, rate: share },
    'GBAS bursts, or their messages of some types, are not sent.',
  ),
  section(
    {
      kind: Type.Literal('late-bursts'),
      ...chosenBursts,
      delay: quantity('time', [1e-6, 60], 'Whole frames make the data stale; the rest moves the burst.'),
    },
    'GBAS bursts go out late.',
  ),
  section(
    { kind: Type.Literal('corrupt-bursts'), ...chosenBursts, rate: share, ...misleading },
    'GBAS messages are changed after their CRC was made.',
  ),
  section(
    {
      kind: Type.Literal('test-blocks'),
      ...timing,
      mode: Type.Optional(word(['beside', 'instead'], 'Of the normal blocks; beside if left out.')),
      slots: freeSlots,
      ...misleading,
    },
    'The GBAS station sends misleading blocks marked as tests.',
  ),
  section(
    {
      kind: Type.Literal('wrong-station'),
      ...timing,
      id: otherId,
      slots: freeSlots,
      relativePower: Type.Optional(relativePower),
      ...misleading,
    },
    'Another GBAS station shares the frequency, with corrections that would mislead.',
  ),
  section(
    { kind: Type.Literal('unknown-messages'), ...timing },
    'The GBAS station adds a message type, an additional data block and a data set that no standard defines.',
  ),
  section(
    {
      kind: Type.Literal('vdb-level'),
      ...timing,
      power: quantity('power', [-140, 20], 'At the antenna port.'),
    },
    "The GBAS station's bursts have a given power.",
  ),
  section(
    {
      kind: Type.Literal('vdb-interference'),
      ...timing,
      relativePower,
      offset: Type.Optional(quantity('frequency', [-1e6, 1e6], "From the station's carrier; 0 if left out.")),
      source: Type.Optional(
        word(['vdb', 'carrier'], 'Full bursts in the same slots, or a steady carrier; vdb if left out.'),
      ),
    },
    "An unwanted signal on or beside the GBAS station's channel.",
  ),
] as const;

export type GbasFaultSpec = Static<(typeof gbasFaultVariants)[number]>;
