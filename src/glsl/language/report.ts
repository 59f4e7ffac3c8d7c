import type { Diagnostic, Note, Span } from "../../base/diagnostic.ts";
import { LimitError, UnsupportedError } from "../../base/errors.ts";
import { ALREADY_REPORTED, Problems } from "../../base/problems.ts";
import type { Token } from "./token.ts";

/** What a message may add to its first line. */
export interface Details {
  readonly help?: string;
  readonly notes?: readonly Note[];
}

const MOST_MACRO_NOTES = 3;

/** A token without the rest of what the compiler knows about it. */
export const spanOf = ({ source, offset }: Span): Span => ({ source, offset });

/** A note that points at another token. */
export const noteAt = (at: Token | undefined, message: string): Details =>
  at ? { notes: [{ message, at: spanOf(at) }] } : {};

/** Gathers the mistakes of a shader. */
export class Report {
  readonly problems = new Problems();
  readonly isLenient: boolean;

  constructor(lenient: boolean) {
    this.isLenient = lenient;
  }

  /** For a mistake after which checking can go on as if nothing had happened. */
  error(at: Token, message: string, details?: Details): void {
    this.problems.add(diagnostic("error", at, message, details));
    if (this.problems.full) this.problems.throwIfAny();
  }

  /** For a mistake that leaves no result. Whatever depends on that result is given up in silence. */
  fail(at: Token, message: string, details?: Details): never {
    this.error(at, message, details);
    throw ALREADY_REPORTED;
  }

  /** For a mistake that older compilers let pass, and that has a meaning all the same. */
  pedantic(at: Token, message: string, details?: Details): void {
    if (this.isLenient) this.warn(at, message, details);
    else this.error(at, message, details);
  }

  warn(at: Token, message: string, details?: Details): void {
    this.problems.add(diagnostic("warning", at, message, details));
  }

  /** Ends the run at valid GLSL that this compiler lacks, since nothing after it would be understood. */
  unsupported(at: Token, message: string, details?: Details): never {
    throw new UnsupportedError([diagnostic("error", at, message, details)]);
  }

  /** Ends the run. */
  exceed(at: Token, what: string, limit: number): never {
    throw new LimitError([diagnostic("error", at, `${what} the limit of ${limit}`)]);
  }
}

/** The result of `step`, or nothing if it failed. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (error !== ALREADY_REPORTED) throw error;
    return undefined;
  }
}

/** Maps all the items, so that each reports its mistakes, and then fails if any did. */
export function attemptAll<T, U>(items: readonly T[], step: (item: T, index: number) => U): U[] {
  const results: U[] = [];
  for (let index = 0; index < items.length; index++) {
    try {
      results.push(step(items[index], index));
    } catch (error) {
      if (error !== ALREADY_REPORTED) throw error;
    }
  }
  if (results.length < items.length) throw ALREADY_REPORTED;
  return results;
}

function diagnostic(severity: Diagnostic["severity"], at: Token, message: string, details: Details = {}): Diagnostic {
  const macros: Note[] = [];
  for (let call = at.expansion; call && macros.length < MOST_MACRO_NOTES; call = call.outer) {
    macros.push({ message: `in the expansion of the macro "${call.macro.text}"`, at: spanOf(call.macro) });
  }
  const notes = [...macros, ...(details.notes ?? [])];
  return { severity, message, at: spanOf(at), help: details.help, ...(notes.length > 0 && { notes }) };
}
