import type { LimitsSpec, Operation } from '../../schemas/expect.js';
import type { LimitSource } from '../../schemas/result.js';

export interface Limit {
  /** Where the standard gives a range, its strict end. */
  value: number;
  source: LimitSource;
  /** The other end of that range. */
  loosest?: number;
}

type Vertical = 'verticalAccuracy' | 'verticalAlertLimit';
export type Limits = Record<Exclude<keyof LimitsSpec, Vertical>, Limit> & Partial<Record<Vertical, Limit>>;

export interface OperationRow {
  title: string;
  /** In SI units, and dBm. */
  limits: Limits;
  integrityExposure: Exposure;
  continuityExposure: Exposure;
}

/** The span that a risk is stated for. */
export interface Exposure {
  name: string;
  durationS: number;
}

const standard = (value: number, loosest?: number): Limit => ({ value, loosest, source: 'standard' });
const secondary = (value: number, loosest?: number): Limit => ({ value, loosest, source: 'secondary' });
const unchecked = (value: number): Limit => ({ value, source: 'unchecked' });

const HOUR: Exposure = { name: 'hour', durationS: 3600 };
const hourly = { integrityExposure: HOUR, continuityExposure: HOUR };
const perApproach = {
  integrityExposure: { name: 'approach', durationS: 150 },
  continuityExposure: { name: '15 s', durationS: 15 },
};

// The last three are not in the table: they are the usual figures of the receiver standards.
const everywhere = {
  availability: secondary(0.99999, 0.99),
  timeToFirstFix: unchecked(300),
  reacquisition: unchecked(20),
  sensitivity: unchecked(-134.5),
};
const approach = {
  ...everywhere,
  horizontalAccuracy: secondary(16),
  horizontalAlertLimit: standard(40),
  integrityRisk: standard(2e-7),
  continuityRisk: standard(8e-6),
};

/** Annex 10 Vol I, Table 3.7.2.4-1 and its note 2. */
export const OPERATION_TABLE: Record<Operation, OperationRow> = {
  'en-route': {
    title: 'En route',
    ...hourly,
    limits: {
      ...everywhere,
      horizontalAccuracy: secondary(3700),
      horizontalAlertLimit: standard(3700, 7408),
      timeToAlert: unchecked(300),
      integrityRisk: secondary(1e-7),
      continuityRisk: standard(1e-8, 1e-4),
    },
  },
  terminal: {
    title: 'Terminal',
    ...hourly,
    limits: {
      ...everywhere,
      horizontalAccuracy: secondary(740),
      horizontalAlertLimit: standard(1850),
      timeToAlert: unchecked(15),
      integrityRisk: standard(1e-7),
      continuityRisk: secondary(1e-8, 1e-4),
    },
  },
  npa: {
    title: 'Non-precision approach',
    ...hourly,
    limits: {
      ...everywhere,
      horizontalAccuracy: secondary(220),
      horizontalAlertLimit: standard(556),
      timeToAlert: unchecked(10),
      integrityRisk: secondary(1e-7),
      continuityRisk: secondary(1e-8, 1e-4),
    },
  },
  'apv-i': {
    title: 'APV-I',
    ...perApproach,
    limits: {
      ...approach,
      verticalAccuracy: secondary(20),
      verticalAlertLimit: standard(50),
      timeToAlert: secondary(10),
    },
  },
  'apv-ii': {
    title: 'APV-II',
    ...perApproach,
    limits: {
      ...approach,
      verticalAccuracy: secondary(8),
      verticalAlertLimit: standard(20),
      timeToAlert: secondary(6),
    },
  },
  'cat-i': {
    title: 'Category I',
    ...perApproach,
    limits: {
      ...approach,
      verticalAccuracy: standard(4, 6),
      verticalAlertLimit: standard(10, 35),
      timeToAlert: standard(6),
      availability: standard(0.99999, 0.99),
    },
  },
};

/** The operation's limits with the scenario's own in their place. */
export function limitsFor(operation: Operation, overrides: LimitsSpec = {}): Limits {
  const own = Object.entries(overrides).map(([name, value]): [string, Limit] => [
    name,
    { value, source: 'scenario' },
  ]);
  return { ...OPERATION_TABLE[operation].limits, ...Object.fromEntries(own) };
}
