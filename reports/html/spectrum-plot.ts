import { scaleLinear, scaleSymlog } from 'd3-scale';
import type { SpectrumFigure } from '../../harness/run/emission-figures.js';
import { linePath, sideTitle } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [460, 420, 58, 440, 10, 378];
const [HIGHEST_DBC, LOWEST_DBC, STEP_DB] = [5, -140, 20];
const TICKS_KHZ = [25, 50, 100, 400, 1600];

export function spectrumPlot({ title, bands }: SpectrumFigure): Markup {
  const reachKhz = 1.1 * Math.max(25, ...bands.map(({ offsetHz }) => Math.abs(offsetHz) / 1000));
  // Even near the carrier, where the mask is steep, and logarithmic further out.
  const x = scaleSymlog([-reachKhz, reachKhz], [LEFT, RIGHT]).constant(40);
  const y = scaleLinear([LOWEST_DBC, HIGHEST_DBC], [BOTTOM, TOP]).clamp(true);
  const points = (key: 'powerDbc' | 'floorDbc' | 'limitDbc', side = 0): [number, number][] =>
    bands.flatMap(({ offsetHz, [key]: level }) =>
      level === undefined || offsetHz * side < 0 ? [] : [[x(offsetHz / 1000), y(level)]],
    );
  const levels = Array.from({ length: 1 - LOWEST_DBC / STEP_DB }, (_, index) => 0 - STEP_DB * index);
  const ticks = [
    0,
    ...TICKS_KHZ.filter((tick) => tick <= reachKhz && (tick !== 50 || reachKhz < 400)).flatMap((tick) => [
      -tick,
      tick,
    ]),
  ];
  const key = (style: string, name: string): Markup =>
    markup`<span><svg viewBox="0 0 22 10" aria-hidden="true"><path class="${style}" d="M0 5H22"/></svg>${name}</span>`;
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${levels.map((level) => markup`<path class="grid" d="M${LEFT} ${y(level)}H${RIGHT}"/><text x="${LEFT - 6}" y="${y(level) + 4}" text-anchor="end">${level}</text>`)}
${ticks.map((tick) => markup`<path class="grid" d="M${x(tick)} ${TOP}V${BOTTOM}"/><text x="${x(tick)}" y="${BOTTOM + 17}" text-anchor="middle">${tick}</text>`)}
${sideTitle('power in 25 kHz, dBc', (TOP + BOTTOM) / 2)}<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 5}" text-anchor="middle">from the carrier, kHz</text>
<path class="bound" d="${linePath(points('floorDbc'))}"/><path class="measured" d="${linePath(points('powerDbc'))}"/>
<path class="limit-0" d="${[-1, 1].map((side) => linePath(points('limitDbc', side)))}"/>
<g class="outage">${points('limitDbc').map(([left, top]) => markup`<circle cx="${left}" cy="${top}" r="2"/>`)}</g>
</svg><div class="legend">${key('measured', 'Bursts')}${key('bound', 'Quietest slot')}${key('limit-0', 'Mask')}</div>`;
}
