import { times } from "../support/dice.ts";
import { control, evaluation, fragment, geometry, vertex } from "../support/render-scene.ts";
import { colorTarget, randomFacing, SUBPIXEL, vectors } from "./parts.ts";

/** Mostly a few segments, but also whole numbers, the ends of the range, and what lies past them. */
function randomLevel(random) {
  if (random.chance(0.1)) return random.pick([0.3, 1, 1.01, 2, 3, 63.5, 100]);
  return random.chance(0.3) ? random.int(1, 9) : random.real(1, 12);
}

/** A patch has three vertices, which hold the four outer levels, the two inner ones, and its place. */
function randomPatch(random, number) {
  const levels = times(6, () => (random.chance(0.02) ? random.pick([0, -1]) : randomLevel(random)));
  const isPlain = random.chance(0.1);
  return [...levels.map((level) => (isPlain ? 1 : level)), 0, 0, (number & 1) - 0.95, (number >> 1) - 0.95, 0, 0];
}

/** Each invocation reads, after the barrier, what another has written. */
const CONTROL = control(`
  layout(vertices = 5) out;
  layout(location = 0) in vec4 given[];
  layout(location = 0) out vec4 kept[];
  layout(location = 1) patch out vec2 origin;
  void main() {
    kept[gl_InvocationID] = given[gl_InvocationID % gl_PatchVerticesIn];
    barrier();
    if (gl_InvocationID < 4) gl_TessLevelOuter[gl_InvocationID] = kept[3][gl_InvocationID];
    if (gl_InvocationID < 2) gl_TessLevelInner[gl_InvocationID] = kept[4][gl_InvocationID];
    if (gl_InvocationID == 0) origin = kept[2].xy;
  }`);

/** The colour is far from linear, so it shows which vertices each triangle joins. */
const evaluationShader = (modes) =>
  evaluation(`
    layout(${modes.join(", ")}) in;
    layout(location = 1) patch in vec2 origin;
    layout(location = 0) out vec2 shade;
    void main() {
      vec3 t = gl_TessCoord;
      gl_Position = vec4(origin + 0.9 * t.xy, 0, 1);
      gl_PointSize = 1;
      shade = vec2(abs(fract(5 * t.x) - 0.5) * abs(fract(4 * t.y) - 0.5) * 4, t.z + gl_TessLevelOuter[0] / 100);
    }`);

const SHRINK = geometry(`
  layout(triangles) in;
  layout(triangle_strip, max_vertices = 3) out;
  layout(location = 0) in vec2 given[];
  layout(location = 0) out vec2 shade;
  void main() {
    vec4 centre = (gl_in[0].gl_Position + gl_in[1].gl_Position + gl_in[2].gl_Position) / 3;
    for (int i = 0; i < 3; i++) {
      gl_Position = mix(centre, gl_in[i].gl_Position, 0.8);
      shade = (given[0] + given[1] + given[2]) / 3;
      EmitVertex();
    }
  }`);

/**
 * Four patches side by side, with any levels and modes. Vulkan leaves the triangulation open, but both sides have
 * Direct3D 11's. The order within a patch differs, so samples that two primitives share are blended by `max`.
 */
export function tessellationTrial(random) {
  const domain = random.pick(["triangles", "triangles", "quads", "quads", "isolines"]);
  const spacing = random.pick(["equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"]);
  const pointMode = random.chance(0.15);
  const isLine = domain === "isolines" && !pointMode;
  const hasTriangles = !isLine && !pointMode;
  const shrinks = hasTriangles && random.chance(0.25);
  // As in the trial of plain primitives, lavapipe's lines are right only with four samples and in one of its tiles.
  const { images, attachment } = colorTarget(
    "r32g32b32a32_sfloat",
    isLine ? 4 : 1,
    [0, 0, 0, 0],
    isLine ? [64, 64] : undefined,
  );
  // gl_PrimitiveID is not shown: lavapipe may number the primitives of a patch, and not the patches.
  const shown = isLine ? "1, 0, 0, 1" : `shade, ${hasTriangles ? "gl_FrontFacing" : 0}, 1`;
  const scene = {
    buffers: { patches: { f32: times(4, (number) => randomPatch(random, number)) } },
    images,
    shaders: {
      vs: vertex(
        "layout(location = 0) in vec4 data; layout(location = 0) out vec4 given; void main() { given = data; }",
      ),
      control: CONTROL,
      evaluation: evaluationShader([domain, spacing, random.pick(["cw", "ccw"]), ...(pointMode ? ["point_mode"] : [])]),
      ...(shrinks && { shrink: SHRINK }),
      fs: fragment(`
        layout(location = 0) in vec2 shade;
        layout(location = 0) out vec4 result;
        void main() { result = vec4(${shown}); }`),
    },
    pipelines: {
      only: {
        vertex: "vs",
        tessellationControl: "control",
        tessellationEvaluation: "evaluation",
        ...(shrinks && { geometry: "shrink" }),
        fragment: "fs",
        vertexInput: vectors(1),
        inputAssembly: { topology: "patch_list" },
        tessellation: { patchControlPoints: 3, domainOrigin: random.pick(["upper_left", "lower_left"]) },
        rasterization: randomFacing(random),
        colorBlend: { attachments: [{ blendEnable: true, colorBlendOp: "max", alphaBlendOp: "max" }] },
      },
    },
    commands: [
      { beginRendering: { colorAttachments: [attachment] } },
      { bindPipeline: "only" },
      { bindVertexBuffers: { buffers: ["patches"] } },
      { draw: 12 },
      "endRendering",
    ],
  };
  return { scene, checks: [{ image: "color", tolerance: () => 4e-3, rim: isLine ? 3 : 0 }], slack: 2 * SUBPIXEL };
}
