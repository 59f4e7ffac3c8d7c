// Shaders whose results would show how many invocations run side by side, if that differed between targets.
import assert from "node:assert/strict";
import { test } from "node:test";
import { render } from "../../src/mod.ts";
import { x64Processor } from "../../src/runtime/hosts/x64-processor.ts";
import { dice } from "../support/dice.ts";
import { compute, fragment, vertex } from "../support/render-scene.ts";

const processor = x64Processor();
const onX64 = { skip: processor instanceof Error && processor.message };

const RESULTS = "layout(binding = 0) buffer Results { uint next; uint results[]; };";
const APPEND = (id) => `for (uint i = 0; i <= ${id} % 3; i++) results[atomicAdd(next, 1)] = ${id} + 1;`;
const roll = dice(1);

function sceneOf(shaders, commands) {
  const texels = Array.from({ length: 256 }, () => roll.int(0, 255));
  return {
    buffers: { results: { size: 4 * 16384 } },
    images: { color: { extent: [70, 50] }, noise: { extent: [8, 8], data: { u8: texels }, mipLevels: "all" } },
    samplers: { smooth: { magFilter: "linear", minFilter: "linear", mipmapMode: "linear" } },
    descriptorSets: { all: { 0: { buffer: "results" }, 1: { image: "noise", sampler: "smooth" } } },
    shaders,
    pipelines: { only: Object.fromEntries(Object.keys(shaders).map((stage) => [stage, stage])) },
    commands: [{ bindPipeline: "only" }, { bindDescriptorSets: { descriptorSets: ["all"] } }, ...commands],
    outputs: { "results.bin": "results", "color.png": "color" },
  };
}

const dispatching = (groups, code) =>
  sceneOf({ compute: compute(`layout(local_size_x = 64) in; ${RESULTS} ${code}`) }, [{ dispatch: groups }]);

const drawing = (code) =>
  sceneOf(
    {
      vertex: vertex(
        "void main() { gl_Position = vec4(4 * (gl_VertexIndex & 1) - 1, 2 * (gl_VertexIndex & 2) - 1, 0, 1); }",
      ),
      fragment: fragment(`layout(location = 0) out vec4 color; ${code}`),
    },
    [
      { beginRendering: { colorAttachments: [{ image: "color", clearValue: [0, 0, 0, 0] }] } },
      { draw: 3 },
      "endRendering",
    ],
  );

const SCENES = {
  "the order of a compute shader's atomics": dispatching(5, `void main() { ${APPEND("gl_GlobalInvocationID.x")} }`),
  "the order of a fragment shader's atomics": drawing(
    `${RESULTS} void main() { uint id = uint(gl_FragCoord.x) + 70 * uint(gl_FragCoord.y); ${APPEND("id")} color = vec4(1); }`,
  ),
  "a missing barrier": dispatching(
    5,
    `shared uint own[64];
    void main() { uint i = gl_LocalInvocationIndex; own[i] = i; results[gl_GlobalInvocationID.x] = own[(i + 9) % 64]; }`,
  ),
  "a barrier that is missing at the end of a loop": dispatching(
    5,
    `shared uint own[64];
    void main() {
      uint i = gl_LocalInvocationIndex;
      for (uint turn = 0; turn < gl_NumWorkGroups.x; turn++) {
        own[i] = turn;
        barrier();
        results[gl_GlobalInvocationID.x] += own[(i + 55) % 64];
      }
    }`,
  ),
  "a missing barrier in a function": dispatching(
    5,
    `shared uint own[64];
    uint behind(uint i) { return own[(i + 9) % 64]; }
    void main() { uint i = gl_LocalInvocationIndex; own[i] = i; results[gl_GlobalInvocationID.x] = behind(i); }`,
  ),
  "a race within the only workgroup": dispatching(
    1,
    "void main() { uint i = gl_LocalInvocationIndex; results[i + 9] = results[i] + 1; }",
  ),
  "a derivative of a look-up that some lanes skip": drawing(
    `layout(binding = 1) uniform sampler2D noise;
    void main() {
      color = vec4(1);
      if (int(gl_FragCoord.x + gl_FragCoord.y) % 3 != 0) color = abs(dFdx(textureLod(noise, gl_FragCoord.xy / 41, 0)));
    }`,
  ),
};

for (const [name, scene] of Object.entries(SCENES)) {
  test(`${name} comes out the same on both targets`, onX64, async () => {
    const outputs = [];
    for (const target of ["wasm", "x64"]) {
      const { images, buffers } = await render({ scene }, { target, threads: 1 });
      outputs.push(Buffer.concat([buffers.get("results.bin"), images.get("color.png").data]));
    }
    assert.ok(outputs[0].some((byte) => byte !== 0));
    assert.ok(outputs[0].equals(outputs[1]));
  });
}
