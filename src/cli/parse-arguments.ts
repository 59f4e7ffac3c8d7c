import type { CAC, Command } from "cac";
import { InputError } from "../base/errors.ts";
import { closest } from "../base/suggest.ts";
import { flagName } from "./flag.ts";

// `cac` turns `007` into 7, and takes `-` and `-1` for flags. So each value reaches it behind a character that no
// argument can hold.
const SHIELD = "\0";
const unshield = (text: string) => text.replaceAll(SHIELD, "");

interface ParsedArguments {
  readonly operands: readonly string[];
  /** One for each time that a flag, such as `--out`, was given. That of a switch is empty. */
  valuesOf(flag: string): string[];
}

/** Gives nothing if help was asked for, and has been printed. */
export function parseArguments(cli: CAC, command: Command, args: readonly string[]): ParsedArguments | undefined {
  const options = new Map(command.options.map((option) => [flagName({ usage: option.rawName }), option]));
  const seeHelp = `see "rastrum ${command.name} --help"`;
  const shield = (arg: string) => {
    if (!/^-[^\d.]/.test(arg)) return SHIELD + arg;
    if (arg === "--help" || arg === "-h") return arg;
    const [flag, ...value] = arg.split("=");
    const option = options.get(flag);
    if (!option) {
      const meant = closest(flag, options.keys());
      throw new InputError(`${command.name} has no option ${flag}`, {
        help: meant ? `did you mean ${meant}?` : seeHelp,
      });
    }
    if (option.isBoolean && value.length > 0) throw new InputError(`${flag} takes no value`, { help: seeHelp });
    // Only under its camel-case name does `cac` know a switch of several words for one.
    const known = option.negated ? flag : `--${option.name}`;
    return value.length > 0 ? `${known}=${SHIELD}${value.join("=")}` : known;
  };

  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const shielded = [...args.slice(0, end).map(shield), ...args.slice(end + 1).map((arg) => SHIELD + arg)];
  const parsed = cli.parse(["", "", command.name, ...shielded], { run: false });
  if (parsed.options.help) return undefined;

  const operands = parsed.args.map(unshield);
  const usage = { help: `usage: rastrum ${command.rawName} [options]` };
  const missing = command.args.filter(({ required }) => required)[operands.length];
  if (missing) throw new InputError(`${command.name} needs <${missing.value}>`, usage);
  if (operands.length > command.args.length && !command.args.some(({ variadic }) => variadic)) {
    throw new InputError(`"${operands[command.args.length]}" is one argument too many`, usage);
  }
  const valuesOf = (flag: string) => {
    const option = options.get(flag);
    return [(option && parsed.options[option.name]) ?? []].flat().map((value: unknown) => {
      if (typeof value === "string") return unshield(value);
      if (option?.isBoolean) return "";
      throw new InputError(`${flag} needs a value`, { help: `write ${option?.rawName}` });
    });
  };
  return { operands, valuesOf };
}
