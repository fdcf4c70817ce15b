import { Packr, type Options } from 'msgpackr';

// `skipValues` is documented, but missing from the package's types.
const options: Options & { skipValues: unknown[] } = {
  useRecords: false,
  mapsAsObjects: true,
  skipValues: [undefined],
};

/** Plain MessagePack, without msgpackr's extensions, so that any decoder reads it. */
export const msgpack = new Packr(options);
