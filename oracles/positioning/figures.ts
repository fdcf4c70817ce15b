import type { Figure, SkyFigure, Span, StanfordFigure, TimeFigure } from '../../harness/run/figures.js';
import type { SkyPosition } from '../../harness/run/truth.js';
import type { Case } from './case.js';
import type { Axis } from './observations.js';

const COLUMNS = 480;
const CELL_RATIO = 10 ** (1 / 12);
/** Logarithmic axes end here. */
const FLOOR_M = 0.01;
const CEILING_M = 1e7;
const SKY_POINTS = 400;

const AXES = {
  horizontal: {
    title: 'Horizontal',
    level: 'hplM',
    limit: 'horizontalAlertLimit',
    accuracy: 'horizontalAccuracy',
  },
  vertical: { title: 'Vertical', level: 'vplM', limit: 'verticalAlertLimit', accuracy: 'verticalAccuracy' },
} as const;

const bounded = (valueM: number): number => Math.max(FLOOR_M, Math.min(CEILING_M, valueM));

function piecesOf(values: Float64Array, stepS: number): [number, number][][] {
  const pieces: [number, number][][] = [];
  values.forEach((value, column) => {
    if (Number.isNaN(value)) return;
    if (column === 0 || Number.isNaN(values[column - 1])) pieces.push([]);
    pieces[pieces.length - 1].push([column * stepS, bounded(value)]);
  });
  return pieces;
}

function merged(spans: readonly Span[], resolutionS: number): Span[] {
  const result: Span[] = [];
  for (const { fromS, untilS } of spans) {
    const last = result.at(-1);
    if (last && fromS - last.untilS < resolutionS) last.untilS = Math.max(last.untilS, untilS);
    else result.push({ fromS, untilS });
  }
  return result;
}

function overTime(run: Case, axis: Axis): TimeFigure {
  const { title, level, limit, accuracy } = AXES[axis];
  const stepS = run.fixIntervalS * Math.ceil(run.timeline.durationS / run.fixIntervalS / COLUMNS);
  // Thinning keeps the worst of each column, so that no offence drops out of the picture.
  const errorsM = new Float64Array(COLUMNS + 1).fill(NaN);
  const levelsM = new Float64Array(COLUMNS + 1).fill(NaN);
  const limitsM = new Float64Array(COLUMNS + 1).fill(NaN);
  for (const sample of run.samples) {
    if (!sample.isOffered) continue;
    const column = Math.floor(sample.timeS / stepS + 0.01);
    limitsM[column] = axis === 'horizontal' ? sample.halM : sample.valM;
    const [errorM, levelM] = [axis === 'horizontal' ? sample.horizontalM : sample.verticalM, sample[level]];
    if (errorM > errorsM[column] || Number.isNaN(errorsM[column])) errorsM[column] = errorM;
    if (levelM < levelsM[column] || Number.isNaN(levelsM[column])) levelsM[column] = levelM;
  }
  const series: TimeFigure['series'] = [
    { name: 'Error', role: 'measured', pieces: piecesOf(errorsM, stepS) },
    { name: 'Protection level', role: 'bound', pieces: piecesOf(levelsM, stepS) },
    { name: 'Alert limit', role: 'limit-0', pieces: piecesOf(limitsM, stepS) },
  ];
  const limits = [
    ['Alert limit', run.limits[limit]] as const,
    ['Accuracy limit', run.limits[accuracy]] as const,
  ];
  return {
    kind: 'time',
    title: `${title} error over time`,
    caption:
      stepS > run.fixIntervalS
        ? `Each point is the largest error and the lowest level of ${stepS} s.`
        : 'Each point is one valid fix.',
    unit: 'm',
    series: series.filter(({ pieces }) => pieces.length > 0),
    limits: limits.flatMap(([name, given]) => (given ? [{ name, value: given.value }] : [])),
    outages: merged(run.interruptions, stepS),
  };
}

function stanford(run: Case, axis: Axis, alertLimitM: number): StanfordFigure {
  const { title, level } = AXES[axis];
  const regions = { normal: 0, unavailable: 0, misleading: 0, hazardous: 0, unavailableAndMisleading: 0 };
  const counts = new Map<number, number>();
  const cellOf = (valueM: number): number =>
    Math.floor(Math.log(bounded(valueM) / FLOOR_M) / Math.log(CELL_RATIO));
  for (const sample of run.samples) {
    const [errorM, levelM] = [axis === 'horizontal' ? sample.horizontalM : sample.verticalM, sample[level]];
    if (!sample.isOffered || Number.isNaN(errorM + levelM)) continue;
    if (levelM > alertLimitM) regions[errorM > levelM ? 'unavailableAndMisleading' : 'unavailable']++;
    else regions[errorM > alertLimitM ? 'hazardous' : errorM > levelM ? 'misleading' : 'normal']++;
    const key = 1000 * cellOf(errorM) + cellOf(levelM);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const cornerM = (cell: number): number => FLOOR_M * CELL_RATIO ** cell;
  return {
    kind: 'stanford',
    title: `${title} Stanford diagram`,
    caption: counts.size > 0 ? 'Darker cells hold more fixes.' : 'The device gave no protection levels.',
    alertLimitM,
    cells: [...counts].map(([key, count]) => ({
      errorM: cornerM(Math.floor(key / 1000)),
      levelM: cornerM(key % 1000),
      count,
    })),
    cellRatio: CELL_RATIO,
    regions,
  };
}

/** Keeps the satellites' tracks, thinned to a fixed number of moments. */
export class SkyLog {
  private readonly tracks: Omit<SkyFigure['tracks'][number], 'isFaulted'>[] = [];
  private current = new Map<string, [number, number][]>();
  private nextS = 0;

  constructor(private readonly durationS: number) {}

  add(timeS: number, sky: readonly SkyPosition[]): void {
    // The ground tracks repeat daily, so a longer run adds nothing but ink.
    if (timeS < this.nextS || timeS > 86_400) return;
    this.nextS = timeS + Math.min(this.durationS, 86_400) / SKY_POINTS;
    const previous = this.current;
    this.current = new Map();
    for (const { source, azimuthDeg, elevationDeg } of sky) {
      const points = previous.get(source) ?? [];
      if (points.length === 0) this.tracks.push({ source, points });
      points.push([azimuthDeg, elevationDeg]);
      this.current.set(source, points);
    }
  }

  figures(run: Case): SkyFigure[] {
    if (this.tracks.length === 0) return [];
    const faulted = new Set(run.faults.flatMap((fault) => fault.sources));
    const tracks = this.tracks.map((track) => ({ ...track, isFaulted: faulted.has(track.source) }));
    const span = this.durationS > 86_400 ? ' on the first day' : '';
    return [
      {
        kind: 'sky',
        title: 'Sky plot',
        caption: `The satellites in view${span}; a dot marks the end of each track.`,
        tracks,
      },
    ];
  }
}

export function errorFigures(run: Case): Figure[] {
  const { horizontalAlertLimit, verticalAlertLimit } = run.limits;
  return [
    overTime(run, 'horizontal'),
    overTime(run, 'vertical'),
    stanford(run, 'horizontal', horizontalAlertLimit.value),
    ...(verticalAlertLimit ? [stanford(run, 'vertical', verticalAlertLimit.value)] : []),
  ];
}

/** As over time, but against the distance to the threshold, and with the alert limit as it narrows. */
export function approachFigures(run: Case, distanceAtM: (timeS: number) => number): Figure[] {
  const distancesM = Array.from({ length: COLUMNS + 1 }, (_, column) =>
    distanceAtM((column * run.timeline.durationS) / COLUMNS),
  );
  const isInbound = distancesM.every(
    (distanceM, column) => column === 0 || distanceM < distancesM[column - 1],
  );
  return (['horizontal', 'vertical'] as const).map((axis) => {
    const figure = overTime(run, axis);
    const title = `${axis === 'horizontal' ? 'Lateral' : 'Vertical'} error along the approach`;
    return { ...figure, title, limits: [], distancesM: isInbound ? distancesM : undefined };
  });
}
