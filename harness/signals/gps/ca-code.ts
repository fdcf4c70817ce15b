// The C/A codes of IS-GPS-200, 3.3.2.3.
export const CHIP_RATE_HZ = 1.023e6;
export const CODE_LENGTH = 1023;
export const PERIODS_PER_BIT = 20;

/** Table 3-Ia, for PRN 1 to 32. */
// prettier-ignore
const G2_DELAYS = [
  5, 6, 7, 8, 17, 18, 139, 140, 141, 251, 252, 254, 255, 256, 257, 258,
  469, 470, 471, 472, 473, 474, 509, 512, 513, 514, 515, 516, 859, 860, 861, 862,
];

/** A ten-stage register that starts with ones; `taps` are the exponents of its polynomial. */
function maximalSequence(taps: readonly number[]): Uint8Array {
  const chips = new Uint8Array(CODE_LENGTH).fill(1, 0, 10);
  for (let at = 10; at < CODE_LENGTH; at++) for (const tap of taps) chips[at] ^= chips[at - tap];
  return chips;
}

const G1 = maximalSequence([3, 10]);
const G2 = maximalSequence([2, 3, 6, 8, 9, 10]);

export function caCode(prn: number): Uint8Array {
  const delay = G2_DELAYS[prn - 1];
  return G1.map((chip, at) => chip ^ G2[(at + CODE_LENGTH - delay) % CODE_LENGTH]);
}
