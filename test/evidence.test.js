import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Packr } from 'msgpackr';
import t from 'tap';
import { generate, judge, run } from '../dist/index.js';
import {
  cli,
  deviceFile,
  readJson,
  runOne,
  scenarioFile,
  scratch,
  startCli,
  until,
} from './support/harness.js';

const packr = new Packr({ useRecords: false, mapsAsObjects: true });
const faults = [{ kind: 'clock-step', satellite: 'third-highest', at: 60, size: 5000 }];
const blind = { reference: { model: 'gnss-receiver', defects: ['no-fault-detection'] } };
const resultOf = (bytes) => judge(scratch('evidence.msgpack', bytes)).scenarios[0].result;

const passed = await runOne({});
const failed = await runOne({ faults, duration: 300 }, blind);

t.test('judge repeats the result and the report from the evidence alone', async (t) => {
  for (const [{ evidence, folder }, code] of [
    [passed, 0],
    [failed, 1],
  ]) {
    const out = scratch('again');
    t.equal((await cli('judge', evidence, '--out', out)).code, code);
    for (const name of ['result.json', 'report.html']) {
      t.equal(
        readFileSync(join(out, 'scenario', name), 'utf8'),
        readFileSync(join(folder, name), 'utf8'),
        name,
      );
    }
  }
  t.throws(() => judge(passed.evidence, { out: failed.out }), /holds other evidence/);
});

t.test('the log can be checked from its description, and holds the stimulus byte for byte', async (t) => {
  let hash = Buffer.alloc(32);
  const records = packr.unpackMultiple(readFileSync(passed.evidence)).flatMap(([check, payload, stored]) => {
    hash = createHash('sha256').update(hash).update(payload).digest();
    t.ok(hash.equals(stored) && check === 2 ** 32 - 1 - payload.length);
    return packr.unpack(payload);
  });
  t.equal(hash.toString('hex'), passed.evidenceSha256);
  t.match(records[0], { format: 'skyproof-evidence', version: 1, scenario: { seed: 1, duration: 150 } });
  t.equal(
    records[0].inputs[0].sha256,
    createHash('sha256').update(readFileSync(records[0].inputs[0].path)).digest('hex'),
  );
  const { files } = await generate(scenarioFile(), { format: 'test-port', out: scratch('stimulus') });
  t.ok(
    Buffer.concat(records.flatMap((record) => (record.sent ? [record.sent] : []))).equals(
      readFileSync(files[0]),
    ),
  );
});

t.test('any changed byte is an error, even in evidence of a failure', async (t) => {
  const bytes = readFileSync(failed.evidence);
  const secondBlock = 45 + bytes.readUInt32BE(7);
  const span = (from, count, step = 1) => Array.from({ length: count }, (_, index) => from + step * index);
  const places = [
    ...span(0, 48),
    ...span(secondBlock - 36, 50),
    ...span(bytes.length - 40, 40),
    ...span(100, 40, bytes.length >> 6),
  ];
  const verdicts = places.flatMap((place) =>
    [0x01, 0xff].flatMap((mask) => {
      const changed = Buffer.from(bytes);
      changed[place] ^= mask;
      const { verdict, requirements, problems } = resultOf(changed);
      return [/damaged/.test(problems[0]) && verdict, ...requirements.map((one) => one.verdict)];
    }),
  );
  t.same(new Set(verdicts), new Set(['error']));
  const appended = scratch(
    'evidence.msgpack',
    Buffer.concat([readFileSync(passed.evidence), Buffer.from([0])]),
  );
  t.match(await cli('judge', appended), { code: 4, stdout: /damaged/ });
});

t.test('a cut log never passes, but a failure in it stands', async (t) => {
  const whole = readFileSync(passed.evidence);
  const lengths = [0, 5, 45 + whole.readUInt32BE(7), whole.length >> 1, whole.length - 1];
  t.same(
    lengths.map((length) => resultOf(whole.subarray(0, length)).verdict),
    lengths.map(() => 'error'),
  );
  t.equal(resultOf(readFileSync(failed.evidence).subarray(0, -1000)).verdict, 'fail');
});

t.test('a suite that was killed between two scenarios does not pass', async (t) => {
  const out = scratch('out');
  const { scenarios } = await run([scenarioFile(), scenarioFile()], { out });
  rmSync(join(out, scenarios[1].slug), { recursive: true });
  t.match(judge(out), {
    verdict: 'error',
    scenarios: [
      { result: { verdict: 'pass' } },
      { slug: scenarios[1].slug, result: { problems: [/no evidence/] } },
    ],
  });
});

t.test('evidence of a later version is refused', async (t) => {
  const payload = packr.pack([{ format: 'skyproof-evidence', version: 2, type: 'header' }]);
  const prefix = Buffer.from([
    0x93,
    0xce,
    255,
    255,
    255,
    255 - payload.length,
    0xc6,
    0,
    0,
    0,
    payload.length,
  ]);
  const hash = createHash('sha256').update(Buffer.alloc(32)).update(payload).digest();
  t.throws(
    () => resultOf(Buffer.concat([prefix, payload, Buffer.from([0xc4, 32]), hash])),
    /evidence of version 2/,
  );
});

async function stopMidRun(signal) {
  const out = scratch('out');
  const device = deviceFile({ reference: { model: 'gnss-receiver' }, pacing: '100x' });
  const running = startCli(['run', scenarioFile({ duration: '2 h' }), '--device', device, '--out', out]);
  const evidence = join(out, 'scenario/evidence.msgpack');
  await until(() => existsSync(evidence) && statSync(evidence).size > 200_000, 'evidence to grow');
  return { out, evidence, ...(await running.stop(signal)) };
}

t.test('what a killed run left is judged, as an error', async (t) => {
  const { evidence } = await stopMidRun('SIGKILL');
  const { code, stdout } = await cli('judge', evidence, '--json');
  const { result } = JSON.parse(stdout).scenarios[0];
  t.equal(code, 4);
  t.match(result, {
    problems: [/breaks off/],
    requirements: [{ id: 'accuracy', verdict: 'error', measured: Number }],
  });
  t.ok(result.run.epochs > 100);
});

t.test('Ctrl-C ends the log and writes the reports', async (t) => {
  const { out, code } = await stopMidRun('SIGINT');
  t.equal(code, 4);
  t.match(readJson(join(out, 'scenario/result.json')), {
    verdict: 'error',
    problems: ['the run was interrupted'],
  });
  t.match(readFileSync(join(out, 'junit.xml'), 'utf8'), /errors="5"/);
});
