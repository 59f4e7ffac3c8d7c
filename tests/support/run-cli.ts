// Runs the command line in a process of its own, on the runtime that runs the tests.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../../", import.meta.url));

/** `permissions` are Deno's; `prefix` is a command that the runtime's is handed to. */
export function startCli(cwd, args, { input = "", permissions = ["-A"], prefix = [], env = {} } = {}) {
  const runtime = process.versions.deno ? ["run", "--no-prompt", ...permissions] : [];
  const [command, ...rest] = [...prefix, process.execPath, ...runtime, `${PROJECT}src/main.ts`, ...args];
  const child = spawn(command, rest, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const done = new Promise((resolve) => child.on("close", (status, signal) => resolve({ status, signal, ...output })));
  return { child, output, done };
}

export const runCli = (cwd, args, options) => startCli(cwd, args, options).done;

export async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); ) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
