import { BLEND_FACTORS, BLEND_OPS, LOGIC_OPS } from "../../src/vulkan/enums.ts";
import { times } from "../support/dice.ts";
import { formatsFor, isInteger, prefixOf, randomTexels, randomValues, stepOf, vectors } from "./parts.ts";
import { flatFragment, flatVertex } from "./shaders.ts";

const [SIDE, BANDS] = [16, 8];
const SECOND_SOURCE = flatFragment("second = vColor.gbar;", "", "layout(location = 0, index = 1) out vec4 second;");

function randomBlend(random) {
  const [srcColorBlendFactor, dstColorBlendFactor, srcAlphaBlendFactor, dstAlphaBlendFactor] = times(4, () =>
    random.pick(BLEND_FACTORS),
  );
  const [colorBlendOp, alphaBlendOp] = times(2, () => random.pick([...BLEND_OPS, "add", "add"]));
  const any = {
    srcColorBlendFactor,
    dstColorBlendFactor,
    srcAlphaBlendFactor,
    dstAlphaBlendFactor,
    colorBlendOp,
    alphaBlendOp,
  };
  // The usual equations, which an implementation is likely to have short cuts for.
  const [source, destination] = [random.pick(["one", "src_alpha"]), random.pick(["one", "one_minus_src_alpha"])];
  const usual = {
    srcColorBlendFactor: source,
    dstColorBlendFactor: destination,
    srcAlphaBlendFactor: random.pick(["one", source]),
    dstAlphaBlendFactor: destination,
  };
  return random.chance(0.3) ? usual : any;
}

/** Colours that a format can store, and a little beyond where it clamps them. */
function randomColor(random, format) {
  if (isInteger(format)) return [...randomValues(random, format), 1, 1, 1].slice(0, 4);
  return times(4, () => random.real(format.numeric.startsWith("s") && format.numeric !== "srgb" ? -1.1 : -0.1, 1.1));
}

/**
 * Bands of colour are written, blended or combined, once each, over random texels of any format. A write may round to
 * either neighbour: one step. Blending may work at the attachment's precision, rounding a colour, its factor and their
 * product on each side of the equation by half a step: three steps.
 */
export function blendTrial(random, driver) {
  const common = ["r8g8b8a8_unorm", "b8g8r8a8_srgb", "r16g16b16a16_sfloat"];
  // lavapipe mangles signed 10-bit channels, even masked ones, and saturates the results of logic on unsigned ones.
  const offered = formatsFor(driver, "color_attachment").filter(({ name }) => !/^a2.*snorm/.test(name));
  const format = random.pick(random.chance(0.4) ? offered.filter(({ name }) => common.includes(name)) : offered);
  const logicOpEnable = isInteger(format) && !format.name.startsWith("a2") && random.chance();
  const blendEnable = driver.supports(format, "color_attachment_blend") && !isInteger(format) && random.chance(0.85);
  const blend = {
    blendEnable,
    ...(blendEnable && randomBlend(random)),
    colorWriteMask: random.pick([15, random.int(0, 15)]),
  };
  const colorFormat = `r32g32b32a32_${isInteger(format) ? format.numeric : "sfloat"}`;
  const rows = times(BANDS, (band) => {
    const color = randomColor(random, format);
    return [0, 1, 2, 2, 1, 3].map((corner) => [
      2 * (corner & 1) - 1,
      (2 * (band + (corner >> 1))) / BANDS - 1,
      0,
      1,
      ...color,
    ]);
  });
  const vertexInput = vectors(2);
  vertexInput.attributes[1].format = colorFormat;
  const scene = {
    buffers: { vertices: { layout: ["r32g32b32a32_sfloat", colorFormat], rows: rows.flat() } },
    images: { color: { format: format.name, extent: [SIDE, SIDE], data: [randomTexels(random, format, SIDE * SIDE)] } },
    shaders: {
      vs: flatVertex(prefixOf(format)),
      fs: /src1/.test(Object.values(blend)) ? SECOND_SOURCE : flatFragment("", prefixOf(format)),
    },
    pipelines: {
      only: {
        vertex: "vs",
        fragment: "fs",
        vertexInput,
        colorBlend: {
          logicOpEnable,
          logicOp: random.pick(LOGIC_OPS),
          attachments: [blend],
          blendConstants: times(4, () => random.real()),
        },
      },
    },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "color" }] } },
      { bindPipeline: "only" },
      { bindVertexBuffers: { buffers: ["vertices"] } },
      { draw: 6 * BANDS },
      "endRendering",
    ],
  };
  // Terms of about 1 may cancel, so a blended float is no more precise than they are.
  const tolerance = (wanted, channel) =>
    blendEnable
      ? 3.001 * stepOf(format, channel, Math.max(Math.abs(wanted), 2))
      : 1.001 * stepOf(format, channel, wanted);
  return { scene, checks: [{ image: "color", tolerance }] };
}
