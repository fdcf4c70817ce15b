import junit, { type Builder } from 'junit-report-builder';
import { plain, summarise, titleOf, type Entry } from './text.js';

/** JUnit has no "inconclusive", and CI servers show a skipped test as green; so it counts as an error. */
export function toJunit(entries: readonly Entry[]): string {
  // The package's types describe a `default` export that its CommonJS build does not have.
  const builder = (junit as unknown as Builder).newBuilder();
  for (const entry of entries) {
    const { result, slug } = entry;
    const suite = builder.testSuite().name(titleOf(entry));
    if (result.device) suite.property('device', plain(result.device.name));
    if (result.run) suite.property('reproduce', plain(result.run.reproduce));
    for (const requirement of result.requirements) {
      const test = suite.testCase().className(plain(slug)).name(requirement.id);
      if (requirement.verdict === 'fail') test.failure(summarise(requirement), 'fail');
      else if (requirement.verdict !== 'pass') test.error(summarise(requirement), requirement.verdict);
    }
    if (result.problems.length > 0)
      suite
        .testCase()
        .className(plain(slug))
        .name('bench')
        .error(plain(result.problems.join('; ')), 'error');
  }
  return builder.build();
}
