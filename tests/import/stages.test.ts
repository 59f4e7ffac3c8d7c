import { test } from "node:test";
import { COLOR_OUTPUT, checkScript, glsl, shader } from "./scripts.ts";

const STAGES = {
  tessellation_control: [
    "layout(vertices = 4) out; layout(location = 0) patch out float size;",
    `gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position; size = gl_PatchVerticesIn;
    gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](3, 3);`,
  ],
  tessellation_evaluation: [
    "layout(quads) in; layout(location = 0) patch in float size; layout(location = 0) out float red;",
    `vec2 t = gl_TessCoord.xy; red = size / 4;
    gl_Position = mix(mix(gl_in[0].gl_Position, gl_in[1].gl_Position, t.x), mix(gl_in[2].gl_Position, gl_in[3].gl_Position, t.x), t.y);`,
  ],
  // It mirrors what it is given.
  geometry: [
    `layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; layout(constant_id = 0) const float green = 0;
    layout(location = 0) in float red[]; layout(location = 0) out vec2 shade;`,
    "for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position * vec4(-1, 1, 1, 1); shade = vec2(red[i], green); EmitVertex(); }",
  ],
  fragment: [`${COLOR_OUTPUT} layout(location = 0) in vec2 shade;`, "color = vec4(shade, 0, 1);"],
};
const stages = Object.entries(STAGES);

test("AmberScript draws patches through every stage, each with its own constants", () =>
  checkScript(`#!amber
DEVICE_FEATURE tessellationShader
DEVICE_FEATURE geometryShader
SHADER vertex vs PASSTHROUGH
${stages.map(([stage, code]) => shader(stage, `my_${stage}`, ...code)).join("\n")}
BUFFER corners DATA_TYPE vec2<float> DATA -1 -1 0 -1 -1 1 0 1 END
BUFFER color FORMAT B8G8R8A8_UNORM
PIPELINE graphics p
  ATTACH vs
  ATTACH my_tessellation_control
  ATTACH my_tessellation_evaluation
  ATTACH my_geometry SPECIALIZE 0 AS float 1
  ATTACH my_fragment
  PATCH_CONTROL_POINTS 4
  VERTEX_DATA corners LOCATION 0
  FRAMEBUFFER_SIZE 10 10
  BIND BUFFER color AS color LOCATION 0
END
RUN p DRAW_ARRAY AS PATCH_LIST
EXPECT color IDX 5 0 SIZE 5 10 EQ_RGBA 255 255 0 255
EXPECT color IDX 4 0 SIZE 1 1 EQ_RGBA 255 255 0 255 # fails`));

for (const [path, setUp] of [
  ["test.shader_test", "tessellation control entrypoint main"],
  ["test.vkscript", "patch parameter vertices 4"],
]) {
  test(`a rectangle is a patch of four in ${path}`, () =>
    checkScript(
      `[require]
fbsize 10 10
[vertex shader passthrough]
${stages.map(([stage, code]) => `[${stage.replace("_", " ")} shader]\n${glsl(...code)}`).join("\n")}
[test]
${setUp}
draw rect ortho patch 0 0 5 10
probe rect rgba (5, 0, 5, 10) (1, 0, 0, 1)
probe rgba (4, 0) (1, 0, 0, 1) # fails`,
      path,
    ));
}
