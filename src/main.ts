import { runCli } from "./cli/run-cli.ts";

// All output is written synchronously, so there is nothing to wait for, and waiting for the workers would take time.
process.exit(await runCli(process.argv.slice(2)));
