import { times } from "../support/dice.ts";
import { vertex } from "../support/render-scene.ts";
import { formatsFor, isInteger, prefixOf, randomTexels } from "./parts.ts";
import { flatFragment } from "./shaders.ts";

/** The image has a column for each vertex, and a row for each instance. */
const SIDE = 16;

const vertexShader = (prefix) =>
  vertex(`
    layout(location = 0) in ${prefix}vec4 value;
    layout(location = 0) flat out ${prefix}vec4 vColor;
    void main() {
      gl_Position = vec4((vec2(gl_VertexIndex, gl_InstanceIndex) + 0.5) / ${SIDE / 2}.0 - 1.0, 0, 1);
      gl_PointSize = 1.0;
      vColor = value;
    }`);

/** Each point shows the attribute that it fetched. Only the division that normalises an integer may round. */
export function vertexInputTrial(random, driver) {
  // lavapipe reads the 16-bit packed formats by way of bytes: 5/15 comes out as 81/255.
  const format = random.pick(formatsFor(driver, "vertex_buffer").filter(({ name }) => !/srgb|pack16/.test(name)));
  const aligned = (most) => format.alignment * random.int(0, most);
  const offset = aligned(3);
  const stride = offset + format.bytes + aligned(3);
  const inputRate = random.pick(["vertex", "instance"]);
  const divisor = inputRate === "instance" ? random.pick([0, 1, 1, 2, 5]) : 1;
  const [first, firstInstance] = times(2, () => random.int(0, 4));
  const [count, instanceCount] = times(2, () => random.int(1, SIDE - 4));
  const scene = {
    buffers: {
      values: randomTexels(random, format, 20 * SIDE),
      indices: { u16: times(SIDE, () => random.int(0, SIDE - 5)) },
    },
    images: {
      color: { format: `r32g32b32a32_${isInteger(format) ? format.numeric : "sfloat"}`, extent: [SIDE, SIDE] },
    },
    shaders: { vs: vertexShader(prefixOf(format)), fs: flatFragment("", prefixOf(format)) },
    pipelines: {
      only: {
        vertex: "vs",
        fragment: "fs",
        vertexInput: {
          bindings: [{ binding: 2, stride: random.chance(0.1) ? 0 : stride, inputRate, divisor }],
          attributes: [{ location: 0, binding: 2, format: format.name, offset }],
        },
        inputAssembly: { topology: "point_list" },
      },
    },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "color", clearValue: [7, 7, 7, 7] }] } },
      { bindPipeline: "only" },
      { bindVertexBuffers: { firstBinding: 2, buffers: ["values"], offsets: [aligned(9)] } },
      { bindIndexBuffer: { buffer: "indices", indexType: "uint16" } },
      random.chance()
        ? { draw: { vertexCount: count, instanceCount, firstVertex: first, firstInstance } }
        : { drawIndexed: { indexCount: count, instanceCount, vertexOffset: first, firstInstance } },
      "endRendering",
    ],
  };
  return { scene, checks: [{ image: "color", tolerance: () => (format.numeric.endsWith("norm") ? 2 ** -22 : 0) }] };
}
