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

test("the architecture page lists every folder of the source", () => {
  const folders = readdirSync(source, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  assert.deepEqual(folders.map(({ name }) => name).sort(), documented.toSorted());
});

test("imports point down the architecture page's table", () => {
  const upward = [];
  for (const file of readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    const path = join(source, file);
    for (const [, target] of readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)) {
      const [from, to] = [path, join(dirname(path), target)].map((each) => documented.indexOf(folderOf(each)));
      if (to < from && documented[to] !== "extensions") upward.push(`${file} imports ${target}`);
    }
  }
  assert.deepEqual(upward, []);
});
