import assert from "node:assert/strict";
import { test } from "node:test";
import { spirvOf } from "../support/compile-text.ts";
import { COLOR_OUTPUT, checkScript, glsl, shader } from "./scripts.ts";

const RED = `SHADER vertex through PASSTHROUGH\n${shader("fragment", "red", COLOR_OUTPUT, "color = vec4(1, 0, 0, 0.25);")}`;

/** A pipeline `p` that draws red into the 8×4 buffer `frame`. */
const drawingRed = (inside = "", declarations = "BUFFER frame FORMAT B8G8R8A8_UNORM") => `${RED}
${declarations}
PIPELINE graphics p
  ATTACH through
  ATTACH red
  FRAMEBUFFER_SIZE 8 4
  BIND BUFFER frame AS color LOCATION 0
${inside}
END`;

test("a rectangle and a grid cover their pixels, and the picture is an output", async () => {
  const { report } = await checkScript(`${drawingRed()}
CLEAR_COLOR p 0 51 0 255
CLEAR p
RUN p DRAW_RECT POS 1 0 SIZE 2 3
RUN p DRAW_GRID POS 4 1 SIZE 4 3 CELLS 2 3
EXPECT frame IDX 1 0 SIZE 2 3 EQ_RGBA 255 0 0 64
EXPECT frame IDX 4 1 SIZE 4 3 EQ_RGB 255 0 0
EXPECT frame IDX 3 0 SIZE 1 4 EQ_RGB 0 51 0
EXPECT frame IDX 3 0 EQ_RGB 0 52 0 # fails
EXPECT frame IDX 3 0 EQ_RGB 0 52 0 TOLERANCE 2%
EXPECT frame IDX 1 0 SIZE 2 4 EQ_RGB 255 0 0 # fails
EXPECT frame IDX 4 1 SIZE 5 3 EQ_RGB 255 0 0 # fails
EXPECT frame IDX 4 EQ 0 0 255 64`);
  assert.deepEqual(
    report.outputs.map(({ name }) => name),
    ["frame.png"],
  );
});

test("a pipeline without an attachment draws into 250×250 pixels named framebuffer", () =>
  checkScript(`${RED}\nPIPELINE graphics p\n  ATTACH through\n  ATTACH red\nEND
RUN p DRAW_RECT POS 0 0 SIZE 250 250
EXPECT framebuffer IDX 0 0 SIZE 250 250 EQ_RGB 255 0 0
EXPECT framebuffer IDX 250 0 EQ_RGB 255 0 0 # fails`));

test("an sRGB image is probed in linear light", () =>
  checkScript(`${drawingRed("", "BUFFER frame FORMAT R8G8B8A8_SRGB")}
CLEAR_COLOR p 51 0 255 51
CLEAR p
EXPECT frame IDX 0 0 EQ_RGBA 51 0 255 51
EXPECT frame IDX 0 0 EQ_RGBA 124 0 255 51 # fails
EXPECT frame IDX 0 EQ 124 0 255 51`));

test("a clear colour set late in a REPEAT counts from the second time round", () =>
  checkScript(`${drawingRed()}
REPEAT 1\n  CLEAR p\n  CLEAR_COLOR p 0 0 255 0\nEND
EXPECT frame IDX 0 0 EQ_RGB 0 0 0
REPEAT 2\n  CLEAR p\n  CLEAR_COLOR p 0 255 0 0\nEND
EXPECT frame IDX 0 0 EQ_RGB 0 255 0`));

test("a derived pipeline changes blending and the viewport, and leaves its parent as it was", () =>
  checkScript(`${drawingRed()}
DERIVE_PIPELINE blended FROM p
  VIEWPORT 4 0 SIZE 4 4
  BLEND
    SRC_COLOR_FACTOR src_alpha
    DST_COLOR_FACTOR one
    COLOR_OP reverse_substract
  END
END
CLEAR_COLOR p 255 255 255 255
CLEAR p
RUN blended DRAW_RECT POS 0 0 SIZE 8 4
RUN p DRAW_RECT POS 0 0 SIZE 2 4
EXPECT frame IDX 0 0 SIZE 2 4 EQ_RGB 255 0 0
EXPECT frame IDX 2 0 SIZE 2 4 EQ_RGB 255 255 255
EXPECT frame IDX 4 0 SIZE 4 4 EQ_RGB 191 255 255`));

test("depth and stencil last from one draw to the next", () =>
  checkScript(`${drawingRed(
    `BIND BUFFER both AS depth_stencil
VIEWPORT 0 0 SIZE 8 4 MIN_DEPTH 0.25
DEPTH\n TEST on\n WRITE on\n COMPARE_OP less\nEND
STENCIL front_and_back\n TEST on\n PASS_OP increment_and_clamp\nEND`,
    "BUFFER frame FORMAT R8_UNORM\nBUFFER both FORMAT D32_SFLOAT_S8_UINT",
  )}
DERIVE_PIPELINE marked FROM p
  DEPTH\n TEST off\n END
  STENCIL front_and_back\n COMPARE_OP equal\n REFERENCE 8\n END
  BLEND\n SRC_COLOR_FACTOR src_alpha\n END
END
CLEAR_DEPTH p 0.5
CLEAR_STENCIL p 7
CLEAR p
RUN p DRAW_RECT POS 0 0 SIZE 1 1
RUN p DRAW_RECT POS 0 0 SIZE 1 1
RUN marked DRAW_RECT POS 0 0 SIZE 8 4
EXPECT frame IDX 0 EQ 64 0
EXPECT both IDX 0 EQ 0.25
EXPECT both IDX 4 EQ 0.5`));

test("a multisampled attachment is resolved after each draw", () =>
  checkScript(`${drawingRed(
    "BIND BUFFER resolved AS resolve\nALPHA_TO_COVERAGE on",
    "BUFFER frame FORMAT R8G8B8A8_UNORM SAMPLES 4\nBUFFER resolved FORMAT R8G8B8A8_UNORM",
  )}
RUN p DRAW_RECT POS 0 0 SIZE 8 4
EXPECT resolved IDX 0 0 SIZE 8 4 EQ_RGB 64 0 0`));

test("a mip level is drawn into, and then sampled", () =>
  checkScript(`${RED}
${shader("fragment", "sample", `${COLOR_OUTPUT} layout(binding = 0) uniform texture2D t; layout(binding = 1) uniform sampler s[2];`, "color = textureLod(sampler2D(t, s[0]), vec2(0.5), 1) + textureLod(sampler2D(t, s[1]), vec2(2), 0) / 5;")}
BUFFER texture FORMAT R8G8B8A8_UNORM MIP_LEVELS 2
BUFFER frame FORMAT R8G8B8A8_UNORM
SAMPLER plain
SAMPLER bordered ADDRESS_MODE_U clamp_to_border BORDER_COLOR float_opaque_white
PIPELINE graphics level
  ATTACH through
  ATTACH red
  FRAMEBUFFER_SIZE 2 2
  BIND BUFFER texture AS color LOCATION 0 BASE_MIP_LEVEL 1
END
PIPELINE graphics p
  ATTACH through
  ATTACH sample
  BIND BUFFER texture AS sampled_image DESCRIPTOR_SET 0 BINDING 0
  BIND SAMPLER_ARRAY plain bordered DESCRIPTOR_SET 0 BINDING 1
  BIND BUFFER frame AS color LOCATION 0
END
RUN level DRAW_RECT POS 0 0 SIZE 2 2
RUN p DRAW_RECT POS 0 0 SIZE 1 1
EXPECT texture IDX 0 0 SIZE 4 4 EQ_RGB 0 0 0
EXPECT frame IDX 0 0 EQ_RGB 255 51 51`));

const POINTS = `${shader(
  "vertex",
  "point",
  `layout(location = 0) in float x; layout(location = 1) in uint row; layout(location = 2) in vec4 unfed;
layout(location = 0) out vec4 shade; layout(constant_id = 0) const float green = 0;`,
  "gl_PointSize = 1; gl_Position = vec4((x + 0.5) / 2 - 1, row - 0.5, 0, 1); shade = unfed + vec4(1, green, 0, 0);",
)}
${shader("fragment", "shade", `${COLOR_OUTPUT} layout(location = 0) in vec4 shade; layout(constant_id = 0) const float blue = 0;`, "color = shade + vec4(0, 0, blue, 0);")}
BUFFER xs DATA_TYPE float DATA 9 0 9 1 9 2 9 3 END
BUFFER rows DATA_TYPE int32 DATA 0 1 END
BUFFER indices DATA_TYPE uint8 DATA 0 2 END
PIPELINE graphics p
  ATTACH point SPECIALIZE 0 AS float 0.2
  ATTACH shade
  FRAMEBUFFER_SIZE 4 2
  VERTEX_DATA xs LOCATION 0 OFFSET 4 STRIDE 8
  VERTEX_DATA rows LOCATION 1 RATE instance
  INDEX_DATA indices
END`;

test("an indexed draw adds START_IDX to its indices; an unfed input is zero; a constant is for one stage", () =>
  checkScript(`${POINTS}
RUN p DRAW_ARRAY AS POINT_LIST INDEXED START_IDX 1 COUNT 2 START_INSTANCE 1
RUN p DRAW_ARRAY AS POINT_LIST START_IDX 0 COUNT 1 INSTANCE_COUNT 2
EXPECT framebuffer IDX 0 0 SIZE 1 2 EQ_RGBA 255 51 0 0
EXPECT framebuffer IDX 1 0 SIZE 3 1 EQ_RGBA 0 0 0 0
EXPECT framebuffer IDX 1 1 EQ_RGB 255 51 0
EXPECT framebuffer IDX 2 1 EQ_RGB 0 0 0
EXPECT framebuffer IDX 3 1 EQ_RGB 255 51 0`));

test("a shader may be hexadecimal, in a virtual file, or of several stages", async () => {
  const green = glsl(COLOR_OUTPUT, "color = vec4(0, 1, 0, 1);");
  const bytes = await spirvOf("fragment", green.replace("#version 450", ""));
  const hex = [...bytes].map((byte) => `0x${byte.toString(16)}`).join(" ");
  await checkScript(`${drawingRed()}
VIRTUAL_FILE "green.frag"\n${green}\nEND
SHADER fragment virtual GLSL TARGET_ENV spv1.3 VIRTUAL_FILE "green.frag"
SHADER multi hex SPIRV-HEX\n${hex}\nEND
DERIVE_PIPELINE a FROM p\n  ATTACH virtual\n  SHADER_OPTIMIZATION virtual\n    -O\n  END\nEND
DERIVE_PIPELINE b FROM p\n  ATTACH hex TYPE fragment ENTRY_POINT main\nEND
RUN a DRAW_RECT POS 0 0 SIZE 4 4
RUN b DRAW_RECT POS 4 0 SIZE 4 4
EXPECT frame IDX 0 0 SIZE 8 4 EQ_RGB 0 255 0`);
});

test("an image of a compressed format takes the bytes of its blocks", async () => {
  const declarations = `${COLOR_OUTPUT} layout(binding = 0) uniform sampler2D blocks;`;
  await checkScript(`DEVICE_FEATURE textureCompressionBC
SHADER vertex through PASSTHROUGH
${shader("fragment", "fetch", declarations, "color = texelFetch(blocks, ivec2(gl_FragCoord.xy), 0);")}
IMAGE blocks FORMAT BC1_RGB_UNORM_BLOCK DIM_2D WIDTH 6 HEIGHT 3 DATA 0 248 0 0 0 0 0 0  31 0 0 0 0 0 0 0 END
SAMPLER near
BUFFER frame FORMAT B8G8R8A8_UNORM
PIPELINE graphics p
  ATTACH through
  ATTACH fetch
  FRAMEBUFFER_SIZE 6 3
  BIND BUFFER frame AS color LOCATION 0
  BIND BUFFER blocks AS combined_image_sampler SAMPLER near DESCRIPTOR_SET 0 BINDING 0
END
RUN p DRAW_RECT POS 0 0 SIZE 6 3
EXPECT frame IDX 0 0 SIZE 4 3 EQ_RGBA 255 0 0 255
EXPECT frame IDX 4 0 SIZE 2 3 EQ_RGBA 0 0 255 255
EXPECT frame IDX 3 0 EQ_RGB 0 0 255 # fails`);
});
