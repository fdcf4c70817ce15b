/** P(X <= events) for X binomial, summed in logarithms so that neither tiny p nor huge n underflows. */
function binomialCdf(events: number, trials: number, p: number): number {
  const logOdds = Math.log(p) - Math.log1p(-p);
  let logTerm = trials * Math.log1p(-p);
  let logSum = logTerm;
  for (let count = 1; count <= events; count++) {
    logTerm += Math.log((trials - count + 1) / count) + logOdds;
    logSum = Math.max(logSum, logTerm) + Math.log1p(Math.exp(-Math.abs(logSum - logTerm)));
  }
  return Math.exp(logSum);
}

/** Where a falling function of a positive number crosses `target`, by bisection on the logarithm. */
function crossing(falling: (x: number) => number, target: number, low: number, high: number): number {
  let [below, above] = [low, high];
  while (above / below > 1 + 1e-12) {
    const middle = Math.sqrt(below * above);
    if (falling(middle) > target) below = middle;
    else above = middle;
  }
  return above;
}

/** The exact one-sided bounds of Clopper and Pearson. */
export function binomialBounds(
  events: number,
  trials: number,
  confidence: number,
): { lower: number; upper: number } {
  return {
    lower: events === 0 ? 0 : crossing((p) => binomialCdf(events - 1, trials, p), confidence, 1e-30, 1),
    upper: events >= trials ? 1 : crossing((p) => binomialCdf(events, trials, p), 1 - confidence, 1e-30, 1),
  };
}

/** How many trials in all bring the upper bound down to `limit`, if no further event occurs. */
export function trialsNeeded(events: number, limit: number, confidence: number): number {
  return Math.ceil(
    crossing((trials) => binomialCdf(events, trials, limit), 1 - confidence, events + 1, 1e24) - 1e-6,
  );
}
