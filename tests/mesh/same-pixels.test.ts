// A mesh draw must give the very bits of the indexed draw of the same primitives.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dice } from "../support/dice.ts";
import { fragment, raw, render, vertex } from "../support/render-scene.ts";
import { COLOR, onePass, range, shaderFile } from "./support.ts";

const [VERTICES, PRIMITIVES] = [10, 13];

const VERTEX = vertex(`
  struct Vertex { vec4 position; vec4 color; };
  layout(binding = 0) readonly buffer Vertices { Vertex vertices[]; };
  layout(location = 0) out vec4 color;
  void main() {
    gl_Position = vertices[gl_VertexIndex].position;
    gl_PointSize = 3.0;
    color = vertices[gl_VertexIndex].color;
    gl_ClipDistance[0] = color.a - 0.2;
  }`);

const lookingUpFacets = (cullBelow) =>
  fragment(`
    layout(binding = 2) readonly buffer Facets { vec4 facets[]; };
    layout(location = 0) in vec4 color;
    layout(location = 0) out vec4 result;
    void main() {
      if (facets[gl_PrimitiveID].a < ${cullBelow}) discard;
      result = vec4(color.rg, facets[gl_PrimitiveID].b, gl_PrimitiveID);
    }`);

/** Clusters of random primitives in perspective, some of which cross the planes of the view volume. */
function meshlets(count, corners) {
  const { real: between } = dice(count + corners);
  const vertices = range(count).flatMap(() => {
    const [x, y] = [between(-1.1, 1.1), between(-1.1, 1.1)];
    return range(VERTICES).flatMap(() => {
      const w = between(0.5, 2);
      const position = [x + between(-0.15, 0.15), y + between(-0.15, 0.15), between(-0.1, 1.1), 1];
      return [...position.map((each) => each * w), ...range(4).map(() => between(0, 1))];
    });
  });
  const local = range(count * PRIMITIVES * corners).map(() => Math.floor(between(0, VERTICES)));
  const wanted = range(count).map((i) => Number(between(0, 1) < 0.6 && (i < 16 || i >= 40)));
  const indicesOf = (chosen) =>
    chosen.flatMap((meshlet) =>
      range(PRIMITIVES * corners).map((i) => meshlet * VERTICES + local[meshlet * PRIMITIVES * corners + i]),
    );
  const buffers = {
    vertices: raw(Float32Array.from(vertices)),
    corners: raw(Uint32Array.from(local)),
    facets: raw(Float32Array.from(range(4 * count * PRIMITIVES), () => between(0, 1))),
    wanted: raw(Uint32Array.from(wanted)),
  };
  return { buffers, wanted, indicesOf };
}

/** Blending that is not commutative shows the order of the primitives too. */
const ORDERED = {
  attachments: {
    blendEnable: true,
    srcColorBlendFactor: "one",
    dstColorBlendFactor: "constant_color",
    srcAlphaBlendFactor: "one",
  },
  blendConstants: [0.5, 0.5, 0.5, 0.5],
};

async function assertSame(options) {
  const {
    count = 360,
    corners = 3,
    shaders,
    draws,
    indexedFragment = COLOR,
    samples = 1,
    state,
    devices = [{}],
  } = options;
  const { buffers, wanted, indicesOf } = meshlets(count, corners);
  const indices = indicesOf(options.chosen ?? range(count).filter((i) => !shaders.task || wanted[i]));
  const topology = ["point_list", "line_list", "triangle_list"][corners - 1];
  const scene = (stages, pipeline, commands) =>
    onePass({
      buffers: { ...buffers, ...options.buffers, indices: raw(Uint32Array.from(indices)) },
      descriptorSets: { set: Object.fromEntries(Object.keys(buffers).map((buffer, i) => [i, { buffer }])) },
      shaders: stages,
      pipeline: { colorBlend: ORDERED, ...state, ...pipeline },
      extent: [100, 70],
      samples,
      commands: [{ bindDescriptorSets: "set" }, ...commands],
    });
  const indexed = await render(
    scene({ vertex: VERTEX, fragment: indexedFragment }, { inputAssembly: { topology } }, [
      { bindIndexBuffer: "indices" },
      { drawIndexed: indices.length },
    ]),
  );
  assert.ok(indexed.image("color").red().flat().filter(Boolean).length > 100);
  for (const device of devices) {
    const meshed = await render(
      scene({ fragment: COLOR, ...shaders }, {}, draws ?? [{ drawMeshTasks: count }]),
      device,
    );
    assert.ok(Buffer.from(meshed.images.get("color")).equals(indexed.images.get("color")), JSON.stringify(device));
  }
}

const DEVICES = [{}, { threads: 3 }, { threads: 3, binBytes: 1 << 16 }];

for (const form of ["ext", "nv"]) {
  test(`${form} triangles are those of the indexed draw, on any threads and with bins of any size`, () =>
    assertSame({ shaders: { mesh: shaderFile(`${form}-triangles.mesh`) }, devices: DEVICES }));

  for (const [name, corners] of [
    ["points", 1],
    ["lines", 2],
    ["facets", 3],
  ]) {
    test(`${form} ${name} carry outputs and an ID for each primitive`, () =>
      assertSame({
        corners,
        shaders: { mesh: shaderFile(`${form}-${name}.mesh`), fragment: shaderFile("facet.frag") },
        indexedFragment: lookingUpFacets(form === "ext" ? "0.3" : "0.0"),
      }));
  }

  test(`${form} task shaders choose meshlets through their payload`, () =>
    assertSame({
      shaders: { task: shaderFile(`${form}-choose.task`), mesh: shaderFile(`${form}-chosen.mesh`) },
      draws: [{ drawMeshTasks: 45 }],
      devices: DEVICES,
    }));
}

test("culling, polygon modes and multisampling apply to a mesh's triangles", async () => {
  const state = { rasterization: { cullMode: "back", polygonMode: "line" } };
  const shaders = { mesh: shaderFile("ext-facets.mesh"), fragment: shaderFile("facet.frag") };
  await assertSame({ count: 40, shaders, indexedFragment: lookingUpFacets("0.3"), state, samples: 4 });
});

test("a grid of three dimensions is drawn along x first", () =>
  assertSame({
    shaders: { mesh: shaderFile("ext-triangles.mesh") },
    draws: [{ vkCmdDrawMeshTasksEXT: { groupCountX: 5, groupCountY: 8, groupCountZ: 9 } }],
  }));

test("NV draws start at firstTask, from the command and from a buffer", () =>
  assertSame({
    shaders: { mesh: shaderFile("nv-triangles.mesh") },
    buffers: { arguments: { u32: [20, 100, 7, 3, 50, 0, 9, 9] }, count: { u32: [0, 1] } },
    draws: [
      { vkCmdDrawMeshTasksNV: { taskCount: 30, firstTask: 200 } },
      { drawMeshTasksIndirect: { buffer: "arguments", drawCount: 2 } },
      { drawMeshTasksIndirectCount: { buffer: "arguments", offset: 16, countBuffer: "count", countBufferOffset: 4 } },
    ],
    chosen: [
      [30, 200],
      [20, 100],
      [7, 3],
      [50, 0],
    ].flatMap(([count, first]) => range(count).map((i) => first + i)),
  }));
