import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../test/support/needs.js';
import { SKYPROOF, compare, measure, target } from './measure.js';

const OPTIONS = 'pos1-posmode=single\npos1-navsys=1\npos1-elmask=5\npos1-ionoopt=brdc\npos1-tropopt=saas\n';

export default function day(folder) {
  console.log('A day at 1 Hz, through the reference receiver to the report (median of 3)');
  const runOf = (hours) => {
    const scenario = {
      version: 1,
      start: '2024-03-01T00:00:00Z',
      duration: `${hours} h`,
      constellations: { gps: 'nominal' },
      receiver: { position: { latitude: 47.46, longitude: 8.55, height: 480 } },
      expect: { operation: 'npa' },
    };
    writeFileSync(join(folder, `${hours}.json`), JSON.stringify(scenario));
    return () => {
      const figures = measure([...SKYPROOF, 'run', `${hours}.json`, '--out', 'out'], folder);
      rmSync(join(folder, 'out'), { recursive: true });
      return figures;
    };
  };
  const contenders = { 'skyproof run, 24 h': runOf(24) };
  if (findProgram('rnx2rtkp')) {
    measure([...SKYPROOF, 'generate', '24.json', '--format', 'rinex', '--out', 'day.obs'], folder);
    writeFileSync(join(folder, 'options'), OPTIONS);
    contenders['rnx2rtkp, solving the same 24 h'] = () => {
      const figures = measure(['rnx2rtkp', '-k', 'options', '-o', 'day.pos', 'day.obs', 'day.nav'], folder);
      const solved = readFileSync(join(folder, 'day.pos'), 'utf8').match(/^\d/gm).length;
      if (solved < 86_000) throw new Error(`rnx2rtkp solved only ${solved} epochs`);
      return figures;
    };
  } else console.log('  rnx2rtkp (Debian package "rtklib") is not on PATH, so there is no comparison.');

  const [ours, theirs] = compare(3, contenders);
  const [tenfold] = compare(1, { 'skyproof run, 240 h (once)': runOf(240) });
  if (theirs)
    target("time as a share of rnx2rtkp's, at most 1", ours.wallS / theirs.wallS, ours.wallS <= theirs.wallS);
  target('peak memory in MB, under 400', ours.peakMB, ours.peakMB < 400);
  target(
    'time for ten times the duration, at most 11 times',
    tenfold.wallS / ours.wallS,
    tenfold.wallS <= 11 * ours.wallS,
  );
}
