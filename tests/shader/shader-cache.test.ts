import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readCachedShader, writeCachedShader } from "../../src/shader/front-ends/shader-cache.ts";
import { inCacheFolder } from "../support/in-cache-folder.ts";
import { compile } from "./support/compile.ts";

const WORDS = Uint32Array.of(1, 2, 0xffffffff);

/** Pushes every entry out of this process's memory, so that only the disk can answer. */
function forget() {
  for (let i = 0; i < 256; i++) writeCachedShader(`filler ${i}`, WORDS, false);
}

function cacheTest(name, work) {
  test(name, () =>
    inCacheFolder({}, ({ path, list }) => {
      mkdirSync(path("cache"));
      forget();
      return work(path("cache"), () => list("cache/shaders").map((entry) => path(`cache/shaders/${entry}`)));
    }),
  );
}

cacheTest("an entry outlives the process's memory, and writing it again leaves one file", (_, entries) => {
  writeCachedShader("key", WORDS, true);
  writeCachedShader("key", WORDS, true);
  forget();
  assert.equal(readCachedShader("key", false), undefined);
  assert.deepEqual(readCachedShader("key", true), WORDS);
  assert.equal(entries().length, 1);
});

cacheTest("an entry that is cut short or has any byte changed is a miss", (_, entries) => {
  writeCachedShader("key", WORDS, true);
  forget();
  const [path] = entries();
  const whole = readFileSync(path);
  for (let i = 0; i < whole.length; i++) {
    for (const damaged of [whole.subarray(0, i), whole.map((byte, j) => byte ^ Number(i === j))]) {
      writeFileSync(path, damaged);
      assert.equal(readCachedShader("key", true), undefined);
    }
  }
});

cacheTest("the entry of another key is a miss, whatever its file is called", (_, entries) => {
  writeCachedShader("one", WORDS, true);
  const [first] = entries();
  writeCachedShader("two", WORDS, true);
  writeFileSync(first, readFileSync(entries().find((path) => path !== first)));
  forget();
  assert.equal(readCachedShader("one", true), undefined);
});

cacheTest("a folder that cannot be written does not stop a compile", async (root) => {
  writeFileSync(join(root, "shaders"), "a file in the folder's place");
  assert.equal((await compile("#version 450\nvoid main() {}", { cache: true })).words[0], 0x07230203);
});

cacheTest("nothing is written when the cache is off", async (root) => {
  await compile("#version 450\nvoid main() {}", { cache: false });
  assert.deepEqual(readdirSync(root), []);
});

cacheTest("an entry serves only while its stage, its defines and the files that it includes are the same", async () => {
  const code = '#version 450\n#include "a"\nvoid main() {}';
  const variants = [
    { files: { "folder/a": "int x = N;" }, defines: { N: "1" } },
    { files: { "folder/a": "int y = N;" }, defines: { N: "1" } },
    { files: { "folder/a": "int y = N;" }, defines: { N: "2" } },
    { files: { "folder/a": "int y = N;" }, defines: { N: "2" }, stage: "vertex" },
    { files: { "lib/a": "int z = N;" }, defines: { N: "2" }, stage: "vertex", includePaths: ["lib"] },
  ];
  const modules = new Set();
  for (const options of variants) modules.add((await compile(code, { ...options, cache: true })).words.join());
  assert.equal(modules.size, variants.length);
});
