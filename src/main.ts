// The command line. On Bun it hands over to the bundle if that is fresh, which starts in half the time.
import { cacheBytecode, freshBundle } from "./base/fresh-bundle.ts";

const args = process.argv.slice(2);
if (!args.includes("--no-cache")) cacheBytecode();
const { runCli } = freshBundle<typeof import("./bundle.ts")>() ?? (await import("./cli/run-cli.ts"));
// All output is written synchronously, so there is nothing to wait for, and waiting for the workers would take time.
process.exit(await runCli(args));
