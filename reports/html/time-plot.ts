import { scaleLinear, type ScaleLinear } from 'd3-scale';
import type { Span, TimeFigure } from '../../harness/run/figures.js';
import { formatNumber } from '../text.js';
import { decadeGrid, decadeScale, linePath, sideTitle } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [960, 270, 58, 945, 20, 228];
const LABEL_WIDTH = 18;

const key = (mark: Markup, name: string): Markup =>
  markup`<span><svg viewBox="0 0 22 10" aria-hidden="true">${mark}</svg>${name}</span>`;
const lineKey = (style: string, name: string): Markup =>
  key(markup`<path class="${style}" d="M0 5H22"/>`, name);

function abscissaOf(
  { distancesM }: TimeFigure,
  durationS: number,
): { scale: ScaleLinear<number, number>; x: (timeS: number) => number; title: string } {
  const [unitS, unit] =
    durationS > 4 * 3600 ? [3600, 'hours'] : durationS > 240 ? [60, 'minutes'] : [1, 'seconds'];
  const values = distancesM?.map((distanceM) => distanceM / 1000) ?? [0, durationS / unitS];
  const valueAt = scaleLinear(
    values.map((_, step) => (step * durationS) / (values.length - 1)),
    values,
  ).clamp(true);
  const scale = scaleLinear([values[0], values.at(-1)!], [LEFT, RIGHT]);
  return {
    scale,
    x: (timeS) => scale(valueAt(timeS)),
    title: distancesM ? 'kilometres to the threshold' : `${unit} from the start`,
  };
}

export function timePlot(
  figure: TimeFigure,
  durationS: number,
  faults: readonly (Span & { label: string })[],
): Markup {
  const { series, limits, outages, unit } = figure;
  const { scale, x, title } = abscissaOf(figure, durationS);
  const values = series.flatMap(({ pieces }) => pieces.flat().map(([, value]) => value));
  const y = decadeScale([...values, ...limits.map((limit) => limit.value)], [BOTTOM, TOP]);
  const widthOf = ({ fromS, untilS }: Span): number => Math.max(1.5, x(untilS) - x(fromS));

  const faultMarks = faults.map((fault, index) => {
    const crowd = faults
      .slice(0, index)
      .filter((other) => Math.abs(x(other.fromS) - x(fault.fromS)) < LABEL_WIDTH).length;
    return markup`<g><title>${fault.label}</title><rect class="fault" x="${x(fault.fromS)}" y="${TOP}" width="${widthOf(fault)}" height="${BOTTOM - TOP}"/>
<path class="fault-edge" d="M${x(fault.fromS)} ${TOP}V${BOTTOM}"/><text class="faulted" x="${x(fault.fromS) + LABEL_WIDTH * crowd}" y="${TOP - 5}">F${index + 1}</text></g>`;
  });
  const legend = [
    series.map(({ role, name }) => lineKey(role, name)),
    limits.map(({ name, value }, index) =>
      lineKey(`limit-${index}`, `${name}, ${formatNumber(value, 6)} ${unit}`),
    ),
    faults.length > 0 && key(markup`<rect class="fault fault-edge" width="22" height="10"/>`, 'Fault'),
    outages.length > 0 && key(markup`<rect class="outage" y="2" width="22" height="6"/>`, 'No service'),
  ];
  return markup`<div class="legend">${legend}</div><div class="scroll"><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${figure.title}">
${decadeGrid(y, LEFT, RIGHT)}${sideTitle(unit === 'm' ? 'metres' : unit, (TOP + BOTTOM) / 2)}
${scale.ticks(10).map((tick) => markup`<path class="grid" d="M${scale(tick)} ${BOTTOM}v5"/><text x="${scale(tick)}" y="${BOTTOM + 19}" text-anchor="middle">${String(tick)}</text>`)}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 5}" text-anchor="middle">${title}</text>
${faultMarks}
${outages.map((span) => markup`<rect class="outage" x="${x(span.fromS)}" y="${BOTTOM - 6}" width="${widthOf(span)}" height="6"/>`)}
${limits.map(({ value }, index) => markup`<path class="limit-${index}" d="M${LEFT} ${y(value)}H${RIGHT}"/>`)}
${series.map(({ role, pieces }) => markup`<path class="${role}" d="${pieces.map((piece) => linePath(piece.map(([timeS, value]) => [x(timeS), y(value)])))}"/>`)}
${series.length === 0 && markup`<text x="${(LEFT + RIGHT) / 2}" y="${(TOP + BOTTOM) / 2}" text-anchor="middle">No valid fixes</text>`}
</svg></div>`;
}
