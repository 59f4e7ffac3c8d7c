import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { progressBar } from "../../src/cli/batch-log.ts";
import { runCli, startCli, until } from "../support/run-cli.ts";
import { endlessScene } from "../support/small-scenes.ts";
import { clearScene, inWorkspace, solidPng } from "../support/workspace.ts";
import { childrenOf, countingScene, isAlive, LEVEL_SCENE, levels } from "./support.ts";

const resultsOf = (text) => JSON.parse(text).results;
const statusesOf = (text) => Object.fromEntries(resultsOf(text).map(({ folder, status }) => [folder, status]));

test("each job fails alone, the summary and the reports tell of all, and the exit status is the worst", () => {
  const files = {
    "in/bad.yaml": "images: 1",
    "in/endless.yaml": endlessScene(),
    "in/good.yaml": clearScene(),
    "in/lacking.amber": "#!amber\nDEVICE_FEATURE sparseBinding\n",
    "in/model.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
    "in/wrong.yaml": clearScene("expect: [{ image: color, equals: [0, 0, 0, 0] }]"),
  };
  return inWorkspace(files, async ({ folder, text, png }) => {
    const reports = ["r.json", "r.xml", "r.html"].flatMap((name) => ["--report", name]);
    const others = ["in/bad.yaml", "in/good.yaml", "in/lacking.amber", "in/model.obj", "in/wrong.yaml"];
    const { status, stdout, stderr } = await runCli(folder, ["batch", ...others, "--size", "8", ...reports]);
    assert.equal(status, 2);
    const wanted = { bad: "invalid", good: "passed", lacking: "skipped", model: "passed", wrong: "failed" };
    assert.deepEqual(statusesOf(text("r.json")), wanted);
    assert.match(
      stdout,
      /5 jobs in .*: 2 passed, 1 failed, 1 invalid, 1 skipped; outputs in out\n {2}invalid +in.bad.*\n {2}failed +in.wrong.*\n$/,
    );
    assert.match(stderr, /^in.bad.yaml:1:9: error/m);
    assert.ok(!(stdout + stderr).includes("\x1b"));
    assert.deepEqual([...png("out/good/a.png").data.subarray(0, 4)], [255, 51, 0, 255]);
    assert.equal(png("out/model/model.png").width, 8);
    assert.match(text("r.xml"), /<testsuites [^>]*failures="1" errors="1" skipped="1"/);
    assert.match(text("r.html"), /data:image\/png/);

    const late = await runCli(folder, ["batch", "in/{endless,good}.yaml", "--jobs", "1", "--timeout", "2", ...reports]);
    assert.equal(late.status, 3);
    assert.deepEqual(statusesOf(text("r.json")), { endless: "aborted", good: "passed" });
    const skipped = await runCli(folder, ["batch", "in/lacking.amber", "--quiet", ...reports]);
    assert.deepEqual([skipped.status, skipped.stdout, JSON.parse(text("r.json")).status], [0, "", "skipped"]);
  });
});

for (const [signal, timeout, reason] of [
  ["SIGKILL", "0", /process ended with SIGKILL/],
  ["SIGSTOP", "4", /time limit of 4 s passed/],
]) {
  test(`a job whose process gets ${signal} fails alone`, () =>
    inWorkspace({ "a.yaml": countingScene(90_000), "b.yaml": clearScene() }, async ({ folder, path, text }) => {
      const { child, done } = startCli(folder, [
        "batch",
        ".",
        "--jobs",
        "1",
        "--timeout",
        timeout,
        "--report",
        "r.json",
      ]);
      // A job that dies is tried once more.
      for (let attempt = signal === "SIGKILL" ? 2 : 1; attempt > 0; attempt--) {
        await until(() => existsSync(path("out/a/0000.bin")));
        rmSync(path("out/a/0000.bin"));
        process.kill(childrenOf(child.pid)[0], signal);
      }
      const { status, stdout } = await done;
      assert.equal(status, 3);
      assert.match(stdout, reason);
      assert.deepEqual(statusesOf(text("r.json")), { a: "aborted", b: "passed" });
    }));
}

test("small jobs have a thread each, and a large one has all", () => {
  const files = { "large.yaml": clearScene("").replace("[4, 2]", "[1920, 1080]"), "small.yaml": clearScene() };
  return inWorkspace(files, async ({ folder, text }) => {
    await runCli(folder, ["batch", ".", "--threads", "2", "--report", "r.json"]);
    assert.deepEqual(
      resultsOf(text("r.json")).map(({ threads }) => threads),
      [2, 1],
    );
  });
});

test("--resume does again just the jobs whose scene, assets, params or outputs have changed", () => {
  const copy = (file) => `images: { i: { file: ${file} } }\noutputs: { a.png: i }`;
  const names = ["asset", "damaged", "edited", "lost", "same"];
  const files = Object.fromEntries(names.map((name) => [`${name}.yaml`, copy(name === "asset" ? "b.png" : "a.png")]));
  const red = solidPng(2, 2, [255, 0, 0, 255]);
  return inWorkspace({ ...files, "a.png": red, "b.png": red, "param.yaml": LEVEL_SCENE }, async (workspace) => {
    const { folder, path, write, text, png } = workspace;
    const resumed = async (level) => {
      write(
        "j.yaml",
        `jobs: [{ inputs: [${Object.keys(files)}] }, { inputs: param.yaml, params: { level: ${level} } }]`,
      );
      assert.equal((await runCli(folder, ["batch", "j.yaml", "--resume", "--report", "r.json"])).status, 0);
      return resultsOf(text("r.json")).flatMap((result) => (result.resumed ? result.folder : []));
    };
    assert.deepEqual(await resumed(1), []);
    write("b.png", solidPng(2, 2, [0, 255, 0, 255]));
    write("out/damaged/a.png", "half");
    write("edited.yaml", `${copy("a.png")}\n`);
    rmSync(path("out/lost/a.png"));
    write("same.yaml", copy("a.png"));
    assert.deepEqual(await resumed(2), ["same"]);
    assert.deepEqual([...png("out/asset/a.png").data.subarray(0, 4)], [0, 255, 0, 255]);
    assert.deepEqual(await resumed(2), [...names, "param"]);
  });
});

for (const signal of ["SIGKILL", "SIGINT"]) {
  test(`--resume goes on after ${signal}, which leaves no process behind`, () =>
    inWorkspace({ "level.yaml": LEVEL_SCENE, "j.yaml": levels(255) }, async ({ folder, list, png }) => {
      const { child, output, done } = startCli(folder, ["batch", "j.yaml", "--jobs", "2"]);
      await until(() => output.stdout.includes("[  3/255]"));
      const renderers = childrenOf(child.pid);
      assert.equal(renderers.length, 2);
      // After `child.kill`, Deno reports the signal in place of the exit status.
      process.kill(child.pid, signal);
      const first = await done;
      await until(() => !renderers.some(isAlive));
      if (signal === "SIGINT") assert.equal(first.status, 130);
      const { status, stdout } = await runCli(folder, ["batch", "j.yaml", "--resume"]);
      assert.equal(status, 0);
      assert.ok(Number(/255 passed \((\d+) unchanged\)/.exec(stdout)[1]) >= 3);
      for (let level = 1; level <= 255; level++) {
        assert.deepEqual(list(`out/level/level=${level}`), ["a.png"]);
        assert.equal(png(`out/level/level=${level}/a.png`).data[0], level);
      }
    }));
}

test("shards part the jobs between them, and name the folders as the whole batch does", () =>
  inWorkspace({ "level.yaml": LEVEL_SCENE, "j.yaml": levels(3) }, async ({ folder, list }) => {
    const shard = (part) => runCli(folder, ["batch", "j.yaml", "--shard", part, "--out", part[0], "--jobs", "1"]);
    const statuses = (await Promise.all(["1/2", "2/2", "4/4", "0/2"].map(shard))).map(({ status }) => status);
    assert.deepEqual(statuses, [0, 0, 0, 2]);
    assert.deepEqual([list("1/level"), list("2/level")], [["level=1", "level=3"], ["level=2"]]);
  }));

test("a frame's job runs the frames before it, unless they are independent", () => {
  const manifest = `jobs:
  - { inputs: a.yaml, matrix: { frame: { from: 3, to: 5 } } }
  - { inputs: b.yaml, matrix: { frame: [3] }, independentFrames: true }`;
  const files = { "a.yaml": countingScene(5), "b.yaml": countingScene(5), "j.yaml": manifest };
  return inWorkspace(files, async ({ folder, path, list }) => {
    const { status, stderr } = await runCli(folder, ["batch", "j.yaml", "--jobs", "1"]);
    const count = (name) => readFileSync(path(name)).readUInt32LE();
    assert.deepEqual(list("out/a/frame=0003"), ["0003.bin"]);
    assert.deepEqual(
      ["a/frame=0003/0003", "a/frame=0004/0004", "b/frame=0003/0003"].map((name) => count(`out/${name}.bin`)),
      [4, 5, 1],
    );
    assert.equal(status, 2);
    assert.match(stderr, /there is no frame 5/);
  });
});

test("a job's folder may not lead out of the batch's, and no report replaces an input", () =>
  inWorkspace(
    { "a.yaml": clearScene(), "j.json": '{"jobs":[{"inputs":"a.yaml"}]}' },
    async ({ folder, path, list, text }) => {
      for (const name of ["out", "elsewhere"]) mkdirSync(path(name));
      symlinkSync(path("elsewhere"), path("out/a"));
      const { status, stderr } = await runCli(folder, ["batch", "j.json", "--report", "j.json"]);
      assert.equal(status, 2);
      assert.match(stderr, /leads outside "out".*is not written/s);
      assert.deepEqual([list("elsewhere"), text("j.json").includes("inputs")], [[], true]);
    },
  ));

test("the bar shows the time left at the pace of the jobs that were run, and fits its terminal", () => {
  const progress = { done: 50, total: 100, resumed: 40, failureCount: 2 };
  assert.equal(
    progressBar(progress, 13_000, 80, false),
    `${"█".repeat(16)}${"░".repeat(16)} 50/100, 1:05 left, 2 failed`,
  );
  assert.ok(progressBar(progress, 13_000, 80, true).startsWith("\x1b[31m"));
  for (const columns of [10, 30, 40]) assert.ok(progressBar(progress, 13_000, columns, false).length < columns);
});
