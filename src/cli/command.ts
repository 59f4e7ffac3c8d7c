import type { Flag } from "./flag.ts";

export type Flags = Readonly<Record<string, Flag<unknown>>>;

/** What a command's flags were given as, by their keys. */
export type FlagValues<F extends Flags> = { readonly [K in keyof F]: ReturnType<F[K]["read"]> };

/** A command of the command line. Each file in `commands/` exports one, as `command`. */
export interface Command<F extends Flags = Flags> {
  /** What follows the command's name: nothing, or one of `<one>`, `[optional]` and `<...many>`. */
  readonly operands: string;
  readonly summary: string;
  readonly flags: F;
  /** Each without the leading `rastrum`. */
  readonly examples: readonly string[];
  /** Gives the exit status, or throws a `RastrumError`. */
  run(operands: readonly string[], flags: FlagValues<F>): Promise<number>;
}

/** Infers the type of `run`'s flags. */
export function defineCommand<F extends Flags>(command: Command<F>): Command<F> {
  return command;
}
