import assert from "node:assert/strict";
import { basename, relative } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { nameFolders } from "../../src/batch/plan/name-folders.ts";
import { planBatch } from "../../src/batch/plan/plan-batch.ts";
import { inWorkspace } from "../support/workspace.ts";

const plan = (files, operands, options = {}) =>
  inWorkspace(files, async ({ folder, path }) => {
    const jobs = await planBatch(operands.map(path), { out: path("out"), ...options });
    return jobs.map((job) => ({ ...job, file: relative(folder, job.file) }));
  });
const folders = async (...args) => (await plan(...args)).map(({ folder }) => folder);
const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));

test("a folder gives its scenes, scripts and models, but no assets, manifests, hidden files or outputs", async () => {
  const files = {
    ...empty("b.yml", "deep/c.amber", "free.glb", "assets/used.ply", "package.json", "notes.txt"),
    ...empty(".hidden/d.yaml", "node_modules/e.yaml", "out/f.yaml"),
    "a.yaml": "meshes: { m: { file: assets/used.ply } }",
    "all.yaml": "jobs: [{ inputs: a.yaml }]",
  };
  assert.deepEqual(await folders(files, ["."]), ["a", "b", "deep/c", "free"]);
});

test("globs are expanded, and a file that is given twice is one job", async () => {
  const files = empty("m/a.glb", "m/x/b.glb", "m/c.stl", "m/odd[1].obj");
  assert.deepEqual(await folders(files, ["m/**/*.glb", "m/a.glb", "m/odd[1].obj"]), ["a", "x/b", "odd[1]"]);
  await assert.rejects(plan(files, ["m/*.ply"]), /no scene, model or script matches/);
});

test("a batch tells which files it skipped, and why", async () => {
  const files = {
    ...empty("used.ply", "chair.fbx", "b.json", "c.json"),
    "a.yaml": "file: used.ply",
    "all.yaml": "jobs: []",
  };
  let reasons = [];
  await plan(files, [".", "c.json"], {
    onSkipped: (skipped) => (reasons = [...skipped].map(([path, why]) => `${basename(path)} ${why}`)),
  });
  assert.deepEqual(reasons.sort(), ["all.yaml manifest", "b.json json", "chair.fbx other", "used.ply asset"]);
});

test("a pattern that its brackets keep from matching says how to write it", async () => {
  const files = empty("set [a-1]/x (2).obj");
  for (const pattern of ["set [a-1]/*.obj", "*/x (2).obj"]) {
    const { diagnostics } = await plan(files, [pattern]).catch((error) => error);
    const [, escaped] = /brackets .* write '.*?\/([^/]*\/[^/]*)'$/.exec(diagnostics[0].help);
    assert.equal((await plan(files, [escaped])).length, 1);
  }
});

test("a manifest's names may be those of another machine", async () => {
  const inputs = ["Scenes\\A.yaml", "D:\\work\\scenes\\deep", "SCENES\\*.OBJ", "caf\u00e9.yaml", "lost/top.yaml"];
  const files = empty("scenes/a.yaml", "scenes/deep/b.yaml", "scenes/c.obj", "cafe\u0301.yaml", "top.yaml");
  const jobs = await plan({ ...files, "all.yaml": `jobs: ${JSON.stringify([{ inputs }])}` }, ["all.yaml"]);
  assert.deepEqual(
    jobs.map(({ file }) => file),
    [...Object.keys(files).slice(0, 4), "lost/top.yaml"],
  );
});

test("inputs of one name get different folders", async () => {
  const names = ["x/a.yaml", "y/a.yaml", "y/a.glb", "y/b.yaml", "y/b/c.yaml"];
  assert.deepEqual(await folders(empty(...names), names), ["x/a", "y/a.yaml", "y/a.glb", "y/b.yaml", "y/b/c"]);
});

test("no folder is or holds another, even where capitals are not told apart", () => {
  const part = fc.constantFrom("a", "A", "a.yaml", "a.yaml~2", ".a", "_a", "...yaml", "default");
  const file = fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => `/in/${parts.join("/")}`);
  const job = fc.record({ file, variant: fc.constantFrom("", "default", "v=1", "V=1", "v=../..", "v=.._..", "..") });
  const property = fc.property(fc.array(job, { maxLength: 10 }), (jobs) => {
    const names = nameFolders(jobs, ["/in"]).map((name) => `${name.toLowerCase()}/`);
    for (const [i, name] of names.entries()) {
      assert.doesNotMatch(name, /^[./]|\/\.*\//);
      assert.ok(!names.some((other, k) => k !== i && other.startsWith(name)), `${names}`);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 2000 });
});

test("a manifest crosses its inputs with its matrix, relative to itself", async () => {
  const manifest = `jobs:
  - inputs: [../m/*.glb]
    params: { width: 64 }
    matrix: { view: [front, [30, 10]], zoom: { from: 0.1, to: 0.3, step: 0.1 } }`;
  const jobs = await plan({ ...empty("m/a.glb", "m/b.glb"), "j/views.yaml": manifest }, ["j/views.yaml"]);
  assert.equal(jobs.length, 2 * 2 * 3);
  assert.deepEqual(jobs[11], {
    file: "m/b.glb",
    params: { width: "64", view: "[30, 10]", zoom: "0.3" },
    folder: "b/view=30,10,zoom=0.3",
  });
});

test("--set holds an axis to one value, and the options for models reach only models", async () => {
  const files = { "j.json": '{ "jobs": [{ "inputs": ["a.yaml", "b.obj"], "matrix": { "n": [1, 2] } }] }' };
  const jobs = await plan(files, ["j.json"], { params: { n: "5" }, modelParams: () => ({ width: "8" }) });
  assert.deepEqual(
    jobs.map(({ params }) => params),
    [{ n: "5" }, { width: "8", n: "5" }],
  );
});

for (const [entry, wanted] of [
  ["{ input: a.yaml }", /j.yaml:2:7: error: unknown key "input".*did you mean "inputs"/s],
  ["{ params: { a: 1 } }", /j.yaml:2:5: error: "inputs" is missing/],
  ["{ inputs: '*.glb' }", /j.yaml:2:15: error: no scene, model or script matches/],
  ["{ inputs: a, matrix: { n: [] } }", /2:31: error: this list is empty/],
  ["{ inputs: a, matrix: { n: { from: 3, to: 1 } } }", /2:31: error: steps of 1 do not lead from 3 to 1/],
  ["{ inputs: a, matrix: { n: { to: 1e12 } } }", /at most 1,000,000 jobs/],
  ["{ inputs: a, matrix: { n: { to: 1500 }, m: { to: 1500 } } }", /j.yaml:2:5: .*at most 1,000,000 jobs/],
  ["{ inputs: a, matrix: { frame: [0.5] } }", /2:35: error: frames count from 0/],
  ["{ inputs: a, independentFrames: 2 }", /expected true or false/],
  ["{ inputs: [a", /j.yaml:\d+:\d+: error/],
]) {
  test(`a manifest is refused for ${entry}`, () =>
    assert.rejects(plan({ "j.yaml": `jobs:\n  - ${entry}\n` }, ["j.yaml"]), (error) => {
      assert.match(error.diagnostics.map((each) => formatDiagnostic(each)).join("\n"), wanted);
      return true;
    }));
}
