import { COMPARE_OPS, STENCIL_OPS } from "../../src/vulkan/enums.ts";
import { times } from "../support/dice.ts";
import {
  colorTarget,
  EXACT_VIEWPORT,
  EXTENT,
  exactly,
  formatsFor,
  onGrid,
  randomFacing,
  randomRect,
  vectors,
} from "./parts.ts";
import { flatFragment, flatVertex } from "./shaders.ts";

const [DRAWS, TRIANGLES] = [3, 5];
const FRAGMENT_SHADERS = {
  plain: flatFragment(),
  discarding: flatFragment("if ((int(gl_FragCoord.x) ^ int(gl_FragCoord.y)) % 3 == 0) discard;"),
  deep: flatFragment("gl_FragDepth = vColor.r / 8.0;"),
};

function randomFace(random) {
  const [failOp, passOp, depthFailOp] = times(3, () => random.pick(STENCIL_OPS));
  const [compareMask, writeMask] = times(2, () => random.pick([255, random.int(0, 255)]));
  const [compareOp, reference] = [
    random.chance(0.4) ? "always" : random.pick(COMPARE_OPS),
    random.pick([0, 1, 128, 255]),
  ];
  return { failOp, passOp, depthFailOp, compareOp, compareMask, writeMask, reference };
}

const randomPipeline = (random) => ({
  vertex: "vs",
  fragment: random.pick(["plain", ...Object.keys(FRAGMENT_SHADERS)]),
  vertexInput: vectors(2),
  rasterization: randomFacing(random),
  depthStencil: {
    depthTestEnable: random.chance(0.85),
    depthWriteEnable: random.chance(0.75),
    depthCompareOp: random.pick(COMPARE_OPS),
    stencilTestEnable: random.chance(0.8),
    front: randomFace(random),
    back: randomFace(random),
  },
});

/**
 * Level triangles at a few depths, so that tests often meet equal values, under several random states. All that is
 * open to rounding is a normalised depth, which may go to either neighbour.
 */
export function depthStencilTrial(random, driver) {
  const offered = formatsFor(driver, "depth_stencil_attachment");
  const format = random.pick(random.chance() ? offered : offered.filter(({ aspects }) => aspects.includes("stencil")));
  const samples = random.pick([1, 1, 4]);
  const vertices = times(DRAWS * TRIANGLES, () => {
    const [depth, color] = [random.int(1, 7) / 8, times(4, () => random.int(0, 8))];
    return times(3, () => [...onGrid(random, 0.25), depth, 1, ...color]);
  });
  const { images, attachment } = colorTarget("r32g32b32a32_sfloat", samples, [0, 0, 0, 0]);
  const randomValue = (aspect) => (aspect === "depth" ? random.int(0, 8) / 8 : random.pick([0, 0, 128, 255, 255]));
  const attachments = format.aspects.map((aspect) => [
    `${aspect}Attachment`,
    { image: "tested", clearValue: randomValue(aspect) },
  ]);
  const aspectMask = random.pick(format.aspects);
  const clear = {
    attachments: [{ aspectMask, clearValue: randomValue(aspectMask) }],
    rects: [{ rect: randomRect(random) }],
  };
  const scene = {
    buffers: { vertices: { f32: vertices.flat() } },
    images: { ...images, tested: { format: format.name, extent: EXTENT, samples } },
    shaders: { vs: flatVertex(), ...FRAGMENT_SHADERS },
    pipelines: Object.fromEntries(times(DRAWS, (i) => [`state${i}`, randomPipeline(random)])),
    commands: [
      { beginRendering: { colorAttachments: [attachment], ...Object.fromEntries(attachments) } },
      EXACT_VIEWPORT,
      { bindVertexBuffers: { buffers: ["vertices"] } },
      ...times(DRAWS, (i) => [
        { bindPipeline: `state${i}` },
        { draw: { vertexCount: 3 * TRIANGLES, firstVertex: 3 * TRIANGLES * i } },
        ...(random.chance(0.2) ? [{ clearAttachments: clear }] : []),
      ]).flat(),
      "endRendering",
    ],
  };
  const depthStep = format.name.includes("sfloat") ? 0 : 1.001 / 2 ** (format.name.startsWith("d16") ? 16 : 24);
  const planes = format.aspects.map((aspect) => ({
    image: "tested",
    aspect,
    tolerance: () => (aspect === "depth" ? depthStep : 0),
  }));
  return { scene, checks: [{ image: "color", tolerance: exactly }, ...(samples === 1 ? planes : [])] };
}
