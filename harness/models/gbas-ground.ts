// What Annex 10 Vol I, Appendix B, 3.6.7.1.1 asks of a GBAS station's GPS corrections.

export type GroundDesignator = 'A' | 'B' | 'C';

const SHARED_M: Record<GroundDesignator, number> = { A: 0.08, B: 0.08, C: 0.04 };

/** The share of the limit that averages down over the reference receivers, for one of them. */
export function receiverAccuracyM(designator: GroundDesignator, elevationDeg: number): number {
  if (designator === 'A') return 0.5 + 1.65 * Math.exp(-elevationDeg / 14.3);
  if (designator === 'B') return 0.16 + 1.07 * Math.exp(-elevationDeg / 15.5);
  return elevationDeg > 35 ? 0.15 + 0.84 * Math.exp(-elevationDeg / 15.5) : 0.24;
}

/** The largest root mean square error of a 100 s correction. */
export function groundAccuracyM(
  designator: GroundDesignator,
  elevationDeg: number,
  receiverCount: number,
): number {
  return Math.sqrt(
    receiverAccuracyM(designator, elevationDeg) ** 2 / receiverCount + SHARED_M[designator] ** 2,
  );
}
