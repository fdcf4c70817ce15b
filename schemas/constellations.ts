import Type, { type Static } from 'typebox';
import { byType, choice, oneOrMany, section, text, word } from './builders.js';

const gps = byType(
  'object',
  choice(
    {
      navigation: oneOrMany(text('A path, relative to this file.'), 'RINEX 2, 3 or 4 navigation files.'),
      almanac: text('A YUMA or SEM almanac, relative to this file.'),
    },
    'Orbits from a file.',
  ),
  word(['nominal', 'baseline-24'], 'nominal: the 24 baseline slots and a spare in each plane.'),
  'Where the GPS orbits and clocks come from.',
);

export const constellationsSchema = section({ gps: Type.Optional(gps) }, 'The satellites in the sky.');

export type GpsSource = Static<typeof gps>;
export type Constellations = Static<typeof constellationsSchema>;
