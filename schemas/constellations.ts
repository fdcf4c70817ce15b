import Type, { type Static } from 'typebox';
import { byType, oneOrMany, section, text, word } from './builders.js';

const gps = byType(
  'object',
  section(
    {
      navigation: Type.Optional(
        oneOrMany(text('A path, relative to this file.'), 'RINEX 2, 3 or 4 navigation files.'),
      ),
      almanac: Type.Optional(text('A YUMA or SEM almanac, relative to this file.')),
      cutovers: Type.Optional(
        word(['even-hours', 'as-broadcast'], 'as-broadcast adds those of uploads, which come at any time.'),
      ),
    },
    'Orbits from a file: give navigation or almanac.',
  ),
  word(['nominal', 'baseline-24'], 'nominal: the 24 baseline slots and a spare in each plane.'),
  'Where the GPS orbits and clocks come from.',
);

export const constellationsSchema = section({ gps: Type.Optional(gps) }, 'The satellites in the sky.');

export type GpsSource = Static<typeof gps>;
export type Constellations = Static<typeof constellationsSchema>;
