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

async function dispatch([name, ...rest]: readonly string[]): Promise<number> {
  if (name === "help" && rest.length > 0) return dispatch([rest[0], "--help"]);
  if (name === "--version" || name === "-v") {
    print(`rastrum ${(await import("../report/version.ts")).rastrumVersion()}`);
    return 0;
  }
  if (name === undefined || ["help", "--help", "-h"].includes(name)) {
    const commands = [...COMMANDS].map(async ([each, load]) => [each, (await load()).command] as const);
    (await import("./help.ts")).printOverview(await Promise.all(commands));
    return name === undefined ? 2 : 0;
  }
  const load = COMMANDS.get(name);
  if (!load) {
    const help = /^[^-].*\.\w+$/.test(name) ? `did you mean "rastrum render ${name}"?` : suggest(name, COMMANDS.keys());
    throw new InputError(`"${name}" is not a command`, { help });
  }

  const { command } = await load();
  const parsed = parseArguments(name, command, rest);
  if (!parsed) {
    (await import("./help.ts")).printHelp(name, command);
    return 0;
  }
  const { operands, values } = parsed;
  const flags = Object.entries(command.flags).map(([key, flag]) => [key, flag.read(values.get(flagName(flag)) ?? [])]);
  return command.run(operands, Object.fromEntries(flags));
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
