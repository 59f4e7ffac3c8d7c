import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = join(root, "src");
const documented = [
  ...readFileSync(join(root, "docs/internals/architecture.md"), "utf8").matchAll(/^\| `(\w+)\/` +\|/gm),
].map(([, name]) => name);
const folderOf = (path) => relative(source, path).split(sep)[0];

/** For each file of the source, the files that it imports in any way. */
const imports = new Map(
  readdirSync(source, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(source, name))
    .map((path) => {
      const found = readFileSync(path, "utf8").matchAll(/(?:from |import |import\()"(\.[^"]+\.ts)"/g);
      return [path, [...found].map(([, target]) => join(dirname(path), target))];
    }),
);

function circlesIn(graph) {
  const [circles, seen] = [[], new Set()];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path]);
    if (seen.has(path)) return;
    seen.add(path);
    for (const target of graph.get(path) ?? []) visit(target, [...trail, path]);
  };
  for (const path of graph.keys()) visit(path, []);
  return circles;
}

test("the architecture page lists every folder of the source", () => {
  const folders = readdirSync(source, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  assert.deepEqual(folders.map(({ name }) => name).sort(), documented.toSorted());
});

test("imports point down the architecture page's table", () => {
  const upward = [];
  for (const [path, targets] of imports) {
    for (const target of targets) {
      const [from, to] = [path, target].map((each) => documented.indexOf(folderOf(each)));
      if (to < from) upward.push(`${relative(source, path)} imports ${relative(source, target)}`);
    }
  }
  assert.deepEqual(upward, []);
});

test("no file imports itself by way of others, not even for a type", () => {
  assert.deepEqual(
    circlesIn(imports).map((circle) => circle.map((path) => relative(source, path)).join(" → ")),
    [],
  );
});

test("a circle is found when one is added", () => {
  const [top, bottom] = ["cli/run-cli.ts", "base/errors.ts"].map((file) => join(source, file));
  const spoiled = new Map([...imports, [bottom, [top]]]);
  assert.ok(circlesIn(spoiled).some((circle) => circle.includes(top) && circle.includes(bottom)));
});

test("no extension imports another, and only the registry and the inspector import one", () => {
  const extensionOf = (path) => relative(source, path).match(/^extensions[\\/]([\w-]+)[\\/]/)?.[1];
  const mayImport = (path) => path === join(source, "extensions/registry.ts") || folderOf(path) === "inspect";
  const strays = [...imports].flatMap(([path, targets]) =>
    targets
      .filter((target) => extensionOf(target) && extensionOf(target) !== extensionOf(path) && !mayImport(path))
      .map((target) => `${relative(source, path)} imports ${relative(source, target)}`),
  );
  assert.deepEqual(strays, []);
});

test("only the targets and the runtime know WebAssembly", () => {
  const knowing = [...imports.keys()].filter((path) => /WebAssembly\.|v128/.test(readFileSync(path, "utf8")));
  const strays = knowing.map((path) => relative(source, path)).filter((path) => !/^(jit.targets|runtime)/.test(path));
  assert.deepEqual(strays, []);
});

test("only the runtime imports a target", () => {
  const isTarget = (path) => /^jit.targets/.test(relative(source, path));
  const importers = [...imports].filter(([path, targets]) => !isTarget(path) && targets.some(isTarget));
  assert.deepEqual([...new Set(importers.map(([path]) => folderOf(path)))], ["runtime"]);
});
