import assert from "node:assert/strict";
import { test } from "node:test";
import { Heap } from "../../src/runtime/heap.ts";
import { wasmHost } from "../../src/runtime/hosts/wasm-host.ts";

test("memory that is handed out again is zero again", () => {
  const heap = new Heap(wasmHost().memory);
  const free = heap.mark();
  const first = heap.allocate(100);
  heap.bytes.fill(7, first, first + 100);
  free();
  assert.equal(heap.allocate(100), first);
  assert.deepEqual([...new Set(heap.bytes.subarray(first, first + 100))], [0]);
});

test("an allocation that would end within two pages of 4 GiB is refused, and leaves the heap usable", () => {
  const heap = new Heap(wasmHost().memory);
  const start = heap.reserve(0);
  assert.throws(() => heap.reserve(2 ** 32 - 2 ** 17 - start + 1), /out of device memory/);
  assert.equal(heap.allocate(16), start);
});
