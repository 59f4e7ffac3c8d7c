// All that Bun runs on a main thread, so that one script and its bytecode serve the library, the command and a batch.
export { runCli } from "./cli/run-cli.ts";
export * from "./mod.ts";

export const startChild = (): Promise<unknown> => import("./batch/process/child.ts");
