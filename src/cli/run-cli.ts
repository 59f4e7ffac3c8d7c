import { type CAC, cac } from "cac";
import { InputError } from "../base/errors.ts";
import { suggest } from "../base/suggest.ts";
import { explainError } from "../render/job.ts";
import type { Command } from "./command.ts";
import { flagName } from "./flag.ts";
import { parseArguments } from "./parse-arguments.ts";
import { print, printDiagnostics } from "./terminal.ts";
import { withoutPasswords } from "./without-passwords.ts";

/** Every command, in the order of the help. Only the one that runs is loaded. */
const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ["render", () => import("./commands/render.ts")],
  ["batch", () => import("./commands/batch.ts")],
  ["worker", () => import("./commands/worker.ts")],
  ["check", () => import("./commands/check.ts")],
  ["inspect", () => import("./commands/inspect.ts")],
  ["bench", () => import("./commands/bench.ts")],
  ["import", () => import("./commands/import.ts")],
  ["init", () => import("./commands/init.ts")],
  ["schema", () => import("./commands/schema.ts")],
]);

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

async function printOverview(): Promise<void> {
  const cli = createCli(ABOUT).option("-v, --version", "Print the version");
  for (const [name, load] of COMMANDS) declare(cli, name, (await load()).command);
  cli.example("  $ rastrum init && rastrum render scene.yaml").example("  $ rastrum render --help").outputHelp();
}

async function dispatch([name, ...rest]: readonly string[]): Promise<number> {
  if (name === "help" && rest.length > 0) return dispatch([rest[0], "--help"]);
  if (name === "--version" || name === "-v") {
    print(`rastrum ${(await import("../report/version.ts")).rastrumVersion()}`);
    return 0;
  }
  if (name === undefined || ["help", "--help", "-h"].includes(name)) {
    await printOverview();
    return name === undefined ? 2 : 0;
  }
  const load = COMMANDS.get(name);
  if (!load) {
    const help = /^[^-].*\.\w+$/.test(name) ? `did you mean "rastrum render ${name}"?` : suggest(name, COMMANDS.keys());
    throw new InputError(`"${name}" is not a command`, { help });
  }

  const { command } = await load();
  const cli = createCli(`${command.summary}.`);
  const declared = declare(cli, name, command);
  const parsed = parseArguments(cli, declared, rest);
  if (!parsed) return 0;
  const flags = Object.entries(command.flags).map(([key, flag]) => [key, flag.read(parsed.valuesOf(flagName(flag)))]);
  return command.run(parsed.operands, Object.fromEntries(flags));
}

/** Runs a command line, and gives its exit status. */
export async function runCli(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const { diagnostics, exitStatus } = explainError(error);
    // A message may quote an argument, and that may be the address of a queue.
    printDiagnostics(diagnostics.map((each) => ({ ...each, message: withoutPasswords(each.message, args) })));
    return exitStatus;
  }
}
