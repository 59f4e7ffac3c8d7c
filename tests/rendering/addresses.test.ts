import assert from "node:assert/strict";
import { test } from "node:test";
import { refusalOf } from "../support/compile-text.ts";
import { compute, render } from "../support/render-scene.ts";

const HEAD = `#extension GL_EXT_buffer_reference2 : require
  #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
  #extension GL_EXT_shader_atomic_int64 : require
  layout(buffer_reference, buffer_reference_align = 4) buffer Words { int at[]; };
  layout(buffer_reference, buffer_reference_align = 4) buffer Word { int value; };`;

/** Runs a compute shader that has no descriptors: all that it reaches is in the push constants `values`. */
function dispatch(code, buffers, values, { groups = 1, threads } = {}) {
  const commands = [{ bindPipeline: "p" }, { pushConstants: { values } }, { dispatch: groups }];
  const scene = {
    buffers,
    shaders: { cs: compute(`${HEAD}\n${code}`) },
    pipelines: { p: { compute: "cs" } },
    commands,
  };
  return render(scene, { threads });
}

test("each lane follows a list of its own, and does arithmetic on references", async () => {
  const { i32 } = await dispatch(
    `layout(local_size_x = 3) in; layout(buffer_reference) buffer Node;
     layout(buffer_reference, buffer_reference_align = 8) buffer Node { Node next; Word words; };
     layout(push_constant) uniform P { Node starts[3]; Words sums; };
     void main() {
       uint i = gl_LocalInvocationIndex;
       for (Node node = starts[i]; uint64_t(node) != 0; node = node.next) sums.at[i] += (node.words + 1).value;
     }`,
    {
      words: { i32: [1, 2, 4, 8] },
      nodes: { u64: ["nodes.address + 16", "words.address", 0, "words.address + 8"] },
      sums: { size: 12 },
    },
    { starts: ["nodes.address", "nodes.address + 16", 0], sums: "sums.address" },
  );
  assert.deepEqual(i32("sums"), [2 + 8, 8, 0]);
});

test("no index or offset leads out of a buffer, and no address outside one reaches anything", async () => {
  const indices = [2, -1, 1 << 30, (1 << 30) + 1, -(1 << 30), 1 << 31, 0x7fffffff, 0x3fffffff];
  const { i32 } = await dispatch(
    `layout(local_size_x = 8) in; layout(push_constant) uniform P { Words middle, indices, seen; };
     int touch(Words words, int i) { int was = words.at[i] + atomicAdd(words.at[i], 1); words.at[i] = -1; return was; }
     void main() {
       int i = int(gl_LocalInvocationIndex), k = indices.at[i];
       uint64_t nowhere = i < 4 ? uint64_t(4 * i) : uint64_t(-i) << (8 * i + 4);
       seen.at[i] = touch(middle, k) + touch(Words(nowhere), 0) + touch(Words(uint64_t(middle) + 5 + i), 0);
     }`,
    {
      before: { i32: [1, 2] },
      middle: { i32: [3, 4] },
      after: { i32: [5, 6] },
      indices: { i32: indices },
      seen: { i32: indices },
    },
    { middle: "middle.address", indices: "indices.address", seen: "seen.address" },
  );
  assert.deepEqual(i32("seen"), Array(8).fill(0));
  assert.deepEqual(["before", "middle", "after"].flatMap(i32), [1, 2, 3, 4, 5, 6]);
});

test("an address is the buffer's number and an offset, on any number of threads", async () => {
  for (const threads of [1, 2]) {
    const { u32 } = await dispatch(
      "layout(push_constant) uniform P { uvec2 given; Words o; }; void main() { o.at[0] = int(given.x); o.at[1] = int(given.y); }",
      { first: { size: 4 }, second: { size: 8 } },
      { given: "second.address + 4", o: "second.address" },
      { threads },
    );
    assert.deepEqual(u32("second"), [4, 2]);
  }
});

test("a buffer is laid out as the type of a reference", async () => {
  const { i32 } = await dispatch(
    `layout(buffer_reference) buffer Job { int factor; ivec3 terms; Word result; };
     layout(push_constant) uniform P { Job job; }; void main() { job.result.value = job.factor * job.terms.z; }`,
    { job: { block: "cs.Job", values: { factor: 3, terms: [1, 2, 5], result: "o.address" } }, o: { size: 4 } },
    { job: "job.address" },
  );
  assert.deepEqual(i32("o"), [15]);
});

test("64-bit atomics carry between their words, on every thread", async () => {
  const count = 64 * 50;
  for (const [body, expected] of [
    ["atomicAdd(c.n, 0xfffffffful + i);", BigInt(count) * 0xffffffffn + BigInt((count * (count - 1)) / 2)],
    ["atomicMax(c.n, (i % 7) << 32 | i);", (6n << 32n) | 3198n],
    ["atomicOr(c.n, 1ul << (i % 50));", (1n << 50n) - 1n],
    ["atomicCompSwap(c.n, i << 33, (i + 1) << 33);", BigInt(count) << 33n],
  ]) {
    const { buffers } = await dispatch(
      `layout(local_size_x = 64) in; layout(buffer_reference) buffer Counter { uint64_t n; };
       layout(push_constant) uniform P { Counter c; }; void main() { uint64_t i = gl_GlobalInvocationID.x; ${body} }`,
      { counter: { size: 8 } },
      { c: "counter.address" },
      { groups: 50, threads: 2 },
    );
    assert.equal(new BigUint64Array(buffers.get("counter").buffer)[0], expected, body);
  }
});

test("a number that is no buffer's address cannot be bound", async () => {
  const { text } = await refusalOf(`buffers: { b: { size: 16 } }
commands: [{ bindVertexBuffers3: { bindingInfos: [{ addressRange: { address: b.address * 2 } }] } }]`);
  assert.match(text, /scene.yaml:2:\d+: error: 8589934592 is not an address in any buffer/);
});
