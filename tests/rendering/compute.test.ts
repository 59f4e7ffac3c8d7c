import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNumbers } from "../support/assert-numbers.ts";
import { times } from "../support/dice.ts";
import { computeResults } from "./compute-scene.ts";

const grid = (width, height, depth, make) =>
  times(depth, (z) => times(height, (y) => times(width, (x) => make(x, y, z)))).flat(2);

test("every invocation of every workgroup runs once, with its own IDs", async () => {
  const code = `layout(local_size_x = 3, local_size_y = 2, local_size_z = 3) in;
    void main() {
      uvec3 id = gl_GlobalInvocationID, size = gl_NumWorkGroups * gl_WorkGroupSize;
      results[(id.z * size.y + id.y) * size.x + id.x] +=
        1 + gl_LocalInvocationIndex + dot(vec3(gl_WorkGroupID), vec3(100, 1000, 10000));
    }`;
  const wanted = grid(
    15,
    6,
    6,
    (x, y, z) =>
      1 + (x % 3) + 3 * (y % 2) + 6 * (z % 3) + 100 * Math.floor(x / 3) + 1000 * (y >> 1) + 10000 * Math.floor(z / 3),
  );
  for (const command of [
    { dispatch: { groupCountX: 5, groupCountY: 3, groupCountZ: 2 } },
    { dispatchIndirect: { buffer: "counts", offset: 4 } },
  ]) {
    const commands = [command, { dispatch: 0 }, { dispatchIndirect: { buffer: "counts", offset: 8 } }];
    assert.deepEqual(
      await computeResults(code, wanted.length, {
        commands,
        buffers: { counts: { u32: [9, 5, 3, 2, 0] } },
        threads: 3,
      }),
      wanted,
    );
  }
});

test("dispatchBase shifts the workgroup IDs, and not their number", async () => {
  const code =
    "void main() { results[gl_WorkGroupID.x] = 100 * gl_NumWorkGroups.x + 10 * gl_WorkGroupID.y + gl_GlobalInvocationID.z; }";
  const commands = [{ dispatchBase: { baseGroupX: 1, baseGroupY: 3, baseGroupZ: 4, groupCountX: 2 } }];
  assert.deepEqual(await computeResults(code, 4, { commands }), [0, 234, 234, 0]);
});

test("barriers order the shared memory of each workgroup, on any number of threads", async () => {
  const code = `layout(local_size_x = 50) in;
    shared float sums[50];
    void main() {
      uint i = gl_LocalInvocationIndex;
      sums[i] += gl_GlobalInvocationID.x;
      for (uint reach = 1; reach < 50; reach *= 2) {
        barrier();
        float before = i >= reach ? sums[i - reach] : 0;
        barrier();
        sums[i] += before;
      }
      results[gl_GlobalInvocationID.x] = sums[i];
    }`;
  const wanted = times(10000, (id) => ((id % 50) + 1) * (id - (id % 50) / 2));
  for (const threads of [1, 3])
    assertNumbers(await computeResults(code, 10000, { commands: [{ dispatch: 200 }], threads }), wanted);
});

test("no atomic on a buffer or an image is lost between threads, and the next dispatch sees them all", async () => {
  const code = `layout(local_size_x = 32) in;
    layout(binding = 0) buffer Total { uint total; };
    layout(binding = 1, r32ui) uniform uimage2D bins;
    void main() {
      if (gl_NumWorkGroups.x > 1) {
        atomicAdd(total, 2);
        imageAtomicAdd(bins, ivec2(gl_GlobalInvocationID.x % 2, 0), 1u);
      } else if (gl_LocalInvocationIndex == 0) { put(total); put(imageLoad(bins, ivec2(1, 0)).r); }
    }`;
  const results = await computeResults(code, 2, {
    buffers: { total: { size: 4 } },
    images: { bins: { format: "r32_uint", extent: [2, 1] } },
    set: { 0: { buffer: "total" }, 1: { image: "bins" } },
    commands: [{ dispatch: 5000 }, { dispatch: 1 }],
    threads: 3,
  });
  assert.deepEqual(results, [320000, 80000]);
});

test("specialization constants set values and the workgroup's size, by ID or by name", async () => {
  const code = `layout(local_size_x_id = 0) in;
    layout(constant_id = 1) const float gain = 1;
    layout(constant_id = 2) const bool negate = false;
    layout(constant_id = 3) const int base = 7;
    void main() { results[gl_LocalInvocationIndex] = (negate ? -gain : gain) + base; }`;
  const pipeline = { specialization: { 0: 3, gain: 2.5, 2: 1 } };
  assert.deepEqual(await computeResults(code, 4, { pipeline }), [4.5, 4.5, 4.5, 0]);
});
