import type { ConstellationFigure } from '../../harness/run/emission-figures.js';
import { linePath } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, RADIUS] = [460, 420, 160];
/** Symbols further out are drawn at this distance. */
const REACH = 1.28;

export function constellationPlot({ title, points, phaseCount, limit }: ConstellationFigure): Markup {
  const clamp = (value: number): number => Math.max(-REACH, Math.min(REACH, value));
  const x = (i: number): number => WIDTH / 2 + RADIUS * clamp(i);
  const y = (q: number): number => HEIGHT / 2 - RADIUS * clamp(q);
  const rings = Array.from({ length: phaseCount }, (_, index) => {
    const angleRad = (2 * Math.PI * index) / phaseCount;
    return markup`<circle class="limit-0" cx="${x(Math.cos(angleRad))}" cy="${y(Math.sin(angleRad))}" r="${RADIUS * limit}"/>`;
  });
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
<circle class="grid" cx="${x(0)}" cy="${y(0)}" r="${RADIUS}"/><path class="grid" d="M${x(-REACH)} ${y(0)}H${x(REACH)}M${x(0)} ${y(-REACH)}V${y(REACH)}"/>
<text x="${x(REACH) + 5}" y="${y(0) + 4}">I</text><text x="${x(0) + 6}" y="${y(REACH) + 10}">Q</text>
<path class="measured" style="stroke-width:3" d="${points.map(([i, q]) => linePath([[x(i), y(q)]]))}"/>${rings}
</svg>`;
}
