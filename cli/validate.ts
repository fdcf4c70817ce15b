import { loadBench } from '../devices/device-file.js';
import { checkFit } from '../devices/fit.js';
import { isRecorder, loadRecorder } from '../devices/recorder.js';
import { SourceDocument } from '../harness/formats/document.js';
import { benchFrom, checkAll, documentsIn, isDeviceFile, prepare } from './inputs.js';

export interface ValidFile {
  file: string;
  kind: 'scenario' | 'device';
  remarks: string[];
}

/**
 * Checks scenario and device files, with all that they refer to, and touches no hardware.
 * With `device`, also that each stimulus fits its line. Throws one InputError with all mistakes.
 */
export function validate(paths: string | readonly string[], options: { device?: string } = {}): ValidFile[] {
  const benchFor = benchFrom(options.device);
  return checkAll([paths].flat().flatMap(documentsIn), (file): ValidFile => {
    const source = SourceDocument.read(file);
    if (isDeviceFile(source)) {
      (isRecorder(source) ? loadRecorder : loadBench)(source);
      return { file, kind: 'device', remarks: [] };
    }
    const { scenario, world } = prepare(source, { isJudged: false });
    checkFit(benchFor(scenario), world, scenario.name);
    const unjudged = scenario.spec.expect ? [] : ['It has no "expect", so it serves `generate` only.'];
    return {
      file,
      kind: 'scenario',
      remarks: [...world.summary.doubts, ...world.summary.remarks, ...unjudged],
    };
  });
}
