import { times } from "../support/dice.ts";
import { fragment, vertex } from "../support/render-scene.ts";
import { colorTarget, EXTENT, randomFacing, randomScissor, SUBPIXEL, VERTEX_TOPOLOGIES, vectors } from "./parts.ts";

const VERTICES = 12;
const varyings = (direction) => `
  layout(location = 0) ${direction} float vSmooth;
  layout(location = 1) noperspective ${direction} float vLinear;
  layout(location = 2) flat ${direction} float vFlat;`;

/** What is shown of each kind of primitive: all that lavapipe gets right. */
const SHOWN = {
  whole: "bounded, vLinear, vFlat, gl_FragCoord.z",
  // It mixes noperspective varyings wrongly at a cut, into NaN at times.
  clipped: "bounded, gl_FragCoord.w, vFlat, gl_FragCoord.z",
  // It does not project a sample squarely onto its line.
  line: "0, 0, vFlat, 1",
  point: "gl_PointCoord, vSmooth, gl_FragCoord.z",
};

const vertexShader = (hasClipDistance) =>
  vertex(`
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 data;
    ${varyings("out")}
    void main() {
      gl_Position = position;
      gl_PointSize = 1.0 + floor(12.0 * data.z);
      ${hasClipDistance ? "gl_ClipDistance[0] = data.w;" : ""}
      vSmooth = data.x; vLinear = data.y; vFlat = data.z;
    }`);

/** The centre of a partly covered pixel may lie on a triangle's horizon, where a varying has no bound. */
const fragmentShader = (shown) =>
  fragment(`
    ${varyings("in")}
    layout(location = 0) out vec4 result;
    void main() { float bounded = clamp(vSmooth, -1.0, 2.0); result = vec4(${shown}); }`);

/** With several samples it holds the whole image, since lavapipe makes a scissor of it. */
function randomViewport(random, samples) {
  const [x, y] = times(2, () => random.int(-10, samples > 1 ? -1 : 20));
  const [width, height] = EXTENT.map((side) => side + random.int(samples > 1 ? 11 : -25, 25));
  const [minDepth, maxDepth] = random.chance() ? [0, 1] : [random.real(), random.real()];
  return { x, width, minDepth, maxDepth, ...(random.chance(0.3) ? { y: y + height, height: -height } : { y, height }) };
}

/** `reaches` are for x, y and z, in half-widths of the view volume from its middle. */
function randomVertex(random, reaches, behindOdds) {
  const w = random.real(0.4, 3);
  const [x, y, z] = reaches.map((reach) => w * random.real(-reach, reach));
  return [
    x,
    y,
    (z + w) / 2,
    random.chance(behindOdds) ? -w : w,
    ...times(3, () => random.real()),
    random.real(-0.5, 1),
  ];
}

/**
 * Any primitives in perspective, which may cross the planes of the view volume and a clip distance, show their varyings
 * and depth. Each side may round a vertex, a cut and a width by a sub-pixel step, hence the slack; the thousandth is for
 * the arithmetic.
 */
export function geometryTrial(random) {
  const topology = random.pick([...VERTEX_TOPOLOGIES, "point_list", "triangle_list", "triangle_strip"]);
  const clips = random.chance(0.7);
  // Vulkan leaves open whether a wireframe shows the edge along a cut.
  const polygonMode = topology.startsWith("triangle") && !clips && random.chance(0.4) ? "line" : "fill";
  const isLine = topology.startsWith("line") || polygonMode === "line";
  const shown = SHOWN[isLine ? "line" : topology === "point_list" ? "point" : clips ? "clipped" : "whole"];
  // With one sample, lavapipe's lines end up to a pixel off. With four they lose samples at the rim of the image and of
  // its 64-pixel tiles, and its point coordinates are half a pixel off.
  const samples = isLine ? 4 : topology === "point_list" ? 1 : random.pick([1, 1, 4]);
  const extent = isLine ? [64, 64] : EXTENT;
  const reach = clips ? random.pick([1.5, 4]) : 1;
  // lavapipe draws some points whose centres are past the sides, which Vulkan discards.
  const sideways = topology === "point_list" ? 1 : reach;
  // A partly covered pixel is extrapolated from a piece of the clipped outline, and such cuts leave slivers.
  const behindOdds = clips && (samples === 1 || isLine) ? random.pick([0, 0.2]) : 0;
  const depthClampEnable = random.chance(0.25);
  // With no near plane a cut can lie next to the eye, where a float resolves little: allow Vulkan's 4 sub-pixel bits.
  const slack = depthClampEnable && behindOdds > 0 ? 1 / 16 : 3 * SUBPIXEL;
  const { images, attachment } = colorTarget("r32g32b32a32_sfloat", samples, [-1, -1, -1, -1], extent);
  const writesDepth = samples === 1 && random.chance();
  // The unit of a constant bias is the implementation's to choose, so only the slope counts.
  const bias = {
    depthBiasEnable: writesDepth && random.chance(),
    depthBiasSlopeFactor: random.real(-1, 1),
    depthBiasClamp: random.pick([0.01, -0.01]),
  };
  const scene = {
    buffers: {
      vertices: { f32: times(VERTICES, () => randomVertex(random, [sideways, sideways, reach], behindOdds)) },
    },
    images: { ...images, depth: { format: "d16_unorm", extent } },
    shaders: { vs: vertexShader(clips && random.chance(0.3)), fs: fragmentShader(shown) },
    pipelines: {
      only: {
        vertex: "vs",
        fragment: "fs",
        vertexInput: vectors(2),
        inputAssembly: { topology },
        rasterization: {
          ...randomFacing(random),
          ...bias,
          polygonMode,
          depthClampEnable,
          lineWidth: random.pick([1, 1, 2, 5]),
        },
        depthStencil: { depthTestEnable: writesDepth, depthWriteEnable: true, depthCompareOp: "always" },
      },
    },
    commands: [
      {
        beginRendering: {
          colorAttachments: [attachment],
          ...(writesDepth && { depthAttachment: { image: "depth", clearValue: 1 } }),
        },
      },
      { bindPipeline: "only" },
      { setViewport: { viewports: [randomViewport(random, samples)] } },
      { setScissor: { scissors: [randomScissor(random, samples)] } },
      { bindVertexBuffers: { buffers: ["vertices"] } },
      { draw: VERTICES },
      "endRendering",
    ],
  };
  const tolerance = (wanted) => 1e-3 * Math.max(Math.abs(wanted), 1);
  return {
    scene,
    checks: ["color", "depth"].map((image) => ({ image, aspect: image, tolerance, rim: isLine ? 3 : 0 })),
    slack,
  };
}
