import { worstVerdict } from '../../harness/run/oracle.js';
import { countVerdicts, titleOf, type Entry } from '../text.js';
import { markup } from './markup.js';
import { badge, page } from './page.js';

/** The page that links the reports of one folder. */
export function toOverview(entries: readonly Entry[]): string {
  const verdicts = entries.map(({ result }) => result.verdict);
  const rows = entries.map((entry) => {
    const { verdict, requirements, problems } = entry.result;
    const notPassed = requirements.filter((one) => one.verdict !== 'pass' && one.verdict !== 'error');
    return markup`<tr><td><a href="./${encodeURIComponent(entry.slug)}/report.html">${titleOf(entry)}</a></td><td>${badge(verdict)}</td>
<td>${countVerdicts(requirements.map((one) => one.verdict))}</td>
<td>${notPassed.map((one) => markup`<div>${one.id}: ${badge(one.verdict)}</div>`)}${problems.map((problem) => markup`<div>${problem}</div>`)}</td></tr>`;
  });
  const device = entries.find(({ result }) => result.device)?.result.device;
  const subtitle = [countVerdicts(verdicts), device?.name, device?.simulated && 'a simulated device']
    .filter(Boolean)
    .join(' · ');
  return page(
    'Skyproof results',
    worstVerdict(verdicts),
    subtitle,
    markup`<div class="scroll"><table><thead><tr><th>Scenario</th><th>Verdict</th><th>Requirements</th><th>To look at</th></tr></thead><tbody>${rows}</tbody></table></div>`,
  );
}
