import assert from "node:assert/strict";
import { renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { contentHash } from "../../src/base/content-hash.ts";
import { DiskCache } from "../../src/base/disk-cache.ts";
import { fingerprintFiles } from "../../src/base/installation.ts";
import { inCacheFolder } from "../support/in-cache-folder.ts";
import { inWorkspace } from "../support/workspace.ts";

const BYTES = Uint8Array.of(1, 2, 3);

test("an entry of one version is a miss for another", () =>
  inCacheFolder({}, () => {
    new DiskCache("c", { version: "1" }).write("key", BYTES);
    assert.equal(new DiskCache("c", { version: "2" }).read("key"), undefined);
    assert.deepEqual(new DiskCache("c", { version: "1" }).read("key"), BYTES);
  }));

test("past its budget a cache drops the entries used longest ago, and no file of anybody else's", () =>
  inCacheFolder({ "cache/c/notes.txt": "mine" }, ({ list, path }) => {
    // Room for three entries, each of which is sure to start a sweep.
    const cache = new DiskCache("c", { budgetBytes: 350_000 });
    utimesSync(path("cache/c/notes.txt"), 1, 1);
    for (let i = 0; i < 6; i++) {
      const before = list("cache/c");
      cache.write(`${i}`, new Uint8Array(100_000));
      const written = list("cache/c").find((name) => !before.includes(name));
      utimesSync(path(`cache/c/${written}`), i === 0 ? 1000 : 10 + i, 10 + i);
    }
    assert.deepEqual(
      [0, 1, 2, 3, 4, 5].filter((i) => cache.read(`${i}`)),
      [0, 4, 5],
    );
    assert.ok(list("cache/c").includes("notes.txt"));
  }));

test("a hash tells apart zeros of each length, and the ways to split a text", () => {
  const zeros = Array.from({ length: 10 }, (_, length) => contentHash(new Uint8Array(length)));
  const splits = [0, 1, 2, 3, 4, 5].map((at) => contentHash("abcde".slice(0, at), "abcde".slice(at)));
  assert.equal(new Set([...zeros, ...splits]).size, 16);
});

test("a fingerprint changes with each edit, even one that keeps the size and the time", () =>
  inWorkspace({ "a/b/one.ts": "1", "a/two.ts": "2" }, async ({ path, write }) => {
    const fingerprint = () => fingerprintFiles([path("a")], Date.now() + 60_000);
    utimesSync(path("a/b/one.ts"), 5, 5);
    const seen = [fingerprint()];
    assert.equal(fingerprint(), seen[0]);
    const disguised = () => {
      write("a/b/one.ts", "3");
      utimesSync(path("a/b/one.ts"), 5, 5);
    };
    const added = () => write("a/b/new.ts", "");
    const renamed = () => renameSync(path("a/two.ts"), path("a/too.ts"));
    for (const edit of [disguised, added, renamed, () => rmSync(path("a/too.ts"))]) {
      // Deno gives change times in whole seconds.
      await setTimeout(edit === disguised ? 1025 - (Date.now() % 1000) : 25);
      edit();
      seen.push(fingerprint());
    }
    assert.equal(new Set(seen.filter(Boolean)).size, 5);
  }));

test("files that may have changed since the given moment, or that are missing, have no fingerprint", () =>
  inWorkspace({ "a/one.ts": "1" }, ({ path }) => {
    assert.equal(fingerprintFiles([path("a")], statSync(path("a/one.ts")).ctimeMs + 1), undefined);
    assert.equal(fingerprintFiles([path("a"), path("b")], Date.now() + 60_000), undefined);
  }));
