import t from 'tap';
import { decodeBlock } from '../dist/harness/signals/gbas/messages.js';
import { seal } from '../dist/harness/signals/gbas/crcs.js';
import { broadcastOf, entryOf, heardIn, nameOf, ranked, withStation } from './support/gbas-world.js';
import { largest, within, worldOf } from './support/harness.js';

const SPAN = { at: 4, until: 8 };
const gbas = { service: 'gast-d' };
const plain = broadcastOf({ duration: 12, gbas });
const under = (fault, station = gbas) =>
  broadcastOf({ duration: 12, gbas: station, faults: [{ ...SPAN, ...fault }] });
const isDuring = (timeS) => timeS >= 4 && timeS < 8;
const during = (blocks) => blocks.filter(({ frame }) => isDuring(frame.timeS));
const outside = (blocks) => blocks.filter(({ frame }) => !isDuring(frame.timeS)).map(({ frame }) => frame);
const typesOf = (blocks) => [...new Set(blocks.map(({ type }) => type))].sort((a, b) => a - b);

/** Asserts that the block would put a receiver `heightM` too high. */
function misleads(t, block, heightM) {
  const real = plain
    .ofType(block.type)
    .find(({ modifiedZCountS }) => modifiedZCountS === block.modifiedZCountS);
  const missesM = ranked(plain.epochs[12]).map(
    ({ source, elevationDeg }) =>
      entryOf(block, source).prcM -
      entryOf(real, source).prcM +
      heightM * Math.sin((elevationDeg * Math.PI) / 180),
  );
  t.ok(largest(missesM) < 0.05, `Type ${block.type} misleads by ${heightM} m`, { missesM });
}

t.test('lost bursts', async (t) => {
  const all = under({ kind: 'lost-bursts' });
  t.same(during(all.blocks), []);
  t.same(outside(all.blocks), outside(plain.blocks), 'the rest is as it was');
  t.equal(all.bursts.filter(({ fate }) => fate === 'lost').length, 16);
  t.match(all.faults, [{ kind: 'lost-bursts', fromS: 4, untilS: 8 }]);
  t.same(typesOf(during(under({ kind: 'lost-bursts', types: [11, 2] }).blocks)), [1, 3, 4]);
  const { bursts } = broadcastOf({ duration: 250, faults: [{ kind: 'lost-bursts', at: 0, rate: '30 %' }] });
  within(t, bursts.filter(({ fate }) => fate === 'lost').length / bursts.length, 0.3, 0.05, 'a share');
});

t.test('late bursts', async (t) => {
  const late = under({ kind: 'late-bursts', delay: 2, types: 1 });
  const ageS = ({ modifiedZCountS, frame }) => Math.round(10 * ((frame.towS % 1200) - modifiedZCountS)) / 10;
  t.same(during(late.ofType(1)).map(ageS), [2, 2, 2, 2], 'a gap, then old data');
  t.equal(during(late.ofType(11)).length, 8);
  const moved = during(under({ kind: 'late-bursts', delay: 0.125 }).blocks);
  t.same([...new Set(moved.map(({ frame }) => frame.slot))], [2, 3]);
  const { bursts } = under({ kind: 'late-bursts', delay: 0.02, types: 1 });
  t.ok(
    bursts.every(({ timeS, fate }) => fate === (isDuring(timeS) ? 'collided' : 'received')),
    'it runs into the next',
  );
});

t.test('corrupt bursts mislead a receiver that ignores the CRC', async (t) => {
  const { blocks, bursts } = under({ kind: 'corrupt-bursts' });
  t.same(typesOf(during(blocks)), [undefined]);
  t.ok(bursts.every(({ timeS, fate }) => fate === (isDuring(timeS) ? 'corrupt' : 'received')));
  misleads(t, decodeBlock(seal(Uint8Array.from(during(blocks)[0].frame.data))), 30);
  t.same(typesOf(during(under({ kind: 'corrupt-bursts', types: 4 }).blocks)), [1, 2, 3, 11, undefined]);
});

t.test('test blocks and a wrong station', async (t) => {
  const beside = under({ kind: 'test-blocks', error: -20 });
  t.same(
    beside.blocks.filter(({ blockId }) => blockId === 0xaa),
    plain.blocks,
  );
  for (const type of [1, 11])
    misleads(
      t,
      beside.ofType(type).find(({ blockId }) => blockId === 0xff),
      -20,
    );
  const instead = during(under({ kind: 'test-blocks', mode: 'instead' }).blocks);
  t.ok(instead.every(({ blockId }) => blockId === 0xff));
  misleads(t, instead[0], 30);

  const { blocks } = under({ kind: 'wrong-station', id: 'LSZB' });
  t.same(
    blocks.filter(({ gbasId }) => gbasId === 'SKYP'),
    plain.blocks,
  );
  const other = (type) => blocks.find((block) => block.gbasId === 'LSZB' && block.type === type);
  misleads(t, other(1), 30);
  t.match(other(1).frame, { source: 'LSZB', ssid: 2, slot: 2 });
  t.match(other(2).additionalDataBlocks[2], { slots: 'CD' });
  t.match(other(4).dataSets, [{ fas: { rpds: 48, referencePathId: 'Z14A' } }]);
});

t.test('unknown parts come ahead of known ones', async (t) => {
  const { blocks, ofType } = under({ kind: 'unknown-messages' });
  t.match(
    during(blocks).find(({ type }) => type === 'unknown'),
    { code: 42 },
  );
  t.same(
    during(ofType(2))[0].additionalDataBlocks.map(({ number }) => number),
    [1, 'unknown', 3, 4],
  );
  t.same(
    during(ofType(4))[0].dataSets.map((one) => 'fas' in one),
    [false, true],
  );
  t.ok(ofType('unknown').every(({ frame }) => isDuring(frame.timeS)));
});

t.test('field-override', async (t) => {
  const set = (message, field, value, more) =>
    under({ kind: 'field-override', message, field, value, ...more });
  t.ok(
    set(2, 'gcid', 7)
      .ofType(2)
      .every(({ gcid, frame }) => gcid === (isDuring(frame.timeS) ? 7 : 2)),
  );
  t.equal(during(set(2, 'dMaxKm', 2).ofType(2))[0].additionalDataBlocks[0].dMaxKm, 2);
  t.equal(during(set(4, 'fasvalM', null).ofType(4))[0].dataSets[0].fasvalM, null);
  t.equal(during(set(4, 'gpaDeg', 6).ofType(4))[0].dataSets[0].fas.gpaDeg, 6);
  t.same(during(set(2, 'gcid', 2, { parity: 'bad' }).ofType(2)), []);
  const issue = set(1, 'iod', 250, { satellite: 'highest' });
  t.same(
    during(issue.ofType(1))[0]
      .measurements.filter(({ iod }) => iod === 250)
      .map(nameOf),
    issue.faults[0].sources,
  );
  const crc = set(1, 'ephemerisCrc', 1, { satellite: 'highest', at: 0, until: 12 });
  t.same(
    [
      ...new Set(
        crc
          .ofType(1)
          .filter(({ ephemerisCrc }) => ephemerisCrc === 1)
          .map(({ measurements }) => nameOf(measurements[0])),
      ),
    ],
    crc.faults[0].sources,
  );
  t.throws(() => set(2, 'gicd', 7), /gcid/);
  t.throws(() => set(2, 'gcid', 8), /value.*gcid/s);
  t.throws(() => set(5, 'sense', 1), /sends Types 1, 2, 3, 4, 11/);
  t.throws(() => set(2, 'gcid', 7, { satellite: 'highest' }), /not a field of one satellite/);
  t.throws(() => set(undefined, 'gcid', 7), /"satellite" is missing, or "message"/);
});

t.test('faults that cannot be, or that change nothing', async (t) => {
  t.throws(() => worldOf({ faults: [{ kind: 'lost-bursts', at: 1 }] }), /"gbas" is missing/);
  t.throws(
    () => under({ kind: 'reference-receiver-failure', receiver: 3 }, { receivers: 2 }),
    /has 2 reference/,
  );
  t.throws(() => under({ kind: 'wrong-station', slots: ['B', 'C'] }), /slot-collision/);
  t.throws(() => under({ kind: 'wrong-station', id: 'SKYP' }), /own ID/);
  t.throws(() => under({ kind: 'slot-collision', relativePower: 0, id: 'x' }), /gbasId/);
  const hidden = Array.from({ length: 24 }, (_, index) => nameOf({ sourceId: index + 2 })).find(
    (name) => !plain.epochs[0].seen[name],
  );
  const summaryOf = (fault, station = gbas) =>
    worldOf(withStation({ gbas: station, faults: [{ ...SPAN, ...fault }] })).summary;
  for (const [fault, station] of [
    [{ kind: 'lost-bursts', types: 5 }],
    [{ kind: 'lost-bursts', rate: 1e-6 }],
    [{ kind: 'corrupt-bursts', at: 4.2, until: 4.4 }],
    [{ kind: 'wrong-station', error: 0 }],
    [{ kind: 'reference-receiver-failure', bias: 5, satellite: hidden }],
    [{ kind: 'slot-collision', relativePower: 0, slots: 'E' }],
    [{ kind: 'field-override', message: 2, field: 'gcid', value: 2 }],
    [{ kind: 'field-override', message: 2, field: 'yEigM', value: 2 }, {}],
    [
      {
        kind: 'field-override',
        message: 1,
        field: 'ephemerisCrc',
        value: 2,
        satellite: 'highest',
        at: 0,
        until: 0.5,
      },
    ],
  ])
    t.match(summaryOf(fault, station).doubts, [/changes nothing/], JSON.stringify(fault));
  t.same(summaryOf({ kind: 'slot-collision', relativePower: 0, slots: 'C', delay: -0.02 }).doubts, []);
  t.same(summaryOf({ kind: 'field-override', message: 2, field: 'gcid', value: 7 }).doubts, []);
  t.match(summaryOf({ kind: 'slot-collision', relativePower: -15 }).remarks, [/depends on the receiver/]);
});

t.test('messages survive just where the demodulator reads them from the summed IQ', async (t) => {
  const collision = (relativePower, delay, slots) => ({
    kind: 'slot-collision',
    relativePower,
    delay,
    slots,
  });
  const interference = (relativePower, offset, source) => ({
    kind: 'vdb-interference',
    relativePower,
    offset,
    source,
  });
  for (const [fault, wanted, others] of [
    [collision(-26, 0), 4, 0],
    [collision(-16, 0.02), 4, 0],
    [collision(-6, 0), 0, 0],
    [collision(0, -0.03), 0, 0],
    [collision(0, 0, 'B'), 2, 0],
    [collision(20, 0), 0, 4],
    [collision(20, -0.02), 0, 4],
    [collision(0, 0.0615, 'B'), 4, 2],
    [interference(-26, 0), 4, 0],
    [interference(18, 25e3), 4, 0],
    [interference(-26, 0, 'carrier'), 4, 0],
    [interference(-5, 0, 'carrier'), 0, 0],
    [{ kind: 'vdb-level', power: '-87 dBm' }, 4, 0],
    [{ kind: 'vdb-level', power: '-108 dBm' }, 0, 0],
    [{ kind: 'lost-bursts' }, 0, 0],
    [{ kind: 'wrong-station' }, 4, 4],
  ]) {
    const changes = { duration: 2.5, gbas, faults: [{ ...fault, at: 0.5, until: 1.5 }] };
    const { bursts, blocks } = broadcastOf(changes);
    const received = bursts.filter(({ fate }) => fate === 'received');
    const count = (isOwn) =>
      received.filter(({ source, timeS }) => (source === 'SKYP') === isOwn && timeS > 0.4 && timeS < 1.45)
        .length;
    t.same([count(true), count(false)], [wanted, others], JSON.stringify(fault));
    const heard = (await heardIn(changes)).filter(({ startS }) => startS < 1.9);
    t.same(
      Buffer.concat(heard.map(({ decoded }) => decoded.data)),
      Buffer.concat(blocks.map(({ frame }) => frame.data)),
      'the same bytes',
    );
    t.ok(
      largest(heard.map(({ startS }, index) => startS - received[index].timeS)) < 20e-6,
      'at the same times',
    );
  }
});
