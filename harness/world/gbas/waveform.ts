import type { Waveform } from '../../dsp/baseband/waveform.js';
import { fromDecibels } from '../../dsp/samples.js';
import { vdbWaveform, type AirBurst } from '../../signals/gbas/modulator.js';
import { Broadcast, carriersOf, neighbourFaults, noiseMwPerHz } from './broadcast.js';
import { ofKind } from './faults.js';
import type { Installation } from './installation.js';

function* burstsInOrder(installation: Installation): Generator<AirBurst> {
  const broadcast = new Broadcast(installation);
  const waiting: AirBurst[] = [];
  while (broadcast.completeS < installation.setting.timeline.durationS) {
    waiting.push(...broadcast.nextFrame().filter((burst) => !burst.isSilent));
    waiting.sort((a, b) => a.startS - b.startS);
    while (waiting.length > 0 && waiting[0].startS < broadcast.completeS) yield waiting.shift()!;
  }
}

/** The same bursts that the simulation gives as messages, summed with all else on the air. */
export function gbasWaveform(installation: Installation): Waveform {
  const { station, faults } = installation;
  const levelsDbm = [station.levelDbm, ...ofKind(faults, 'vdb-level').map(({ spec }) => spec.power)];
  const neighbours = neighbourFaults(installation);
  const shares = neighbours.map(({ spec }) =>
    fromDecibels(('relativePower' in spec ? spec.relativePower : undefined) ?? 0),
  );
  // Only faults that hold at the same time add up; a late burst can meet the station's next one.
  const shareAt = (timeS: number): number =>
    neighbours.reduce(
      (sum, { fromS, untilS }, index) => sum + (fromS <= timeS && timeS < untilS ? shares[index] : 0),
      0,
    );
  const ownShare = ofKind(faults, 'late-bursts').length > 0 ? 2 : 1;
  const mostShare = ownShare + Math.max(0, ...neighbours.map(({ fromS }) => shareAt(fromS)));
  return vdbWaveform({
    carrierHz: station.frequencyHz,
    noiseMwPerHz: noiseMwPerHz(installation),
    totalPowerMw: fromDecibels(Math.max(...levelsDbm)) * mostShare,
    weakestPowerMw: fromDecibels(Math.min(...levelsDbm)),
    maxOffsetHz: Math.max(
      0,
      ...ofKind(faults, 'vdb-interference').map(({ spec }) => Math.abs(spec.offset ?? 0)),
    ),
    interferers: carriersOf(installation).map((carrier) => ({ kind: 'carrier', ...carrier })),
    bursts: () => burstsInOrder(installation),
  });
}
