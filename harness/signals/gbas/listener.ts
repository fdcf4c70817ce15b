import { FinalApproach } from '../../models/final-approach.js';
import type { StationTerms } from '../../models/gbas-airborne.js';
import { fromDegrees, siteAt, toEcef } from '../../models/geodesy.js';
import { unwrap } from '../../models/time.js';
import type { Frame } from '../../run/messages.js';
import type { Broadcast, Correction, CorrectionSet } from './broadcast.js';
import {
  NORMAL_BLOCK,
  Z_COUNT_PERIOD_S,
  additionalBlock,
  decodeBlock,
  fasDataSets,
  type BlockOf,
  type Fas,
} from './messages.js';

/** Annex 10 Vol I, Appendix B, 3.6.5.7. */
const [FIRST_CHANNEL, CHANNELS_PER_SELECTOR, FIRST_HZ, RASTER_HZ] = [20_000, 411, 108e6, 25e3];
/** The first letter of an authenticated path's identifier, by SSID. */
const SSID_LETTERS = 'AXZJCVPT';
const FIRST_OF_PAIR = 1;
const SECOND_OF_PAIR = 3;
const LAST_GPS_ID = 36;

type Heard = Pick<Frame, 'data' | 'frequencyHz' | 'ssid'>;
type Corrections = BlockOf<1> | BlockOf<11>;

export interface ListenerOptions {
  /** The GBAS ID, where it is known beforehand. */
  station?: string;
  takesTestBlocks?: boolean;
  takesAnyStation?: boolean;
}

const SOURCE_NAMES = Array.from(
  { length: 256 },
  (_, id) => `${id <= LAST_GPS_ID ? 'G' : '#'}${String(id).padStart(2, '0')}`,
);

export function pathOf(fas: Fas): FinalApproach {
  return new FinalApproach({
    latitudeDeg: fas.ltpLatitudeDeg,
    longitudeDeg: fas.ltpLongitudeDeg,
    heightM: fas.ltpHeightM,
    alignmentLatitudeDeg: fas.ltpLatitudeDeg + fas.deltaFpapLatitudeDeg,
    alignmentLongitudeDeg: fas.ltpLongitudeDeg + fas.deltaFpapLongitudeDeg,
    crossingHeightM: fas.tchM,
    glidePathDeg: fas.gpaDeg,
    courseWidthM: fas.courseWidthM,
  });
}

function stationOf(block: BlockOf<2>): NonNullable<Broadcast['station']> {
  const [first, third] = [additionalBlock(block, 1), additionalBlock(block, 3)];
  const terms: StationTerms = {
    refractivity: block.refractivityIndex,
    refractivitySigma: block.refractivityUncertainty,
    scaleHeightM: block.scaleHeightM,
    gradientSigma: block.sigmaVertIonoGradient,
    ephemerisK: first?.kmdEGps ?? 0,
  };
  const isD = first && third && additionalBlock(block, 4);
  return {
    site: siteAt(toEcef(fromDegrees(block.latitude, block.longitude, block.heightM))),
    continuityDesignator: block.gcid,
    maxDistanceM: 1000 * (first?.dMaxKm ?? Infinity),
    terms: {
      'gast-c': terms,
      'gast-d': isD && { ...terms, gradientSigma: third.sigmaVertIonoGradientD, ephemerisK: third.kmdEDGps },
    },
    gradientError: third && { atStationM: third.yEigM, perM: third.mEigMPerKm / 1000 },
  };
}

/** Gathers what an aircraft learns on one GBAS channel. */
export class Listener {
  /** Never changed, only replaced. */
  broadcast: Broadcast = { ephemerides: new Map(), shortDecorrelations: new Map() };
  /** On final approach, changes of GCID, FASVAL and FASLAL are ignored (3.6.8.3.2). */
  isLatched = false;
  private readonly frequencyHz: number;
  private readonly selector: number;
  private station?: string;
  private readonly halves = new Map<number, Corrections>();

  constructor(
    channel: number,
    private readonly options: ListenerOptions = {},
  ) {
    this.selector = Math.floor((channel - FIRST_CHANNEL) / CHANNELS_PER_SELECTOR);
    this.frequencyHz = FIRST_HZ + RASTER_HZ * ((channel - FIRST_CHANNEL) % CHANNELS_PER_SELECTOR);
    this.station = options.station;
  }

  /** Returns whether the block is sound and on this frequency, whoever it is meant for. */
  hear({ data, frequencyHz = this.frequencyHz, ssid }: Heard, nowGpsS: number): boolean {
    const block = Math.abs(frequencyHz - this.frequencyHz) < RASTER_HZ / 2 ? decodeBlock(data) : undefined;
    if (!block) return false;
    if (block.blockId !== NORMAL_BLOCK && !this.options.takesTestBlocks) return true;
    // The station is the one that first offers the selected approach.
    if (block.type === 4 && block.gbasId === (this.station ?? block.gbasId)) this.hearApproach(block, ssid);
    if (block.gbasId !== this.station && !this.options.takesAnyStation) return true;
    if (block.type === 2) {
      const station = stationOf(block);
      if (this.isLatched) station.continuityDesignator = this.broadcast.station!.continuityDesignator;
      this.update({ station });
    }
    if ((block.type === 1 || block.type === 11) && block.measurementType === 0)
      this.hearCorrections(block, nowGpsS);
    return true;
  }

  private update(change: Partial<Broadcast>): void {
    this.broadcast = { ...this.broadcast, ...change };
  }

  private hearApproach(block: BlockOf<4>, ssid?: number): void {
    const dataSet = fasDataSets(block).find(({ fas }) => fas.rpds === this.selector);
    if (!dataSet) return;
    const { fas, fasvalM, faslalM } = dataSet;
    this.station = block.gbasId;
    const path = pathOf(fas);
    const limitsM = this.isLatched
      ? this.broadcast.approach!.limitsM
      : { lateral: faslalM ?? undefined, vertical: fasvalM ?? undefined };
    const isAuthentic = ssid === undefined || fas.referencePathId[0] === SSID_LETTERS[ssid];
    this.update({ approach: { path, designator: fas.approachPerformanceDesignator, limitsM, isAuthentic } });
  }

  private hearCorrections(block: Corrections, nowGpsS: number): void {
    const gpsS = unwrap(block.modifiedZCountS, Z_COUNT_PERIOD_S, nowGpsS);
    const known = block.type === 1 ? this.broadcast.long : this.broadcast.short;
    // A stale repeat must not displace newer corrections.
    if (known && gpsS < known.gpsS && known.gpsS <= nowGpsS + 1) return;
    this.hearFirstSource(block, gpsS);
    const half = this.halves.get(block.type);
    if (block.additionalMessageFlag === FIRST_OF_PAIR) return void this.halves.set(block.type, block);
    const isSecond = block.additionalMessageFlag === SECOND_OF_PAIR;
    if (isSecond && half?.modifiedZCountS !== block.modifiedZCountS) return;
    const blocks = isSecond ? [half!, block] : [block];
    const setOf = <M extends { sourceId: number; prcM: number; rrcMps: number }, T>(
      measurements: M[],
      more: (one: M) => T & Pick<Correction, 'sigmaM'>,
    ): CorrectionSet<T> => ({
      gpsS,
      sources: new Map(
        measurements.map((one) => [
          SOURCE_NAMES[one.sourceId],
          { prcM: one.prcM, rrcMps: one.rrcMps, ...more(one) },
        ]),
      ),
    });
    if (block.type === 1) {
      const long = setOf(
        (blocks as BlockOf<1>[]).flatMap((one) => one.measurements),
        ({ iod, sigmaPrGndM, bM }) => ({
          iod,
          sigmaM: sigmaPrGndM ?? undefined,
          bValuesM: bM.map((valueM) => valueM ?? undefined),
        }),
      );
      this.update({ long });
    } else {
      const short = setOf(
        (blocks as BlockOf<11>[]).flatMap((one) => one.measurements),
        (one) => ({
          sigmaM: one.sigmaPrGndDM ?? undefined,
          sigmaShortM: one.sigmaPrGnd30M ?? undefined,
        }),
      );
      this.update({ short });
    }
  }

  private hearFirstSource(block: Corrections, gpsS: number): void {
    if (block.measurements.length === 0) return;
    const source = SOURCE_NAMES[block.measurements[0].sourceId];
    const data = { gpsS, decorrelation: block.ephemerisDecorrelation };
    if (block.type === 11)
      return this.update({
        shortDecorrelations: new Map(this.broadcast.shortDecorrelations).set(source, data),
      });
    const [{ iod }] = block.measurements;
    const crc = block.ephemerisCrc;
    const known = this.broadcast.ephemerides.get(source);
    const isContradicted = known?.iod === iod && known.crc !== crc;
    this.update({
      ephemerides: new Map(this.broadcast.ephemerides).set(source, {
        gpsS,
        decorrelation: data.decorrelation,
        iod,
        crc,
        isContradicted,
      }),
    });
  }
}
