// Builds the commonest scene: one pass that draws vertices which are given in pixels.
import { times } from "../support/dice.ts";
import { fragment, raw, render, vertex } from "../support/render-scene.ts";

export const point = (x, y, more) => ({ x, y, z: 0.5, w: 1, color: [1, 1, 1, 1], ...more });

/** Two counter-clockwise triangles. `more` may be a function of the corner. */
export function rect(left, top, width, height, more) {
  return [0, 2, 1, 1, 2, 3].map((corner) => {
    const [x, y] = [left + (corner & 1) * width, top + (corner >> 1) * height];
    return point(x, y, typeof more === "function" ? more(x, y) : more);
  });
}

/** Of any size up to `reach` pixels, and often with edges that run through samples. */
export function randomTriangle(random, [width, height], reach, more = () => ({})) {
  const grid = random.pick([1, 2, 16, 256]);
  const size = reach ** random.real();
  const [x, y] = [random.real(0, width), random.real(0, height)];
  const near = (centre) => Math.round((centre + random.real(-size, size)) * grid) / grid;
  return times(3, () => point(near(x), near(y), more()));
}

export const vertexShader = (body = "", declarations = "") =>
  vertex(`
    layout(location = 0) in vec4 position;
    layout(location = 1) in vec4 inColor;
    layout(location = 0) out vec4 color;
    ${declarations}
    void main() { gl_Position = position; color = inColor; ${body} }`);

export const fragmentShader = (
  body = "result = color;",
  { qualifier = "flat", declarations = "", type = "vec4" } = {},
) =>
  fragment(`
    layout(location = 0) ${qualifier} in vec4 color;
    layout(location = 0) out ${type} result;
    ${declarations}
    void main() { ${body} }`);

export function blending(source, destination, op = "add") {
  return {
    blendEnable: true,
    srcColorBlendFactor: source,
    dstColorBlendFactor: destination,
    colorBlendOp: op,
    srcAlphaBlendFactor: source,
    dstAlphaBlendFactor: destination,
    alphaBlendOp: op,
  };
}

export const ADD = { colorBlend: { attachments: [blending("one", "one")] } };
export const DEPTH_TEST = { depthStencil: { depthTestEnable: true, depthWriteEnable: true } };

const VERTEX_INPUT = {
  bindings: [{ binding: 0, stride: 32 }],
  attributes: [0, 1].map((location) => ({ location, format: "r32g32b32a32_sfloat", offset: 16 * location })),
};

/** A vertex with `clip` gives its position in clip space instead. */
function vertexBytes(vertices, [width, height]) {
  const floats = new Float32Array(8 * Math.max(vertices.length, 1));
  vertices.forEach(({ x, y, z, w, color, clip }, i) => {
    floats.set([...(clip ?? [((2 * x) / width - 1) * w, ((2 * y) / height - 1) * w, z * w, w]), ...color], 8 * i);
  });
  return raw(floats);
}

/**
 * The images are `color` and, if `depth` names a format, `depth`. The shaders are `vs` and `fs`, and the pipeline that
 * is bound is `main`. `commands` go inside the pass; other keys are sections, which are added to.
 */
export function passScene(options) {
  const {
    size = [8, 8],
    samples = 1,
    format = "r32g32b32a32_sfloat",
    depth,
    vertices = [],
    vs = vertexShader(),
    fs = fragmentShader(),
    pipeline = {},
    color = {},
    rendering,
    before = [],
    commands = [{ draw: vertices.length }],
    after = [],
    ...sections
  } = options;
  const complete = ([name, state]) => [
    name,
    state.compute ? state : { vertex: "vs", fragment: "fs", vertexInput: VERTEX_INPUT, ...state },
  ];
  return {
    ...sections,
    buffers: { vertices: vertexBytes(vertices, size), ...sections.buffers },
    images: {
      color: { format, extent: size, samples },
      depth: depth && { format: depth, extent: size, samples },
      ...sections.images,
    },
    shaders: { vs, fs, ...sections.shaders },
    pipelines: Object.fromEntries(Object.entries({ main: pipeline, ...sections.pipelines }).map(complete)),
    commands: [
      ...before,
      {
        beginRendering: {
          colorAttachments: [{ image: "color", ...color }],
          depthAttachment: depth?.includes("d") ? { image: "depth", clearValue: 1 } : undefined,
          stencilAttachment: depth?.includes("s8") ? { image: "depth", clearValue: 0 } : undefined,
          ...rendering,
        },
      },
      { bindPipeline: "main" },
      { bindVertexBuffers: { buffers: ["vertices"] } },
      ...commands,
      "endRendering",
      ...after,
    ],
  };
}

export const renderPass = (options, deviceOptions) => render(passScene(options), deviceOptions);

/** The colour image of a pass. */
export const paint = async (options) => (await renderPass(options)).image("color");

/** Draws some whole rectangles, or other groups of six vertices. */
export const drawRect = (number, count = 1) => ({ draw: { vertexCount: 6 * count, firstVertex: 6 * number } });
