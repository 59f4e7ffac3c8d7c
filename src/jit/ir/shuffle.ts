/** A `shuffle`'s immediate, from the four lanes that it picks. */
export const shuffleImmediate = (lanes: readonly number[]): number =>
  lanes.reduce((bits, lane, i) => bits | (lane << (3 * i)));

export const shuffledLanes = (immediate: number): number[] => [0, 3, 6, 9].map((bit) => (immediate >> bit) & 7);
