import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { blockCrc, seal } from '../dist/harness/signals/gbas/crcs.js';
import {
  decodeBlock,
  decodeSbasFas,
  encodeBlock,
  encodeSbasFas,
  ephemerisCrc,
  splitBlocks,
} from '../dist/harness/signals/gbas/messages.js';
import { gbasVdb } from '../dist/harness/signals/gbas/vdb.js';
import { decode, encode, list } from '../dist/index.js';
import { readJson, scratch } from './support/harness.js';
import { ROOT } from './support/needs.js';

const { blocks, sbasFas } = readJson(join(ROOT, 'test/data/gbas-messages.json'));
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (text) => Buffer.from(text, 'hex');
const sealed = (text) => seal(bytes(`${text.replaceAll(' ', '')}00000000`));

/** From the tables' units to ours, rounded so that they compare. */
function ours(value) {
  if (typeof value === 'number') return Number(value.toPrecision(12));
  if (typeof value === 'string') return value.trimEnd();
  if (Array.isArray(value)) return value.map(ours);
  if (value === null || typeof value !== 'object') return value;
  const entries = Object.entries(value).flatMap(([key, item]) => {
    if (['spare', 'reserved'].includes(key) && item === 0) return [];
    if (key === 'tch') return [['tchM', ours(item * (value.tchUnit === 'ft' ? 0.3048 : 1))]];
    if (!key.endsWith('Arcsec')) return [[key, ours(item)]];
    return [[key.replace(/^(latitude|longitude)Arcsec/, '$1').replace('Arcsec', 'Deg'), ours(item / 3600)]];
  });
  return Object.fromEntries(entries);
}

const example = (type) => ({
  blockId: 0xaa,
  ...ours(blocks.find(({ fields }) => fields.type === type).fields),
});
const overridden = (type, field, value, isParityGood = true) =>
  gbasVdb.override(encodeBlock(example(type)), [{ field, value, isParityGood }]);

t.test("the standard's examples give their bytes, and the bytes their fields", async (t) => {
  t.equal(blocks.length, 11);
  for (const { source, fields, bytesHex } of blocks) {
    const block = { blockId: 0xaa, ...ours(fields) };
    t.equal(hex(encodeBlock(block)), bytesHex.toLowerCase(), `${source}, Type ${fields.type}`);
    t.strictSame(ours(decodeBlock(bytes(bytesHex))), block);
  }
  t.equal(blockCrc(Buffer.from('123456789')), 0x17015491);
});

t.test('published SBAS FAS blocks', async (t) => {
  t.equal(sbasFas.length, 8);
  for (const { fields, bytesHex } of sbasFas) {
    t.equal(hex(encodeSbasFas(ours(fields))), bytesHex.toLowerCase(), fields.airportId);
    t.strictSame(ours(decodeSbasFas(bytes(bytesHex))), ours(fields));
    t.equal(decodeSbasFas(bytes(`ff${bytesHex.slice(2)}`)), undefined);
  }
});

t.test('what no example shows, laid out from the tables', async (t) => {
  const station = hex(encodeBlock(example(2))).slice(12, -8);
  // Channel 20 001 is 0x4E21; 5.2° and -3.4° are 26 and -17 steps.
  const gras = sealed(`aa0c5308022c ${station} 0602 214e 1a ef 0409 beef`);
  t.strictSame(decodeBlock(gras).additionalDataBlocks.slice(1), [
    { number: 2, stations: [{ channel: 20001, deltaLatitudeDeg: 5.2, deltaLongitudeDeg: -3.4 }] },
    { number: 'unknown', code: 9, data: 'beef' },
  ]);
  const withB = sealed('aa0c5308651d e803 01 00 0000 ff 01 02 07 6400 0000 05 01ff7f80');
  t.match(decodeBlock(withB).measurements, [{ sigmaPrGndM: 1, bM: [0.2, -0.2, 25.4, null] }]);
  const unknown = sealed('aa0c5308070c 1234');
  t.strictSame(decodeBlock(unknown), {
    blockId: 0xaa,
    gbasId: 'BELL',
    type: 'unknown',
    code: 7,
    data: '1234',
  });
  for (const block of [gras, withB, unknown]) t.equal(hex(encodeBlock(decodeBlock(block))), hex(block));

  const approaches = example(4);
  approaches.dataSets[0].fas.approachPerformanceDesignator = 0;
  approaches.dataSets.splice(1, 1, { data: 'abcd' });
  t.equal(
    hex(encodeBlock(approaches)).slice(90, -8),
    '32c803abcd',
    'FASVAL has steps of 0.2 m with designator 0',
  );
});

t.test('the ephemeris CRC equals a long division of the masked bits', async (t) => {
  const all = 0xffffff;
  const masks = [
    [3, 0, 0, 0, 0xff, all, all, 0xfffffc],
    [all, all, all, all, all, all, all, 0xffff00],
    [all, all, all, all, all, all, all, 0xfffffc],
  ];
  for (const subframes of fc.sample(
    fc.array(fc.uint8Array({ minLength: 30, maxLength: 30 }), { minLength: 3, maxLength: 3 }),
    { seed: 4, numRuns: 20 },
  )) {
    const bits = masks.flatMap((words, index) =>
      words.flatMap((mask, word) =>
        [0, 1, 2].flatMap((byte) => {
          const value = subframes[index][6 + 3 * word + byte] & (mask >> (16 - 8 * byte));
          return Array.from({ length: 8 }, (_, bit) => (value >> bit) & 1);
        }),
      ),
    );
    bits.push(...Array(16).fill(0));
    for (let at = 0; at < 576; at++)
      if (bits[at]) for (const power of [16, 12, 5, 0]) bits[at + 16 - power] ^= 1;
    const sent = [...bits.slice(584), ...bits.slice(576, 584)];
    t.equal(ephemerisCrc(subframes), parseInt(sent.reverse().join(''), 2));
  }
});

t.test('a value outside its field is refused, with message and field', async (t) => {
  const refused = (type, change, message) => {
    const block = example(type);
    change(block);
    t.throws(() => gbasVdb.encode(block), { name: 'FieldError', message });
  };
  refused(
    1,
    (block) => (block.measurements[2].prcM = 327.68),
    'Type 1 message, field measurements[2].prcM: found 327.68; expected a number from -327.67 to 327.67.',
  );
  refused(
    1,
    (block) => (block.measurements[0].sigmaPrGndM = 5.1),
    /sigmaPrGndM: found 5.1; expected a number from 0 to 5.08, or null/,
  );
  refused(1, (block) => (block.modifiedZCountS = 1200), /modifiedZCountS/);
  refused(1, (block) => (block.measurements[0].prcM = NaN), /prcM: found NaN/);
  refused(1, (block) => (block.measurements = 3), /expected a list/);
  refused(
    11,
    (block) => (block.measurements = Array(19).fill(block.measurements[0])),
    /19 entries; expected 0 to 18/,
  );
  refused(11, (block) => (block.measurements[1].iod = 1), /no field "measurements\[1\].iod"/);
  refused(2, (block) => (block.gbasId = 'bell'), /gbasId/);
  refused(
    2,
    (block) => block.additionalDataBlocks.unshift({ number: 4, slots: 'A' }),
    /expected 1, which comes before/,
  );
  refused(4, (block) => (block.dataSets[1].fas.rpds = 49), /Type 4 message, field dataSets\[1\].fas.rpds/);
  refused(4, (block) => (block.dataSets[0].fas.routeIndicator = 'O'), /routeIndicator/);
  refused(
    4,
    (block) => (block.dataSets = Array(6).fill(block.dataSets[0])),
    /takes 256 bytes; a block holds 222/,
  );
  refused(3, (block) => (block.type = 6), /field type: found 6/);
});

t.test('a fault changes any one field, even to what the standard forbids', async (t) => {
  const corrections = (block) => decodeBlock(block).measurements.map(({ prcM }) => prcM);
  t.same(corrections(overridden(1, 'measurements[1].prcM', 7)), [1, 7, 1.11, -2.41]);
  t.same(corrections(overridden(1, 'prcM', 7)), [7, 7, 7, 7]);
  t.same(decodeBlock(overridden(1, 'measurements[0].bM[3]', 1)).measurements[0].bM, [0.1, 0.15, -0.25, 1]);
  t.equal(decodeBlock(overridden(4, 'rpds', 200)).dataSets[1].fas.rpds, 200, 'the FAS CRC follows');
  t.same(
    decodeBlock(overridden(4, 'dataSets[0].fas.fasCrc', 0)).dataSets.map((set) => 'fas' in set),
    [false, true],
  );
  t.equal(decodeBlock(overridden(1, 'prcM', 7, false)), undefined);
  t.equal(decodeBlock(overridden(1, 'measurementCount', 3)), undefined, 'a count that does not fit');
  t.equal(hex(overridden(2, 'prcM', 7, false)), hex(encodeBlock(example(2))), 'other messages stay');
  t.throws(() => overridden(1, 'prcM', 400), /prcM: found 400/);
  t.ok(gbasVdb.forms['Type 4'].find('dataSets[1].fas.gpaDeg'));
  t.notOk(gbasVdb.forms['Type 4'].find('measurements[1].gpaDeg'));
  t.match(
    list('fields').filter(({ name }) => name === 'sigmaPrGndM'),
    [{ messages: 'Type 1' }, { messages: 'Type 101', range: /50.8/ }],
  );
});

t.test('damaged blocks never throw, and what decodes within range encodes to the same bytes', async (t) => {
  let kept = 0;
  const change = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 }));
  fc.assert(
    fc.property(
      fc.constantFrom(...blocks),
      fc.array(change, { minLength: 1, maxLength: 4 }),
      ({ bytesHex }, changes) => {
        const block = bytes(bytesHex);
        const flip = ([at, mask]) => (block[at % (block.length - 4)] ^= mask);
        flip(changes[0]);
        if (decodeBlock(block)) return false;
        changes.slice(1).forEach(flip);
        const fields = decodeBlock(seal(block));
        if (hex(Buffer.concat(splitBlocks(block))) !== hex(block)) return false;
        try {
          const isSame = !fields || hex(gbasVdb.encode(JSON.parse(JSON.stringify(fields)))) === hex(block);
          kept += Number(fields !== undefined);
          return isSame;
        } catch (error) {
          return error.name === 'FieldError' && /expected/.test(error.message);
        }
      },
    ),
    { seed: 2038, numRuns: 5000 },
  );
  t.ok(kept > 1500, `${kept} came through`);
});

t.test('a burst splits into its blocks', async (t) => {
  const parts = blocks.slice(0, 3).map(({ bytesHex }) => bytesHex.toLowerCase());
  t.same(splitBlocks(bytes(`${parts.join('')}aa01`)).map(hex), [...parts, 'aa01']);
});

t.test('decode and encode undo each other through files', async (t) => {
  const sent = blocks.map(({ bytesHex }) => bytesHex.toLowerCase());
  const lines = [...decode('gbas-vdb', scratch('x.hex', [...sent, `${sent[0].slice(0, -2)}00`].join('\n')))];
  t.match(lines[0], { source: 'CMJ', valid: true, time: 0 });
  t.match(lines.at(-1), { source: '', valid: false });
  t.ok(
    lines.every(({ time }) => time === 0),
    'messages without a Z-count take the time of the last',
  );
  t.same(encode('gbas-vdb', scratch('x.jsonl', lines.map((line) => JSON.stringify(line)).join('\n'))), sent);
  t.throws(
    () => [...decode('gbas-vdb', scratch('x.hex', 'aa0c5'))],
    /x.hex:1:1: .*an even number of hex digits from 20 to 444/,
  );
});
