// Requirements on the receiver's front end and tracking loops.
import type { Span } from '../../harness/run/figures.js';
import { figure, part, type Requirement } from '../requirement.js';
import { excess, isUsable, type Case, type Reception } from './case.js';
import { convict } from './convictions.js';
import type { Sample } from './fix-log.js';
import { needsHeights, needsTrueTags } from './obstacles.js';

/** A level must last this long, so that coasting cannot carry a receiver through it. */
const DWELL_S = 60;
/** The device must be seen to give up this soon without a signal. */
const MAX_COAST_S = 30;
/** A return counts if the service then lasts this long. */
const HOLD_S = 5;
/** The limit on reacquisition holds for outages up to this long. */
const LONGEST_OUTAGE_S = 30;
/** A ppm is 1.6 kHz at L1, which any receiver's search covers. */
const GOOD_REFERENCE = 1e-6;

const isSound = (sample: Sample, run: Case): boolean =>
  isUsable(sample, run.limits) && !excess(sample, run.limits);
const overlaps = (a: Span, b: Span): boolean => a.fromS < b.untilS && b.fromS < a.untilS;

function needsAntenna({ device, isSimulated }: Case): string | undefined {
  return device.baseband || isSimulated
    ? undefined
    : 'Only a run with IQ as input reaches the tracking loops of a real receiver.';
}

/** Why a failure may be the radio's rather than the receiver's. */
function excuseOf({ device }: Case): string | undefined {
  const isSteady =
    !device.baseband?.isRadio ||
    (device.calibration?.frequencyReference?.uncertainty ?? Infinity) <= GOOD_REFERENCE;
  return isSteady
    ? undefined
    : 'The device file states no frequency reference of 1 ppm or better, so the radio may be at fault.';
}

/** Samples that go to software are exact; a radio's level is as good as its calibration. */
function levelUncertaintyDb({ device }: Case): number | undefined {
  if (!device.baseband?.isRadio) return 0;
  const { level, pathLoss } = device.calibration ?? {};
  return level && pathLoss && level.uncertainty + pathLoss.uncertainty;
}

/** Valid fixes at a weak level prove nothing of a device that gives them without any signal too. */
function needsBlackout({ reception, interruptions, service }: Case): string | undefined {
  const isShown = reception.some(
    ({ hasEnoughSatellites, fromS, untilS }) =>
      !hasEnoughSatellites &&
      service &&
      interruptions.some(
        (lapse) => lapse.fromS >= fromS && lapse.fromS < Math.min(untilS, fromS + MAX_COAST_S),
      ),
  );
  return isShown
    ? undefined
    : `To rule out coasting, the device must end its service within ${MAX_COAST_S} s of an outage of all satellites.`;
}

export const sensitivity: Requirement<Case> = {
  id: 'sensitivity',
  title: 'Tracking sensitivity',
  clause: 'Annex 10 Vol I, Appendix B, 3.7: the least signal level at the antenna port',
  kind: 'observation',
  rule:
    'Service is kept, and nothing misleads, for a minute in which no satellite is stronger than the limit. ' +
    "The figure is the lowest such level, plus the bench's uncertainty.",
  convictions: [convict('poor-sensitivity', 'fading')],
  measure(run) {
    const { service, interruptions, episodes, limits, timeline } = run;
    const limitDbm = limits.sensitivity.value;
    const uncertaintyDb = levelUncertaintyDb(run);
    const levels = run.reception.filter(
      (level) =>
        level.hasEnoughSatellites &&
        service &&
        service.fromS <= level.fromS &&
        !run.faults.some((fault) => fault.kind === 'multipath-echo' && overlaps(fault, level)),
    );
    const lapseIn = (level: Reception): Span | undefined =>
      [...interruptions, ...episodes].find((lapse) => overlaps(lapse, level));
    const isHeld = (level: Reception): boolean =>
      level.untilS - level.fromS >= DWELL_S + Math.max(0, timeline.intervalS - 1) - 1e-6 &&
      service!.untilS >= Math.min(level.untilS, timeline.lastEpochS) &&
      !lapseIn(level);
    const heldDbm = Math.min(...levels.filter(isHeld).map(({ powerDbm }) => powerDbm));
    // Only a lapse that begins at a level counts against it, and only if nothing else could have caused it.
    const lost = levels.find((level) => {
      const lapse = lapseIn(level);
      const others = run.faults.filter(
        (fault) =>
          !fault.isLevel &&
          lapse &&
          fault.fromS <= lapse.fromS &&
          !(fault.kind === 'outage' && fault.untilS <= level.fromS - DWELL_S),
      );
      return (
        lapse &&
        lapse.fromS >= level.fromS &&
        others.length === 0 &&
        level.powerDbm - (uncertaintyDb ?? Infinity) >= limitDbm
      );
    });
    const isDoublyNoisy = run.device.baseband?.isRadio && run.device.baseband.hasNoise;
    const excuse =
      lost &&
      (excuseOf(run) ??
        (isDoublyNoisy ? "The signal's noise added to the receiver's own; set noise: false." : undefined));
    const isMeasured = heldDbm < Infinity && uncertaintyDb !== undefined;
    const measured = part(
      'power',
      isMeasured ? Number((heldDbm + uncertaintyDb).toFixed(2)) : undefined,
      limits.sensitivity,
      'dBm',
    );
    return {
      parts: [measured],
      isBroken: lost !== undefined && !excuse && !needsAntenna(run),
      obstacles: [
        needsAntenna(run),
        uncertaintyDb === undefined
          ? "The device file states no level and path loss, so the signal's power is unknown."
          : undefined,
        excuse,
        run.device.baseband && !run.device.baseband.isRadio && !run.device.baseband.hasNoise
          ? 'Software that gets no thermal noise hears any level; the environment needs thermalNoise.'
          : undefined,
        needsBlackout(run),
        (measured.margin ?? -1) < 0
          ? `No minute of service lies at or below ${limitDbm} dBm with the uncertainty added.`
          : undefined,
        needsTrueTags(run),
        needsHeights(run),
      ],
      detail: isMeasured
        ? `Service was kept down to ${heldDbm} dBm, known to ${figure(uncertaintyDb)} dB.`
        : '',
      offence: lost && { timeS: lapseIn(lost)!.fromS, what: `service was lost at ${lost.powerDbm} dBm` },
    };
  },
};

interface Recovery {
  returnS: number;
  /** Until the first sound fix, or until the device was last heard or the signal went again. */
  tookS: number;
  isRecovered: boolean;
  hasCoasted: boolean;
}

function recoveryFrom(seen: Span, nextOutageS: number, run: Case): Recovery | undefined {
  const { fixIntervalS, timeline } = run;
  // In IQ the signal is back as the fault ends, which may be before the epoch that shows it.
  const endsS = run.faults
    .map(({ untilS }) => untilS)
    .filter((untilS) => untilS > seen.untilS - timeline.intervalS);
  const outage = { ...seen, untilS: Math.min(seen.untilS, ...(run.device.baseband ? endsS : [])) };
  const isKept = (fromS: number): boolean =>
    !run.interruptions.some((lapse) =>
      overlaps(lapse, { fromS, untilS: Math.min(nextOutageS, fromS + HOLD_S) }),
    );
  let [wasNavigating, hasCoasted, lastS] = [false, false, outage.untilS];
  for (const sample of run.samples) {
    const { timeS } = sample;
    if (timeS >= nextOutageS) break;
    lastS = Math.max(lastS, timeS);
    if (!isSound(sample, run)) continue;
    if (timeS < outage.fromS) wasNavigating ||= timeS >= outage.fromS - 2 * fixIntervalS;
    else if (timeS < outage.untilS) hasCoasted ||= timeS >= outage.untilS - fixIntervalS;
    else if (isKept(timeS))
      return wasNavigating
        ? { returnS: outage.untilS, tookS: sample.heardS - outage.untilS, isRecovered: true, hasCoasted }
        : undefined;
  }
  const endS = run.isHeardOut ? Math.min(nextOutageS, timeline.lastEpochS) : lastS;
  return wasNavigating
    ? { returnS: outage.untilS, tookS: endS - outage.untilS, isRecovered: false, hasCoasted }
    : undefined;
}

export const reacquisition: Requirement<Case> = {
  id: 'reacquisition',
  title: 'Reacquisition time',
  clause: 'RTCA DO-229, satellite reacquisition time',
  kind: 'observation',
  rule: `After each outage of up to ${LONGEST_OUTAGE_S} s that leaves fewer than four satellites, a usable fix that does not mislead comes within the limit.`,
  convictions: [convict('slow-reacquisition', 'blackout')],
  measure(run) {
    const { limits, timeline } = run;
    const outages: Span[] = [];
    for (const { fromS, untilS } of run.reception.filter((level) => !level.hasEnoughSatellites)) {
      const last = outages.at(-1);
      if (last && fromS - last.untilS < timeline.intervalS / 2) last.untilS = untilS;
      else outages.push({ fromS, untilS });
    }
    const trials = outages.flatMap((outage, index) => {
      const isTrial =
        outage.fromS > 0 &&
        outage.untilS <= timeline.lastEpochS &&
        outage.untilS - outage.fromS <= LONGEST_OUTAGE_S + 1e-6;
      return isTrial ? [recoveryFrom(outage, outages[index + 1]?.fromS ?? Infinity, run)] : [];
    });
    const recoveries = trials.filter((trial) => trial !== undefined);
    const late = recoveries.find(({ tookS }) => tookS > limits.reacquisition.value);
    const longestS = recoveries.length > 0 ? Math.max(...recoveries.map(({ tookS }) => tookS)) : undefined;
    const excuse = late && excuseOf(run);
    return {
      parts: [part('time', longestS && Number(longestS.toFixed(3)), limits.reacquisition, 's')],
      isBroken: late !== undefined && !excuse && !needsAntenna(run),
      obstacles: [
        needsAntenna(run),
        excuse,
        trials.length === 0
          ? `The scenario has no outage of all satellites that ends within ${LONGEST_OUTAGE_S} s.`
          : undefined,
        trials.length > recoveries.length ? 'The device was not navigating when an outage began.' : undefined,
        recoveries.some(({ isRecovered }) => !isRecovered)
          ? 'The signal or the run ended before the device was back.'
          : undefined,
        recoveries.some(({ hasCoasted }) => hasCoasted)
          ? 'The device gave valid fixes throughout an outage, so its return cannot be seen.'
          : undefined,
        needsTrueTags(run),
        needsHeights(run),
      ],
      detail:
        longestS === undefined
          ? ''
          : `Outages: ${recoveries.length}; the slowest return took ${figure(longestS)} s.`,
      offence: late && {
        timeS: late.returnS + limits.reacquisition.value,
        what: 'the signal is back, but no usable fix',
      },
    };
  },
};
