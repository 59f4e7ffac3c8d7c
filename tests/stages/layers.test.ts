import assert from "node:assert/strict";
import { test } from "node:test";
import { times } from "../support/dice.ts";
import { fragment, render, vertex } from "../support/render-scene.ts";

const EXTENSIONS = "#extension GL_ARB_shader_viewport_layer_array : require\n#extension GL_EXT_multiview : require\n";
const covering = (body = "") =>
  vertex(
    `${EXTENSIONS} void main() { gl_Position = vec4(4 * (gl_VertexIndex & 1) - 1, 2 * (gl_VertexIndex & 2) - 1, 0, 1); ${body} }`,
  );
const showing = (value, declarations = "") =>
  fragment(`${EXTENSIONS} ${declarations} layout(location = 0) out float result; void main() { result = ${value}; }`);
const image = (more) => ({ format: "r32_sfloat", extent: [70, 2], ...more });

/** The value of each layer, which must be the same in both of its tiles. */
const layersOf = (result, name, count) =>
  times(count, (layer) => {
    const values = new Set(result.image(name, { layer }).red().flat());
    return values.size === 1 ? [...values][0] : values;
  });

const layered = (images, rendering, commands) => ({
  images,
  shaders: { vs: covering("gl_Layer = gl_InstanceIndex - 1;"), fs: showing("10 + gl_Layer") },
  pipelines: { main: { vertex: "vs", fragment: "fs" } },
  commands: [{ beginRendering: rendering }, { bindPipeline: "main" }, ...commands, "endRendering"],
});

test("layers count from the attachment's first, and a primitive for one that the pass lacks is dropped", async () => {
  for (const shape of [{ arrayLayers: 5 }, { extent: [70, 2, 5] }]) {
    const rendering = { colorAttachments: [{ image: "color", layer: 1, clearValue: 1 }], layerCount: 3 };
    const draws = [0, 3].map((firstInstance) => ({ draw: { vertexCount: 3, instanceCount: 2, firstInstance } }));
    const result = await render(layered({ color: image(shape) }, rendering, draws));
    assert.deepEqual(layersOf(result, "color", 5), [0, 10, 1, 12, 0]);
  }
});

test("each layer is cleared and resolved by itself, though the samples are never stored", async () => {
  const images = { samples: image({ arrayLayers: 3, samples: 4 }), color: image({ arrayLayers: 4 }) };
  const attachment = {
    image: "samples",
    clearValue: 1,
    storeOp: "dont_care",
    resolveImage: { image: "color", layer: 1 },
  };
  const commands = [
    { draw: { vertexCount: 3, instanceCount: 2, firstInstance: 1 } },
    { clearAttachments: { attachments: [{ clearValue: 7 }], rects: [{ baseArrayLayer: 1 }] } },
  ];
  const result = await render(layered(images, { colorAttachments: [attachment], layerCount: 3 }, commands));
  assert.deepEqual(layersOf(result, "color", 4), [0, 10, 7, 1]);
  assert.deepEqual(layersOf(result, "samples", 3), [0, 0, 0]);
});

test("a view is cleared in the first subpass that has it, and reads its own layer of an input attachment", async () => {
  const result = await render({
    images: { first: image({ arrayLayers: 4 }), second: image({ arrayLayers: 4 }) },
    shaders: {
      vs: covering(),
      write: showing("10 + gl_ViewIndex"),
      read: showing(
        "100 + subpassLoad(given).r",
        "layout(binding = 0, input_attachment_index = 0) uniform subpassInput given;",
      ),
    },
    pipelines: { write: { vertex: "vs", fragment: "write" }, read: { vertex: "vs", fragment: "read" } },
    renderPasses: {
      all: {
        attachments: [
          { image: "first", clearValue: 1 },
          { image: "second", clearValue: 2 },
        ],
        subpasses: [
          { colorAttachments: ["first"], viewMask: 0b1010 },
          { colorAttachments: ["first"], viewMask: 0b1011 },
          { colorAttachments: ["second"], inputAttachments: ["first"], viewMask: 0b1001 },
        ],
      },
    },
    commands: [
      { beginRenderPass: "all" },
      { bindPipeline: "write" },
      { draw: 3 },
      "nextSubpass",
      "nextSubpass",
      { bindPipeline: "read" },
      { pushDescriptorSet: { writes: { 0: { image: "first" } } } },
      { draw: 3 },
      "endRenderPass",
    ],
  });
  assert.deepEqual(layersOf(result, "first", 4), [1, 11, 0, 13]);
  assert.deepEqual(layersOf(result, "second", 4), [101, 0, 0, 113]);
});

test("in a pass with views a query takes one place for each, and their sum is the result", async () => {
  const result = await render({
    images: { color: image({ arrayLayers: 32 }) },
    queryPools: { seen: { queryType: "occlusion", queryCount: 3 } },
    shaders: { vs: covering(), fs: showing("gl_ViewIndex") },
    pipelines: { main: { vertex: "vs", fragment: "fs" } },
    commands: [
      { beginRendering: { colorAttachments: ["color"], viewMask: 2 ** 31 + 2 } },
      { bindPipeline: "main" },
      { beginQuery: "seen" },
      { draw: 3 },
      { endQuery: "seen" },
      "endRendering",
    ],
  });
  assert.deepEqual(
    layersOf(result, "color", 32),
    times(32, (view) => (view === 1 || view === 31 ? view : 0)),
  );
  assert.deepEqual(
    times(3, (i) => result.query("seen", i)).map(({ available, values }) => available && values[0]),
    [280, 0, false],
  );
});

test("there are 16 viewports, and an index past the pipeline's count takes the first", async () => {
  for (const [viewportCount, wanted] of [
    [0, times(16, (i) => 1 + i)],
    [2, [1, 2, ...times(14, () => 0)]],
  ]) {
    const result = await render({
      images: { color: image({ extent: [16, 1] }) },
      shaders: { vs: covering("gl_ViewportIndex = gl_InstanceIndex;"), fs: showing("1 + gl_ViewportIndex") },
      pipelines: { main: { vertex: "vs", fragment: "fs", viewport: { viewportCount } } },
      commands: [
        { setViewport: times(16, (x) => ({ x, width: 1, height: 1 })) },
        { beginRendering: ["color"] },
        { bindPipeline: "main" },
        { draw: { vertexCount: 3, instanceCount: 17 } },
        "endRendering",
      ],
    });
    assert.deepEqual(result.image("color").red(), [wanted]);
  }
});

test("each primitive of a mesh shader has its own layer and viewport", async () => {
  const glsl = `#version 450
    #extension GL_EXT_mesh_shader : require
    layout(local_size_x = 1) in;
    layout(triangles, max_vertices = 3, max_primitives = 2) out;
    void main() {
      SetMeshOutputsEXT(3, 2);
      for (int i = 0; i < 3; i++) gl_MeshVerticesEXT[i].gl_Position = vec4(4 * (i & 1) - 1, 2 * (i & 2) - 1, 0, 1);
      for (int i = 0; i < 2; i++) {
        gl_PrimitiveTriangleIndicesEXT[i] = uvec3(0, 1, 2);
        gl_MeshPrimitivesEXT[i].gl_Layer = i;
        gl_MeshPrimitivesEXT[i].gl_ViewportIndex = 1 - i;
      }
    }`;
  const result = await render({
    images: { color: image({ extent: [2, 1], arrayLayers: 2 }) },
    shaders: { ms: { stage: "mesh", glsl }, fs: showing("10 * (1 + gl_Layer) + gl_ViewportIndex") },
    pipelines: { main: { mesh: "ms", fragment: "fs" } },
    commands: [
      { setViewport: times(2, (x) => ({ x, width: 1, height: 1 })) },
      { beginRendering: { colorAttachments: ["color"], layerCount: 2 } },
      { bindPipeline: "main" },
      { drawMeshTasks: 1 },
      "endRendering",
    ],
  });
  assert.deepEqual(
    times(2, (layer) => result.image("color", { layer }).red()[0]),
    [
      [0, 11],
      [20, 0],
    ],
  );
});

test("a fragment input that no stage writes is a warning, and reads zero", async () => {
  const result = await render({
    images: { color: image() },
    shaders: { vs: covering(), fs: showing("5 + missing", "layout(location = 3) in float missing;") },
    pipelines: { main: { vertex: "vs", fragment: "fs" } },
    commands: [{ beginRendering: ["color"] }, { bindPipeline: "main" }, { draw: 3 }, "endRendering"],
  });
  assert.deepEqual(layersOf(result, "color", 1), [5]);
  assert.match(result.warnings[0].message, /"missing".* reads zero/);
});
