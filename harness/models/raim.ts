// Receiver autonomous integrity monitoring by solution separation, for one fault at a time.
// The unknowns are east, north, up, and then clocks.
import { inner, type Projection, type WeightedRow } from './least-squares.js';

/** A false alarm in 3.3e-7 of samples, shared among 15 two-sided tests. */
const K_FALSE_ALARM = 5.6;
/** A missed detection in 1e-3 of faults, two-sided. */
const K_MISSED_DETECTION = 3.29;
/** 1e-7 without a fault, two-sided. */
const K_FAULT_FREE = 5.33;

export interface Integrity {
  isConsistent: boolean;
  /** The row that fits worst. */
  suspect: number;
  /** Infinite where some fault could not be seen. */
  hplM: number;
  vplM: number;
}

/** `residualsM` are those left after the fit. */
export function monitor(
  rows: readonly WeightedRow[],
  { covariance, gains }: Projection,
  residualsM: readonly number[],
): Integrity {
  const size = rows[0].geometry.length;
  const horizontalM2 = covariance[0] + covariance[size + 1];
  const verticalM2 = covariance[2 * size + 2];
  let hplM = K_FAULT_FREE * Math.sqrt(horizontalM2);
  let vplM = K_FAULT_FREE * Math.sqrt(verticalM2);
  let worst = 0;
  let suspect = 0;
  for (let row = 0; row < rows.length; row++) {
    const { geometry, weight } = rows[row];
    const gain = gains[row];
    const redundancy = 1 - inner(geometry, gain);
    if (redundancy < 1e-9) {
      hplM = vplM = Infinity;
      continue;
    }
    // Leaving this row out moves the position by its normalised residual times these sigmas.
    const separationM2 = 1 / (weight * redundancy);
    const horizontalSeparationM2 = (gain[0] * gain[0] + gain[1] * gain[1]) * separationM2;
    const verticalSeparationM2 = gain[2] * gain[2] * separationM2;
    hplM = Math.max(hplM, level(horizontalM2, horizontalSeparationM2));
    vplM = Math.max(vplM, level(verticalM2, verticalSeparationM2));
    const normalised = Math.abs(residualsM[row]) * Math.sqrt(weight / redundancy);
    if (normalised > worst) [worst, suspect] = [normalised, row];
  }
  return { isConsistent: worst <= K_FALSE_ALARM, suspect, hplM, vplM };
}

/** The largest separation that goes unnoticed, plus the error of the solution without the faulty row. */
function level(allInViewM2: number, separationM2: number): number {
  return K_FALSE_ALARM * Math.sqrt(separationM2) + K_MISSED_DETECTION * Math.sqrt(allInViewM2 + separationM2);
}
