import { times } from "../support/dice.ts";
import { fragment, geometry, vertex } from "../support/render-scene.ts";
import { EXTENT, randomFacing, randomRect, SUBPIXEL, VERTEX_TOPOLOGIES, vectors } from "./parts.ts";

const [VERTICES, LAYERS, VIEWPORTS] = [26, 3, 3];

const inputOf = (topology) => `${topology.split("_")[0]}s${topology.endsWith("adjacency") ? "_adjacency" : ""}`;

/**
 * Emits strips whose lengths differ between invocations. Its vertices lie near those of the input, each corner of which
 * has another weight in the colour, so their order shows.
 */
const geometryShader = ({ topology, output, invocations, routing }) =>
  geometry(`
    #extension GL_EXT_multiview : require
    layout(${inputOf(topology)}, invocations = ${invocations}) in;
    layout(${output}, max_vertices = 9) out;
    layout(location = 0) in vec4 data[];
    layout(location = 0) out float graded;
    layout(location = 1) flat out vec2 constant;
    void main() {
      float sum = 0;
      for (int i = 0; i < gl_in.length(); i++) sum += data[i].z / (i + 1);
      int count = (int(data[0].w) + gl_InvocationID) % 10, cut = int(data[0].w) / 10;
      for (int i = 0; i < count; i++) {
        vec2 near = gl_in[i % gl_in.length()].gl_Position.xy;
        gl_Position = vec4(0.6 * near + 0.3 * vec2(i & 1, i / 4.0 - 1) + 0.05 * (gl_InvocationID - gl_ViewIndex), 0.5, 1);
        gl_PointSize = 3;
        graded = i / 9.0;
        constant = vec2(sum, i);
        gl_PrimitiveID = gl_PrimitiveIDIn;
        ${routing.includes("layers") ? `gl_Layer = (count + gl_InvocationID) % ${LAYERS};` : ""}
        ${routing.includes("viewports") ? `gl_ViewportIndex = cut % ${VIEWPORTS};` : ""}
        EmitVertex();
        if (i == cut) EndPrimitive();
      }
    }`);

function randomViewport(random) {
  const [x, y, width, height] = randomRect(random);
  return { x, y, width: width + 20, height: height + 20, minDepth: random.real(), maxDepth: random.real() };
}

/** Any topology, indexed or not, through a geometry shader into the layers or the views of an image. */
export function geometryShaderTrial(random) {
  const topology = random.pick([...VERTEX_TOPOLOGIES, "triangle_strip_with_adjacency"]);
  const output = random.pick(["triangle_strip", "triangle_strip", "points"]);
  const routing = [random.pick(["layers", "views"]), ...(output !== "points" && random.chance() ? ["viewports"] : [])];
  const isIndexed = random.chance();
  const restarts = isIndexed && !topology.includes("list") && random.chance();
  const layers = routing.includes("views") ? { viewMask: random.int(1, 2 ** LAYERS - 1) } : { layerCount: LAYERS };
  const cleared = routing.includes("views") ? {} : { baseArrayLayer: 1, layerCount: random.int(1, 2) };
  const instanceCount = random.pick([1, 2]);
  const index = () => (restarts && random.chance(0.06) ? 0xffff : random.int(0, VERTICES - 1));
  const count = random.int(VERTICES - 6, VERTICES);
  const scene = {
    buffers: {
      vertices: {
        f32: times(VERTICES, () => [random.real(-1, 1), random.real(-1, 1), random.real(), random.int(0, 99)]),
      },
      indices: { u16: times(VERTICES, index) },
    },
    images: { color: { format: "r32g32b32a32_sfloat", extent: EXTENT, arrayLayers: LAYERS } },
    shaders: {
      vs: vertex(`
        layout(location = 0) in vec4 given;
        layout(location = 0) out vec4 data;
        void main() { data = given; gl_Position = vec4(given.xy * (1 - 0.3 * gl_InstanceIndex), 0, 1); }`),
      gs: geometryShader({ topology, output, invocations: random.pick([1, 1, 2, 3]), routing }),
      fs: fragment(`
        layout(location = 0) in float graded;
        layout(location = 1) flat in vec2 constant;
        layout(location = 0) out vec4 result;
        void main() { result = vec4(graded + gl_FragCoord.z, constant, gl_PrimitiveID); }`),
    },
    pipelines: {
      only: {
        vertex: "vs",
        geometry: "gs",
        fragment: "fs",
        vertexInput: vectors(1),
        inputAssembly: { topology, primitiveRestartEnable: restarts },
        rasterization: randomFacing(random),
      },
    },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "color", clearValue: [-1, -1, -1, -1] }], ...layers } },
      {
        clearAttachments: {
          attachments: [{ clearValue: [9, 9, 9, 9] }],
          rects: [{ rect: randomRect(random), ...cleared }],
        },
      },
      { bindPipeline: "only" },
      ...(routing.includes("viewports")
        ? [
            { setViewport: { viewports: times(VIEWPORTS, () => randomViewport(random)) } },
            { setScissor: { scissors: times(VIEWPORTS, () => randomRect(random)) } },
          ]
        : []),
      { bindVertexBuffers: { buffers: ["vertices"] } },
      { bindIndexBuffer: { buffer: "indices", indexType: "uint16" } },
      isIndexed
        ? { drawIndexed: { indexCount: count, instanceCount } }
        : { draw: { vertexCount: count, instanceCount } },
      "endRendering",
    ],
  };
  return {
    scene,
    checks: times(LAYERS, (layer) => ({ image: "color", layer, tolerance: () => 2e-3 })),
    slack: 2 * SUBPIXEL,
  };
}
