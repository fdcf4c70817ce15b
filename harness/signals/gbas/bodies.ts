// How the tables of each message type repeat and nest. Counts and lengths follow from the lists.
import type { Layout, ValuesOf } from '../../coding/layout.js';
import { blockCrc } from './crcs.js';
import { Malformed, bytesOfHex, listOf, wrong, type Reader, type Writer } from './cursor.js';
import { FAS_BYTES, encodeFas, fasCheck, readFas, type Fas } from './fas.js';
import * as tables from './tables.js';

type Spare = 'spare' | 'reserved';
type Values<L, V = ValuesOf<L>> = Omit<V, Spare | 'measurementCount' | 'sourceCount'> &
  Partial<Pick<V, Spare & keyof V>>;

export type Type1Measurement = Values<typeof tables.type1Measurement>;
export type Type11Measurement = Values<typeof tables.type11Measurement>;
export type Type101Measurement = Values<typeof tables.type101Measurement> & { bM?: (number | null)[] };
export type AdditionalBlock =
  | ({ number: 1 } & Values<typeof tables.additional1>)
  | { number: 2; stations: Values<typeof tables.additional2Station>[] }
  | ({ number: 3 } & Values<typeof tables.additional3>)
  | ({ number: 4 } & Values<typeof tables.additional4>)
  | { number: 'unknown'; code: number; data: string };
export type FasDataSet = { fas: Fas } & Values<typeof tables.alertLimits>;
/** A data set of another length, or one whose FAS CRC is wrong, stays hex: no receiver may use it. */
export type DataSet = FasDataSet | { data: string };
export type SourceChange = Values<typeof tables.type5Source>;

export interface Bodies {
  1: Values<typeof tables.type1Header> & { measurements: Type1Measurement[] };
  2: Values<typeof tables.type2Station> & { additionalDataBlocks: AdditionalBlock[] };
  /** `data` is there only if the filler is not the standard's pattern. */
  3: { fillerBytes: number; data?: string };
  4: { dataSets: DataSet[] };
  5: Values<typeof tables.type5Header> & {
    sources: SourceChange[];
    approaches: { rpds: number; sources: SourceChange[] }[];
  };
  11: Values<typeof tables.type11Header> & { measurements: Type11Measurement[] };
  101: Values<typeof tables.type101Header> & { measurements: Type101Measurement[] };
}

export interface Body<V> {
  /** Throws Malformed. */
  read(reader: Reader): V;
  /** Throws a FieldError. */
  write(writer: Writer, values: V): void;
}

const FILLER = 0xaa;
const MAX_BODY_BYTES = tables.MAX_BLOCK_BYTES - tables.BLOCK_OVERHEAD_BYTES;
/** The FAS block and its two alert limits. */
export const FAS_DATA_SET_BYTES = FAS_BYTES + 2;

function corrections<H extends { measurementCount: number }, M extends object>(
  header: Layout<H>,
  tableFor: (header: Omit<H, 'measurementCount'>) => Layout<M>,
): Body<Omit<H, 'measurementCount'> & { measurements: M[] }> {
  return {
    read(reader) {
      const { measurementCount, ...values } = reader.take(header);
      return Object.assign(values, {
        measurements: reader.list(tableFor(values), measurementCount, 'measurements'),
      });
    },
    write(writer, values) {
      const measurements = listOf(values.measurements, 'measurements', 0, tables.MAX_MEASUREMENTS);
      writer.put(header, { ...values, measurementCount: measurements.length });
      writer.list(tableFor(values), measurements, 'measurements');
    },
  };
}

function readAdditional(outer: Reader, path: string): AdditionalBlock {
  const { blockLengthBytes, number } = outer.take(tables.additionalHeader, path);
  const reader = outer.part(blockLengthBytes - 2);
  const stationCount = Math.floor((8 * reader.leftBytes) / tables.additional2Station.bits);
  let block: AdditionalBlock;
  if (number === 2)
    block = { number, stations: reader.list(tables.additional2Station, stationCount, `${path}.stations`) };
  else if (number === 3) block = { number, ...reader.take(tables.additional3, path) };
  else if (number === 4) block = { number, ...reader.take(tables.additional4, path) };
  else block = { number: 'unknown', code: number, data: reader.restAsHex() };
  reader.finish();
  return block;
}

function writeAdditional(writer: Writer, block: AdditionalBlock, path: string): void {
  const start = writer.at;
  writer.put(
    tables.additionalHeader,
    { blockLengthBytes: 2, number: block.number === 'unknown' ? block.code : block.number },
    path,
  );
  if (block.number === 2)
    writer.list(
      tables.additional2Station,
      listOf(block.stations, `${path}.stations`, 0, 63),
      `${path}.stations`,
    );
  else if (block.number === 3) writer.put(tables.additional3, block, path);
  else if (block.number === 4) writer.put(tables.additional4, block, path);
  else if (block.number === 'unknown') writer.append(bytesOfHex(block.data, `${path}.data`));
  else throw wrong(`${path}.number`, block.number, '2, 3, 4 or "unknown"');
  writer.bytes[start] = writer.at - start;
}

const station: Body<Bodies[2]> = {
  read(reader) {
    const values = reader.take(tables.type2Station);
    const blocks: AdditionalBlock[] = [];
    while (reader.leftBytes > 0) {
      const path = `additionalDataBlocks[${blocks.length}]`;
      blocks.push(
        blocks.length === 0
          ? { number: 1, ...reader.take(tables.additional1, path) }
          : readAdditional(reader, path),
      );
    }
    return { ...values, additionalDataBlocks: blocks };
  },
  write(writer, values) {
    writer.put(tables.type2Station, values);
    listOf(values.additionalDataBlocks, 'additionalDataBlocks', 0, MAX_BODY_BYTES).forEach((block, index) => {
      const path = `additionalDataBlocks[${index}]`;
      if (index > 0) writeAdditional(writer, block, path);
      else if (block.number === 1) writer.put(tables.additional1, block, path);
      else throw wrong(`${path}.number`, block.number, '1, which comes before any other');
    });
  },
};

const filler: Body<Bodies[3]> = {
  read(reader) {
    const fillerBytes = reader.leftBytes;
    const data = reader.restAsHex();
    return /[^a]/.test(data) ? { fillerBytes, data } : { fillerBytes };
  },
  write(writer, { fillerBytes, data }) {
    if (!Number.isInteger(fillerBytes) || fillerBytes < 0 || fillerBytes > MAX_BODY_BYTES)
      throw wrong('fillerBytes', fillerBytes, `a whole number from 0 to ${MAX_BODY_BYTES}`);
    const bytes = data === undefined ? new Uint8Array(fillerBytes).fill(FILLER) : bytesOfHex(data, 'data');
    if (bytes.length !== fillerBytes) throw wrong('data', data, `${fillerBytes} bytes, as fillerBytes says`);
    writer.append(bytes);
  },
};

const limitsFor = (fas: Fas): typeof tables.alertLimits =>
  fas.approachPerformanceDesignator === 0 ? tables.coarseAlertLimits : tables.alertLimits;

function readDataSet(outer: Reader, path: string): DataSet {
  const reader = outer.part(outer.take(tables.dataSetHeader, path).dataSetLengthBytes - 1);
  if (
    reader.leftBytes !== FAS_DATA_SET_BYTES ||
    blockCrc(reader.bytes.subarray(reader.at, reader.at + FAS_BYTES)) !== 0
  )
    return { data: reader.restAsHex() };
  const fas = readFas(reader, `${path}.fas`);
  reader.take(fasCheck, `${path}.fas`);
  return { fas, ...reader.take(limitsFor(fas), path) };
}

const approaches: Body<Bodies[4]> = {
  read(reader) {
    const dataSets: DataSet[] = [];
    while (reader.leftBytes > 0) dataSets.push(readDataSet(reader, `dataSets[${dataSets.length}]`));
    if (dataSets.length === 0) throw new Malformed();
    return { dataSets };
  },
  write(writer, { dataSets }) {
    listOf(dataSets, 'dataSets', 1, MAX_BODY_BYTES).forEach((dataSet, index) => {
      const path = `dataSets[${index}]`;
      const start = writer.at++;
      if ('data' in dataSet) writer.append(bytesOfHex(dataSet.data, `${path}.data`));
      else {
        writer.append(encodeFas(dataSet.fas, `${path}.fas`));
        writer.put(limitsFor(dataSet.fas), dataSet, path);
      }
      writer.bytes[start] = writer.at - start;
    });
  },
};

const availability: Body<Bodies[5]> = {
  read(reader) {
    const { sourceCount, ...values } = reader.take(tables.type5Header);
    const sources = reader.list(tables.type5Source, sourceCount, 'sources');
    const approaches = Array.from(
      { length: reader.take(tables.type5Approaches).approachCount },
      (_, index) => {
        const path = `approaches[${index}]`;
        const { rpds, sourceCount } = reader.take(tables.type5Approach, path);
        return { rpds, sources: reader.list(tables.type5Source, sourceCount, `${path}.sources`) };
      },
    );
    return { ...values, sources, approaches };
  },
  write(writer, values) {
    writer.put(tables.type5Header, {
      ...values,
      sourceCount: listOf(values.sources, 'sources', 0, 31).length,
    });
    writer.list(tables.type5Source, values.sources, 'sources');
    writer.put(tables.type5Approaches, {
      approachCount: listOf(values.approaches, 'approaches', 0, 255).length,
    });
    values.approaches.forEach(({ rpds, sources }, index) => {
      const path = `approaches[${index}]`;
      writer.put(
        tables.type5Approach,
        { rpds, sourceCount: listOf(sources, `${path}.sources`, 1, 31).length },
        path,
      );
      writer.list(tables.type5Source, sources, `${path}.sources`);
    });
  },
};

export const BODIES: { readonly [T in keyof Bodies]: Body<Bodies[T]> } = {
  1: corrections(tables.type1Header, () => tables.type1Measurement),
  2: station,
  3: filler,
  4: approaches,
  5: availability,
  11: corrections(tables.type11Header, () => tables.type11Measurement),
  101: corrections(tables.type101Header, ({ bParametersPresent }): Layout<Type101Measurement> =>
    bParametersPresent ? tables.type101MeasurementWithB : tables.type101Measurement,
  ),
};
