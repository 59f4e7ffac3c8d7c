import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { startCli, until } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

export const PASSWORD = "s3cret-word";
export const skip = spawnSync("redis-server", ["--version"]).status !== 0;
if (skip) console.warn("The tests of the queue are skipped: redis-server is not installed.");

/** A port of the loopback interface that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Runs `use` in a workspace, with a Redis server of its own. All that it starts is ended, and prints no password. */
export function withQueue(files, use) {
  return inWorkspace(files, async (workspace) => {
    const port = await freePort();
    const queue = ["--queue", `redis://:${PASSWORD}@127.0.0.1:${port}`];
    const started = [];
    let server: ChildProcess;
    const startServer = async () => {
      const settings = ["--bind", "127.0.0.1", "--port", `${port}`, "--requirepass", PASSWORD, "--save", ""];
      server = spawn("redis-server", settings, { cwd: workspace.folder });
      let log = "";
      server.stdout.on("data", (text) => {
        log += text;
      });
      await until(() => log.includes("Ready to accept"));
    };
    const stopServer = () => server.kill("SIGKILL") && once(server, "close");
    const startWith = (options, ...args) => started[started.push(startCli(workspace.folder, args, options)) - 1];
    const start = (...args) => startWith({}, ...args);
    const worker = ({ root = ".", address = queue[1], jobs = "1", lease = "2" } = {}) =>
      start("worker", "--queue", address, "--root", root, "--jobs", jobs, "--threads", jobs, "--lease", lease);
    const redis = (...words) =>
      execFileSync("redis-cli", ["-h", "127.0.0.1", "-p", `${port}`, ...words], {
        encoding: "utf8",
        env: { ...process.env, REDISCLI_AUTH: PASSWORD },
      }).trim();
    const signalServer = (signal) => process.kill(server.pid, signal);
    const batch = (...args) => start("batch", ...queue, ...args);
    await startServer();
    try {
      await use({ ...workspace, port, start, startWith, worker, batch, redis, startServer, stopServer, signalServer });
    } finally {
      for (const { child } of started) child.kill("SIGTERM");
      await Promise.all(started.map(({ done }) => done));
      await stopServer();
    }
    for (const { output } of started) assert.ok(!(output.stdout + output.stderr).includes(PASSWORD));
  });
}
