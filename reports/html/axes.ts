import { scaleLog, type ScaleLogarithmic } from 'd3-scale';
import { formatNumber } from '../text.js';
import { markup, type Markup } from './markup.js';

export type LogScale = ScaleLogarithmic<number, number>;

/** Whole decades that hold all the values with some room above. */
export function decadeScale(values: readonly number[], range: [number, number]): LogScale {
  const low = Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b), 1)));
  const high = Math.ceil(Math.log10(1.3 * values.reduce((a, b) => Math.max(a, b), 1)));
  return scaleLog([10 ** low, 10 ** high], range).clamp(true);
}

export function decadesOf(scale: LogScale): number[] {
  const [low, high] = scale.domain().map((value) => Math.round(Math.log10(value)));
  return Array.from({ length: high - low + 1 }, (_, index) => 10 ** (low + index));
}

export function decadeLabel(value: number): string {
  return value >= 1000 ? `${formatNumber(value / 1000)}k` : formatNumber(value);
}

/** Horizontal grid lines from `left` to `right`, with their labels. */
export function decadeGrid(y: LogScale, left: number, right: number): Markup[] {
  return decadesOf(y).map(
    (value) =>
      markup`<path class="grid" d="M${left} ${y(value)}H${right}"/><text x="${left - 6}" y="${y(value) + 4}" text-anchor="end">${decadeLabel(value)}</text>`,
  );
}

export function sideTitle(title: string, middleY: number): Markup {
  return markup`<text transform="translate(12 ${middleY}) rotate(-90)" text-anchor="middle">${title}</text>`;
}

/** The path data of a line; a single point is drawn as a dot. */
export function linePath(points: readonly (readonly [number, number])[]): Markup {
  return markup`${points.map(([x, y], index) => markup`${index === 0 ? 'M' : 'L'}${x} ${y}`)}${points.length === 1 && 'h0.1'}`;
}
