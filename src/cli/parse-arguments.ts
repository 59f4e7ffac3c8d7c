import { InputError } from "../base/errors.ts";
import { closest } from "../base/suggest.ts";
import type { Command } from "./command.ts";
import { flagName } from "./flag.ts";

interface ParsedArguments {
  readonly operands: readonly string[];
  /** By flag, such as `--out`: one for each time that it was given. That of a switch is empty. */
  readonly values: ReadonlyMap<string, readonly string[]>;
}

/** `-` and `-1` are values. */
const isFlag = (arg: string) => /^-[^\d.]/.test(arg);

/** Gives nothing if help was asked for. */
export function parseArguments(name: string, command: Command, args: readonly string[]): ParsedArguments | undefined {
  const usages = new Map(Object.values(command.flags).map((flag) => [flagName(flag), flag.usage]));
  const seeHelp = `see "rastrum ${name} --help"`;
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const waiting = args.slice(0, end);
  if (waiting.includes("--help") || waiting.includes("-h")) return undefined;

  const operands: string[] = [];
  const values = new Map<string, string[]>();
  for (let arg = waiting.shift(); arg !== undefined; arg = waiting.shift()) {
    if (!isFlag(arg)) {
      operands.push(arg);
      continue;
    }
    const [flag, ...value] = arg.split("=");
    const usage = usages.get(flag);
    if (!usage) {
      const meant = closest(flag, usages.keys());
      throw new InputError(`${name} has no option ${flag}`, { help: meant ? `did you mean ${meant}?` : seeHelp });
    }
    const isSwitch = usage === flag;
    if (isSwitch && value.length > 0) throw new InputError(`${flag} takes no value`, { help: seeHelp });
    if (!isSwitch && value.length === 0) {
      const next = waiting.shift();
      if (next === undefined || isFlag(next)) throw new InputError(`${flag} needs a value`, { help: `write ${usage}` });
      value.push(next);
    }
    values.set(flag, [...(values.get(flag) ?? []), value.join("=")]);
  }
  const all = operands.concat(args.slice(end + 1));
  checkOperands(name, command.operands, all);
  return { operands: all, values };
}

function checkOperands(name: string, declared: Command["operands"], given: readonly string[]): void {
  const help = `usage: rastrum ${`${name} ${declared}`.trim()} [options]`;
  if (declared.startsWith("<") && given.length === 0) {
    throw new InputError(`${name} needs ${declared.replace("...", "")}`, { help });
  }
  const most = declared.includes("...") ? Infinity : declared ? 1 : 0;
  if (given.length > most) throw new InputError(`"${given[most]}" is one argument too many`, { help });
}
