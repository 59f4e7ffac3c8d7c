import assert from "node:assert/strict";
import { test } from "node:test";
import { times } from "../support/dice.ts";
import { compute, fragment, render } from "../support/render-scene.ts";
import { computeResults } from "./compute-scene.ts";
import { rect, renderPass } from "./pass-scene.ts";

const requiring = (...names) => names.map((name) => `#extension GL_${name} : require\n`).join("");

/** Runs a shader over the buffers `a`, `b` and so on, which are bound in that order. */
function dispatch(code, buffers, { groups = 1, threads, images = {}, samplers, bindings = {} } = {}) {
  const set = { ...Object.keys(buffers).map((buffer) => ({ buffer })), ...bindings };
  const commands = [{ bindPipeline: "p" }, { bindDescriptorSets: ["set"] }, { dispatch: groups }];
  const objects = { buffers, images, samplers, descriptorSets: { set }, shaders: { cs: compute(code) } };
  return render({ ...objects, pipelines: { p: { compute: "cs" } }, commands }, { threads });
}

test("a sum of floats is rounded in the order of the invocations, on any number of threads", async () => {
  const terms = times(64 * 40, (i) => Math.fround(1 / (1 + (i % 97))));
  const expected = terms.reduce((sum, term) => Math.fround(sum + term), 0);
  for (const threads of [1, 2]) {
    const { f32 } = await dispatch(
      `${requiring("EXT_shader_atomic_float")} layout(local_size_x = 64) in;
       layout(binding = 0) buffer A { float sum; }; layout(binding = 1) buffer B { float terms[]; };
       void main() { atomicAdd(sum, terms[gl_GlobalInvocationID.x]); }`,
      { a: { size: 4 }, b: { f32: terms } },
      { groups: 40, threads },
    );
    assert.deepEqual(f32("a"), [expected]);
  }
});

test("floats of every width have atomics, in workgroup memory and images too", async () => {
  const { f32, image } = await dispatch(
    `${requiring("EXT_shader_atomic_float", "EXT_shader_atomic_float2", "EXT_shader_explicit_arithmetic_types")}
     layout(local_size_x = 10) in; layout(binding = 1, r32f) uniform image2D picture;
     layout(binding = 0) buffer A { float results[4]; float16_t halves[2]; }; shared double wide; shared float least;
     void main() {
       float i = gl_LocalInvocationIndex;
       atomicAdd(wide, 1e10lf + i); atomicMin(least, i == 3 ? 0.0 / (i - 3) : 4 - i);
       atomicMax(halves[1], float16_t(i)); imageAtomicAdd(picture, ivec2(int(i) % 3, 0), i);
       barrier();
       results = float[](float(wide - 1e11lf), least, halves[0], halves[1]);
     }`,
    { a: { size: 20 } },
    { images: { picture: { format: "r32_sfloat", extent: [2, 1] } }, bindings: { 1: { image: "picture" } } },
  );
  assert.deepEqual(f32("a").slice(0, 4), [45, -5, 0, 9]);
  assert.deepEqual(image("picture").red(), [[0 + 3 + 6 + 9, 1 + 4 + 7]]);
});

test("an image of 64-bit integers keeps the greatest of what is offered", async () => {
  const { images } = await dispatch(
    `${requiring("EXT_shader_image_int64", "EXT_shader_explicit_arithmetic_types_int64")}
     layout(local_size_x = 9) in; layout(binding = 0, r64ui) uniform u64image2D picture;
     void main() { uint i = gl_LocalInvocationIndex; imageAtomicMax(picture, ivec2(i % 3, 0), uint64_t(i % 4) << 32 | i); }`,
    {},
    { images: { picture: { format: "r64_uint", extent: [2, 1] } }, bindings: { 0: { image: "picture" } } },
  );
  assert.deepEqual([...new Uint32Array(images.get("picture").buffer, 0, 4)], [3, 3, 7, 3]);
});

for (const [group, slopes] of [
  ["quads", [1, 100]],
  ["linear", [1, 2]],
]) {
  test(`a compute shader takes derivatives in ${group} groups`, async () => {
    const { f32 } = await dispatch(
      `${requiring("NV_compute_shader_derivatives")} layout(local_size_x = 4, local_size_y = 4) in;
       layout(derivative_group_${group}NV) in; layout(binding = 0) buffer A { vec4 seen[]; };
       void main() {
         float f = gl_LocalInvocationID.x + 100 * gl_LocalInvocationID.y;
         seen[gl_LocalInvocationIndex] = vec4(dFdx(f), dFdy(f), gl_LocalInvocationID.xy);
       }`,
      { a: { size: 256 } },
    );
    assert.deepEqual(f32("a"), times(16, (i) => [...slopes, i % 4, i >> 2]).flat());
  });
}

test("interlocked fragments of one pixel run in the order of their primitives", async () => {
  const { u32 } = await renderPass({
    size: [1, 1],
    vertices: times(9, (i) => rect(0, 0, 4, 4, { color: [i + 1, 0, 0, 0] }).slice(0, 3)).flat(),
    fs: fragment(`${requiring("ARB_fragment_shader_interlock")} layout(pixel_interlock_ordered) in;
      layout(location = 0) flat in vec4 color; layout(binding = 0) coherent buffer A { uint digits; };
      void main() { beginInvocationInterlockARB(); digits = 10 * digits + uint(color.r); endInvocationInterlockARB(); }`),
    buffers: { a: { size: 4 } },
    descriptorSets: { set: { 0: { buffer: "a" } } },
    before: [{ bindPipeline: "main" }, { bindDescriptorSets: ["set"] }],
  });
  assert.deepEqual(u32("a"), [123456789]);
});

test("a rectangle is sampled in texels", async () => {
  const results = await computeResults(
    `layout(binding = 0) uniform sampler2DRect whole;
     void main() { put(textureGrad(whole, vec2(2.5, 0.5), vec2(0), vec2(0)).r); }`,
    1,
    {
      images: { ramp: { format: "r32_sfloat", extent: [4, 1], data: { f32: [1, 2, 3, 4] } } },
      samplers: { near: {} },
      set: { 0: { image: "ramp", sampler: "near" } },
    },
  );
  assert.deepEqual(results, [3]);
});
