import { ADDRESS_MODES, COMPARE_OPS, FILTERS } from "../../src/vulkan/enums.ts";
import { mipExtent } from "../../src/vulkan/image-layout.ts";
import { times } from "../support/dice.ts";
import { fragment, vertex } from "../support/render-scene.ts";
import { formatsFor, isInteger, prefixOf, randomTexels, SUBPIXEL, stepOf, vectors } from "./parts.ts";

const SIDE = 32;
/** Each with its GLSL type, the coordinates that it takes, and how many axes it filters. */
const VIEWS = {
  "1d": { type: "1D", coordinates: "at.x", axes: 1 },
  "2d": { type: "2D", coordinates: "at.xy", axes: 2 },
  "2d_array": { type: "2DArray", coordinates: "at.xyz * vec3(1, 1, 3)", axes: 2 },
  "3d": { type: "3D", coordinates: "at.xyz", axes: 3 },
  cube: { type: "Cube", coordinates: "at.xyz - 0.5", axes: 2 },
};

const VERTEX_SHADER = vertex(`
  layout(location = 0) in vec4 coordinates;
  layout(location = 0) out vec4 at;
  void main() { gl_Position = vec4(3 * (gl_VertexIndex & 1) * 2 - 2, 3 * (gl_VertexIndex & 2) - 2, 0, 1); at = coordinates; }`);

const fragmentShader = (prefix, type, lookUp) =>
  fragment(`
    layout(binding = 0) uniform ${prefix}sampler${type} source;
    layout(location = 0) in vec4 at;
    layout(location = 0) out ${prefix}vec4 result;
    void main() { result = ${prefix}vec4(${lookUp}); }`);

function randomImage(random, format, viewType) {
  const side = () => random.pick([1, 4, 8, 16, random.int(2, 13)]);
  const width = side();
  const extent = { "1d": [width, 1, 1], cube: [width, width, 1], "3d": times(3, side) }[viewType] ?? [width, side(), 1];
  const arrayLayers = { "2d_array": 3, cube: 6 }[viewType] ?? 1;
  const mipLevels = random.int(1, 32 - Math.clz32(Math.max(...extent)));
  const data = times(mipLevels, (level) =>
    randomTexels(
      random,
      format,
      mipExtent(extent, level).reduce((a, b) => a * b, arrayLayers),
    ),
  );
  return { format: format.name, viewType, extent, arrayLayers, mipLevels, data };
}

function randomSampler(random, format, filters) {
  const [magFilter, minFilter, mipmapMode] = times(3, () =>
    filters ? random.pick([...FILTERS, "linear"]) : "nearest",
  );
  const [addressModeU, addressModeV, addressModeW] = times(3, () => random.pick(ADDRESS_MODES));
  const borderColor = `${isInteger(format) ? "int" : "float"}_${random.pick(["transparent_black", "opaque_black", "opaque_white"])}`;
  const lods = random.chance(0.3)
    ? { minLod: random.real(0, 1), maxLod: random.real(1, 3), mipLodBias: random.real(-1, 1) }
    : {};
  return { magFilter, minFilter, mipmapMode, addressModeU, addressModeV, addressModeW, borderColor, ...lods };
}

/** Vulkan bounds the scale of an oblique footprint only loosely, so one that chooses a level lies along the axes. */
function randomRamp(random, alongAxes) {
  const corners = times(3, () => [...times(3, () => random.real(-3, 4)), random.real(-4, 6)]);
  if (alongAxes) {
    const zoom = random.pick([1, 8, 32]);
    [corners[1][1], corners[2][0]] = [corners[0][1], corners[0][0]];
    corners[1][0] *= zoom;
    corners[2][1] *= zoom;
  }
  return corners;
}

/**
 * Samples random texels along a ramp of coordinates, at levels of detail that ramp too or come from derivatives.
 * With 8 `subTexelPrecisionBits`, the weight of each axis and of the mip level may be 1/256 off. A level of detail that
 * comes from derivatives needs only 4 bits of fraction.
 */
export function samplingTrial(random, driver) {
  const offered = formatsFor(driver, "sampled_image").filter(
    ({ aspects, numeric }) => aspects.length === 1 && !numeric.endsWith("scaled"),
  );
  const common = ["r8g8b8a8_unorm", "r8g8b8a8_srgb", "r16g16b16a16_sfloat", "d32_sfloat"];
  const format = random.pick(
    offered.filter(random.chance() ? ({ name }) => common.includes(name) : ({ aspects }) => aspects[0] === "color"),
  );
  const compares = format.aspects[0] === "depth";
  const viewType = compares ? "2d" : random.pick([...Object.keys(VIEWS), "2d", "2d"]);
  const { type, coordinates, axes } = VIEWS[viewType];
  const filters = !isInteger(format) && driver.supports(format, "sampled_image_filter_linear");
  const sampler = {
    ...randomSampler(random, format, filters),
    compareEnable: compares,
    compareOp: random.pick(COMPARE_OPS),
  };
  const isImplicit = viewType === "2d" && random.chance(0.4);
  const [sampled, place] = compares ? ["2DShadow", "at.xyz"] : [type, coordinates];
  const lookUp = isImplicit ? `texture(source, ${place})` : `textureLod(source, ${place}, at.w)`;
  const scene = {
    buffers: { coordinates: { f32: randomRamp(random, isImplicit) } },
    images: {
      source: randomImage(random, format, viewType),
      color: { format: `r32g32b32a32_${isInteger(format) ? format.numeric : "sfloat"}`, extent: [SIDE, SIDE] },
    },
    samplers: { only: sampler },
    descriptorSets: { only: { 0: { image: "source", sampler: "only" } } },
    shaders: { vs: VERTEX_SHADER, fs: fragmentShader(prefixOf(format), sampled, lookUp) },
    pipelines: { only: { vertex: "vs", fragment: "fs", vertexInput: vectors(1) } },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "color", clearValue: [0, 0, 0, 0] }] } },
      { bindPipeline: "only" },
      { bindDescriptorSets: { descriptorSets: ["only"] } },
      { bindVertexBuffers: { buffers: ["coordinates"] } },
      { draw: 3 },
      "endRendering",
    ],
  };
  const range = /snorm|sfloat/.test(format.numeric) && !compares ? 2 : 1;
  // The texel past a cube's corner weighs at most a quarter. Vulkan leaves it open, and ours is rounded to the format.
  const corner = (channel) => (viewType === "cube" && format.channels[channel] ? stepOf(format, channel, 1) / 8 : 0);
  const tolerance = (_, channel) => (isInteger(format) ? 0 : (range * (axes + 1)) / 256 + corner(channel));
  return {
    scene,
    checks: [{ image: "color", tolerance }],
    slack: 16 * SUBPIXEL,
    lodSlack: isImplicit ? 1 / 16 : 1 / 256,
  };
}
