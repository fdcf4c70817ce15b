import { lastAtMost } from '../models/search.js';

/** The natural cubic spline through the points; its velocity and acceleration are continuous. */
export function cubicSpline(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const last = xs.length - 1;
  const curvature = new Float64Array(xs.length);
  const factor = new Float64Array(xs.length);
  for (let at = 1; at < last; at++) {
    const [before, after] = [xs[at] - xs[at - 1], xs[at + 1] - xs[at]];
    const bend = 6 * ((ys[at + 1] - ys[at]) / after - (ys[at] - ys[at - 1]) / before);
    const pivot = 2 * (before + after) - before * factor[at - 1];
    factor[at] = after / pivot;
    curvature[at] = (bend - before * curvature[at - 1]) / pivot;
  }
  for (let at = last - 1; at > 0; at--) curvature[at] -= factor[at] * curvature[at + 1];

  return (x) => {
    const at = Math.max(0, Math.min(last - 1, lastAtMost(xs, x)));
    const width = xs[at + 1] - xs[at];
    const right = (x - xs[at]) / width;
    const left = 1 - right;
    const bow = (left ** 3 - left) * curvature[at] + (right ** 3 - right) * curvature[at + 1];
    return left * ys[at] + right * ys[at + 1] + (bow * width * width) / 6;
  };
}
