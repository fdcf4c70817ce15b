import Type, { type Static } from 'typebox';
import { quantity, section, text, word } from './builders.js';
import { SAMPLE_FORMATS } from './words.js';

export type SampleFormat = (typeof SAMPLE_FORMATS)[number];

/** The keys of a link whose protocol is iq. */
export const iqKeys = {
  signal: Type.Optional(text('For iq: the signal, such as gbas-vdb, where the scenario has several.')),
  sampleRate: Type.Optional(quantity('frequency', [1, 1e9], "For iq; the signal's usual rate if left out.")),
  sampleFormat: Type.Optional(word(SAMPLE_FORMATS, 'For iq; cs8 if left out.')),
  radio: Type.Optional(
    Type.Boolean({
      description: 'For iq: false says that software takes the samples, and nothing is keyed.',
    }),
  ),
  buffer: Type.Optional(
    quantity('time', [0.001, 10], "For iq: how much signal a radio's program holds; 50 ms if left out."),
  ),
  noise: Type.Optional(
    Type.Boolean({
      description: "For iq: false leaves out the thermal noise, for a receiver's own to count.",
    }),
  ),
};

const decibels = (max: number, description: string): Type.TUnsafe<number> =>
  quantity('gain', [0, max], description);

export const calibrationSchema = section(
  {
    level: Type.Optional(
      section(
        {
          fullScale: quantity(
            'power',
            [-200, 40],
            "The radio's output for a carrier at full scale, at the gain set here.",
          ),
          uncertainty: decibels(30, 'Either way.'),
        },
        "The radio's level.",
      ),
    ),
    pathLoss: Type.Optional(
      section(
        { value: decibels(200, 'Cables and attenuators.'), uncertainty: decibels(30, 'Either way.') },
        "From the radio to the device's antenna port.",
      ),
    ),
    frequencyReference: Type.Optional(
      section({ uncertainty: quantity('fraction', [0, 1e-3], 'Either way.') }, "The radio's clock."),
    ),
    timeMark: Type.Optional(
      section(
        {
          delay: quantity('time', [0, 10], 'From the radio taking a sample to its being on the cable.'),
          uncertainty: quantity('time', [0, 10], 'Either way.'),
        },
        "How the signal's time relates to the clock that stamps the replies.",
      ),
    ),
  },
  'What the bench is known to be good to.',
);

export type Calibration = Static<typeof calibrationSchema>;
