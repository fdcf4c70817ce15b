import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../test/support/needs.js';
import { SKYPROOF, compare, measure, target } from './measure.js';

/** RINEX 2, the only version that gps-sdr-sim reads, from our own RINEX 3. */
function toRinex2(text) {
  const header = `${'     2              NAVIGATION DATA'.padEnd(60)}RINEX VERSION / TYPE\n${''.padEnd(60)}END OF HEADER\n`;
  const body = text.slice(text.indexOf('END OF HEADER\n') + 14);
  return (
    header +
    body
      .replace(/^ /gm, '')
      .replace(/^G(\d\d) \d\d(.{14}) (\d\d)/gm, '$1 $2 $3.0')
      .replaceAll('E', 'D')
  );
}

export default function iq(folder) {
  console.log('60 s of GPS L1 C/A at 2.6 Msample/s, cs8, to a file (median of 5)');
  const write = (name, changes) => {
    const receiver = { position: { latitude: 47, longitude: 8, height: 500 }, mask: 0 };
    const base = {
      version: 1,
      start: '2022-01-01T02:09:42Z',
      duration: 60,
      constellations: { gps: { navigation: 'sky.nav' } },
      receiver,
    };
    writeFileSync(join(folder, name), JSON.stringify({ ...base, environment: 'ideal', ...changes }));
  };
  // gps-sdr-sim wants a data set on each side of its start.
  write('nominal.json', {
    constellations: { gps: 'nominal' },
    start: '2022-01-01T01:50:00Z',
    duration: '22 min',
  });
  write('ideal.json');
  write('noisy.json', { environment: 'typical' });
  write('long.json', { constellations: { gps: 'nominal' }, environment: 'typical', duration: '30 min' });
  measure([...SKYPROOF, 'generate', 'nominal.json', '--format', 'rinex-nav', '--out', 'sky.nav'], folder);
  writeFileSync(join(folder, 'sky.nav'), toRinex2(readFileSync(join(folder, 'sky.nav'), 'utf8')));
  measure([...SKYPROOF, 'generate', 'ideal.json', '--format', 'truth', '--out', 'truth'], folder);
  const ours = JSON.parse(readFileSync(join(folder, 'truth'), 'utf8').split('\n')[0]).sky.map(({ source }) =>
    source.slice(1),
  );

  const timed = (command) => () => {
    const figures = measure(command, folder);
    rmSync(join(folder, 'out.cs8'), { force: true });
    return figures;
  };
  const generate = (scenario, ...more) =>
    timed([...SKYPROOF, 'generate', scenario, '--format', 'iq', '--out', 'out.cs8', ...more]);
  const peer = [
    'gps-sdr-sim',
    '-e',
    'sky.nav',
    '-l',
    '47,8,500',
    '-t',
    '2022/01/01,02:10:00',
    '-b',
    '8',
    '-o',
    'out.cs8',
    '-d',
  ];
  const hasPeer = findProgram(peer[0]) !== undefined;
  if (hasPeer) {
    const theirs = spawnSync(peer[0], [...peer.slice(1), '1'], {
      cwd: folder,
      encoding: 'utf8',
    }).stderr.match(/^\d\d(?= )/gm);
    if (String(theirs) !== String(ours))
      throw new Error(`gps-sdr-sim has the satellites ${theirs}, and we ${ours}`);
  } else console.log('  gps-sdr-sim is not on PATH, so the comparison is with our own plain version.');

  console.log(`  ${ours.length} satellites`);
  const [name, other] = hasPeer
    ? [peer[0], timed([...peer, '60'])]
    : ['our plain version', generate('ideal.json', '--kernel', 'plain', '--threads', '1')];
  const contenders = {
    'skyproof generate': generate('ideal.json'),
    'skyproof generate, with noise': generate('noisy.json'),
    [name]: other,
  };
  const [ideal, noisy, theirs] = compare(hasPeer ? 5 : 1, contenders);
  const [long] = compare(1, {
    '30 min with noise, to /dev/null (once)': generate('long.json', '--out', '/dev/null'),
  });
  const atLeast = (what, ratio, least) =>
    target(`times the speed of ${name} ${what}, at least ${least}`, ratio, ratio >= least);
  atLeast('in processor time', theirs.processorS / ideal.processorS, 3);
  atLeast('in wall time', theirs.wallS / ideal.wallS, 5);
  atLeast('in processor time with noise', theirs.processorS / noisy.processorS, 2);
  const peakMB = Math.max(noisy.peakMB, long.peakMB);
  target('peak memory in MB, under 300', peakMB, peakMB < 300);
}
