import { printDiagnostics } from "../src/cli/terminal.ts";
import { explainError } from "../src/render/job.ts";

/** Runs the body of a script and exits, with errors shown as the command line shows them. */
export async function runScript(body: () => Promise<void>): Promise<never> {
  try {
    await body();
  } catch (error) {
    const { diagnostics, exitStatus } = explainError(error);
    printDiagnostics(diagnostics);
    process.exitCode = exitStatus;
  }
  process.exit();
}
