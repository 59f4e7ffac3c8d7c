/** Takes each measurement in turn, round after round, so that a drift in the machine's speed falls on all alike. */
export function alternate<T>(rounds: number, measurements: readonly (() => T)[]): T[][] {
  const byRound = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, i) => byRound.map((round) => round[i]));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of the ratios within each round. */
export const medianRatio = (above: readonly number[], below: readonly number[]): number =>
  median(above.map((value, round) => value / below[round]));

export const geometricMean = (values: readonly number[]): number =>
  values.reduce((product, value) => product * value, 1) ** (1 / values.length);

/** Makes a measurement of the milliseconds that an action takes. */
export const timed = (action: () => unknown) => () => {
  const start = performance.now();
  action();
  return performance.now() - start;
};
