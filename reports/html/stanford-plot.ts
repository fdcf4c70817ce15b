import type { StanfordFigure } from '../../harness/run/figures.js';
import { decadeGrid, decadeLabel, decadeScale, decadesOf, linePath, sideTitle } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [460, 420, 58, 440, 10, 378];

const REGIONS: Record<keyof StanfordFigure['regions'], { name: string; colour: string }> = {
  normal: { name: 'Normal', colour: '#eef7f0' },
  unavailable: { name: 'Unavailable', colour: '#fdf5d8' },
  misleading: { name: 'Misleading', colour: '#fbe3e0' },
  hazardous: { name: 'Hazardous', colour: '#f0b3ad' },
  unavailableAndMisleading: { name: 'Unavailable and misleading', colour: '#fadcb9' },
};

export function stanfordPlot({
  title,
  cells,
  cellRatio,
  alertLimitM: limit,
  regions,
}: StanfordFigure): Markup {
  const values = [limit * 2, ...cells.flatMap(({ errorM, levelM }) => [errorM, levelM])];
  const x = decadeScale(values, [LEFT, RIGHT]);
  const y = decadeScale(values, [BOTTOM, TOP]);
  const [low, high] = x.domain();
  // prettier-ignore
  const corners: Record<keyof typeof REGIONS, [number, number][]> = {
    normal: [[low, low], [limit, limit], [low, limit]],
    unavailable: [[low, limit], [limit, limit], [high, high], [low, high]],
    misleading: [[low, low], [limit, low], [limit, limit]],
    hazardous: [[limit, low], [high, low], [high, limit], [limit, limit]],
    unavailableAndMisleading: [[limit, limit], [high, limit], [high, high]],
  };
  const names = Object.keys(REGIONS) as (keyof typeof REGIONS)[];
  const most = cells.reduce((largest, { count }) => Math.max(largest, count), 2);
  const cellMarks = cells.map(({ errorM, levelM, count }) => {
    const [width, height] = [x(errorM * cellRatio) - x(errorM), y(levelM) - y(levelM * cellRatio)];
    const opacity = 0.3 + (0.7 * Math.log(count)) / Math.log(most);
    return markup`<rect x="${x(errorM)}" y="${y(levelM * cellRatio)}" width="${width}" height="${height}" opacity="${opacity}"/>`;
  });
  const legend = names.map(
    (name) =>
      markup`<span><svg viewBox="0 0 22 10" aria-hidden="true"><rect width="22" height="10" fill="${REGIONS[name].colour}" stroke="#999"/></svg>${REGIONS[name].name}: ${regions[name]}</span>`,
  );
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${names.map((name) => markup`<path fill="${REGIONS[name].colour}" d="${linePath(corners[name].map(([errorM, levelM]) => [x(errorM), y(levelM)]))}Z"/>`)}
${decadeGrid(y, LEFT, RIGHT)}${sideTitle('protection level, metres', (TOP + BOTTOM) / 2)}
${decadesOf(x).map((value) => markup`<path class="grid" d="M${x(value)} ${TOP}V${BOTTOM}"/><text x="${x(value)}" y="${BOTTOM + 17}" text-anchor="middle">${decadeLabel(value)}</text>`)}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 5}" text-anchor="middle">error, metres</text>
<path stroke="#566270" d="M${LEFT} ${BOTTOM}L${RIGHT} ${TOP}"/><path class="limit-0" d="M${LEFT} ${y(limit)}H${RIGHT}M${x(limit)} ${y(limit)}V${BOTTOM}"/>
<text x="${LEFT + 5}" y="${y(limit) - 5}">alert limit</text><g fill="#0b3f78">${cellMarks}</g>
</svg>${cells.length > 0 && markup`<div class="legend">${legend}</div>`}`;
}
