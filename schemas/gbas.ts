import Type, { type Static } from 'typebox';
import { byType, oneOrMany, quantity, section, word } from './builders.js';
import { position } from './receiver.js';
import { GROUND_MONITORS, SLOT_LETTERS } from './gbas-words.js';

export const slotLetters = (description: string): Type.TUnsafe<SlotLetter | SlotLetter[]> =>
  oneOrMany(word(SLOT_LETTERS, 'A slot.'), description);
export const identifier = (description: string): Type.TUnsafe<string> =>
  Type.Unsafe<string>({ type: 'string', minLength: 1, maxLength: 20, description });
const period = (description: string): Type.TUnsafe<number> => quantity('time', [0.5, 600], description);
const flown = 'that of receiver.trajectory.approach if left out';

const approach = section(
  {
    airport: Type.Optional(identifier("Three or four capitals or digits; the station's id if left out.")),
    runway: Type.Optional(
      byType(
        'string',
        Type.String({ maxLength: 8, examples: ['26', '08L'] }),
        Type.Integer({ minimum: 1, maximum: 36 }),
        'Number and letter, as 08L; taken from the course if left out.',
      ),
    ),
    threshold: Type.Optional(position),
    course: Type.Optional(quantity('angle', [0, 360], `True course; ${flown}.`)),
    length: Type.Optional(quantity('length', [100, 10_000], 'Of the runway; 3000 m if left out.')),
    glidePath: Type.Optional(quantity('angle', [0.01, 89], `Glide path angle; ${flown}, or 3 degrees.`)),
    crossingHeight: Type.Optional(
      quantity('length', [0, 1600], `Height over the threshold; ${flown}, or 50 ft.`),
    ),
    courseWidth: Type.Optional(
      quantity('length', [0, 1000], 'Lateral full scale at the threshold; 105 m if left out.'),
    ),
    verticalAlertLimit: Type.Optional(quantity('length', [0, 1000], 'FASVAL; 10 m if left out.')),
    lateralAlertLimit: Type.Optional(quantity('length', [0, 1000], 'FASLAL; 40 m if left out.')),
    selector: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 48, description: 'RPDS; 1, 2, 3... in order if left out.' }),
    ),
    pathId: Type.Optional(identifier('Reference path identifier, as G26A; made up if left out.')),
    route: Type.Optional(identifier('Route indicator, a letter; blank if left out.')),
  },
  'A runway end and its final approach segment.',
);

export const gbasSchema = section(
  {
    id: Type.Optional(identifier('The GBAS ID: three or four capitals or digits; SKYP if left out.')),
    frequency: Type.Optional(
      quantity('frequency', [108.025e6, 117.95e6], 'On the 25 kHz raster; 112.375 MHz if left out.'),
    ),
    slots: Type.Optional(slotLetters('The assigned slots; A and B if left out.')),
    service: Type.Optional(word(['gast-c', 'gast-d'], 'The highest service type; gast-c if left out.')),
    reference: Type.Optional(position),
    receivers: Type.Optional(
      Type.Integer({ minimum: 2, maximum: 4, description: 'Reference receivers; 4 if left out.' }),
    ),
    accuracyDesignator: Type.Optional(word(['A', 'B', 'C'], 'Ground accuracy designator; C if left out.')),
    mask: Type.Optional(quantity('angle', [5, 80], 'Lowest elevation corrected; 5 degrees if left out.')),
    monitors: Type.Optional(
      byType(
        'array',
        Type.Array(word(GROUND_MONITORS, 'A monitor.'), { maxItems: 20 }),
        word(['all', 'none'], 'Every monitor, or none.'),
        'The monitors that withdraw a source; all if left out.',
      ),
    ),
    authentication: Type.Optional(Type.Boolean({ description: 'True for gast-d, else false, if left out.' })),
    level: Type.Optional(
      quantity('power', [-140, 20], 'Of the bursts at the receiver; -70 dBm if left out.'),
    ),
    maxDistance: Type.Optional(quantity('length', [0, 1e7], 'D_max; 0 for no limit; 50 km if left out.')),
    positioningSelector: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 48, description: 'RSDS; no positioning service if left out.' }),
    ),
    magneticVariation: Type.Optional(
      quantity('angle', [-180, 180], 'East positive; true bearings if left out.'),
    ),
    ionosphereSigma: Type.Optional(
      quantity(
        'gradient',
        [0, 1],
        'The vertical gradient sigma that is broadcast; if left out, 4 mm/km or what the environment needs.',
      ),
    ),
    ephemerisDecorrelation: Type.Optional(quantity('gradient', [0, 1], 'P; 150 mm/km if left out.')),
    periods: Type.Optional(
      section(
        {
          type2: Type.Optional(period('Between station data messages; 2 s if left out.')),
          type4: Type.Optional(period('Between broadcasts of each FAS block; 2 s if left out.')),
          type5: Type.Optional(period('Between availability predictions; none are sent if left out.')),
        },
        'How often the slow messages go out, in whole frames of 0.5 s.',
      ),
    ),
    approaches: Type.Optional(
      Type.Array(approach, {
        minItems: 1,
        maxItems: 49,
        description: 'The receiver tunes the first; the approach that it flies if left out.',
      }),
    ),
  },
  'A GBAS ground station and its VHF data broadcast.',
);

export type SlotLetter = (typeof SLOT_LETTERS)[number];
export type GroundMonitor = (typeof GROUND_MONITORS)[number];
export type GbasApproachSpec = Static<typeof approach>;
export type GbasSpec = Static<typeof gbasSchema>;
