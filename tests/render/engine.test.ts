import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { StepList } from "../../src/device/step-list.ts";
import { COVERING_SCENE, endlessScene } from "../support/small-scenes.ts";
import { clearScene } from "../support/workspace.ts";
import { engine, messages, withScene } from "./support.ts";

test("a warning is given once for all frames, and stops a strict job before it writes", () =>
  withScene(`frames: 3\n${COVERING_SCENE}`, {}, async ({ render, path }) => {
    const params = { count: "6" };
    const strict = await render({ params, strict: true });
    assert.deepEqual([strict.report.status, ...strict.diagnostics.map((each) => each.severity)], ["invalid", "error"]);
    assert.ok(!existsSync(path("out")));
    const lenient = await render({ params });
    assert.deepEqual(
      [lenient.report.status, ...lenient.diagnostics.map((each) => each.severity)],
      ["passed", "warning"],
    );
  }));

test("the time limit names an endless command, and the engine goes on to the next scene", async () => {
  await engine.check({ text: endlessScene() });
  const { report } = await engine.render({ text: endlessScene() }, { timeoutSeconds: 1 });
  assert.deepEqual([report.status, report.diagnostics[0].at.line], ["aborted", 12]);
  assert.match(report.diagnostics[0].message, /time limit of 1 s/);
  assert.equal((await engine.render({ text: clearScene() })).report.status, "passed");
});

test("the time limit is for all frames together", async () => {
  const text = `frames: 100000\n${clearScene("")}`.replace("[4, 2]", "[512, 512]");
  const outcome = await engine.render({ text }, { timeoutSeconds: 0.1 });
  assert.equal(outcome.report.status, "aborted");
  assert.match(messages(outcome)[0], /time limit of 0.1 s/);
  assert.ok(outcome.report.diagnostics[0].at);
});

test("a root folder confines the scene's own file too, unless the user chose it", () =>
  withScene("buffers: { b: { file: root/data } }", { "root/data": "1234", "other/x": "" }, async ({ input, path }) => {
    const statusOf = async (anywhere, root) =>
      (await engine.render({ ...input, anywhere }, { root: path(root) })).report.status;
    assert.equal(await statusOf(true, "root"), "passed");
    assert.equal(await statusOf(false, "root"), "invalid");
    assert.equal(await statusOf(true, "other"), "invalid");
    assert.equal(await statusOf(true, "missing"), "invalid");
  }));

test("check finds a mistake of a later frame, and runs nothing", async () => {
  const text = "frames: 3\nbuffers: { b: { size: 8 } }\ncommands: [fillBuffer: { dstBuffer: b, dstOffset: 4 * frame }]";
  assert.equal((await engine.check({ text })).report.status, "invalid");
  assert.equal((await engine.check({ text: endlessScene() })).report.status, "passed");
});

test("a fault that is not the user's ends the job, and says so", async () => {
  const outcome = await engine.run({ text: clearScene() }, {}, () => {
    throw new TypeError("oops");
  });
  assert.deepEqual([outcome.report.status, messages(outcome)[0]], ["aborted", "internal fault: oops"]);
});

test("a profile adds up the turns of a draw, under its line and its label", async () => {
  const { report } = await engine.render({ text: COVERING_SCENE }, { detail: { profile: true } });
  const [{ kind, labels, draws }] = report.profile.steps;
  assert.deepEqual([kind, labels, report.profile.labels[0].path], ["pass", ["cover"], ["cover"]]);
  const [{ at, calls, counts }] = draws;
  assert.deepEqual([draws.length, at.line, calls], [1, 22, 3]);
  assert.deepEqual(
    [counts.vertices, counts.primitives, counts.fragmentsShaded, counts.laneOccupancy],
    [9, 3, 3 * 64, 1],
  );
  assert.deepEqual(report.queries, [{ pool: "seen", type: "occlusion", query: 1, values: [3 * 64] }]);
});

test("a profile counts a lost primitive as outside or as culled, and not as both", async () => {
  const lost = async (corners) => {
    const text = COVERING_SCENE.replace("-1, -1, 3, -1, -1, 3", corners);
    const { counts } = (await engine.render({ text }, { detail: { profile: true } })).report.profile;
    return [counts.primitivesOutside, counts.primitivesCulled];
  };
  assert.deepEqual(await lost("1e5, 0, 2e5, 0, 1e5, 1"), [3, 0]);
  assert.deepEqual(await lost("2, 2, 3, 2, 2, 3"), [0, 3]);
  assert.deepEqual(await lost("0, 0, 0.01, 0, 0, 0.01"), [0, 3]);
});

test("a benchmark's rates are its counts over its median", async () => {
  const { report } = await engine.bench({ text: COVERING_SCENE }, { warmupSeconds: 0, seconds: 0.02 });
  const { min, median, p95, max } = report.frameMs;
  assert.ok(min <= median && median <= p95 && p95 <= max);
  assert.equal(report.trianglesPerSecond, Math.round((1000 * 3) / median));
  assert.equal(report.pixelsPerSecond, Math.round((1000 * 3 * 64) / median));
});

test("a benchmark counts all of a frame that is too long to count at once, in a query or not", async () => {
  for (const text of [COVERING_SCENE, COVERING_SCENE.replace(/.*(begin|end)Query.*\n/g, "")]) {
    const { report } = await engine.bench({ text }, { params: { layers: "5000" }, warmupSeconds: 0, seconds: 0 });
    const perSecond = (count) => Math.round((1000 * count) / report.frameMs.median);
    assert.deepEqual([report.trianglesPerSecond, report.pixelsPerSecond], [perSecond(5000), perSecond(5000 * 64)]);
  }
});

test("bench ends on an empty scene, whose commands take no time at all", async () => {
  const { run } = StepList.prototype;
  StepList.prototype.run = () => ({ totalMs: 0, steps: [] });
  try {
    const { report } = await engine.bench({ text: "{}" }, { warmupSeconds: 0.01, seconds: 0.01, timeoutSeconds: 10 });
    assert.equal(report.status, "passed");
    assert.ok(report.frames >= 5);
  } finally {
    StepList.prototype.run = run;
  }
});
