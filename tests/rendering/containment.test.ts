// Whatever a scene's data says, the device neither hangs nor touches memory that the scene did not bind.
import assert from "node:assert/strict";
import { test } from "node:test";
import { position } from "../../src/base/position.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { assertImage, compile, compute, raw, render, sharedDevice } from "../support/render-scene.ts";
import {
  ADD,
  DEPTH_TEST,
  drawRect,
  fragmentShader,
  paint,
  passScene,
  point,
  rect,
  renderPass,
  vertexShader,
} from "./pass-scene.ts";

const WILD = [Number.NaN, Infinity, -Infinity, 3e38, -3e38, 1e19, -1e9, 65536, 1e-38, -1e-45, 0, -0];
const [SIZE, SCISSOR, FENCE] = [[70, 66], [3, 5, 64, 60], 0x5a5a5a5a];

/** Puts the colour image and a storage buffer between stretches of memory that must stay as they are. */
async function renderFenced(options) {
  const imageBytes = 4 * SIZE[0] * SIZE[1] * (options.samples ?? 1);
  const offsets = { low: 0, storage: 4096, middle: 4160, color: 8256, high: 8256 + imageBytes };
  const place = (name) => ({ memory: { name: "all", offset: offsets[name] } });
  const fences = ["low", "middle", "high"];
  const result = await renderPass(
    {
      ...options,
      size: SIZE,
      memory: { all: { size: offsets.high + 4096 } },
      images: { color: { format: "r32_sfloat", extent: SIZE, samples: options.samples, ...place("color") } },
      buffers: {
        ...options.buffers,
        storage: { size: 64, ...place("storage") },
        ...Object.fromEntries(fences.map((name) => [name, { size: 4096, ...place(name) }])),
      },
      before: fences.map((dstBuffer) => ({ fillBuffer: { dstBuffer, data: FENCE } })),
      commands: [{ setScissor: { scissors: [SCISSOR] } }, ...options.commands],
    },
    { threads: 2 },
  );
  for (const name of fences)
    assert.ok(
      result.u32(name).every((word) => word === FENCE),
      name,
    );
  const outside = (x, y) =>
    x < SCISSOR[0] || y < SCISSOR[1] || x >= SCISSOR[0] + SCISSOR[2] || y >= SCISSOR[1] + SCISSOR[3];
  assertImage(result.image("color"), (x, y) => (outside(x, y) ? 0 : undefined));
  return result;
}

for (const [topology, rasterization, samples] of [
  ["triangle_list", {}, 1],
  ["triangle_strip", { depthClampEnable: true, depthBiasEnable: true, depthBiasSlopeFactor: 1e30 }, 4],
  ["triangle_list", { polygonMode: "line" }, 1],
  ["line_strip", { lineWidth: 1e30 }, 4],
  ["point_list", {}, 1],
]) {
  test(`NaN, infinite and huge positions in a ${topology} stay inside the scissor, with ${JSON.stringify(rasterization)}`, async () => {
    for (let seed = 0; seed < 2 * ROUNDS; seed++) {
      const random = dice(seed);
      const number = () => (random.chance(0.3) ? random.pick(WILD) : random.real(-1, 1.5));
      const result = await renderFenced({
        samples,
        depth: "d32_sfloat",
        vertices: times(900, () => point(0, 0, { clip: times(4, number), color: times(4, number) })),
        vs: vertexShader("gl_PointSize = inColor.r; gl_ClipDistance[0] = inColor.g;"),
        fs: fragmentShader("result = vec4(1);"),
        pipeline: {
          ...ADD,
          depthStencil: { ...DEPTH_TEST.depthStencil, depthCompareOp: "always" },
          inputAssembly: { topology },
          rasterization,
        },
        commands: [{ draw: 900 }],
      });
      assert.ok(
        result
          .image("color")
          .red()
          .flat()
          .some((count) => count > 0),
      );
    }
  });
}

test("a primitive with a NaN or an infinite coordinate is dropped, and its neighbours are not", async () => {
  const spoilt = [Number.NaN, Infinity, -Infinity].flatMap((value) =>
    times(4, (axis) => [point(0, 0, { clip: [1, 1, 0.5, 1].with(axis, value) }), point(8, 0), point(0, 8)]),
  );
  const vertices = [...rect(0, 0, 8, 8), ...spoilt.flat(), ...rect(0, 0, 8, 8)];
  assertImage(await paint({ format: "r32_sfloat", vertices, pipeline: ADD }), () => 2);
});

test("a triangle is drawn even if it is 1e30 times the size of the viewport", async () => {
  for (const reach of [1e3, 1e6, 1e9, 1e15, 1e25, 1e30]) {
    const vertices = [
      [-1, -1],
      [3, -1],
      [-1, 3],
    ].map(([x, y]) => point(0, 0, { clip: [reach * x, reach * y, 0.5, 1] }));
    assertImage(await paint({ format: "r32_sfloat", vertices, pipeline: ADD }), () => 1, 0, `${reach}`);
  }
});

test("wild indices and indirect arguments read zeros, and wild addresses in shaders are ignored", async () => {
  const random = dice(1);
  const wild = () => random.pick([0, 1, 5, 2 ** 27, 2 ** 30, 2 ** 31, 2 ** 32 - 1, 2 ** 32 - 4]);
  const declarations = "layout(binding = 0) buffer Storage { uint words[]; };";
  const result = await renderFenced({
    vertices: rect(0, 0, 70, 66),
    vs: vertexShader(
      "words[gl_VertexIndex] |= floatBitsToUint(inColor.r) | words[gl_InstanceIndex + 16];",
      declarations,
    ),
    fs: fragmentShader("words[int(gl_FragCoord.x) * 64 - 2048] |= 0; result = color;", { declarations }),
    buffers: {
      indices: raw(Uint32Array.from([0, 1, 2, ...times(300, wild)])),
      indexed: raw(Uint32Array.from(times(200, () => [random.int(0, 400), 2, wild(), wild(), wild()]).flat())),
      plain: raw(Uint32Array.from(times(200, () => [random.int(0, 400), 2, wild(), wild()]).flat())),
      count: { u32: [2 ** 32 - 1] },
    },
    commands: [
      { pushDescriptorSet: { writes: { 0: { buffer: "storage" } } } },
      { bindIndexBuffer: "indices" },
      { drawIndexed: 303 },
      { drawIndexedIndirect: { buffer: "indexed", drawCount: 200 } },
      { drawIndirectCount: { buffer: "plain", countBuffer: "count", maxDrawCount: 200 } },
    ],
  });
  assert.deepEqual(
    result.f32("storage"),
    times(16, (i) => Number(i < 6)),
  );
});

const ENDLESS = "for (uint i = 0; i != 1; i += 2) sum += 1;";
const HUGE = 2 ** 32 - 1;

/** In each, the command with the marker is the one that never ends. */
const MARKER = 12345;
const slow = { draw: { vertexCount: 6, firstInstance: MARKER } };
const between = (pipeline, command) => [
  drawRect(0),
  { bindPipeline: pipeline },
  command,
  { bindPipeline: "main" },
  drawRect(0),
];
const ENDLESS_SCENES = {
  "an endless vertex shader": {
    shaders: { slow: vertexShader(`float sum = 0; ${ENDLESS} color.r = sum;`) },
    pipelines: { slow: { vertex: "slow" } },
    commands: between("slow", slow),
  },
  "an endless fragment shader": {
    shaders: { slow: fragmentShader(`float sum = 0; ${ENDLESS} result = vec4(sum);`) },
    pipelines: { slow: { ...ADD, fragment: "slow" } },
    pipeline: ADD,
    commands: between("slow", slow),
  },
  "an endless compute shader with a barrier": {
    shaders: {
      slow: compute("layout(local_size_x = 64) in; void main() { for (uint i = 0; i != 1; i += 2) barrier(); }"),
    },
    pipelines: { slow: { compute: "slow" } },
    after: [{ bindPipeline: "slow" }, { dispatch: MARKER }],
  },
  "a huge dispatch": {
    shaders: { slow: compute("void main() {}") },
    pipelines: { slow: { compute: "slow" } },
    after: [{ bindPipeline: "slow" }, { dispatch: { groupCountX: MARKER, groupCountY: 65535, groupCountZ: 65535 } }],
  },
  "a huge draw": { commands: [{ draw: { vertexCount: HUGE, instanceCount: MARKER } }] },
  "a huge indirect draw with restarts": {
    buffers: { indices: { u32: [0, 1, 2, HUGE] }, arguments: { u32: [HUGE, HUGE, 0, 0, 0] } },
    pipeline: { inputAssembly: { topology: "triangle_strip", primitiveRestartEnable: true } },
    commands: [{ bindIndexBuffer: "indices" }, { drawIndexedIndirect: { buffer: "arguments", stride: 4 * MARKER } }],
  },
  "endless overdraw without a shader": {
    size: [2048, 2048],
    format: "r8_unorm",
    depth: "d16_unorm",
    pipeline: { ...DEPTH_TEST, fragment: undefined },
    commands: [{ draw: { vertexCount: 6, instanceCount: HUGE, firstInstance: MARKER } }],
  },
};

/** As text with a line for each command, so that they have places. */
function asText(scene) {
  const { commands, ...sections } = scene;
  const json = (value) =>
    JSON.stringify(value, (_, each) => (ArrayBuffer.isView(each) ? Buffer.from(each.buffer).toString("base64") : each));
  return `${json(sections).slice(0, -1)}, "commands": [\n${commands.map(json).join(",\n")}]}`;
}

for (const [what, options] of Object.entries(ENDLESS_SCENES)) {
  test(`the time limit stops ${what}, names the command, and leaves the device usable`, async () => {
    const scene = asText(
      passScene({ size: [200, 200], vertices: rect(0, 0, ...(options.size ?? [200, 200])), ...options }),
    );
    await assert.rejects(
      render(scene, { threads: 2, timeoutSeconds: 0.2 }),
      ({ exitStatus, diagnostics: [{ message, at }] }) => {
        assert.equal(exitStatus, 3);
        assert.match(message, /^(draw|dispatch)\w* .* time limit/);
        assert.match(position(at).text, new RegExp(`${MARKER}|${4 * MARKER}`));
        return true;
      },
    );
    const after = await renderPass(
      { size: [200, 200], format: "r32_sfloat", vertices: rect(0, 0, 200, 200), pipeline: ADD },
      { threads: 2 },
    );
    assertImage(after.image("color"), () => 1);
  });
}

test("a command buffer that was stopped can be run again from its start", async () => {
  const declarations = "layout(binding = 0) uniform Limit { uint limit; };";
  const program = await compile(
    passScene({
      size: [200, 200],
      format: "r32_sfloat",
      color: { clearValue: [0] },
      vertices: rect(0, 0, 200, 200),
      fs: fragmentShader("float sum = 0; for (uint i = 0; i != limit; i += 2) sum += 1; result = vec4(sum);", {
        declarations,
      }),
      pipeline: ADD,
      buffers: { limit: { u32: [1] } },
      commands: [{ pushDescriptorSet: { writes: { 0: { buffer: "limit" } } } }, drawRect(0)],
    }),
  );
  const session = (await sharedDevice({ threads: 2 })).open(program);
  session.link(program.setup).run();
  const frame = session.link(program.record(0));
  assert.throws(() => frame.run({ timeoutSeconds: 0.05 }), /time limit/);
  session.readBuffer(program.buffers.get("limit"))[0] = 2;
  frame.run({ timeoutSeconds: 60 });
  const { bytes } = session.readPlane({
    image: program.images.get("color"),
    aspect: "color",
    mipLevel: 0,
    baseArrayLayer: 0,
  });
  assert.ok(new Float32Array(bytes.slice().buffer).every((value) => value === 1));
});

test("an indirect dispatch past the limit of workgroups is refused", async () => {
  const scene = {
    buffers: { counts: { u32: [1, HUGE, 1] } },
    shaders: { cs: compute("void main() {}") },
    pipelines: { main: { compute: "cs" } },
    commands: [{ bindPipeline: "main" }, { dispatchIndirect: "counts" }],
  };
  await assert.rejects(render(scene), /dispatchIndirect asks for 1 × 4294967295 × 1 workgroups/);
});
