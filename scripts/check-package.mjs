// Installs the package in an empty folder, as a user would, and tries it there on Node, Bun and Deno.
// With no argument it is the tarball of `npm pack` in a fresh clone; an argument is what to install instead, such as a git URL.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

const project = fileURLToPath(new URL("../", import.meta.url));
const tool = (name) => join(project, "node_modules/.bin", name);
const scratch = mkdtempSync(join(tmpdir(), "rastrum-package-"));
const folder = join(scratch, "user");
const RUNTIMES = { node: [process.execPath], bun: [tool("bun")], deno: [tool("deno"), "run", "-A"] };
const COMMAND = "node_modules/.bin/rastrum";
const SCENE = ["scenes/lit-mesh.yaml", "--set", "width=320", "--set", "height=180"];

const PROGRAM = `import { render } from "rastrum";
const { images, report } = await render({ file: "scenes/lit-mesh.yaml" }, { params: { width: 320, height: 180 }, threads: 2, profile: true });
console.log(report.threads, images.get("lit-mesh.png")?.width, report.outputs[0].sha256);
`;
const MISUSE = `// @ts-expect-error: the declarations must be good enough to refuse this.
await render({ file: 1 });
`;

function run([command, ...args], { cwd = folder, cache = "any", status = 0 } = {}) {
  const env = { ...process.env, RASTRUM_CACHE_DIR: join(scratch, "cache", cache) };
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  const output = `${result.stdout}${result.stderr}`;
  assert.equal(result.status, status, `${command} ${args.join(" ")}\n${result.error ?? output}`);
  return status === 0 ? result.stdout : output;
}

/** Packs what a fresh clone would have: no dependencies, and no build. */
function pack() {
  const clone = join(scratch, "clone");
  const files = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: project });
  for (const name of files.split("\0").filter((name) => name && existsSync(join(project, name)))) {
    cpSync(join(project, name), join(clone, name));
  }
  const [{ filename }] = JSON.parse(run(["npm", "pack", "--json"], { cwd: clone }));
  return join(clone, filename);
}

const read = (name) => readFileSync(join(folder, name));
const pixels = (name) => PNG.sync.read(read(name)).data;
const scriptOf = (name) => /<script type="module">(.+?)<\/script>/s.exec(read(name))[1];

function tryRuntime(name, runtime, wanted) {
  const options = { cache: name };
  run([...runtime, COMMAND, "render", ...SCENE, "--threads", "2", "--out", name, "--report", "report.json"], options);
  const { machine, results } = JSON.parse(read("report.json"));
  assert.deepEqual([machine.runtime, results[0].threads], [name, 2]);
  assert.ok(pixels(`${name}/lit-mesh.png`).equals(wanted), `the pixels on ${name} are not those of the checkout`);
  assert.equal(run([...runtime, "program.mjs"], options).trim(), `2 320 ${results[0].outputs[0].sha256}`);
  run([...runtime, COMMAND, "batch", ...SCENE, "--out", name], options);
  assert.ok(pixels(`${name}/lit-mesh/lit-mesh.png`).equals(wanted), `the pixels of a batch on ${name} differ`);
  run([...runtime, COMMAND, "render", "libraries.yaml"], options);
  run([...runtime, COMMAND, "render", ...SCENE, "--report", `${name}.html`, "--capture"], options);
  assert.equal(scriptOf(`${name}.html`), scriptOf("checkout.html"), `the frame debugger's script differs on ${name}`);
  console.log(`${name} ${machine.runtimeVersion}: the command, the import and a batch give the checkout's pixels`);
}

try {
  mkdirSync(folder);
  // What would be a warning about the version of Node is an error here, also from the lock file that the user then has.
  for (const install of [["install", process.argv[2] ?? pack()], ["ci"]]) {
    run(["npm", ...install, "--prefix", ".", "--engine-strict", "--no-audit", "--no-fund"]);
  }
  for (const name of ["bun", "deno", "typescript", "bullmq", "ioredis"]) {
    assert.ok(!existsSync(join(folder, "node_modules", name)), `${name} was installed too`);
  }
  cpSync(join(project, "scenes"), join(folder, "scenes"), { recursive: true });
  writeFileSync(join(folder, "program.mjs"), PROGRAM);
  cpSync(join(project, "tests/assets/fixtures"), join(folder, "pictures"), { recursive: true });
  const images = Object.fromEntries(
    readdirSync(join(folder, "pictures")).map((name) => [name, { file: `pictures/${name}` }]),
  );
  const shaders = { s: { wgsl: "@compute @workgroup_size(1) fn main() {}" } };
  // A library that is loaded late can fail in a bundle alone.
  writeFileSync(join(folder, "libraries.yaml"), JSON.stringify({ images, shaders }));
  const ofCheckout = ["--threads", "1", "--out", "checkout", "--report", "checkout.html", "--capture"];
  run([tool("bun"), join(project, "src/main.ts"), "render", ...SCENE, ...ofCheckout]);
  for (const [name, runtime] of Object.entries(RUNTIMES)) tryRuntime(name, runtime, pixels("checkout/lit-mesh.png"));

  const rastrum = join(folder, COMMAND);
  run([rastrum, "init"]);
  run([rastrum, "render", "scene.yaml"]);
  const schema = run([process.execPath, "--print", 'JSON.stringify(require("rastrum/scene.schema.json"))']);
  assert.deepEqual(JSON.parse(schema), JSON.parse(run([rastrum, "schema"])));
  assert.match(
    run([rastrum, "batch", "scene.yaml", "--queue", "redis://127.0.0.1:1"], { status: 2 }),
    /install bullmq/,
  );
  writeFileSync(join(folder, "typed.mts"), PROGRAM + MISUSE);
  run([tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.mts"]);
  run([tool("deno"), "check", "typed.mts"]);
  console.log("the starter scene, the schema and the type declarations are in place");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
