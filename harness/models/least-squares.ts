/** Inverts a symmetric positive-definite matrix, given row by row, in place. False if it is singular. */
export function invertInPlace(matrix: number[], size: number): boolean {
  for (let pivot = 0; pivot < size; pivot++) {
    const pivotRow = pivot * size;
    if (!(matrix[pivotRow + pivot] > 1e-14)) return false;
    const inverse = 1 / matrix[pivotRow + pivot];
    matrix[pivotRow + pivot] = 1;
    for (let column = 0; column < size; column++) matrix[pivotRow + column] *= inverse;
    for (let row = 0; row < size * size; row += size) {
      if (row === pivotRow) continue;
      const factor = matrix[row + pivot];
      matrix[row + pivot] = 0;
      for (let column = 0; column < size; column++)
        matrix[row + column] -= factor * matrix[pivotRow + column];
    }
  }
  return true;
}

export interface WeightedRow {
  /** The partial derivatives. */
  geometry: readonly number[];
  weight: number;
}

/** The linear algebra of one weighted least-squares problem, for any right-hand side. */
export interface Projection {
  /** Row by row. */
  covariance: number[];
  /** For each row, how its residual moves each unknown. */
  gains: number[][];
}

export function project(rows: readonly WeightedRow[]): Projection | undefined {
  const size = rows[0]?.geometry.length ?? 0;
  if (size === 0 || rows.length < size) return undefined;
  const covariance: number[] = [];
  for (let a = 0; a < size; a++) {
    for (let b = 0; b < size; b++) {
      let sum = 0;
      if (b < a) sum = covariance[b * size + a];
      else for (const { geometry, weight } of rows) sum += weight * geometry[a] * geometry[b];
      covariance.push(sum);
    }
  }
  if (!invertInPlace(covariance, size)) return undefined;
  const gains = rows.map(({ geometry, weight }) => {
    const gain: number[] = [];
    for (let a = 0; a < size; a++) {
      let sum = 0;
      for (let b = 0; b < size; b++) sum += covariance[a * size + b] * geometry[b];
      gain.push(weight * sum);
    }
    return gain;
  });
  return { covariance, gains };
}

export function estimate({ gains }: Projection, residuals: readonly number[]): number[] {
  return gains[0].map((_, unknown) => {
    let sum = 0;
    for (let row = 0; row < gains.length; row++) sum += gains[row][unknown] * residuals[row];
    return sum;
  });
}

export function inner(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}
