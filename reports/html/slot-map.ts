import { scaleLinear } from 'd3-scale';
import type { SlotFigure } from '../../harness/run/figures.js';
import { SLOT_LETTERS } from '../../harness/signals/gbas/timing.js';
import { sideTitle } from './axes.js';
import { markup, type Markup } from './markup.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, ROW] = [960, 206, 58, 945, 4, 20];
const BOTTOM = TOP + ROW * SLOT_LETTERS.length;

type State = keyof SlotFigure['counts'];

/** They differ in height too, so that the map reads without colour. */
const LOOKS: Record<State, { name: string; colour: string; height: number }> = {
  received: { name: 'Received', colour: 'var(--measured)', height: 8 },
  foreign: { name: 'Another station', colour: 'var(--error)', height: 12 },
  lost: { name: 'Lost', colour: 'var(--soft)', height: 2 },
  corrupt: { name: 'Corrupt', colour: 'var(--fault)', height: 15 },
  collided: { name: 'Collided', colour: 'var(--fail)', height: 19 },
};

function bar(state: State, x: number, width: number, middleY: number): Markup {
  const { colour, height } = LOOKS[state];
  return markup`<rect x="${x}" y="${middleY - height / 2}" width="${width}" height="${height}" style="fill:${colour}"/>`;
}

export function slotMap({ title, assigned, runs, counts }: SlotFigure, durationS: number): Markup {
  const [unitS, unit] =
    durationS > 4 * 3600 ? [3600, 'hours'] : durationS > 240 ? [60, 'minutes'] : [1, 'seconds'];
  const scale = scaleLinear([0, durationS / unitS], [LEFT, RIGHT]).clamp(true);
  const x = (timeS: number): number => scale(timeS / unitS);
  const legend = (Object.keys(LOOKS) as State[])
    .filter((state) => counts[state] > 0)
    .map(
      (state) =>
        markup`<span><svg viewBox="0 0 22 20" style="vertical-align:middle" aria-hidden="true">${bar(state, 0, 22, 10)}</svg>${LOOKS[state].name}: ${String(counts[state])}</span>`,
    );
  const rows = [...SLOT_LETTERS].map((letter, slot) => {
    const y = TOP + ROW * slot;
    return markup`${assigned.includes(slot) && markup`<rect x="${LEFT}" y="${y}" width="${RIGHT - LEFT}" height="${ROW}" style="fill:var(--line);fill-opacity:.5"/>`}<path class="grid" d="M${LEFT} ${y + ROW}H${RIGHT}"/><text x="${LEFT - 8}" y="${y + 14}" text-anchor="end">${letter}</text>`;
  });
  return markup`<div class="legend">${legend}</div><div class="scroll"><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${rows}${sideTitle('slot', (TOP + BOTTOM) / 2)}
${scale.ticks(10).map((tick) => markup`<path class="grid" d="M${scale(tick)} ${BOTTOM}v5"/><text x="${scale(tick)}" y="${BOTTOM + 19}" text-anchor="middle">${String(tick)}</text>`)}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 5}" text-anchor="middle">${unit} from the start</text>
${runs.map(({ slot, state, fromS, untilS }) => bar(state, x(fromS), Math.max(1.5, x(untilS) - x(fromS)), TOP + ROW * (slot + 0.5)))}
${runs.length === 0 && markup`<text x="${(LEFT + RIGHT) / 2}" y="${(TOP + BOTTOM) / 2}" text-anchor="middle">No bursts</text>`}
</svg></div>`;
}
