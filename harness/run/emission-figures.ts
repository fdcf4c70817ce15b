// Pictures of a transmitter's signal, as data.

export interface ConstellationFigure {
  kind: 'constellation';
  title: string;
  caption: string;
  /** The ideal symbols lie evenly on the unit circle, the first at 1. */
  points: [i: number, q: number][];
  phaseCount: number;
  /** On the RMS error, as a share of a symbol's size. */
  limit: number;
}

export interface SpectrumFigure {
  kind: 'spectrum';
  title: string;
  caption: string;
  /** From the lowest frequency up. */
  bands: { offsetHz: number; powerDbc: number; floorDbc?: number; limitDbc?: number }[];
}
