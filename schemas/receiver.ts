import Type, { type Static } from 'typebox';
import { byType, choice, quantity, section, text } from './builders.js';

export const position = section(
  {
    latitude: quantity('angle', [-90, 90], 'WGS 84 latitude, north positive.'),
    longitude: quantity('angle', [-180, 360], 'WGS 84 longitude, east positive.'),
    height: quantity('length', [-1000, 3e6], 'Height above the WGS 84 ellipsoid.'),
  },
  'A point in WGS 84.',
);

const approach = section(
  {
    threshold: position,
    course: quantity('angle', [0, 360], 'True course of the final approach.'),
    speed: Type.Optional(quantity('speed', [1, 300], 'Ground speed; 135 kt if left out.')),
    glidePath: Type.Optional(quantity('angle', [1, 15], 'Glide path angle; 3 degrees if left out.')),
    crossingHeight: Type.Optional(
      quantity('length', [0, 100], 'Height over the threshold; 50 ft if left out.'),
    ),
    interceptHeight: Type.Optional(
      quantity('length', [150, 6000], 'Height of the level segment over the threshold; 3000 ft if left out.'),
    ),
  },
  'A straight-in approach that crosses the threshold as the scenario ends.',
);

const orbit = section(
  {
    altitude: quantity('length', [150e3, 3e6], 'Semi-major axis less the equatorial radius.'),
    inclination: quantity('angle', [0, 180], 'Inclination.'),
    eccentricity: Type.Optional(quantity('fraction', [0, 0.15], 'Eccentricity; 0 if left out.')),
    nodeLongitude: Type.Optional(
      quantity('angle', [-360, 360], 'Longitude of the ascending node at the start.'),
    ),
    argumentOfPerigee: Type.Optional(quantity('angle', [-360, 360], 'Argument of perigee.')),
    meanAnomaly: Type.Optional(quantity('angle', [-360, 360], 'Mean anomaly at the start.')),
  },
  'A Keplerian low Earth orbit.',
);

const track = text('A CSV file with time, latitude, longitude and height, relative to this file.');

export const receiverSchema = section(
  {
    position: Type.Optional(position),
    trajectory: Type.Optional(
      byType(
        'object',
        choice({ track, approach, orbit }, 'A way to move.'),
        track,
        'How the receiver moves.',
      ),
    ),
    mask: Type.Optional(quantity('angle', [0, 80], 'Lowest elevation received; 5 degrees if left out.')),
    clock: Type.Optional(
      section(
        {
          offset: Type.Optional(
            quantity('time', [-0.002, 0.002], 'Receiver time less GPS time at the start.'),
          ),
          drift: Type.Optional(quantity('fraction', [-1e-5, 1e-5], 'Fractional frequency error.')),
        },
        'The clock that stamps the measurements; perfect if left out.',
      ),
    ),
  },
  'Where the antenna is: give position or trajectory.',
);

export type PositionSpec = Static<typeof position>;
export type ApproachSpec = Static<typeof approach>;
export type OrbitSpec = Static<typeof orbit>;
export type ReceiverSpec = Static<typeof receiverSchema>;
