import type { Source, Span } from "./diagnostic.ts";

/** A span as a person would look for it. */
export interface Position {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  /** The whole line, without its ending. */
  readonly text: string;
}

/** A report asks for the place of every command, so each text is searched once. */
const lineStarts = new WeakMap<Source, readonly number[]>();

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf("\n"); end !== -1; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}

/** The place at a line and a column, both from 1; undefined if the text has no such line. */
export function spanAt(source: Source, line: number, column: number): Span | undefined {
  const starts = lineStarts.get(source) ?? findLineStarts(source.text);
  lineStarts.set(source, starts);
  if (line < 1 || line > starts.length) return undefined;
  const end = (starts[line] ?? source.text.length + 1) - 1;
  return { source, offset: Math.min(starts[line - 1] + Math.max(column, 1) - 1, end) };
}

/** Works out where a span lies. */
export function position({ source, offset }: Span): Position {
  const { text } = source;
  const starts = lineStarts.get(source) ?? findLineStarts(text);
  lineStarts.set(source, starts);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  const [start, end] = [starts[low], (starts[low + 1] ?? text.length + 1) - 1];
  return { line: low + 1, column: offset - start + 1, text: text.slice(start, text[end - 1] === "\r" ? end - 1 : end) };
}
