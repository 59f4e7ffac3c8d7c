import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { runCli, until } from "../support/run-cli.ts";
import { endlessScene } from "../support/small-scenes.ts";
import { clearScene, inWorkspace } from "../support/workspace.ts";
import { childrenOf, countingScene, LEVEL_SCENE, levels } from "./support.ts";
import { freePort, PASSWORD, skip, withQueue } from "./with-queue.ts";

for (const signal of ["SIGKILL", "SIGTERM"]) {
  test(`of two workers, one gets ${signal} in mid-job, and nothing is lost`, { skip }, () => {
    const files = { "long.yaml": countingScene(3000), "level.yaml": LEVEL_SCENE, "j.yaml": levels(20) };
    return withQueue(files, async ({ worker, batch, path, png }) => {
      const workers = [worker(), worker()];
      await until(() => workers.every(({ output }) => output.stdout.includes("taking jobs")));
      // With the second worker held up, the first surely has the long job.
      const [victim, heir] = workers;
      process.kill(heir.child.pid, "SIGSTOP");
      const submitter = batch("long.yaml", "j.yaml");
      await until(() => existsSync(path("out/long/0000.bin"))).finally(() => process.kill(heir.child.pid, "SIGCONT"));
      const [renderer] = childrenOf(victim.child.pid);
      process.kill(renderer, "SIGSTOP");
      assert.ok(!existsSync(path("out/long/2999.bin")));
      process.kill(victim.child.pid, signal);
      await victim.done;
      if (signal === "SIGKILL") process.kill(renderer, "SIGKILL");

      const { status, stdout } = await submitter.done;
      assert.equal(status, 0);
      assert.match(stdout, /21 jobs in .*: 21 passed/);
      assert.match(heir.output.stdout, /passed +long.yaml/);
      assert.equal(readFileSync(path("out/long/2999.bin")).readUInt32LE(), 3000);
      for (let level = 1; level <= 20; level++) assert.equal(png(`out/level/level=${level}/a.png`).data[0], level);
      assert.match((await batch("long.yaml", "j.yaml", "--resume").done).stdout, /21 passed \(21 unchanged\)/);
    });
  });
}

test("a job that renders for longer than its lease stays with its worker", { skip }, () =>
  withQueue({ "a.yaml": endlessScene() }, async ({ worker, batch }) => {
    const workers = [worker(), worker()];
    const { status, stdout } = await batch("a.yaml", "--timeout", "6").done;
    assert.equal(status, 3);
    assert.match(stdout, /time limit/);
    assert.deepEqual(
      workers.map(({ child }) => childrenOf(child.pid)),
      [[], []],
    );
  }),
);

test("jobs wait for a worker, outlive a server that forgets them, and stay in the shared folder", { skip }, () => {
  const files = {
    "shared/a.yaml": clearScene(),
    "shared/b.yaml": "images: { i: { file: ../secret.png } }",
    "c.yaml": "",
  };
  return withQueue(files, async ({ worker, batch, path, list, startServer, stopServer }) => {
    const submitter = batch("shared", "--root", "shared", "--out", "shared/out");
    await until(() => submitter.output.stderr.includes("no worker"));
    await stopServer();
    await startServer();
    worker({ root: "shared" });
    const { stdout, stderr } = await submitter.done;
    assert.match(stdout, /1 passed, 1 invalid/);
    assert.match(stderr, /outside the root folder/);
    assert.deepEqual(list("shared/out/a"), ["a.png"]);

    mkdirSync(path("elsewhere"));
    symlinkSync(path("elsewhere"), path("shared/link"));
    assert.match(
      (await batch("shared/a.yaml", "--root", "shared", "--out", "shared/link").done).stderr,
      /leads outside/,
    );
    assert.deepEqual(list("elsewhere"), []);
    assert.match((await batch("c.yaml", "--root", "shared", "--out", "shared").done).stderr, /no worker can reach it/);
  });
});

test("a wrong or missing password is a clear error", { skip }, () =>
  withQueue({ "a.yaml": "" }, async ({ start, port }) => {
    for (const login of [`:${PASSWORD}2@`, ""]) {
      const { status, stderr } = await start("batch", "a.yaml", "--queue", `redis://${login}127.0.0.1:${port}`).done;
      assert.equal(status, 2);
      assert.match(stderr, /refused the login/);
    }
  }),
);

test("an unreachable server or a mistyped address is a clear error, without the password", () =>
  inWorkspace({ "a.yaml": "" }, async ({ folder }) => {
    const address = `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`;
    for (const [args, wantedStatus, wanted] of [
      [["batch", "a.yaml", "--queue", address], 3, /cannot reach Redis at redis:..127.0.0.1:\d+: ECONNREFUSED/],
      [["worker", "--root", ".", "--queue", address], 3, /cannot reach Redis/],
      [["batch", "a.yaml", "--queue", address.replace("@", "/x@")], 2, /not of the form/],
      [["batch", "a.yaml", "--queue", address.replace("@", "%ff@")], 2, /not of the form/],
      [["worker", address], 2, /one argument too many/],
      [["batch", "a.yaml", address], 2, /--queue/],
    ]) {
      const { status, stdout, stderr } = await runCli(folder, args);
      assert.equal(status, wantedStatus);
      assert.match(stderr, wanted);
      assert.ok(!(stdout + stderr).includes(PASSWORD));
    }
  }));
