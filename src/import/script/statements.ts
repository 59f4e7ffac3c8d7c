import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { Problems } from "../../base/problems.ts";
import type { Scanner } from "./scanner.ts";

/** By its first word, what reads the rest of a statement that starts `at`. */
export type Statements = Readonly<Record<string, (at: Span) => unknown>>;

/**
 * Reads one line with `read`. A mistake spoils only that line, but something unsupported ends the script, since what
 * follows may be in a syntax of its own. Tells whether all went well.
 */
export function readLine(scanner: Scanner, problems: Problems, read: () => unknown): boolean {
  try {
    read();
    scanner.endLine();
    return true;
  } catch (error) {
    if (error instanceof UnsupportedError) throw error;
    problems.absorb(error);
    scanner.rest();
    return false;
  }
}

/** Reads statements to the end of the text, or, in a block that starts at `opening`, to its `END`. */
export function readStatements(scanner: Scanner, problems: Problems, table: Statements, opening?: Span): void {
  if (opening) readLine(scanner, problems, () => undefined);
  let isLost = false;
  while (scanner.nextLine() && !problems.full) {
    if (opening && scanner.accept("END")) return;
    const { at } = scanner;
    // After a mistake, lines that are no statements are likely the body of the one that failed.
    if (isLost && !Object.hasOwn(table, scanner.peek()?.text ?? "")) scanner.rest();
    else isLost = !readLine(scanner, problems, () => scanner.lookUp("a command", table)(at));
  }
  if (opening) throw new InputError("this has no END", { at: opening });
}
