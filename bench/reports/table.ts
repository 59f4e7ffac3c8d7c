const FIRST_COLUMN = 16;
const NARROWEST = 8;

export const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

/** Prints the head of a Markdown table. The result prints a row, so that each shows as soon as it is measured. */
export function startTable(headings: readonly string[]): (cells: readonly string[]) => void {
  const widths = headings.map(({ length }, i) => Math.max(length, i === 0 ? FIRST_COLUMN : NARROWEST));
  const printRow = (cells: readonly string[]) =>
    console.log(
      `| ${cells.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join(" | ")} |`,
    );
  console.log();
  printRow(headings);
  printRow(widths.map((width, i) => "-".repeat(width - 1) + (i === 0 ? "-" : ":")));
  return printRow;
}
