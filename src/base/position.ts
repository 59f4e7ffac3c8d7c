import type { Span } from "./diagnostic.ts";

/** A span as a person would look for it. */
export interface Position {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  /** The whole line, without its ending. */
  readonly text: string;
}

/** Works out where a span lies. */
export function position({ source: { text }, offset }: Span): Position {
  let line = 1;
  let start = 0;
  let end = text.indexOf("\n");
  for (; end !== -1 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1, text: text.slice(start, end === -1 ? undefined : end).replace(/\r$/, "") };
}
