import type { Source, Span } from "../../base/diagnostic.ts";

const lineStarts = new WeakMap<Source, number[]>();

/** The line and the column of a place, both from 1. Unlike `position`, it can be asked of every statement. */
export function lineAndColumn({ source, offset }: Span): [line: number, column: number] {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0];
    for (let end = source.text.indexOf("\n"); end >= 0; end = source.text.indexOf("\n", end + 1)) starts.push(end + 1);
    lineStarts.set(source, starts);
  }
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  return [low + 1, offset - starts[low] + 1];
}
