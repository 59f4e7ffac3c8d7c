import { parseArgs } from "node:util";
import { InputError } from "../src/base/errors.ts";
import { type Flag, flagName } from "../src/cli/flag.ts";

/** Parses the process's arguments. With `--help` it prints the usage and exits. */
export function readFlags(usage: string, flags: Readonly<Record<string, Flag<unknown>>>) {
  const keyOf = (flag: Flag<unknown>) => flagName(flag).slice(2);
  const all = Object.values(flags);
  if (process.argv.includes("--help")) {
    console.log([usage, "", ...all.map((flag) => `  ${flag.usage.padEnd(22)}${flag.help}`)].join("\n"));
    process.exit(0);
  }
  const options = Object.fromEntries(all.map((flag) => [keyOf(flag), { type: "string", multiple: true } as const]));
  try {
    const { positionals, values } = parseArgs({ args: process.argv.slice(2), options, allowPositionals: true });
    return { operands: positionals, read: <T>(flag: Flag<T>) => flag.read(values[keyOf(flag)] ?? []) };
  } catch (error) {
    throw error instanceof TypeError ? new InputError(error.message, { help: "see --help" }) : error;
  }
}
