import { plain, summarise, titleOf, type Entry } from './text.js';

/** A "#" would let a scenario's name turn a failure into a skipped test, and not every parser knows its escape. */
const escape = (text: string): string => text.replaceAll('#', '№');

/** TAP version 13, a test point for each requirement. Only a pass is "ok". */
export function toTap(entries: readonly Entry[]): string {
  const points = entries.flatMap((entry) => {
    const { requirements, problems } = entry.result;
    const own = requirements.map((one) => ({
      id: one.id,
      verdict: one.verdict,
      message: summarise(one),
      clause: one.clause,
    }));
    const bench =
      problems.length > 0 ? [{ id: 'bench', verdict: 'error', message: plain(problems.join('; ')) }] : [];
    return [...own, ...bench].map(({ id, ...details }) => ({
      name: escape(`${titleOf(entry)}: ${id}`),
      details,
    }));
  });
  const lines = points.flatMap(({ name, details }, index) => [
    `${details.verdict === 'pass' ? 'ok' : 'not ok'} ${index + 1} - ${name}`,
    '  ---',
    ...Object.entries(details).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}`),
    '  ...',
  ]);
  return ['TAP version 13', `1..${points.length}`, ...lines, ''].join('\n');
}
