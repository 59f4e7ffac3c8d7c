import { type CAC, cac, type Command as Declared } from "cac";
import { InputError } from "../base/errors.ts";
import { closest } from "../base/suggest.ts";
import type { Command, Flags, FlagValues } from "./command.ts";
import { flagName } from "./flag.ts";

const ABOUT = "Rastrum renders scenes written in Vulkan's terms, on the CPU, with the same pixels everywhere.";
const EXIT_STATUSES = `  0  success
  1  an expectation failed, or a benchmark regressed
  2  bad input or usage
  3  a limit was hit, or an internal fault`;

/** `cac` would make 7 of `007`, and flags of `-` and `-30,20`. Behind this character, which no argument has, they stay text. */
const AS_TEXT = "\0";

function createCli(about: string): CAC {
  return cac("rastrum").help(([, ...sections]) => [
    { body: about },
    ...sections.filter(({ title }) => !title?.startsWith("For more info")),
    { title: "Exit status", body: EXIT_STATUSES },
  ]);
}

function declare(cli: CAC, name: string, { operands, summary, flags, examples }: Command): Declared {
  const declared = cli.command(`${name} ${operands}`.trim(), summary);
  for (const { usage, help } of Object.values(flags)) declared.option(usage, help);
  // Or `--no-cache` would be true by default.
  for (const { config } of declared.options) config.default = undefined;
  for (const example of examples) declared.example(`  $ rastrum ${example}`);
  return declared;
}

/** Prints what Rastrum is, and a line on each command. */
export function printOverview(commands: Iterable<readonly [name: string, Command]>): void {
  const cli = createCli(ABOUT).option("-v, --version", "Print the version");
  for (const [name, command] of commands) declare(cli, name, command);
  cli.example("  $ rastrum init && rastrum render scene.yaml").example("  $ rastrum render --help").outputHelp();
}

/** One argument as `cac` is to see it. An unknown flag is refused here, while its spelling is still known. */
function spell(arg: string, { name, options }: Declared): string {
  if (!/^-[^\d.]/.test(arg)) return AS_TEXT + arg;
  // A compiler's user writes `-DNAME=1` as often as `-D NAME=1`.
  const short = options.find(({ rawName }) => rawName.startsWith(`${arg.slice(0, 2)}, `));
  const long = short && flagName({ usage: short.rawName }) + arg.slice(2).replace(/^=?(?=.)/s, "=");
  const [flag, ...value] = (long ?? arg).split("=");
  const known = new Map(options.map((option) => [flagName({ usage: option.rawName }), option]));
  const option = known.get(flag);
  const seeHelp = `see "rastrum ${name} --help"`;
  if (!option) {
    const meant = closest(flag, known.keys());
    throw new InputError(`${name} has no option ${flag}`, { help: meant ? `did you mean ${meant}?` : seeHelp });
  }
  if (option.isBoolean && value.length > 0) throw new InputError(`${flag} takes no value`, { help: seeHelp });
  // It knows a switch of two words only in camel case.
  const spelt = option.negated ? flag : `--${option.name}`;
  return value.length > 0 ? `${spelt}=${AS_TEXT}${value.join("=")}` : spelt;
}

function checkOperands({ name, rawName, args }: Declared, given: readonly string[]): void {
  const help = `usage: rastrum ${rawName} [options]`;
  const missing = args.at(given.length);
  if (missing?.required) throw new InputError(`${name} needs <${missing.value}>`, { help });
  if (given.length > args.length && !args.at(-1)?.variadic) {
    throw new InputError(`"${given[args.length]}" is one argument too many`, { help });
  }
}

/** Reads what follows a command's name. If that asks for help, it prints the help and gives nothing. */
export function parseArguments<F extends Flags>(
  name: string,
  command: Command<F>,
  args: readonly string[],
): { readonly operands: readonly string[]; readonly flags: FlagValues<F> } | undefined {
  const cli = createCli(`${command.summary}.`);
  const declared = declare(cli, name, command);
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const [mixed, literal] = [args.slice(0, end), args.slice(end + 1)];
  if (mixed.includes("--help") || mixed.includes("-h")) {
    declared.outputHelp();
    return undefined;
  }

  const parsed = cli.parse(["", "", name, ...mixed.map((arg) => spell(arg, declared))], { run: false });
  const textsOf = ({ name: key, rawName, isBoolean }: Declared["options"][number]) =>
    [parsed.options[key] ?? []].flat().map((value: unknown) => {
      if (isBoolean) return "";
      if (typeof value === "string") return value.slice(AS_TEXT.length);
      throw new InputError(`${flagName({ usage: rawName })} needs a value`, { help: `write ${rawName}` });
    });
  const texts = declared.options.map(textsOf);
  const operands = [...parsed.args.map((arg) => arg.slice(AS_TEXT.length)), ...literal];
  checkOperands(declared, operands);
  const flags = Object.entries(command.flags).map(([key, flag], i) => [key, flag.read(texts[i])]);
  return { operands, flags: Object.fromEntries(flags) };
}
