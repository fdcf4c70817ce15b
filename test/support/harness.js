import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SourceDocument } from '../../dist/harness/formats/document.js';
import { Scenario } from '../../dist/harness/run/scenario.js';
import { buildWorld } from '../../dist/harness/world/world.js';
import { run } from '../../dist/index.js';
import { ROOT } from './needs.js';

export const MAIN = join(ROOT, 'dist/bin/skyproof.js');
export const SCRATCH = mkdtempSync(join(tmpdir(), 'skyproof-test-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill();
  rmSync(SCRATCH, { recursive: true, force: true });
});

let count = 0;

/** A new path in the scratch folder; with content, a file. Objects are written as JSON. */
export function scratch(name, content) {
  const path = join(SCRATCH, String(count++), name);
  mkdirSync(dirname(path), { recursive: true });
  const isRaw = typeof content === 'string' || content instanceof Uint8Array;
  if (content !== undefined) writeFileSync(path, isRaw ? content : JSON.stringify(content, undefined, 1));
  return path;
}

export const PLACE = { latitude: 47.46, longitude: 8.55, height: 480 };

export const scenario = (changes = {}) => ({
  version: 1,
  start: '2024-03-01T12:10:00Z',
  duration: 150,
  constellations: { gps: 'nominal' },
  receiver: { position: PLACE },
  expect: { operation: 'npa' },
  ...changes,
});

export const scenarioFile = (changes) => scratch('scenario.json', scenario(changes));
export const deviceFile = (device) => scratch('device.json', { version: 1, ...device });

export function worldOf(changes) {
  return buildWorld(new Scenario(new SourceDocument('scenario.json', JSON.stringify(scenario(changes)))));
}

/** Every epoch of a scenario, with its measurements by satellite. */
export function epochsOf(changes) {
  const world = worldOf(changes);
  const simulation = world.simulate();
  return Array.from({ length: world.timeline.epochCount }, (_, index) => {
    const timeS = world.timeline.timeOfEpochS(index);
    const { truth, stimulus } = simulation.step(timeS);
    const measurements = stimulus.find(({ type }) => type === 'measurements');
    const seen = Object.fromEntries(measurements.satellites.map((one) => [one.source, one]));
    return {
      timeS,
      truth: truth.gnss,
      measurements,
      seen,
      frames: stimulus.filter(({ type }) => type === 'frame'),
    };
  });
}

/** A result with its requirements and their verdicts by id. */
export function indexed(result) {
  const by = Object.fromEntries(result.requirements.map((one) => [one.id, one]));
  return {
    ...result,
    by,
    verdicts: Object.fromEntries(result.requirements.map((one) => [one.id, one.verdict])),
  };
}

export async function runOne(changes, device, options = {}) {
  const out = scratch('out');
  const outcome = await run(scenarioFile(changes), { out, device: device && deviceFile(device), ...options });
  const folder = join(out, 'scenario');
  return { ...indexed(outcome.scenarios[0].result), out, folder, evidence: join(folder, 'evidence.msgpack') };
}

/** Starts a program. `ended` resolves with its exit code and output. */
export function start(program, parameters, { input, ...options } = {}) {
  // tap puts its loader into every spawn, which slows a program and changes how it takes signals.
  const [first, ...rest] = [
    ...(process.platform === 'win32' ? [] : ['/usr/bin/env', '-u', 'NODE_OPTIONS']),
    program,
    ...parameters,
  ];
  const child = spawn(first, rest, { cwd: SCRATCH, ...options });
  children.add(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => undefined).end(input);
  const ended = once(child, 'close').then(([code]) => {
    children.delete(child);
    return { code, ...output };
  });
  return { child, output, ended, stop: (signal) => (child.kill(signal), ended) };
}

export const startCli = (parameters, options) => start(process.execPath, [MAIN, ...parameters], options);
export const cli = (...parameters) => startCli(parameters).ended;

export async function until(condition, what) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 1200) throw new Error(`gave up waiting for ${what}`);
    await sleep(25);
  }
}

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export function within(t, found, wanted, tolerance, message) {
  t.ok(Math.abs(found - wanted) <= tolerance, message, { found, wanted, tolerance });
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const largest = (values) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), values.length ? 0 : NaN);
export const distance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

/** The textbook conversion, apart from the product's. */
export function ecef({ latitude, longitude, height }) {
  const [phi, lambda] = [latitude, longitude].map((degrees) => (degrees * Math.PI) / 180);
  const [a, b] = [6378137, 6356752.314245];
  const n = (a * a) / Math.hypot(a * Math.cos(phi), b * Math.sin(phi));
  const across = (n + height) * Math.cos(phi);
  return [
    across * Math.cos(lambda),
    across * Math.sin(lambda),
    (((b * b) / (a * a)) * n + height) * Math.sin(phi),
  ];
}
