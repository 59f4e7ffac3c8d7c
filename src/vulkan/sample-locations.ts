/** The standard sample locations by sample count, in sixteenths of a pixel from its top left corner. */
export const SAMPLE_LOCATIONS: Readonly<Record<number, readonly (readonly [x: number, y: number])[]>> = {
  1: [[8, 8]],
  2: [
    [12, 12],
    [4, 4],
  ],
  4: [
    [6, 2],
    [14, 6],
    [2, 10],
    [10, 14],
  ],
  8: [
    [9, 5],
    [7, 11],
    [13, 9],
    [5, 3],
    [3, 13],
    [1, 7],
    [11, 15],
    [15, 1],
  ],
};
