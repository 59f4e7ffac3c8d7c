// Random passes that mix every kind of draw, each with what the model makes of it.
import { COMPARE_OPS, STENCIL_OPS } from "../../src/vulkan/enums.ts";
import { times } from "../support/dice.ts";
import { ModelFramebuffer } from "../support/raster-model.ts";
import { blending, fragmentShader, randomTriangle } from "./pass-scene.ts";

const onChecker = (x, y) => (x + 2 * y) % 3 === 0;
const DISCARD = "if ((int(gl_FragCoord.x) + 2 * int(gl_FragCoord.y)) % 3 == 0) discard;";

/** Each shader in GLSL and in JavaScript. */
const SHADERS = {
  plain: ["result = color;", ([{ color }]) => ({ color })],
  discarding: [`${DISCARD} result = color;`, ([{ color }], x, y) => !onChecker(x, y) && { color }],
  deep: ["result = color; gl_FragDepth = color.r / 64.0;", ([{ color }]) => ({ color, depth: color[0] / 64 })],
};

function randomFace(random) {
  const [op, mask] = [() => random.pick(STENCIL_OPS), () => random.pick([255, 255, 15, random.int(0, 255)])];
  const reference = random.pick([0, 1, 2, 255]);
  const compareOp = random.pick([...COMPARE_OPS, "always"]);
  return {
    failOp: op(),
    passOp: op(),
    depthFailOp: op(),
    compareOp,
    compareMask: mask(),
    writeMask: mask(),
    reference,
  };
}

function randomPipeline(random) {
  return {
    fragment: random.pick(["plain", "plain", "discarding", "deep"]),
    rasterization: {
      cullMode: random.pick(["none", "none", "front", "back"]),
      frontFace: random.pick(["clockwise", "counter_clockwise"]),
    },
    depthStencil: {
      depthTestEnable: random.chance(0.8),
      depthWriteEnable: random.chance(0.7),
      depthCompareOp: random.pick([...COMPARE_OPS, "less", "less_or_equal"]),
      depthBoundsTestEnable: random.chance(0.15),
      minDepthBounds: 0.2,
      maxDepthBounds: random.pick([0.7, 1]),
      stencilTestEnable: random.chance(0.4),
      front: randomFace(random),
      back: randomFace(random),
    },
    colorBlend: {
      attachments: [
        random.pick([{}, {}, { colorWriteMask: "gb" }, blending("one", "one"), blending("one", "one", "subtract")]),
      ],
    },
  };
}

/** Colours are small whole numbers and depths are sixty-fourths, so that nothing is rounded. */
export function randomFrame(random, { size, samples = 1, pipelineCount, drawCount, trianglesPerDraw, reach }) {
  const pipelines = times(pipelineCount, () => randomPipeline(random));
  const draws = times(drawCount, () => ({
    pipeline: random.int(0, pipelineCount - 1),
    scissor: random.chance(0.8) ? [0, 0, ...size] : [random.int(0, 9), random.int(0, 9), size[0] - 12, size[1] - 11],
    vertices: times(random.int(1, trianglesPerDraw), () => {
      const z = random.int(1, 64) / 64;
      return randomTriangle(random, size, reach, () => ({ z, color: times(4, () => random.int(0, 64)) }));
    }).flat(),
  }));
  let end = 0;
  return {
    options: {
      size,
      samples,
      depth: "d32_sfloat_s8_uint",
      vertices: draws.flatMap(({ vertices }) => vertices),
      shaders: Object.fromEntries(Object.entries(SHADERS).map(([name, [code]]) => [name, fragmentShader(code)])),
      pipelines: Object.fromEntries(pipelines.map((pipeline, i) => [`p${i}`, pipeline])),
      commands: draws.flatMap(({ pipeline, scissor, vertices }) => {
        end += vertices.length;
        return [
          { bindPipeline: `p${pipeline}` },
          { setScissor: { scissors: [scissor] } },
          { draw: { vertexCount: vertices.length, firstVertex: end - vertices.length } },
        ];
      }),
    },
    model() {
      const framebuffer = new ModelFramebuffer(size, samples);
      for (const { pipeline, scissor, vertices } of draws)
        framebuffer.draw(vertices, pipelines[pipeline], SHADERS[pipelines[pipeline].fragment][1], scissor);
      return framebuffer;
    },
  };
}
