import { WEEK_S, modulo } from '../../models/time.js';
import type { Frame } from '../../run/messages.js';
import type { GbasTruth } from '../../run/truth.js';
import type { Epoch, Simulation } from '../../run/world.js';
import { blockCrc } from '../../signals/gbas/crcs.js';
import { SLOT_S, slotAt } from '../../signals/gbas/timing.js';
import { Broadcast, carriersOf, noiseMwPerHz } from './broadcast.js';
import type { Sent } from './contents.js';
import type { Installation } from './installation.js';
import { endOfS, fateOf, type Unwanted } from './reception.js';

/** The broadcast as messages: each block comes in the first epoch after its burst ends. */
export class GbasSimulation implements Simulation {
  private readonly broadcast: Broadcast;
  private readonly carriers: Unwanted[];
  private recent: Sent[] = [];
  private lastS = -Infinity;

  constructor(private readonly installation: Installation) {
    this.broadcast = new Broadcast(installation);
    this.carriers = carriersOf(installation);
  }

  step(timeS: number): Epoch {
    const { broadcast, installation, lastS } = this;
    const { frequencyHz } = installation.station;
    const weekStartS = modulo(installation.setting.timeline.startGpsS, WEEK_S);
    this.recent = this.recent.filter((burst) => endOfS(burst) > lastS - SLOT_S);
    while (broadcast.completeS <= timeS) this.recent.push(...broadcast.nextFrame());
    this.lastS = timeS;
    const onAir = this.recent.filter((burst) => !burst.isSilent);
    const ended = this.recent.filter(
      (burst) => !burst.isForeign && endOfS(burst) > lastS && endOfS(burst) <= timeS,
    );
    const gbas: GbasTruth = { bursts: [], delivered: [] };
    const stimulus: Frame[] = [];
    for (const burst of ended.sort((a, b) => a.startS - b.startS)) {
      const { startS, source, ssid, pieces, powerDbm } = burst;
      const slot = slotAt(startS);
      const fate = burst.isSilent ? 'lost' : fateOf(burst, onAir, this.carriers, noiseMwPerHz(installation));
      const isCorrupt = fate === 'received' && pieces.some(({ data }) => blockCrc(data) !== 0);
      const types = pieces.map(({ block }) => (block.type === 'unknown' ? block.code : block.type));
      gbas.bursts.push({
        timeS: startS,
        slot,
        source,
        ssid,
        bytes: burst.data.length,
        types,
        powerDbm,
        fate: isCorrupt ? 'corrupt' : fate,
      });
      if (fate !== 'received') continue;
      const towS = modulo(weekStartS + startS, WEEK_S);
      for (const { data } of pieces) {
        gbas.delivered.push({ frequencyHz, data });
        stimulus.push({
          type: 'frame',
          signal: 'gbas-vdb',
          source,
          data,
          timeS: startS,
          frequencyHz,
          slot,
          ssid,
          towS,
        });
      }
    }
    const corrections = broadcast.reports.find((report) => report.timeS === timeS)?.corrections;
    if (corrections) {
      gbas.corrections = corrections.map(({ source, elevationDeg, idealM, ideal30M, dataSet }) => ({
        source,
        elevationDeg,
        prcM: idealM,
        prc30M: ideal30M,
        iod: dataSet.ephemeris.iode,
        ephemerisCrc: dataSet.crc,
      }));
      const withdrawn = corrections.flatMap(({ source, withdrawnBy }) =>
        withdrawnBy ? { source, monitor: withdrawnBy } : [],
      );
      if (withdrawn.length > 0) gbas.withdrawn = withdrawn;
    }
    return { truth: { gbas }, stimulus };
  }
}
