import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import * as skyproof from '../dist/index.js';
import { runOne, scratch } from './support/harness.js';
import { ROOT, lackOf } from './support/needs.js';

const lack = lackOf('chromium');
const suffix = lack ? ` (skipped: ${lack})` : '';
test.skip(Boolean(lack), lack);

const open = (page, ...path) => page.goto(pathToFileURL(join(...path)).href);
const ramp = {
  name: 'Ramp',
  duration: 600,
  faults: [{ kind: 'clock-ramp', satellite: 'third-highest', at: 300, rate: 20 }],
};
const blind = { reference: { model: 'gnss-receiver', defects: ['no-fault-detection'] } };

test(`a failure leads with its verdict, table, first offence and command${suffix}`, async ({ page }) => {
  const { folder, by, run } = await runOne(ramp, blind);
  await open(page, folder, 'report.html');
  await expect(page.locator('.headline')).toHaveText('fail');
  await expect(page.getByRole('columnheader')).toHaveText([
    'Requirement',
    'Clause',
    'Measured',
    'Limit',
    'Margin',
    'Verdict',
  ]);
  const { measured, firstOffence } = by['time-to-alert'];
  const row = page.getByRole('row', { name: /^Time to alert/ });
  await expect(row.getByRole('cell')).toHaveText([
    /3\.7\.2\.4/,
    `${measured} s`,
    '≤ 10 s †',
    `${10 - measured} s`,
    'fail',
  ]);
  await expect(row).toBeInViewport();
  await expect(page.locator('.notice.fail')).toContainText(firstOffence.utc);
  await expect(page.locator('.notice.fail code')).toHaveText(run.reproduce);
  await expect(page.locator('header')).toContainText('a simulated device');
});

test(`the plots show the fault where it is, and every fix${suffix}`, async ({ page }) => {
  const { folder, by } = await runOne(ramp, blind);
  await open(page, folder, 'report.html');
  const plot = page.getByRole('img', { name: 'Horizontal error over time' });
  const box = (selector) =>
    plot
      .locator(selector)
      .first()
      .evaluate((element) => element.getBoundingClientRect().toJSON());
  const [axis, fault, error, limit] = await Promise.all(
    ['.grid', '.fault', '.measured', '.limit-0'].map(box),
  );
  expect((fault.left - axis.left) / axis.width).toBeCloseTo(0.5, 2);
  expect(error.top).toBeLessThan(limit.top);
  const legend = await page.locator('figure.stanford .legend').innerText();
  const counted = legend.match(/\d+/g).reduce((sum, count) => sum + Number(count), 0);
  expect(by.accuracy.detail).toContain(`${counted} of 600 fixes`);
  expect(legend).toMatch(/Hazardous: [1-9]/);
  await expect(page.getByRole('img', { name: 'Sky plot' }).locator('text.faulted')).toHaveCount(1);
});

test(`the page loads nothing else, and runs nothing from a name${suffix}`, async ({ page }) => {
  const name = '</title><img src=x onerror="document.title=1"><script>document.title=2</script>';
  const { out } = await runOne({ name, description: name }, { name, reference: { model: 'gnss-receiver' } });
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await open(page, out, 'index.html');
  await expect(page.locator('img, script')).toHaveCount(0);
  await page.getByRole('link', { name }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
  await expect(page).toHaveTitle(`PASS: ${name}`);
  await expect(page.locator('img, script, link')).toHaveCount(0);
  expect(requests).toHaveLength(2);
});

test(`a run without fixes says what is missing, and fits a phone${suffix}`, async ({ page }) => {
  const { folder } = await runOne({ duration: 10, expect: { operation: 'cat-i', also: ['integrity-risk'] } });
  await page.setViewportSize({ width: 390, height: 800 });
  await open(page, folder, 'report.html');
  await expect(page.locator('.headline')).toHaveText('inconclusive');
  await expect(page.locator('.notice.inconclusive')).toContainText(/gave 0 valid fixes[^]*more hours/);
  expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
  expect(await page.locator('html').evaluate((root) => root.scrollWidth)).toBe(390);
});

test(`a GBAS approach is plotted against distance, with its slot map${suffix}`, async ({ page }) => {
  const { folder } = await skyproof.run(join(ROOT, 'scenarios/gbas/slot-collision.yaml'), {
    out: scratch('out'),
  });
  await open(page, folder, 'slot-collision', 'report.html');
  const plot = page.getByRole('img', { name: 'Vertical error along the approach' });
  await expect(plot).toContainText('kilometres to the threshold');
  for (const line of ['measured', 'bound', 'limit-0'])
    await expect(plot.locator(`path.${line}`)).toBeVisible();
  // Two slots, twice a second, for 20 s.
  await expect(page.locator('figure.slots')).toContainText('Collided: 80');
});
