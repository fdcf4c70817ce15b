// The VDB receiver's message failure rate, for each level and set of interferers.
import { asBuffer } from '../../harness/coding/bits.js';
import type { Limit } from '../../harness/models/operations.js';
import type { Frame } from '../../harness/run/messages.js';
import type { FaultSpan, GbasFacts, GbasTruth } from '../../harness/run/truth.js';
import { MAX_BLOCK_BYTES, decodeBlock } from '../../harness/signals/gbas/messages.js';
import { binomialBounds, trialsNeeded } from '../binomial.js';
import { figure, part, type Requirement } from '../requirement.js';
import { convict } from './convictions.js';
import type { Flight } from './flight.js';

const RATE: Limit = { value: 1e-3, source: 'standard' };
/** The least level in the standard's link budget. */
const SENSITIVITY_DBM = -87;
/** A block that is not reported within this time is lost. */
const PATIENCE_S = 60;

interface Condition {
  powerDbm: number;
  sentCount: number;
  receivedCount: number;
  bytes: number;
}

/** Counts correction messages only: no two are alike, so a repeated report cannot stand in for a lost one. */
export class BlockTally {
  readonly conditions = new Map<string, Condition>();
  private readonly pending = new Map<string, { timeS: number; condition: Condition }>();

  constructor(
    private readonly facts: GbasFacts,
    private readonly faults: readonly FaultSpan[],
    private readonly isRecorded: boolean,
  ) {}

  send(timeS: number, { bursts, delivered }: GbasTruth): void {
    const own = bursts.find(({ source }) => source === this.facts.id);
    if (!own) return;
    const interferers = this.faults.filter(
      ({ kind, fromS, untilS }) =>
        (kind === 'vdb-interference' || kind === 'slot-collision') &&
        own.timeS >= fromS &&
        own.timeS < untilS,
    );
    const name = [`${figure(own.powerDbm)} dBm`, ...interferers.map(({ label }) => label)].join(', ');
    const condition = this.conditions.get(name) ?? {
      powerDbm: own.powerDbm,
      sentCount: 0,
      receivedCount: 0,
      bytes: 0,
    };
    for (const { data } of delivered) {
      const block = decodeBlock(data);
      const key = asBuffer(data).toString('latin1');
      if (block?.gbasId !== this.facts.id || (block.type !== 1 && block.type !== 11) || this.pending.has(key))
        continue;
      this.conditions.set(name, condition);
      condition.sentCount++;
      condition.bytes += data.length;
      this.pending.set(key, { timeS, condition });
    }
    for (const [key, sent] of this.pending) {
      if (this.isRecorded || sent.timeS > timeS - PATIENCE_S) break;
      this.pending.delete(key);
    }
  }

  receive({ data }: Frame): void {
    const key = asBuffer(data).toString('latin1');
    const sent = this.pending.get(key);
    if (sent) sent.condition.receivedCount++;
    this.pending.delete(key);
  }
}

export const messageFailureRate: Requirement<Flight> = {
  id: 'message-failure-rate',
  title: 'VDB message failure rate',
  clause: 'Annex 10 Vol I, Appendix B, 3.6.8.2.2',
  kind: 'claim',
  rule:
    'For each level and set of interferers, the one-sided Clopper-Pearson bound on the share of correction messages ' +
    'that the device does not report, scaled to 222 bytes, meets the limit. It fails if the opposite bound misses it.',
  convictions: [convict('drops-blocks', 'weakBursts')],
  measure({ blocks, confidence, device, isSimulated, isComplete }) {
    const { baseband, calibration: { level, pathLoss } = {} } = device;
    const uncertaintyDb = baseband?.isRadio
      ? level && pathLoss && level.uncertainty + pathLoss.uncertainty
      : 0;
    const found = [...blocks.conditions].map(([name, { powerDbm, sentCount, receivedCount, bytes }]) => {
      const lostCount = sentCount - receivedCount;
      const { lower, upper } = binomialBounds(lostCount, sentCount, confidence);
      // A short message fails less often than a full one, and at least as often as its share of the bits.
      const lengths = (MAX_BLOCK_BYTES * sentCount) / bytes;
      const isDue = powerDbm - (uncertaintyDb ?? Infinity) >= SENSITIVITY_DBM;
      const moreCount = trialsNeeded(lostCount, RATE.value / lengths, confidence) - sentCount;
      return {
        name,
        powerDbm,
        isBroken: isDue && lower > RATE.value,
        moreCount,
        lostCount,
        sentCount,
        measured: part(name, Math.min(1, upper * lengths), RATE, ''),
      };
    });
    const isHeard = found.some(({ lostCount, sentCount }) => lostCount < sentCount);
    const hasRadioPart = isSimulated || baseband?.signal === 'gbas-vdb';
    const short = found.find(({ moreCount }) => moreCount > 0);
    return {
      parts: found.length > 0 ? found.map(({ measured }) => measured) : [part('rate', undefined, RATE, '')],
      isBroken: isComplete && isHeard && hasRadioPart && found.some(({ isBroken }) => isBroken),
      obstacles: [
        hasRadioPart
          ? undefined
          : 'Only a run with the VDB as IQ reaches the demodulator of a real receiver.',
        isHeard ? undefined : 'The device reported no message block; the test port carries them.',
        uncertaintyDb === undefined
          ? "The device file states no level and path loss, so the signal's power is unknown."
          : undefined,
        baseband && !baseband.isRadio && !baseband.hasNoise
          ? 'Software that gets no thermal noise hears any level.'
          : undefined,
        short && `At ${short.name} it takes ${short.moreCount} more messages without a loss.`,
      ],
      detail: found
        .map(({ name, lostCount, sentCount }) => `At ${name}, ${lostCount} of ${sentCount} were lost.`)
        .join(' '),
    };
  },
};
