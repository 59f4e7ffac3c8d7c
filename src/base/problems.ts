import type { Diagnostic, Span } from "./diagnostic.ts";
import { InputError, LimitError, RastrumError, UnsupportedError } from "./errors.ts";

/** Past this many, more errors help no one. */
const MOST_ERRORS = 100;

/** Thrown to give up on something whose cause is reported elsewhere. */
export const ALREADY_REPORTED = new InputError([]);

/** Gathers the mistakes of an input, so that one run reports them all, and each once. */
export class Problems {
  readonly warnings: Diagnostic[] = [];
  /** How often an error was reported, repeats included. */
  reports = 0;
  readonly #errors: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  #unsupported = false;

  /** Whether there is no use in looking for more. */
  get full(): boolean {
    return this.#errors.length >= MOST_ERRORS;
  }

  add(diagnostic: Diagnostic): void {
    const { severity, at, rule, message } = diagnostic;
    if (severity === "error") this.reports++;
    // In a loop, one mistake comes back with other numbers in its message.
    const identity = `${at?.source.path}:${at?.offset}:${rule}:${message.replace(/(?<!\w)-?\d[\d.e+-]*/g, "")}`;
    if (this.full || this.#seen.has(identity)) return;
    this.#seen.add(identity);
    (severity === "error" ? this.#errors : this.warnings).push(diagnostic);
  }

  /** Takes in an `InputError`. Anything else ends the run, and is thrown again. */
  absorb(error: unknown): void {
    if (!(error instanceof InputError)) throw error;
    this.reports++;
    this.#unsupported ||= error instanceof UnsupportedError;
    for (const diagnostic of error.diagnostics) this.add(diagnostic);
  }

  /** Gives the result of `step`, or takes in its mistakes. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  async attemptAsync<T>(step: () => Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  /** All the errors as one, each file's in the order of its lines. */
  toError(): InputError | undefined {
    if (this.reports === 0) return undefined;
    const paths = this.#errors.map(({ at }) => at?.source.path);
    const file = ({ at }: Diagnostic) => paths.indexOf(at?.source.path);
    const sorted = this.#errors.toSorted((a, b) => file(a) - file(b) || (a.at?.offset ?? 0) - (b.at?.offset ?? 0));
    return this.#unsupported ? new UnsupportedError(sorted) : new InputError(sorted);
  }

  throwIfAny(): void {
    const error = this.toError();
    if (error) throw error;
  }
}

/** A copy of a `RastrumError` with each diagnostic changed. Other errors come back as they are. */
export function amend(error: unknown, change: (diagnostic: Diagnostic) => Diagnostic): unknown {
  if (!(error instanceof RastrumError)) return error;
  const Kind =
    error instanceof LimitError ? LimitError : error instanceof UnsupportedError ? UnsupportedError : InputError;
  return new Kind(error.diagnostics.map(change));
}

/** Gives a place to the diagnostics of an error that have none. */
export function locate(error: unknown, at: Span | undefined): unknown {
  return amend(error, (diagnostic) => ({ ...diagnostic, at: diagnostic.at ?? at }));
}

/** Maps items, and throws the mistakes of all of them together. */
export function mapAll<T, U>(items: readonly T[], convert: (item: T, index: number) => U): U[] {
  const results: U[] = [];
  let problems: Problems | undefined;
  for (let index = 0; index < items.length && !problems?.full; index++) {
    try {
      results.push(convert(items[index], index));
    } catch (error) {
      problems ??= new Problems();
      problems.absorb(error);
    }
  }
  problems?.throwIfAny();
  return results;
}
