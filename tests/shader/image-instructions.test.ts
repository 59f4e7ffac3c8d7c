import assert from "node:assert/strict";
import { test } from "node:test";
import { Float, float, Int } from "../../src/jit/build/mod.ts";
import { run } from "./support/run-shader.ts";

/** A request with its constants as numbers, its descriptors as `binding[element]`, and nothing that is absent. */
function plain(request) {
  const spell = (_, value) => {
    if (value instanceof Float || value instanceof Int) return value.constant;
    return value?.slot ? `${value.slot.binding}[${value.element.constant}]` : value;
  };
  return JSON.parse(JSON.stringify(request, spell));
}

/** What a statement asks of the environment, whose texels are all (1, 2, 3, 4), and the colour that results. */
async function asked(declarations, statement) {
  let request = {};
  const note = (given, texel) => {
    request = plain({ ...given, texel });
    return [1, 2, 3, 4].map((value) => float(value).bits);
  };
  const code = `#version 450\n${declarations}\nlayout(location = 0) out vec4 color; void main() { ${statement}; }`;
  const { outputs } = await run(code, { stage: "fragment", images: { sample: note, read: note, write: note } });
  return { request, color: [...outputs[0].subarray(0, 4)] };
}

const uniform = (type, name = "t", binding = 0) => `layout(binding = ${binding}) uniform ${type} ${name};`;
const COMBINED = { image: "0[0]", sampler: "0[0]" };

test("a separate image and sampler are each found in their array", async () => {
  const { request, color } = await asked(
    uniform("texture2DArray", "t[3]") + uniform("sampler", "s[2]", 1),
    "color = texture(sampler2DArray(t[2], s[1]), vec3(1, 2, 3), 0.5)",
  );
  assert.deepEqual(request, {
    image: "0[2]",
    sampler: "1[1]",
    coordinates: [1, 2, 3],
    lod: { kind: "implicit", bias: 0.5 },
  });
  assert.deepEqual(color, [1, 2, 3, 4]);
});

test("projection divides the coordinates and the reference, and a comparison gives one number", async () => {
  const { request, color } = await asked(
    uniform("sampler2DShadow"),
    "color.y = textureProjLod(t, vec4(2, 4, 6, 2), 3)",
  );
  assert.deepEqual(request, { ...COMBINED, coordinates: [1, 2], lod: { kind: "explicit", lod: 3 }, reference: 3 });
  assert.deepEqual(color, [0, 1, 0, 0]);
});

test("gradients and an offset are told apart", async () => {
  const statement = "color = textureGradOffset(t, vec2(1, 2), vec2(3, 4), vec2(5, 6), ivec2(-1, 7))";
  assert.deepEqual((await asked(uniform("sampler2D"), statement)).request, {
    ...COMBINED,
    coordinates: [1, 2],
    lod: { kind: "gradients", dx: [3, 4], dy: [5, 6] },
    offset: [-1, 7],
  });
});

test("a gather names its component and its four offsets, at the base level", async () => {
  const statement = "color = textureGatherOffsets(t, vec2(0), ivec2[](ivec2(1), ivec2(2), ivec2(3), ivec2(4, 5)), 2)";
  const { request } = await asked(uniform("sampler2D"), statement);
  assert.deepEqual(request.lod, { kind: "explicit", lod: 0 });
  assert.deepEqual([request.gather.component, ...request.gather.offsets.flat()], [2, 1, 1, 2, 2, 3, 3, 4, 5]);
});

test("a fetch adds its offset to the coordinates but not to the layer", async () => {
  const { request } = await asked(
    uniform("sampler2DArray"),
    "color = texelFetchOffset(t, ivec3(1, 2, 3), 4, ivec2(5, 6))",
  );
  assert.deepEqual(request, { image: "0[0]", coordinates: [6, 8, 3], lod: 4 });
});

test("a store to a cube array has three coordinates, and one to a multisampled image its sample", async () => {
  const cube = await asked(uniform("writeonly iimageCubeArray"), "imageStore(t, ivec3(1, 2, 9), ivec4(-5))");
  assert.deepEqual(cube.request, { image: "0[0]", coordinates: [1, 2, 9], texel: [-5, -5, -5, -5] });
  assert.equal((await asked(uniform("writeonly image2DMS"), "imageStore(t, ivec2(0), 3, vec4(0))")).request.sample, 3);
});
