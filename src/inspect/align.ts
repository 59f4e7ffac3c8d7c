/** Pads the cells of rows into columns. The last cell of a row may run on, and so does not widen its column. */
export function align(rows: readonly (readonly string[])[], indent = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [i, cell] of row.slice(0, -1).entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  const pad = (cell: string, i: number) => (widths[i] ? cell.padEnd(widths[i] + 2) : cell);
  return rows.map((row) => (indent + row.map(pad).join("")).trimEnd());
}
