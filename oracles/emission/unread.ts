import type { Oracle } from '../../harness/run/oracle.js';
import type { RequirementResult } from '../../schemas/result.js';
import { CLEAR_EVM, CaptureLog, straysOf } from './case.js';

/**
 * For an oracle of messages, where these come from IQ. A burst that could not be read may have held anything,
 * so nothing passes, and the requirements that a missing message breaks do not fail.
 */
export function mindingUnread(oracle: Oracle, brokenByGaps: readonly string[]): Oracle {
  return {
    ...oracle,
    examine(header) {
      const examination = oracle.examine(header);
      if (!examination) return undefined;
      const log = new CaptureLog(header);
      return {
        take(record) {
          examination.take(record);
          log.take(record);
        },
        conclude(isComplete) {
          const findings = examination.conclude(isComplete);
          const unread = log.bursts.filter(({ isRead }) => !isRead);
          const count = straysOf(log) + unread.length;
          // A clear burst that cannot be read is the transmitter's own doing, and excuses nothing.
          const isExcused = count > unread.filter(({ evm }) => evm < CLEAR_EVM).length;
          const doubt = (result: RequirementResult): RequirementResult =>
            count === 0 || (result.verdict === 'fail' && !(isExcused && brokenByGaps.includes(result.id)))
              ? result
              : {
                  ...result,
                  verdict: 'inconclusive',
                  firstOffence: undefined,
                  detail: `${count} bursts in the capture could not be read. ${result.detail}`,
                };
          return { ...findings, requirements: findings.requirements.map(doubt) };
        },
      };
    },
  };
}
