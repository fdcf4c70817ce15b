import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { PROTOCOLS } from '../dist/devices/protocols/registry.js';
import { encodeAll } from '../dist/devices/protocols/protocol.js';
import { MESSAGE_DEFECTS } from '../dist/devices/reference/vdb/defects.js';
import { Random } from '../dist/harness/dsp/random.js';
import { decodeBlock, encodeBlock } from '../dist/harness/signals/gbas/messages.js';
import { validate } from '../dist/index.js';
import { broadcastOracle } from '../dist/oracles/broadcast/oracle.js';
import {
  PLACE,
  deviceFile,
  indexed,
  runOne,
  scenario,
  scenarioFile,
  within,
  worldOf,
} from './support/harness.js';

const IDS = broadcastOracle.requirements.map(({ id }) => id);
const QUICK = IDS.filter((id) => id !== 'vdb-correction-accuracy');
const gbas = { service: 'gast-d', slots: ['C', 'D'], approaches: [{ threshold: PLACE, course: 140 }] };
const all = (verdict, ids = QUICK) => Object.fromEntries(ids.map((id) => [id, verdict]));
const hex = (bytes) => Buffer.from(bytes).toString('hex');

/** Judges a monitor that hears the station's blocks through `hear(frame, timeS, truth)`. */
function bench(changes) {
  const spec = { gbas, duration: 90, expect: { only: QUICK }, ...changes };
  const world = worldOf(spec);
  const simulation = world.simulate();
  const epochs = Array.from({ length: world.timeline.epochCount }, (_, index) => ({
    timeS: index / 2,
    ...simulation.step(index / 2),
  }));
  return (hear, { device, isComplete = true, arrival = (timeS) => timeS } = {}) => {
    const header = {
      scenario: scenario(spec),
      timeline: world.timeline.data,
      ...world.summary,
      device: { pacing: { kind: 'lockstep' }, ...device },
    };
    const examination = broadcastOracle.examine(header);
    epochs.forEach(({ timeS, truth, stimulus }, index) => {
      examination.take({ type: 'epoch', timeS, truth });
      const frames = stimulus.filter(({ signal }) => signal === 'gbas-vdb');
      const heard = frames.flatMap((frame) => hear(frame, timeS, epochs[index - 1]?.truth.gbas) ?? []);
      examination.take({
        type: 'received',
        replies: heard.map((message) => ({ atS: arrival(timeS, message), message })),
      });
    });
    return indexed(examination.conclude(isComplete));
  };
}

const edited = (type, change) => (frame, timeS, truth) => {
  const block = decodeBlock(frame.data);
  if (block.type !== type) return frame;
  return change(block, timeS, truth) === false ? undefined : { ...frame, data: encodeBlock(block) };
};
const judged = bench();

t.test('nothing passes on silence, or on part of the run', async (t) => {
  t.same(judged((frame) => frame).verdicts, all('pass'));
  t.same(judged(() => undefined).verdicts, all('inconclusive'));
  t.same(
    judged((frame, timeS) => (timeS > 20 ? frame : undefined)).verdicts,
    all('inconclusive'),
    'a late start',
  );
  t.same(
    judged((frame) => ({ ...frame, towS: frame.towS + 3600 })).verdicts,
    all('inconclusive'),
    'another hour',
  );
  const dies = (frame, timeS) => (timeS < 70 ? frame : undefined);
  t.same(judged(dies).verdicts, {
    ...all('inconclusive'),
    ...all('fail', ['vdb-rates', 'vdb-slots', 'vdb-authentication']),
  });
  t.same(judged(dies, { isComplete: false }).verdicts, all('inconclusive'), 'silence after a broken bench');
  t.same(
    judged(dies, { device: { isRecorded: true } }).verdicts,
    all('inconclusive'),
    'a log that ends early',
  );
  const filler = judged((frame) => (frame.data[4] === 3 ? frame : undefined));
  t.same(
    filler.requirements.filter(({ verdict }) => verdict === 'pass').map(({ id }) => id),
    ['vdb-slots'],
  );
});

t.test('a monitor that leaves something out decides only the rest', async (t) => {
  const bare = judged((frame) => ({ ...frame, slot: undefined, ssid: undefined, towS: undefined }));
  t.same(bare.verdicts, { ...all('inconclusive'), 'vdb-format': 'pass', 'vdb-fidelity': 'pass' });
  const random = new Random(1, 'jitter');
  const live = {
    device: { pacing: { kind: 'real-time' } },
    arrival: (timeS, { slot }) => timeS + 0.31 + slot / 16 + 0.1 * random.uniform(),
  };
  const untagged = (frame) => ({ ...frame, towS: undefined });
  t.same(judged(untagged, live).verdicts, { ...all('pass'), 'vdb-latency': 'inconclusive' });
  t.equal(
    judged((frame, timeS) => (timeS === 30 ? undefined : untagged(frame)), live).verdicts['vdb-rates'],
    'fail',
  );
});

t.test('limits lie where the standard puts them', async (t) => {
  const rateWith = (frames) => {
    let stationData;
    const hear = (frame, timeS) => {
      if (frame.data[4] === 2) stationData = frame;
      const extra =
        frame.data[4] === 1 && stationData && (2 * timeS) % frames === 10
          ? [{ ...frame, data: stationData.data }]
          : [];
      return frame.data[4] === 2 ? [] : [frame, ...extra];
    };
    return judged(hear).by['vdb-rates'];
  };
  t.equal(rateWith(20).verdict, 'pass');
  t.match(rateWith(21), { verdict: 'fail', measured: 21, limit: 20 });

  const only = (bytes) => (frame) =>
    frame.data[4] === 1 ? { ...frame, data: new Uint8Array(bytes) } : undefined;
  t.match(judged(only(223)).by['vdb-slots'].firstOffence.what, 'a burst holds 223 bytes');

  const filled = (bytes) => {
    const used = new Map();
    return (frame) => {
      const before = used.get(frame.towS) ?? 0;
      used.set(frame.towS, before + frame.data.length);
      return before === 0 ? { ...frame, data: new Uint8Array(bytes) } : undefined;
    };
  };
  // The standard's 89 % of 1968.75 bits, with 145 bits around the data and here 2 of fill.
  t.match(judged(filled(200)).by['vdb-authentication'], { verdict: 'fail', unit: '%' });
  within(
    t,
    judged(filled(201)).by['vdb-authentication'].measured,
    (100 * (145 + 1608 + 2)) / 1968.75,
    1e-9,
    'occupancy',
  );

  // A burst has 88 bits before its data.
  let latestS = 0;
  const alone = judged((frame) => {
    if (frame.data[4] !== 1) return undefined;
    latestS = Math.max(latestS, (frame.towS % 0.5) + 0.4 + (88 + 8 * frame.data.length) / 31_500);
    return { ...frame, towS: frame.towS + 0.4 };
  });
  t.equal(alone.verdicts['vdb-latency'], 'fail');
  within(t, alone.by['vdb-latency'].measured, latestS, 1e-6, 'the last bit');
});

t.test('rules that no defect of the reference breaks', async (t) => {
  const breach = (id, hear, what) =>
    t.match(judged(hear).by[id], { verdict: 'fail', firstOffence: { what } });
  breach(
    'vdb-format',
    edited(1, (block) => (block.measurements[0].bM = [0, null, null, null])),
    /fewer than two B/,
  );
  breach(
    'vdb-format',
    edited(2, (block) => (block.additionalDataBlocks.length = 1)),
    /lacks additional data block 3/,
  );
  breach(
    'vdb-format',
    edited(4, (block) => (block.dataSets[0].fasvalM = 10.1)),
    /alert limit above 10 m/,
  );
  breach(
    'vdb-format',
    edited(11, (block) => (block.gbasId = 'XXXX')),
    /GBAS ID "XXXX"/,
  );
  breach(
    'vdb-rates',
    edited(1, (block) => (block.additionalMessageFlag = 1)),
    /nor a linked pair/,
  );
  breach(
    'vdb-rates',
    edited(11, (block) => block.measurements.reverse()),
    /differ in their sources/,
  );
  breach(
    'vdb-rates',
    edited(11, (_, timeS) => timeS !== 40),
    /no Type 11 in a frame/,
  );
  breach(
    'vdb-rates',
    edited(4, (block) => block.dataSets[0].fas.rpds++),
    /no FAS block of approach 1 in 20 frames/,
  );
  breach('vdb-slots', (frame) => ({ ...frame, towS: frame.towS + 0.01 }), /outside its slot/);
  breach(
    'vdb-latency',
    edited(11, (block) => (block.modifiedZCountS = (block.modifiedZCountS + 1199.9) % 1200)),
    /two Z-counts/,
  );
});

t.test('the accuracy of corrections is measured against a known scatter', async (t) => {
  const id = 'vdb-correction-accuracy';
  const hour = bench({ duration: 3600, expect: { only: [id] } });
  const limitM = (elevationDeg) =>
    Math.hypot((elevationDeg > 35 ? 0.15 + 0.84 * Math.exp(-elevationDeg / 15.5) : 0.24) / 2, 0.04);
  const withScatter = (ratio) => {
    const random = new Random(2, 'scatter');
    return edited(1, (block, timeS, truth) => {
      for (const one of truth ? block.measurements : []) {
        const { prcM, elevationDeg } = truth.corrections.find(
          ({ source }) => Number(source.slice(1)) === one.sourceId,
        );
        one.prcM = prcM + 30 * Math.sin(timeS) + ratio * limitM(elevationDeg) * random.normal();
      }
    });
  };
  for (const [ratio, verdict] of [
    [0.6, 'pass'],
    [0.97, 'inconclusive'],
    [1.4, 'fail'],
  ]) {
    const result = hour(withScatter(ratio)).by[id];
    t.equal(result.verdict, verdict);
    for (const { measured, name } of result.parts.slice(0, 3)) within(t, measured, ratio, 0.03 * ratio, name);
  }
  const oneBad = edited(1, (block, timeS) => {
    const lowest = block.measurements.reduce((a, b) => (b.sourceId < a.sourceId ? b : a));
    if (timeS > 600 && timeS < 660) lowest.prcM += 3;
  });
  t.equal(hour(oneBad).by[id].verdict, 'fail');
  t.equal(
    bench({ expect: { only: [id] } })((frame) => frame).by[id].verdict,
    'inconclusive',
    '90 s cannot show an RMS',
  );
});

t.test('every defect is the convict of a requirement', async (t) => {
  const convicts = broadcastOracle.requirements.flatMap(({ convictions }) =>
    convictions.map(({ defect }) => defect),
  );
  t.same(convicts.sort(), Object.keys(MESSAGE_DEFECTS).sort());
});

t.test('without a device file, a transmitter scenario gets the reference transmitter', async (t) => {
  const only = QUICK.filter((id) => id !== 'vdb-authentication');
  const result = await runOne({ gbas: { approaches: gbas.approaches }, duration: 70, expect: { only } });
  t.same(result.verdicts, all('pass', only));
  t.equal(result.device.model, 'Skyproof vdb-transmitter');
  t.match(readFileSync(join(result.folder, 'report.html'), 'utf8'), 'Slot map at the monitor');
  t.throws(() => validate(scenarioFile({ expect: { only } })), /vdb-format needs a "gbas" section/);
  t.throws(
    () => validate(scenarioFile({ gbas: { approaches: gbas.approaches }, expect: { only: QUICK } })),
    /authentication: true/,
  );
});

t.test('Telerad frames, against bytes laid out from the description', async (t) => {
  const block = 'aa0c5308011ce8c301000000ff7a02640038ff620203fb8052bcd0b5';
  const summed = (text) => {
    const bytes = Buffer.from(text.replaceAll(' ', ''), 'hex');
    const sum = bytes.reduce((a, b) => a + b);
    return hex([...bytes, sum & 0xff, sum >> 8]);
  };
  t.equal(summed('ff00 96 01 01'), 'ff009601019701');
  const frame = (slot) => ({
    type: 'frame',
    signal: 'gbas-vdb',
    source: 'BELL',
    data: Buffer.from(block, 'hex'),
    slot,
    towS: 1 + slot / 16,
  });
  const stimulus = [
    frame(1),
    frame(1),
    { ...frame(1), signal: 'gps-lnav' },
    frame(4),
    { type: 'epoch', sequence: 0 },
  ];
  t.equal(
    hex(encodeAll(PROTOCOLS['telerad-transmitter'], stimulus)),
    summed(`ff00 5c 3b 00ff40 ${block}${block}`) + summed(`ff00 5c 1f 00ff08 ${block}`),
  );

  // 113.550 MHz; then SSID 4 with the FEC on, in slot F of the second frame.
  const heard = summed(`ff00 5c 1f 1280d0 ${block}`);
  const line = `ff005cf0${summed('ff00 53 07 00 ee34 0000 0000')}${heard.replace('7a02', '7a03')}${heard}ff009601019701`;
  const decoder = PROTOCOLS['telerad-receiver'].decoder();
  const replies = [...Buffer.from(line, 'hex')].flatMap((byte) => decoder.push(Uint8Array.of(byte), 2));
  decoder.end();
  t.same(
    replies.map(({ message }) => ({ ...message, data: hex(message.data) })),
    [
      {
        type: 'frame',
        signal: 'gbas-vdb',
        source: 'BELL',
        data: block,
        frequencyHz: 113.55e6,
        slot: 5,
        ssid: 4,
      },
    ],
  );
  t.equal(decoder.skippedBytes, 4 + heard.length / 2);
});

t.test('a Telerad transmitter gets data only on a conducted bench', async (t) => {
  const link = (path, protocol) => ({ serial: { path, baud: 115_200 }, protocol });
  const device = { input: link('COM4', 'telerad-transmitter'), output: link('COM5', 'telerad-receiver') };
  t.throws(() => validate(deviceFile(device)), /must not reach the air/);
  t.match(validate(deviceFile({ ...device, conducted: true })), [{ kind: 'device' }]);
  t.throws(
    () => validate(deviceFile({ input: device.output, output: device.input })),
    /telerad-receiver cannot serve as input/,
  );
});

t.test("a station that makes its own messages must still be the scenario's", async (t) => {
  const changes = [
    [2, (block) => (block.latitude += 1e-5)],
    [2, (block) => (block.gcid = 1)],
    [4, ({ dataSets }) => (dataSets[0].fas.ltpHeightM += 0.3)],
    [4, ({ dataSets }) => (dataSets[0].fas.gpaDeg += 0.02)],
    [4, ({ dataSets }) => (dataSets[0].fas.deltaFpapLongitudeDeg += 1e-4)],
  ];
  for (const [type, change] of changes)
    t.equal(judged(edited(type, change)).verdicts['vdb-format'], 'fail', String(change));
  const thinned = edited(1, (block, timeS) => timeS % 1 === 0 || block.measurements.splice(1));
  const both = (frame, timeS) =>
    edited(11, (block) => timeS % 1 === 0 || block.measurements.splice(1))(thinned(frame, timeS), timeS);
  t.match(judged(both).by['vdb-rates'], { verdict: 'fail', firstOffence: { what: /leaves out source/ } });
});
