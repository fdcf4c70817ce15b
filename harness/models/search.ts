/** The index of the last of the ascending `values` that is at most `x`, or -1. */
export function lastAtMost(values: ArrayLike<number>, x: number): number {
  let low = -1;
  for (let high = values.length; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (values[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}
