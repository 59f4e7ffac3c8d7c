// Random blocks of every compressed format, decoded by Rastrum and by a driver. RASTRUM_FUZZ=500 takes five images.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Driver } from "../../bench/replay/driver.ts";
import { explainMissing, findManifest } from "../../bench/replay/installed-drivers.ts";
import { Replay } from "../../bench/replay/replay.ts";
import { FORMATS } from "../../src/vulkan/formats.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { compile, fragment, raw, render, vertex } from "../support/render-scene.ts";

// lavapipe has neither ETC2 nor ASTC. SwiftShader decodes blocks for draws, and not for dispatches.
const manifest = findManifest("swiftshader");
const obstacle = !manifest && explainMissing("swiftshader");
if (obstacle) console.warn(`The comparison of block formats is skipped: ${obstacle}`);
const driver = obstacle ? undefined : new Driver(manifest, { robust: true });

const SIDE = 24;
const LDR_MODES = [0, 1, 4, 5, 6, 8, 9, 10, 12, 13];

/** Plain chance seldom gives BC7's later modes, or a legal block of ASTC. */
function randomBlock(random, { bytes, block: { scheme } }) {
  const words = Uint32Array.from(times(bytes / 4, () => random.int(0, 0xffff) * 0x10000 + random.int(0, 0xffff)));
  const set = (at, size, value) => (words[0] = (words[0] & ~((2 ** size - 1) << at)) | (value << at));
  if (scheme === "bc7") words[0] = (words[0] | 1) << random.int(0, 7);
  if (scheme === "astc" && random.chance(0.02)) words.set([0xfffffdfc, 0xffffffff]);
  else if (scheme === "astc" && random.chance(0.8)) {
    if (random.chance(0.6)) set(0, 11, (words[0] & 0x673) | random.pick([1, 2]));
    if (random.chance(0.3)) set(11, 6, random.pick(LDR_MODES) << 2);
    else if (random.chance()) set(23, 6, random.pick(LDR_MODES) << 2);
  }
  return [...words];
}

const SHADERS = {
  vs: vertex("void main() { gl_Position = vec4(4 * (gl_VertexIndex & 1) - 1, 2 * (gl_VertexIndex & 2) - 1, 0, 1); }"),
  fs: fragment(`
    layout(binding = 0) uniform sampler2D source;
    layout(location = 0) out vec4 texel;
    void main() { texel = texelFetch(source, ivec2(gl_FragCoord.xy), 0); }`),
};

function sceneOf(random, format) {
  const extent = [format.block.width, format.block.height].map((size) => SIDE * size - random.int(0, size - 1));
  const blocks = Uint32Array.from(times(SIDE * SIDE, () => randomBlock(random, format)).flat());
  return {
    images: {
      source: { format: format.name, extent, data: raw(new Uint8Array(blocks.buffer)) },
      color: { format: "r32g32b32a32_sfloat", extent },
    },
    samplers: { nearest: {} },
    descriptorSets: { only: { 0: { image: "source", sampler: "nearest" } } },
    shaders: SHADERS,
    pipelines: { only: { vertex: "vs", fragment: "fs" } },
    commands: [
      { beginRendering: { colorAttachments: [{ image: "color" }] } },
      { bindPipeline: "only" },
      { bindDescriptorSets: { descriptorSets: ["only"] } },
      { draw: 3 },
      "endRendering",
    ],
  };
}

/** In steps of 1/255. */
function toleranceOf({ block: { scheme }, numeric }) {
  // The driver rounds BC1 to BC5 down to bytes, and gives ASTC as bytes and not as halves.
  if (/^(bc[1-5]|astc)/.test(scheme)) return numeric === "snorm" ? 2.1 : 1.01;
  // To signed EAC it adds the 4/1024 that the specification adds only to unsigned.
  if (scheme.startsWith("eac")) return numeric === "snorm" ? 1.3 : 0.13;
  return 0.01;
}

const toSrgb = (value) => (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055);

for (const format of [...FORMATS.values()].filter(({ block }) => block)) {
  test(`${format.name} decodes as on SwiftShader`, { skip: obstacle }, async () => {
    for (let seed = 1; seed <= ROUNDS; seed++) {
      const program = await compile(sceneOf(dice(seed), format));
      using replay = new Replay(driver, program);
      replay.record(program.record(0))();
      const plane = { image: program.images.get("color"), aspect: "color", mipLevel: 0, baseArrayLayer: 0 };
      const wanted = new Float32Array(replay.readPlane(plane).bytes.buffer);
      const found = new Float32Array((await render(program)).images.get("color").buffer);

      const isSrgb = format.numeric === "srgb";
      const stored = (values, i) => 255 * (isSrgb && i % 4 < 3 ? toSrgb(values[i]) : values[i]);
      // The driver's transfer function is an approximation.
      const tolerance = toleranceOf(format) + (isSrgb ? 0.45 : 0);
      const at = found.findIndex(
        (value, i) => value !== wanted[i] && !(Math.abs(stored(found, i) - stored(wanted, i)) <= tolerance),
      );
      assert.equal(at, -1, `seed ${seed}: channel ${at % 4} of texel ${at >> 2} is ${found[at]}, not ${wanted[at]}`);
      const isError = (i) => found[i] === 1 && found[i + 1] === 0 && found[i + 2] === 1;
      const errors = times(found.length / 4, (i) => isError(4 * i)).filter(Boolean).length;
      assert.ok(errors < (0.85 * found.length) / 4, "nearly all blocks are illegal");
    }
  });
}
