// Servers that are shared, locked down or unwell.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { until } from "../support/run-cli.ts";
import { clearScene } from "../support/workspace.ts";
import { childrenOf, countingScene } from "./support.ts";
import { PASSWORD, skip, withQueue } from "./with-queue.ts";

const FILES = { "a.yaml": clearScene(), "long.yaml": countingScene(1_000_000) };
const isTakingJobs = ({ output }) => output.stdout.includes("taking jobs");

test("a user without INFO or CLIENT LIST can work, with its password in the environment", { skip }, () =>
  withQueue(FILES, async ({ startWith, redis, port }) => {
    const password = "p@ss%41/word#";
    redis("acl", "setuser", "farm", "on", `>${password}`, "~bull:rastrum:*", "+@all", "-@dangerous");
    const start = (...args) =>
      startWith({ env: { RASTRUM_QUEUE_PASSWORD: password } }, ...args, "--queue", `redis://farm@127.0.0.1:${port}`);
    const submitter = start("batch", "a.yaml");
    await until(() => submitter.output.stderr);
    assert.match(submitter.output.stderr, /^no worker/);
    const worker = start("worker", "--root", ".", "--jobs", "1");
    assert.match((await submitter.done).stdout, /1 passed/);
    assert.equal(worker.output.stderr, "");

    redis("acl", "deluser", "farm");
    await until(() => worker.output.stderr.includes("now refuses the login"));
  }),
);

test("a repeating error backs off, the worker recovers, and a signal ends it meanwhile", { skip }, () =>
  withQueue(FILES, async ({ worker, batch, redis, port }) => {
    redis("acl", "setuser", "farm", "on", `>${PASSWORD}`, "~*", "+@all", "-@scripting");
    const address = `redis://farm:${PASSWORD}@127.0.0.1:${port}`;
    const [stopped, patient] = [worker({ address }), worker({ address })];
    const waits = ({ output }) => [...output.stderr.matchAll(/NOPERM.*again in (.*) s\n/g)].map(([, wait]) => wait);
    await until(() => waits(stopped).length >= 2 && waits(patient).length >= 2);
    process.kill(stopped.child.pid, "SIGTERM");
    assert.equal((await stopped.done).status, 0);

    redis("acl", "setuser", "farm", "+@scripting");
    assert.match((await batch("a.yaml").done).stdout, /1 passed/);
    const lines = patient.output.stderr.trimEnd().split("\n");
    assert.deepEqual(waits(patient), ["0.5", "1", "2", "4", "8"].slice(0, lines.length));
  }),
);

test("a signal ends a busy worker whose server hangs", { skip }, () =>
  withQueue(FILES, async ({ worker, batch, path, signalServer }) => {
    const { child, done } = worker();
    batch("long.yaml");
    await until(() => existsSync(path("out/long/0000.bin")));
    signalServer("SIGSTOP");
    process.kill(child.pid, "SIGTERM");
    const { status } = await done.finally(() => signalServer("SIGCONT"));
    assert.equal(status, 0);
  }),
);

test("a long lease neither holds up other takeovers nor outlasts a worker that is stopped", { skip }, () =>
  withQueue(FILES, async ({ worker, batch, path, redis }) => {
    redis("set", "bull:rastrum:stalled-check", "0", "ex", "1800");
    const victim = worker({ lease: "1" });
    batch("long.yaml");
    await until(() => existsSync(path("out/long/0000.bin")));
    const heir = worker({ lease: "3600", jobs: "2" });
    await until(() => isTakingJobs(heir));
    for (const pid of [victim.child.pid, ...childrenOf(victim.child.pid)]) process.kill(pid, "SIGKILL");
    await until(() => childrenOf(heir.child.pid).length > 0);
    assert.ok(Number(redis("pttl", "bull:rastrum:stalled-check")) <= 1000);

    // With a free lane it is waiting for a job at the moment when it hands this one back.
    process.kill(heir.child.pid, "SIGTERM");
    await heir.done;
    assert.deepEqual([redis("llen", "bull:rastrum:active"), redis("llen", "bull:rastrum:wait")], ["0", "1"]);
  }),
);

test("a result and its pictures reach the report, and do not stay in Redis", { skip }, () =>
  withQueue(FILES, async ({ worker, batch, redis, text }) => {
    worker();
    assert.equal((await batch("a.yaml", "--report", "r.html").done).status, 0);
    assert.match(text("r.html"), /data:image\/png;base64,iVBOR/);
    const events = redis("xrange", "bull:rastrum:events", "-", "+");
    assert.match(events, /completed/);
    assert.doesNotMatch(events, /iVBOR|a\.png/);
    // The keys of a job have its batch's UUID.
    assert.doesNotMatch(redis("keys", "*"), /[\da-f]{8}-/);
  }),
);

test("a worker on another database does not count as one", { skip }, () =>
  withQueue(FILES, async ({ worker, start, redis, port }) => {
    const address = (database) => `redis://:${PASSWORD}@127.0.0.1:${port}/${database}`;
    worker({ address: address(1) });
    await until(() => /name=bull:.* db=1 /.test(redis("client", "list")));
    const [alone, served] = [2, 1].map((database) => start("batch", "a.yaml", "--queue", address(database)));
    await until(() => alone.output.stderr);
    assert.match(alone.output.stderr, /^no worker is on .*\/2;/);
    const { status, stderr } = await served.done;
    assert.deepEqual([status, stderr], [0, ""]);
  }),
);
