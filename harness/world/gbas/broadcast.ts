import { fromDecibels } from '../../dsp/samples.js';
import { FRAME_S, SLOT_S } from '../../signals/gbas/timing.js';
import type { Sent } from './contents.js';
import { CorrectionBlocks } from './correction-blocks.js';
import { GroundProcessor, type Report } from './corrections.js';
import { isActive, ofKind } from './faults.js';
import type { Installation } from './installation.js';
import { Neighbour, type NeighbourFault } from './neighbour.js';
import { NOISE_DBM_PER_HZ, type Unwanted } from './reception.js';
import type { ReceiverFault } from './source.js';
import { Transmitter, levelDbm } from './transmitter.js';

export function neighbourFaults({ faults }: Installation): NeighbourFault[] {
  return ofKind(faults, 'slot-collision', 'wrong-station', 'test-blocks', 'vdb-interference').filter(
    ({ spec }) =>
      !('mode' in spec && spec.mode === 'instead') && !('source' in spec && spec.source === 'carrier'),
  );
}

/** The steady interferers. Each keeps the power that it has at its start. */
export function carriersOf(installation: Installation): Unwanted[] {
  const { faults, setting } = installation;
  return ofKind(faults, 'vdb-interference')
    .filter(({ spec }) => spec.source === 'carrier')
    .map(({ spec, fromS, untilS }) => ({
      fromS,
      untilS: Math.min(untilS, setting.timeline.durationS),
      powerMw: fromDecibels(
        levelDbm(
          installation,
          faults.filter((one) => isActive(one, fromS)),
        ) + spec.relativePower,
      ),
      offsetHz: spec.offset ?? 0,
    }));
}

export const noiseMwPerHz = ({ setting }: Installation): number =>
  setting.environment.hasThermalNoise ? fromDecibels(NOISE_DBM_PER_HZ) : 0;

function receiverFaultOf({ faults }: Installation): ReceiverFault {
  const failures = ofKind(faults, 'reference-receiver-failure');
  return (receiver, source, timeS) => {
    let sumM = 0;
    for (const fault of failures) {
      const { spec, sources } = fault;
      if (
        (spec.receiver ?? 1) !== receiver + 1 ||
        !isActive(fault, Math.max(0, timeS)) ||
        sources?.includes(source) === false
      )
        continue;
      if (spec.bias === undefined) return undefined;
      sumM += spec.bias;
    }
    return sumM;
  };
}

/** One pass through all that is sent on and around the station's channel. */
export class Broadcast {
  /** Of the last two frames. */
  reports: Report[] = [];
  private frame = 0;
  private readonly processor: GroundProcessor;
  private readonly blocks: CorrectionBlocks;
  private readonly senders: (Transmitter | Neighbour)[];

  constructor(installation: Installation) {
    const { setting, station } = installation;
    this.processor = new GroundProcessor(setting, station, receiverFaultOf(installation));
    this.blocks = new CorrectionBlocks(setting, station);
    this.senders = [
      new Transmitter(installation, this.blocks),
      ...neighbourFaults(installation).map((fault) => new Neighbour(installation, this.blocks, fault)),
    ];
  }

  /** Every burst that starts before this has been given. A neighbour may be up to a slot early. */
  get completeS(): number {
    return this.frame * FRAME_S - SLOT_S;
  }

  nextFrame(): Sent[] {
    const frame = this.frame++;
    const report = this.blocks.inTurn(this.processor.reportAt(frame * FRAME_S));
    this.reports = [report, ...this.reports.slice(0, 1)];
    return this.senders
      .flatMap((sender) => sender.burstsOf(frame, report))
      .filter(({ startS }) => startS >= 0);
  }
}
