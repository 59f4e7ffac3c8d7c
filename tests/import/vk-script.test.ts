import { test } from "node:test";
import { COLOR_OUTPUT, checkScript, glsl } from "./scripts.ts";

const [VKRUNNER, AMBER] = ["test.shader_test", "test.vkscript"];

const TINTED = `[require]
fbsize 10 10
fragmentStoresAndAtomics
[vertex shader passthrough]
[fragment shader]
${glsl(`${COLOR_OUTPUT} layout(binding = 1) uniform U { vec4 tint; }; layout(push_constant) uniform P { float gain; };`, "color = tint * gain;")}
[test]
uniform float 0 1`;

test("probes take pixels, rectangles, fractions of the framebuffer, or all of it", () =>
  checkScript(
    `${TINTED}
clear color 0 0 1 0.5
clear
probe all rgba 0 0 1 0.5
uniform ubo 1 vec4 0 1 0 0 1
draw rect ortho 7 0 3 5
probe rgb (7, 4) (1, 0, 0)
probe rgb (6, 4) (1, 0, 0) # fails
probe rect rgb (7, 0, 3, 5) (1, 0, 0)
relative probe rect rgb (0.7, 0, 0.3, 0.5) (1, 0, 0)
relative probe rgba (0.5, 0.5) (0, 0, 1, 0.5)
relative probe rect rgb (0.5, 0.5, 0.6, 0.5) (0, 0, 1) # fails
probe all rgb 0 0 1 # fails`,
    AMBER,
  ));

const twoDraws = (left) => `${TINTED}
uniform ubo 1 vec4 0 1 0 0 1
draw rect -1 -1 1 2
uniform ubo 1 vec4 0 0 1 0 1
uniform float 0 0.2
draw rect 0 -1 1 2
probe rect rgb (0, 0, 5, 10) (${left})
probe rect rgb (5, 0, 5, 10) (0, 0.2, 0)`;

test("Amber draws at once, but VkRunner's draws see every write before the next probe", async () => {
  await checkScript(twoDraws("1, 0, 0"), AMBER);
  await checkScript(twoDraws("1, 0, 0"), "named.amber");
  await checkScript(twoDraws("0, 1, 0"), VKRUNNER);
});

test("VkRunner allows a pixel 0.01 and Amber 0.002, until a tolerance is set", async () => {
  const probes = (verdict) => `${TINTED}\nclear\nprobe all rgb 0.009 0 0${verdict}
tolerance 0 0.5 0 0\nprobe all rgb 0 0.4 0\nprobe all rgb 0.001 0 0 # fails`;
  await checkScript(probes(""), VKRUNNER);
  await checkScript(probes(" # fails"), AMBER);
});

// The three layouts are the examples of VkRunner's manual.
test("values are laid out by the current layout, and padding is left as it was", () =>
  checkScript(
    `[test]
ssbo 0 64
ssbo 0 subdata float 4 7
ssbo layout std140
ssbo 0 subdata float 0 1 2 3
ssbo layout std430
probe ssbo float 0 0 == 1 7 0 0 2 0 0 0 3
ssbo 1:1 subdata mat3 0 1 2 3 4 5 6 7 8 9
probe ssbo float 1:1 0 == 1 2 3 0 4 5 6 0 7 8 9
ssbo layout std430 row_major
ssbo 2 subdata mat2x3 0 1 2 3 4 5 6
probe ssbo mat2x3 2 0 == 1 2 3 4 5 6
ssbo layout std430
probe ssbo vec2 2 0 == 1 4 2 5 3 6`,
    VKRUNNER,
  ));

test("every scalar type can be written at any offset, and compared in every way", () =>
  checkScript(
    `[test]
ssbo 0 subdata u8vec3 1 1 2 255
ssbo 0 subdata int16_t 6 -2
ssbo 0 subdata uint64_t 8 18446744073709551615
ssbo 0 subdata float16_t 16 0x3c00 0.5
ssbo 0 subdata double 24 0.1
probe ssbo uint 0 0 == 0xff020100 0xfffe0000
probe ssbo i64vec2 0 0 < 0 0
probe ssbo uint64_t 0 8 > 18446744073709551614
probe ssbo f16vec2 0 16 == 1 0x3800
probe ssbo double 0 24 != 0.100001
probe ssbo double 0 24 ~= 0.109
probe ssbo double 0 24 == 0.109 # fails
probe ssbo double 0 24 >= 0.1
probe ssbo double 0 24 <= 0.09 # fails
tolerance 1%
probe ssbo double 0 24 ~= 0.109 # fails`,
    VKRUNNER,
  ));

test("vertex data, indices and pipeline state feed draw arrays", () =>
  checkScript(
    `[require]
depthstencil D24_UNORM_S8_UINT
framebuffer R32G32B32A32_SFLOAT
vulkan 1.1
[comment]
Anything at all.
[vertex shader]
${glsl("layout(location = 0) in vec4 p; layout(location = 3) in vec4 c; layout(location = 0) out vec4 shade;\nvec4 doubled(vec4 v);", "gl_Position = p; shade = doubled(c);")}
[vertex shader]
#version 450
vec4 doubled(vec4 v) { return 2 * v; }
[fragment shader]
${glsl(`${COLOR_OUTPUT} layout(location = 0) in vec4 shade;`, "color = shade;")}
[indices]
0 1 2 # one triangle
[vertex data]
0/float/vec3  3/A8B8G8R8_UNORM_PACK32
-1 -1 0.25    0x000000ff
 3 -1 0.25    0x000000ff
-1  3 0.25    0x000000ff
-1 -1 0.5     0x00ffff00
 3 -1 0.5     0x00ffff00
-1  3 0.5     0x00ffff00
[test]
clear
depthTestEnable true
depthWriteEnable true
draw arrays GL_TRIANGLES 0 3
draw arrays indexed TRIANGLE_LIST 3 3
probe all rgb 2 0 0
depthCompareOp VK_COMPARE_OP_ALWAYS
colorWriteMask VK_COLOR_COMPONENT_R_BIT | \\
  VK_COLOR_COMPONENT_G_BIT
blendEnable true
srcColorBlendFactor VK_BLEND_FACTOR_ONE
draw arrays indexed instanced TRIANGLE_LIST 3 3 2
probe all rgb 2 4 0`,
    VKRUNNER,
  ));

test("a buffer that a later command makes is bound from the start, and counts elements in Amber", async () => {
  const script = (length) => `[compute shader]
${glsl("layout(binding = 0) buffer B { int values[]; };", "values[0] = values.length();")}
[test]
compute entrypoint main
compute 1 1 1
ssbo 0 16
probe ssbo int 0 0 == ${length}`;
  await checkScript(script(4), VKRUNNER);
  await checkScript(script(16), AMBER);
});
