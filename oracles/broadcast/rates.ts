// How often each message goes out: Table B-76.
import { toHex } from '../../harness/coding/bits.js';
import { fasDataSets, type BlockOf } from '../../harness/signals/gbas/messages.js';
import { FRAME_S } from '../../harness/signals/gbas/timing.js';
import type { Requirement } from '../requirement.js';
import type { Capture } from './capture.js';
import { convict } from './convictions.js';
import { correctionSet, ofType, usableBlocks, type Usable } from './frame-content.js';
import { APPENDIX, Offences, type Gauge } from './offences.js';

const SLOW_FRAMES = 20;
const TYPE_5_SPACING_FRAMES = 5;
const ROTATION_S = 10;
const CHANGEOVER_ROTATION_S = 27;
/** Higher source IDs are SBAS satellites, which have no ephemeris data to rotate. */
const LAST_CORE_SOURCE = 61;

/** Follows the spacing of something that recurs, from before the first frame on. */
export function spacing(gauge: Gauge, name: string): (isSent: boolean, timeS: number) => void {
  let missedFrames = 0;
  return (isSent, timeS) => {
    missedFrames = isSent ? 0 : missedFrames + 1;
    gauge.take(
      missedFrames + 1,
      timeS,
      () => `no ${name} in ${missedFrames === 1 ? 'a frame' : `${missedFrames} frames on end`}`,
    );
  };
}

/** The first source's turn, which carries its P value and ephemeris CRC. */
class Rotation {
  private sources = new Map<number, { iod: number; sinceS: number }>();
  private readonly changesS: number[] = [];
  private readonly waits: { sourceId: number; fromS: number; untilS: number }[] = [];

  take(set: readonly BlockOf<1>[], timeS: number): void {
    const sources: typeof this.sources = new Map();
    for (const { measurements } of set) {
      measurements.forEach(({ sourceId, iod, sigmaPrGndM }, index) => {
        if (sourceId > LAST_CORE_SOURCE || sigmaPrGndM === null) return;
        const { iod: lastIod = iod, sinceS = timeS - FRAME_S } = this.sources.get(sourceId) ?? {};
        if (lastIod !== iod) this.changesS.push(timeS);
        if (index === 0 || timeS - sinceS > ROTATION_S)
          this.waits.push({ sourceId, fromS: sinceS, untilS: timeS });
        sources.set(sourceId, { iod, sinceS: index === 0 ? timeS : sinceS });
      });
    }
    this.sources = sources;
  }

  gauges(offences: Offences): Gauge[] {
    const usual = offences.gauge('Wait for a P value and ephemeris CRC', ROTATION_S, 's');
    const changing = offences.gauge('The same while an ephemeris changes', CHANGEOVER_ROTATION_S, 's');
    for (const { sourceId, fromS, untilS } of this.waits) {
      const isChanging = this.changesS.some(
        (timeS) => timeS > fromS - ROTATION_S && timeS < untilS + ROTATION_S,
      );
      const waitS = Math.round((untilS - fromS) / FRAME_S) * FRAME_S;
      (isChanging ? changing : usual).take(
        waitS,
        untilS,
        () => `source ${sourceId} did not come first for ${waitS} s`,
      );
    }
    return changing.part().measured === null ? [usual] : [usual, changing];
  }
}

/** A source that is withdrawn has to be smoothed anew, so one that is back this soon was only left out. */
function omissions(offences: Offences): (set: readonly BlockOf<1>[], timeS: number) => void {
  const listedS = new Map<number, number>();
  let lastS = -Infinity;
  return (set, timeS) => {
    for (const { sourceId } of set.flatMap(({ measurements }) => measurements)) {
      const sinceS = listedS.get(sourceId) ?? -Infinity;
      if (sinceS < lastS && timeS - sinceS < ROTATION_S)
        offences.add(lastS, `a frame leaves out source ${sourceId}`);
      listedS.set(sourceId, timeS);
    }
    lastS = timeS;
  };
}

const sourcesOf = (set: readonly BlockOf<1 | 11>[]): string =>
  set.map(({ measurements }) => measurements.map(({ sourceId }) => sourceId).join()).join(';');

function excessOf(blocks: readonly Usable[], isAuthenticated: boolean): string | undefined {
  const stationData = ofType(blocks, 2);
  if (stationData.length > 1 && !isAuthenticated) return 'a frame holds Type 2 twice';
  if (new Set(stationData.map(({ data }) => toHex(data))).size > 1) return "a frame's Type 2 messages differ";
  const selectors = ofType(blocks, 4).flatMap(({ block }) => fasDataSets(block).map(({ fas }) => fas.rpds));
  if (new Set(selectors).size < selectors.length) return 'a frame holds a FAS block twice';
  return ofType(blocks, 101).length > 0
    ? 'Type 101 is sent, which excludes the Type 1 that this service needs'
    : undefined;
}

export const rates: Requirement<Capture> = {
  id: 'vdb-rates',
  title: 'Broadcast rates',
  clause: `${APPENDIX}, Tables B-75A and B-76`,
  kind: 'observation',
  rule: 'Each frame holds one whole set of corrections, for GAST D in Types 1 and 11 alike. Station data and each FAS block come within 20 frames, each source comes first within 10 s (27 s while an ephemeris changes), and nothing comes more often than allowed.',
  convictions: [convict('skips-frames'), convict('rare-station-data'), convict('fixed-first-source')],

  measure(capture) {
    const { service, approaches, isAuthenticated } = capture.station;
    const offences = new Offences();
    const fast = offences.gauge('Spacing of corrections', 1, 'frames');
    const slow = offences.gauge('Spacing of station data', SLOW_FRAMES, 'frames');
    const fas = offences.gauge('Spacing of each FAS block', SLOW_FRAMES, 'frames');
    const [type1, type11, type2] = [
      spacing(fast, 'Type 1'),
      spacing(fast, 'Type 11'),
      spacing(slow, 'Type 2'),
    ];
    const type4 = approaches.map(({ selector }) => spacing(fas, `FAS block of approach ${selector}`));
    const rotation = new Rotation();
    const checkOmissions = omissions(offences);
    let [count, lastType5] = [0, -Infinity];
    for (const { frame, timeS, bursts } of capture.frames()) {
      count++;
      const blocks = [...usableBlocks(capture, bursts)];
      const [long, short] = [correctionSet(blocks, 1), correctionSet(blocks, 11)];
      for (const fault of [long, short, excessOf(blocks, isAuthenticated)])
        if (typeof fault === 'string') offences.add(timeS, fault);
      type1(long.length > 0, timeS);
      if (service === 'gast-d') type11(short.length > 0, timeS);
      if (typeof long !== 'string' && long.length > 0) {
        rotation.take(long, timeS);
        checkOmissions(long, timeS);
        if (typeof short !== 'string' && short.length > 0 && sourcesOf(long) !== sourcesOf(short))
          offences.add(timeS, 'Types 1 and 11 differ in their sources or their order');
      }
      type2(ofType(blocks, 2).length > 0, timeS);
      const selectors = ofType(blocks, 4).flatMap(({ block }) =>
        fasDataSets(block).map((set) => set.fas.rpds),
      );
      approaches.forEach(({ selector }, index) => type4[index](selectors.includes(selector), timeS));
      const predictions = ofType(blocks, 5).length;
      if (predictions === 0) continue;
      if (predictions > 1 || frame - lastType5 < TYPE_5_SPACING_FRAMES)
        offences.add(timeS, `Type 5 comes twice within ${TYPE_5_SPACING_FRAMES} frames`);
      lastType5 = frame;
    }
    const gauges = [fast, slow, fas, ...rotation.gauges(offences)];
    const measure = offences.measure(
      'Frames against the rules',
      gauges,
      [
        capture.shortfall() ??
          (gauges[3].part().measured === null ? 'No valid correction was heard.' : undefined),
      ],
      `${count} frames were judged.`,
      count > 0,
    );
    return capture.unplaced() ? { ...measure, isBroken: false, obstacles: [capture.unplaced()] } : measure;
  },
};
