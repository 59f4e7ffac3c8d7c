import { FILTER } from "./header.ts";
import { damaged } from "./read-png.ts";

/** Rebuilds a row from its differences. `step` is the distance to the same byte of the pixel on the left. */
type RowFilter = (row: Uint8Array, above: Uint8Array, step: number) => void;

const ROW_FILTERS: Readonly<Record<number, RowFilter | undefined>> = {
  [FILTER.none]: () => {},
  [FILTER.sub](row, _, step) {
    for (let i = step; i < row.length; i++) row[i] += row[i - step];
  },
  [FILTER.up](row, above) {
    for (let i = 0; i < row.length; i++) row[i] += above[i];
  },
  [FILTER.average](row, above, step) {
    for (let i = 0; i < step; i++) row[i] += above[i] >> 1;
    for (let i = step; i < row.length; i++) row[i] += (row[i - step] + above[i]) >> 1;
  },
  [FILTER.paeth](row, above, step) {
    for (let i = 0; i < step; i++) row[i] += above[i];
    for (let i = step; i < row.length; i++) row[i] += paeth(row[i - step], above[i], above[i - step]);
  },
};

/** Whichever neighbour is nearest to `left + up − corner`, by masks: on a photograph no branch could be predicted. */
function paeth(left: number, up: number, corner: number): number {
  const fromLeft = up - corner;
  const fromUp = left - corner;
  const fromCorner = fromLeft + fromUp;
  const a = Math.imul(fromLeft, fromLeft);
  const b = Math.imul(fromUp, fromUp);
  const c = Math.imul(fromCorner, fromCorner);
  const other = up ^ ((up ^ corner) & ((c - b) >> 31));
  return left ^ ((left ^ other) & (((b - a) | (c - a)) >> 31));
}

/** Turns rows that each start with their filter's number into plain ones, packed at the start of the same bytes. */
export function unfilter(bytes: Uint8Array, rows: number, rowBytes: number, pixelBytes: number): void {
  let above: Uint8Array = new Uint8Array(rowBytes);
  for (let y = 0; y < rows; y++) {
    const from = y * (rowBytes + 1);
    const filter = ROW_FILTERS[bytes[from]];
    if (!filter) throw damaged(`there is no row filter ${bytes[from]}`);
    const row = bytes
      .copyWithin(y * rowBytes, from + 1, from + 1 + rowBytes)
      .subarray(y * rowBytes, (y + 1) * rowBytes);
    filter(row, above, pixelBytes);
    above = row;
  }
}
