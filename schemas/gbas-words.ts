// Apart from the schemas, so that a run need not load their builder.
export const SLOT_LETTERS = ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'] as const;
export const GROUND_MONITORS = [
  'step',
  'b-value',
  'divergence',
  'health',
  'large-correction',
  'ephemeris',
  'gradient',
] as const;
