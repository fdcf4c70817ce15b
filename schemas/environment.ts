import Type, { type Static } from 'typebox';
import { byType, quantity, section, word } from './builders.js';

const preset = word(['typical', 'ideal'], 'ideal: no atmosphere, noise, multipath or broadcast error.');
const none = word(['none'], 'Switched off.');

const ionosphere = section(
  {
    scale: Type.Optional(
      quantity('fraction', [0, 10], "The true delay's size against the broadcast model's."),
    ),
    waves: Type.Optional(quantity('fraction', [0, 0.5], 'Travelling waves, as a share of the delay.')),
  },
  'The true ionosphere.',
);

const troposphere = section(
  {
    pressure: Type.Optional(quantity('pressure', [85_000, 110_000], 'Pressure at zero height.')),
    temperature: Type.Optional(quantity('temperature', [220, 330], 'Temperature at zero height.')),
    humidity: Type.Optional(quantity('fraction', [0, 1], 'Relative humidity.')),
  },
  'The true weather.',
);

const spelledOut = section(
  {
    base: Type.Optional(preset),
    ionosphere: Type.Optional(byType('object', ionosphere, none, 'The ionosphere.')),
    troposphere: Type.Optional(byType('object', troposphere, none, 'The troposphere.')),
    broadcastError: Type.Optional(quantity('length', [0, 100], 'RMS range error of the broadcast data.')),
    codeNoise: Type.Optional(quantity('length', [0, 100], 'Code noise, one sigma at 45 dB-Hz.')),
    carrierNoise: Type.Optional(quantity('length', [0, 0.05], 'Carrier noise, one sigma at 45 dB-Hz.')),
    dopplerNoise: Type.Optional(quantity('speed', [0, 10], 'Range rate noise, one sigma at 45 dB-Hz.')),
    multipath: Type.Optional(quantity('length', [0, 100], 'Code multipath, one sigma at the zenith.')),
    multipathTime: Type.Optional(quantity('time', [0.1, 3600], 'Correlation time of the multipath.')),
    thermalNoise: Type.Optional(Type.Boolean({ description: 'Whether IQ has noise.' })),
    cn0: Type.Optional(quantity('signal strength', [20, 60], 'C/N0 at the zenith.')),
  },
  'Changes to the base, which is typical if left out.',
);

export const environmentSchema = byType(
  'object',
  spelledOut,
  preset,
  'What lies between satellite and receiver.',
);

export type EnvironmentSpec = Static<typeof environmentSchema>;
