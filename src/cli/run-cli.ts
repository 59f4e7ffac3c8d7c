import { InputError } from "../base/errors.ts";
import { rastrumVersion } from "../base/installation.ts";
import { suggest } from "../base/suggest.ts";
import { explainError } from "../render/job.ts";
import type { Command } from "./command.ts";
import { parseArguments, printOverview } from "./parse-arguments.ts";
import { print, printDiagnostics } from "./terminal.ts";

/** Every command, in the order of the help. Only the one that runs is loaded, with the packages that it needs. */
const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ["render", () => import("./commands/render.ts")],
  ["batch", () => import("./commands/batch.ts")],
  ["worker", () => import("./commands/worker.ts")],
  ["check", () => import("./commands/check.ts")],
  ["compile", () => import("./commands/compile.ts")],
  ["inspect", () => import("./commands/inspect.ts")],
  ["bench", () => import("./commands/bench.ts")],
  ["import", () => import("./commands/import.ts")],
  ["init", () => import("./commands/init.ts")],
  ["schema", () => import("./commands/schema.ts")],
]);

async function dispatch([name, ...rest]: readonly string[]): Promise<number> {
  if (name === "help" && rest.length > 0) return dispatch([rest[0], "--help"]);
  if (name === "--version" || name === "-v") {
    print(`rastrum ${rastrumVersion()}`);
    return 0;
  }
  if (name === undefined || ["help", "--help", "-h"].includes(name)) {
    const commands = [...COMMANDS].map(async ([each, load]) => [each, (await load()).command] as const);
    printOverview(await Promise.all(commands));
    return name === undefined ? 2 : 0;
  }
  const load = COMMANDS.get(name);
  if (!load) {
    const help = /^[^-].*\.\w+$/.test(name) ? `did you mean "rastrum render ${name}"?` : suggest(name, COMMANDS.keys());
    throw new InputError(`"${name}" is not a command`, { help });
  }

  const { command } = await load();
  const parsed = parseArguments(name, command, rest);
  return parsed ? command.run(parsed.operands, parsed.flags) : 0;
}

/** A message with the user and the password of every URL among the arguments blanked out. */
function withoutPasswords(message: string, args: readonly string[]): string {
  // As a path, a URL has lost a slash, so only what follows them is looked for.
  const secrets = args.flatMap((arg) => /:\/\/(.+)@/s.exec(arg)?.[1] ?? []);
  return secrets.reduce((text, secret) => text.replaceAll(`${secret}@`, "…@"), message);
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
