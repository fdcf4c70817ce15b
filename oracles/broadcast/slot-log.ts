import type { SlotFigure } from '../../harness/run/figures.js';
import type { BurstTruth, GbasFacts } from '../../harness/run/truth.js';
import { FRAME_S, SLOTS_PER_FRAME } from '../../harness/signals/gbas/timing.js';

const MAX_COLUMNS = 440;
/** A cell that spans several frames shows the last of these that it holds. */
const STATES = ['received', 'foreign', 'lost', 'corrupt', 'collided'] as const;

/** The fate of the bursts, thinned so that no mishap drops out of the picture. */
export class SlotLog {
  private readonly columnS: number;
  private readonly ranks: Int8Array[];
  private readonly counts = { received: 0, foreign: 0, lost: 0, corrupt: 0, collided: 0 };

  constructor(
    private readonly station: GbasFacts,
    durationS: number,
  ) {
    this.columnS = FRAME_S * Math.ceil(durationS / FRAME_S / MAX_COLUMNS);
    this.ranks = Array.from({ length: SLOTS_PER_FRAME }, () =>
      new Int8Array(Math.ceil(durationS / this.columnS)).fill(-1),
    );
  }

  add({ timeS, slot, source, fate }: Pick<BurstTruth, 'timeS' | 'slot' | 'source' | 'fate'>): void {
    const state = source === this.station.id ? fate : 'foreign';
    const column = Math.max(0, Math.floor(timeS / this.columnS + 1e-6));
    this.counts[state]++;
    this.ranks[slot][column] = Math.max(this.ranks[slot][column], STATES.indexOf(state));
  }

  figure(title: string): SlotFigure {
    const { columnS, counts } = this;
    const runs: SlotFigure['runs'] = [];
    this.ranks.forEach((row, slot) =>
      row.forEach((rank, column) => {
        if (rank < 0) return;
        if (row[column - 1] === rank) runs[runs.length - 1].untilS += columnS;
        else
          runs.push({ slot, state: STATES[rank], fromS: column * columnS, untilS: (column + 1) * columnS });
      }),
    );
    const thinning = columnS > FRAME_S ? ` Each ${columnS} s shows its worst burst.` : '';
    const caption = `The eight slots of each half-second frame; those of ${this.station.id} are shaded.${thinning}`;
    return { kind: 'slots', title, caption, assigned: this.station.slots, runs, counts };
  }
}
