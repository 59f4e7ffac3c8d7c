import { type CAC, cac } from "cac";
import type { Command } from "./command.ts";

const ABOUT = "Rastrum renders scenes written in Vulkan's terms, on the CPU, with the same pixels everywhere.";
const EXIT_STATUSES = `  0  success
  1  an expectation failed, or a benchmark regressed
  2  bad input or usage
  3  a limit was hit, or an internal fault`;

function declare(cli: CAC, name: string, { operands, summary, flags, examples }: Command) {
  const declared = cli.command(`${name} ${operands}`.trim(), summary);
  for (const { usage, help } of Object.values(flags)) declared.option(usage, help);
  // Or the help would say of `--no-cache` that it is true by default.
  for (const { config } of declared.options) config.default = undefined;
  for (const example of examples) declared.example(`  $ rastrum ${example}`);
  return declared;
}

function createCli(about: string): CAC {
  return cac("rastrum").help(([, ...sections]) => [
    { body: about },
    ...sections.filter(({ title }) => !title?.startsWith("For more info")),
    { title: "Exit status", body: EXIT_STATUSES },
  ]);
}

/** Prints what Rastrum is, and a line on each command. */
export function printOverview(commands: Iterable<readonly [name: string, Command]>): void {
  const cli = createCli(ABOUT).option("-v, --version", "Print the version");
  for (const [name, command] of commands) declare(cli, name, command);
  cli.example("  $ rastrum init && rastrum render scene.yaml").example("  $ rastrum render --help").outputHelp();
}

/** Prints one command's usage, options and examples. */
export function printHelp(name: string, command: Command): void {
  declare(createCli(`${command.summary}.`), name, command).outputHelp();
}
