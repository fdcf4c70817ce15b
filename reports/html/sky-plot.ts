import type { SkyFigure } from '../../harness/run/figures.js';
import { linePath } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, RADIUS] = [460, 420, 185];
const [CENTRE_X, CENTRE_Y] = [WIDTH / 2, HEIGHT / 2];

function project([azimuthDeg, elevationDeg]: [number, number]): [number, number] {
  const radius = RADIUS * (1 - elevationDeg / 90);
  const azimuthRad = (azimuthDeg * Math.PI) / 180;
  return [CENTRE_X + radius * Math.sin(azimuthRad), CENTRE_Y - radius * Math.cos(azimuthRad)];
}

export function skyPlot({ title, tracks }: SkyFigure): Markup {
  const labelled: [number, number][] = [];
  const marks = tracks
    .toSorted((a, b) => Number(b.isFaulted) - Number(a.isFaulted))
    .map(({ source, isFaulted, points }) => {
      const path = points.map(project);
      const [x, y] = path[path.length - 1];
      const style = isFaulted ? 'faulted' : '';
      // A label that would cover another is left to the tooltip.
      const isClear = labelled.every(
        ([otherX, otherY]) => Math.abs(x - otherX) > 28 || Math.abs(y - otherY) > 12,
      );
      if (isClear) labelled.push([x, y]);
      return markup`<g><title>${source}</title><path class="measured ${style}" d="${linePath(path)}"/><circle class="measured ${style}" cx="${x}" cy="${y}" r="3"/>
${isClear && markup`<text class="${style}" x="${x + 6}" y="${y - 4}">${source}</text>`}</g>`;
    });
  const rings = [0, 30, 60].map((elevationDeg) => {
    const radius = RADIUS * (1 - elevationDeg / 90);
    return markup`<circle class="grid" cx="${CENTRE_X}" cy="${CENTRE_Y}" r="${radius}"/><text x="${CENTRE_X + 3}" y="${CENTRE_Y - radius + 13}">${elevationDeg}°</text>`;
  });
  const points = [...'NESW'].map((letter, quarter) => {
    const [x, y] = project([90 * quarter, -6]);
    return markup`<text x="${x}" y="${y + 4}" text-anchor="middle">${letter}</text>`;
  });
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
<path class="grid" d="M${CENTRE_X - RADIUS} ${CENTRE_Y}h${2 * RADIUS}M${CENTRE_X} ${CENTRE_Y - RADIUS}v${2 * RADIUS}"/>${rings}${points}${marks}</svg>`;
}
