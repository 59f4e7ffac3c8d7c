import { cacheBytecode } from "./cli/cache-bytecode.ts";

const args = process.argv.slice(2);
if (!args.includes("--no-cache")) cacheBytecode();
const { runCli } = await import("./cli/run-cli.ts");
// All output is written synchronously, so there is nothing to wait for, and waiting for the workers would take time.
process.exit(await runCli(args));
