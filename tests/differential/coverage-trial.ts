import { TOPOLOGIES } from "../../src/vulkan/enums.ts";
import { times } from "../support/dice.ts";
import {
  colorTarget,
  EXACT_VIEWPORT,
  exactly,
  onGrid,
  randomFacing,
  randomScissor,
  SUBPIXEL,
  vectors,
} from "./parts.ts";
import { flatFragment, flatVertex } from "./shaders.ts";

const VERTICES = 24;
const ADD = {
  blendEnable: true,
  srcColorBlendFactor: "one",
  dstColorBlendFactor: "one",
  srcAlphaBlendFactor: "one",
  dstAlphaBlendFactor: "one",
};
const INDEX_TYPES = [
  { key: "u8", indexType: "uint8", restart: 0xff },
  { key: "u16", indexType: "uint16", restart: 0xffff },
  { key: "u32", indexType: "uint32", restart: 0xffffffff },
];

/**
 * Triangles on the sub-pixel grid, often with edges through samples, add up the whole numbers of their provoking
 * vertices. Nothing is rounded and both sides use the top-left rule, so every sum must be equal.
 */
export function coverageTrial(random) {
  const topology = random.pick(TOPOLOGIES.filter((name) => name.startsWith("triangle")));
  const primitiveRestartEnable = !topology.includes("list") && random.chance();
  const { key, indexType, restart } = random.pick(INDEX_TYPES);
  const indices = times(40, () =>
    primitiveRestartEnable && random.chance(0.12) ? restart : random.int(2, VERTICES - 3),
  );
  const step = random.pick([SUBPIXEL, 1 / 8, 0.5, 3.5]);
  const vertices = times(VERTICES, () => {
    const w = random.pick([0.5, 1, 4]);
    return [...onGrid(random, step).map((each) => each * w), 0, w, 1, ...times(3, () => random.int(0, 99))];
  });
  const samples = random.pick([1, 4]);
  const { images, attachment } = colorTarget("r32g32b32a32_sfloat", samples, [0, 0, 0, 0]);
  const scene = {
    buffers: { vertices: { f32: vertices }, indices: { [key]: indices } },
    images,
    shaders: { vs: flatVertex(), fs: flatFragment("if (gl_FrontFacing) result.a += 1000.0;") },
    pipelines: {
      only: {
        vertex: "vs",
        fragment: "fs",
        vertexInput: vectors(2),
        inputAssembly: { topology, primitiveRestartEnable },
        rasterization: randomFacing(random),
        // lavapipe ignores the mask when there is one sample.
        multisample: { sampleMask: [samples > 1 && random.chance() ? random.int(1, 14) : 15] },
        colorBlend: { attachments: [ADD] },
      },
    },
    commands: [
      { beginRendering: { colorAttachments: [attachment] } },
      { bindPipeline: "only" },
      EXACT_VIEWPORT,
      { bindVertexBuffers: { buffers: ["vertices"] } },
      { bindIndexBuffer: { buffer: "indices", indexType } },
      { draw: { vertexCount: random.int(0, VERTICES - 4), firstVertex: random.int(0, 4) } },
      { setScissor: { scissors: [randomScissor(random, samples)] } },
      { drawIndexed: { indexCount: random.int(6, 36), firstIndex: random.int(0, 4), vertexOffset: random.int(-2, 2) } },
      "endRendering",
    ],
  };
  return { scene, checks: [{ image: "color", tolerance: exactly }] };
}
