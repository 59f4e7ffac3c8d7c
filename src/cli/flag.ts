import { InputError } from "../base/errors.ts";

/** An option of a command. */
export interface Flag<T> {
  /** Such as `--out <dir>` or `-o, --out <dir>`, or `--quiet` for a switch. */
  readonly usage: string;
  readonly help: string;
  /** `values` has an entry for each time that the flag was given; that of a switch is empty. */
  read(values: readonly string[]): T;
}

/** Gives nothing for a text that it does not accept. */
export interface Parser<T> {
  readonly wanted: string;
  parse(text: string): T | undefined;
}

/** Such as `--out`. */
export function flagName({ usage }: Pick<Flag<unknown>, "usage">): string {
  return usage.replace(/^-\w, /, "").split(" ")[0];
}

/** True if it is given. */
export function toggle(usage: string, help: string): Flag<boolean> {
  return { usage, help, read: (values) => values.length > 0 };
}

/** Every value that is given, in order. */
export function repeated<T>(usage: string, help: string, { wanted, parse }: Parser<T>): Flag<T[]> {
  const parseOne = (text: string) => {
    const value = parse(text);
    if (value === undefined) throw new InputError(`${flagName({ usage })} takes ${wanted}, not "${text}"`);
    return value;
  };
  return { usage, help, read: (values) => values.map(parseOne) };
}

/** The last value counts, so that one given to `npm start` overrides the script's. */
export function optional<T>(usage: string, help: string, parser: Parser<T>): Flag<T | undefined> {
  const { read } = repeated(usage, help, parser);
  return { usage, help, read: (values) => read(values).at(-1) };
}

/** Like `optional`. The fallback is parsed as if it had been typed, and the help names it. */
export function withDefault<T>(usage: string, help: string, parser: Parser<T>, fallback: string): Flag<T> {
  const { read } = repeated(usage, help, parser);
  return {
    usage,
    help: `${help} (default: ${fallback})`,
    read: (values) => read([fallback, ...values])[values.length],
  };
}

export const PATH: Parser<string> = { wanted: "a path", parse: (text) => text || undefined };

export const SECONDS: Parser<number> = {
  wanted: "a number of seconds",
  parse: (text) => (/^(\d+\.?\d*|\.\d+)s?$/.test(text) ? Number.parseFloat(text) : undefined),
};

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Parser<number> {
  return {
    wanted: `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}`,
    parse: (text) => (/^-?\d+$/.test(text) && +text >= least && +text <= most ? +text : undefined),
  };
}

export function oneOf<const T extends string>(...choices: T[]): Parser<T> {
  return { wanted: choices.join(" or "), parse: (text) => choices.find((choice) => choice === text) };
}
