import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { dice, times } from "../support/dice.ts";
import { compute, raw } from "../support/render-scene.ts";
import { floats, sceneOf, search, sheet } from "./support.ts";

const along = (x = 0, y = 0) => ({ origin: [x, y, 0], direction: [0, 0, 1] });
const distances = ({ hits }) => hits.map(({ type, t }) => (type === 0 ? "miss" : Math.round(t * 1000) / 1000));
const distanceIn = async (scene) => distances(await search(scene, [along()]))[0];
const build = (dst, more = {}) => ({ buildAccelerationStructure: { dst, ...more } });

/** A small triangle over each whole x, at the depth given for it. */
const tiles = (depths) =>
  depths.map((z, x) => [
    [x - 0.4, -1, z],
    [x + 0.4, -1, z],
    [x, 1, z],
  ]);

test("a build reads its buffers as they are when it runs, and keeps what it read", async () => {
  const write = (z) => ({ updateBuffer: { dstBuffer: "vertices", f32: sheet(z) } });
  assert.equal(
    await distanceIn({ ...sceneOf([sheet(1)]), commands: [write(2), build("mesh"), write(3), build("world")] }),
    2,
  );
});

const GEOMETRIES = {
  "halves with a stride": [
    { f16: sheet(3).map((corner) => [...corner, 9]) },
    { vertexFormat: "r16g16b16_sfloat", vertexStride: 8 },
  ],
  "two snorms and a transform": [
    { data: [{ i16: [-32767, -32767, 32767, -32767, 0, 32767, 0, 0] }, { f32: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 3] }] },
    { vertexFormat: "r16g16_snorm", vertexCount: 3, transformData: "vertices", transformOffset: 16 },
  ],
  "16-bit indices, as VkGeometryNV has them": [
    { data: [{ f32: [sheet(1), sheet(3)] }, { u16: [3, 4, 5, 0, 1, 2] }] },
    {
      geometryType: "VK_GEOMETRY_TYPE_TRIANGLES_NV",
      geometry: {
        triangles: { indexData: "vertices", indexOffset: 72, indexCount: 3, indexType: "VK_INDEX_TYPE_UINT16" },
      },
    },
  ],
  "a first vertex": [
    { data: [{ f32: [sheet(1), sheet(3)] }, { u32: [0, 1, 2] }] },
    { indexData: { buffer: "vertices", offset: 72 }, firstVertex: 3, maxVertex: 5 },
  ],
};

for (const [name, [vertices, geometry]] of Object.entries(GEOMETRIES)) {
  test(`triangles can be given by ${name}`, async () => {
    const scene = { ...sceneOf([]), buffers: { vertices } };
    Object.assign(scene.accelerationStructures.mesh.geometries[0], geometry);
    assert.equal(await distanceIn(scene), 3);
  });
}

test("the KHR build takes ranges", async () => {
  const vkCmdBuildAccelerationStructuresKHR = {
    pInfos: [{ dstAccelerationStructure: "mesh", mode: "VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR" }, "world"],
    ppBuildRangeInfos: [[{ primitiveCount: 2, primitiveOffset: 36 }], [{ primitiveCount: 1 }]],
  };
  const scene = { ...sceneOf(tiles([1, 2, 3, 4])), commands: [{ vkCmdBuildAccelerationStructuresKHR }] };
  assert.deepEqual(
    distances(
      await search(
        scene,
        [0, 1, 2, 3].map((x) => along(x)),
      ),
    ),
    ["miss", 2, 3, "miss"],
  );
});

test("an update finds what a new build finds, and leaves its source and copies as they were", async () => {
  const d = dice(3);
  const [before, after] = times(2, () => times(200, () => d.int(1, 50)));
  const moved = tiles(after).reverse();
  const mesh = {
    geometries: [{ vertexData: "vertices", flags: "opaque" }],
    flags: ["allow_update", "allow_compaction"],
  };
  const update = (dst) =>
    build(dst, { src: "mesh", update: true, geometries: [{ vertexData: "moved", flags: "opaque" }] });
  const names = ["copy", "refitted", "mesh", "untouched"];
  const instances = names.map((name, y) => ({
    accelerationStructure: name,
    transform: `translate([0, ${10 * y}, 0])`,
  }));
  const scene = {
    buffers: { vertices: floats(tiles(before)), moved: floats(moved) },
    accelerationStructures: {
      ...Object.fromEntries(names.map((name) => [name, mesh])),
      first: { instances },
      world: { instanceCount: 9 },
    },
    commands: [
      build("untouched"),
      { copyAccelerationStructure: { src: "untouched", dst: "mesh", mode: "compact" } },
      { vkCmdCopyAccelerationStructureKHR: { pInfo: { src: "mesh", dst: "copy" } } },
      update("refitted"),
      update("mesh"),
      build("first"),
      { copyAccelerationStructure: { src: "first", dst: "world" } },
    ],
  };
  const rays = names.flatMap((_, y) => before.map((_, x) => along(x, 10 * y)));
  assert.deepEqual(distances(await search(scene, rays)), [...before, ...after, ...after, ...before]);
});

test("a structure lasts from frame to frame, and an update follows a transform that changes", async () => {
  const scene = sceneOf([sheet(1)], { transform: "translate([0, 0, 10 * frame])" });
  scene.accelerationStructures.world.flags = "allow_update";
  const commands = [
    { repeat: { count: "max(1 - frame, 0)", commands: [build("mesh")] } },
    build("world", { update: "min(frame, 1)" }),
  ];
  assert.equal(await distanceIn({ ...scene, frames: 3, commands }), 21);
});

test("what a later frame finds unbuilt is an error", async () => {
  const scene = sceneOf([sheet(1)]);
  scene.accelerationStructures.world.flags = "allow_update";
  const commands = [{ repeat: { count: "frame", commands: [build("world", { update: true })] } }];
  await assert.rejects(distanceIn({ ...scene, frames: 2, commands }), /"world" has not been built/);
});

test("instances can come from a buffer that a shader has written", async () => {
  const place = compute(`layout(local_size_x = 3) in;
    struct Instance { vec4 rows[3]; uint indexAndMask, offsetAndFlags; uvec2 reference; };
    layout(binding = 0) buffer Instances { Instance instances[]; };
    layout(push_constant) uniform Part { uint reference; };
    void main() {
      uint i = gl_LocalInvocationIndex;
      vec4 rows[3] = { vec4(1, 0, 0, i), vec4(0, 1, 0, 0), vec4(0, 0, 1, i) };
      instances[i] = Instance(rows, 0xff000000u | 70 + i, i, uvec2(i == 1 ? 0 : reference, 0));
    }`);
  const scene = (reference) => ({
    buffers: { vertices: floats(tiles([5])), instances: { size: 192 } },
    accelerationStructures: { ...sceneOf([]).accelerationStructures, world: { instanceCount: 3 } },
    shaders: { place },
    pipelines: { place: { compute: "place" } },
    commands: [
      { bindPipeline: "place" },
      { pushDescriptorSet: { writes: { 0: { buffer: "instances" } } } },
      { pushConstants: { values: { reference } } },
      "dispatch",
      build("mesh"),
      { vkCmdBuildAccelerationStructureNV: { dst: "world", instanceData: "instances" } },
    ],
  });
  const found = await search(scene("mesh.reference"), [along(0), along(1), along(2)]);
  assert.deepEqual(distances(found), [5, "miss", 7]);
  assert.deepEqual([found.hits[2].instance, found.hits[2].customIndex, found.hits[2].record], [2, 72, 2]);
  for (const wrong of ["world.reference", 12345]) {
    await assert.rejects(distanceIn(scene(wrong)), ({ diagnostics }) =>
      diagnostics[0].rule.endsWith("Reference-03786"),
    );
  }
});

test("inactive primitives and instances keep their numbers, and are never hit", async () => {
  const scene = sceneOf([[[Number.NaN, 0, 1], ...sheet(1).slice(1)], sheet(2), sheet(3)]);
  scene.buffers.indices = raw(new Uint32Array([0, 1, 2, 3, 4, 9, 6, 7, 8]));
  scene.accelerationStructures.mesh.geometries[0].indexData = "indices";
  scene.accelerationStructures.empty = {};
  const { world, ...parts } = scene.accelerationStructures;
  const flat = { accelerationStructure: "mesh", transform: "translate([0, 0, 1]) * scale([1, 1, 0])" };
  world.instances.unshift({ accelerationStructure: null }, flat, "empty");
  const { hits, warnings } = await search({ ...scene, accelerationStructures: { ...parts, world } }, [along()]);
  assertClose([hits[0].t, hits[0].primitive, hits[0].instance], [3, 2, 3], 1e-5);
  assert.deepEqual(
    warnings.map(({ message }) => message),
    ["indices are past the last vertex (1 in all), so their triangles are left out"],
  );
});

test("rays miss a structure that is not built, with a warning", async () => {
  const found = await search({ ...sceneOf([sheet(1)]), commands: [] }, [along()]);
  assert.deepEqual(distances(found), ["miss"]);
  assert.match(found.warnings[0].message, /"world" has not been built/);
});
