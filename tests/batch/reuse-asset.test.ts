import assert from "node:assert/strict";
import { test } from "node:test";
import { keepAssetsIn, reuseAsset } from "../../src/assets/reuse-asset.ts";
import { InputError } from "../../src/base/errors.ts";
import { assetStore } from "../../src/batch/process/asset-store.ts";

test("an asset is loaded again only when a file changes or appears, or when it was crowded out", async () => {
  const disk = new Map([
    ["a", [1]],
    ["b", [2]],
    ["c", [3]],
  ]);
  const files = {
    read(path) {
      if (!disk.has(path)) throw new InputError("missing");
      return new Uint8Array(disk.get(path));
    },
  };
  const loads = [];
  const loader = (name) => async (reader) => {
    loads.push(name + reader.read(name));
    await Promise.allSettled([(async () => reader.read(`${name}.mtl`))()]);
    return { positions: new Float32Array(10_000) };
  };
  const load = async (...names) => {
    for (const name of names) await reuseAsset(name, files, loader(name));
  };
  keepAssetsIn(assetStore(100_000));
  try {
    await load("a", "a", "b", "a");
    disk.set("a", [4]);
    disk.set("b.mtl", []);
    await load("a", "b", "b", "c", "b", "a");
    assert.deepEqual(loads, ["a1", "b2", "a4", "b2", "c3", "a4"]);
  } finally {
    keepAssetsIn(undefined);
  }
});
