import assert from "node:assert/strict";
import { test } from "node:test";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { inspectPixel } from "../../src/inspect/inspect-pixel.ts";
import { replayOf } from "../inspect/replay-scene.ts";
import { dice, times } from "../support/dice.ts";
import { compile, compute, fragment, raw, render, sharedDevice, vertex } from "../support/render-scene.ts";

const { real, int } = dice(9);
const floats = (count, low, high) => raw(Float32Array.from(times(count, () => real(low, high))));

const TABLE = {
  pipelines: ["opaque", "blended"],
  descriptorSets: ["warm", "cool"],
  indexBuffers: ["wide", { buffer: "narrow", indexType: "uint16" }],
  vertexBuffers: ["left", "right"],
};

const PIPELINE = {
  vertex: "vertex",
  fragment: "fragment",
  vertexInput: { bindings: [{ binding: 1, stride: 8 }], attributes: [{ binding: 1, format: "r32g32_sfloat" }] },
};
const BLEND = { blendEnable: true, srcColorBlendFactor: "one", dstColorBlendFactor: "src_alpha" };

const SECTIONS = {
  images: {
    color: { format: "r32g32b32a32_sfloat", extent: [96, 80] },
    red: { extent: [1, 1], data: { u8: [255, 80, 0, 128] } },
    blue: { format: "r8g8_unorm", extent: [1, 1], data: { u8: [20, 200] } },
  },
  samplers: { near: {} },
  shaders: {
    vertex: vertex(`
      layout(push_constant) uniform Push { vec2 scale; vec2 shift; };
      layout(location = 0) in vec2 corner;
      void main() { gl_Position = vec4(corner * scale + shift + 0.05 * gl_InstanceIndex, 0, 1); }`),
    fragment: fragment(`
      layout(set = 1, binding = 0) uniform Tint { vec4 tint; };
      layout(set = 1, binding = 1) uniform sampler2D paint;
      layout(location = 0) out vec4 color;
      void main() { color = tint * texture(paint, vec2(0)); }`),
  },
  pipelines: { opaque: PIPELINE, blended: { ...PIPELINE, colorBlend: { attachments: BLEND } } },
  descriptorSets: Object.fromEntries(
    [
      ["warm", "red"],
      ["cool", "blue"],
    ].map(([name, image]) => [
      name,
      { 0: { buffer: "tints", range: 16, dynamic: true }, 1: { image, sampler: "near" } },
    ]),
  ),
  objectTables: { table: TABLE },
};
const BUFFERS = {
  left: floats(64, -1, 1),
  right: floats(64, -1, 1),
  tints: floats(32, 0, 1),
  wide: { u32: times(30, () => int(0, 15)) },
  narrow: { u16: times(30, () => int(0, 15)) },
};

const bitsOf = (values) => [...new Uint32Array(Float32Array.from(values).buffer)];

/** For each token: its place in a layout, random input words, and the command that those words stand for. */
const TOKENS = {
  pipeline: [{}, () => [int(0, 1)], ([object]) => ({ bindPipeline: TABLE.pipelines[object] })],
  descriptor_set: [
    { bindingUnit: 1, dynamicCount: 1 },
    () => [int(0, 1), 16 * int(0, 7)],
    ([object, offset]) => ({
      bindDescriptorSets: { descriptorSets: TABLE.descriptorSets[object], firstSet: 1, dynamicOffsets: [offset] },
    }),
  ],
  index_buffer: [
    { dynamicCount: 1 },
    () => [int(0, 1), 4 * int(0, 5)],
    ([object, offset]) => ({ bindIndexBuffer: { ...(object ? TABLE.indexBuffers[1] : { buffer: "wide" }), offset } }),
  ],
  vertex_buffer: [
    { bindingUnit: 1, dynamicCount: 1 },
    () => [int(0, 1), 8 * int(0, 8)],
    ([object, offset]) => ({
      bindVertexBuffers: { buffers: TABLE.vertexBuffers[object], firstBinding: 1, offsets: [offset] },
    }),
  ],
  push_constant: [
    { bindingUnit: 8, dynamicCount: 8 },
    () => [0, ...bitsOf([real(-0.8, 0.8), real(-0.8, 0.8)])],
    ([, ...u32]) => ({ pushConstants: { offset: 8, u32 } }),
  ],
  draw_indexed: [
    {},
    () => [3 * int(0, 3), int(1, 2), int(0, 6), int(0, 4), int(0, 3)],
    ([indexCount, instanceCount, firstIndex, vertexOffset, firstInstance]) => ({
      drawIndexed: { indexCount, instanceCount, firstIndex, vertexOffset, firstInstance },
    }),
  ],
  draw: [
    {},
    () => [3 * int(0, 3), int(1, 2), int(0, 6), int(0, 3)],
    ([vertexCount, instanceCount, firstVertex, firstInstance]) => ({
      draw: { vertexCount, instanceCount, firstVertex, firstInstance },
    }),
  ],
};
const INDEXED = Object.keys(TOKENS).filter((type) => type !== "draw");
const COUNT = 60;

/** Binds all that a draw needs, so that a layout may leave any of it as it is. */
const PRELUDE = [
  ...INDEXED.slice(0, -1).map((type) => TOKENS[type][2](TOKENS[type][1]())),
  { pushConstants: { f32: [0.3, 0.3] } },
  { setScissor: [[3, 5, 90, 70]] },
];

/** Two scenes with the same random sequences: one generates them, and one records them. */
function scenes({
  types = INDEXED,
  divisors = {},
  order,
  count,
  change = () => {},
  wrap = (commands) => commands,
} = {}) {
  const inputs = Object.fromEntries(types.map((type) => [type, times(COUNT, TOKENS[type][1])]));
  const recorded = (order ?? times(COUNT, (i) => i))
    .slice(0, count)
    .flatMap((sequence) =>
      types.map((type) => TOKENS[type][2](inputs[type][Math.floor(sequence / (divisors[type] ?? 1))] ?? [])),
    );
  change(inputs);
  const streams = Object.fromEntries(types.map((type) => [type, { u32: [7, ...inputs[type].flat()] }]));
  const tokens = types.map((tokenType) => ({ tokenType, ...TOKENS[tokenType][0], divisor: divisors[tokenType] ?? 1 }));
  const processCommands = {
    indirectCommandsLayout: "layout",
    objectTable: "table",
    indirectCommandsTokens: types.map((buffer) => ({ buffer, offset: 4 })),
    maxSequencesCount: order?.length ?? COUNT,
    ...(count !== undefined && { sequencesCountBuffer: "count", sequencesCountOffset: 4 }),
    ...(order && { sequencesIndexBuffer: "order", sequencesIndexOffset: 4 }),
  };
  const scene = (commands) => ({
    ...SECTIONS,
    buffers: { ...BUFFERS, ...streams, count: { u32: [0, count ?? 0] }, order: { u32: [0, ...(order ?? [])] } },
    queryPools: { pool: {} },
    indirectCommandsLayouts: { layout: { tokens, flags: order ? "indexed_sequences" : [] } },
    commands: [
      { beginRendering: "color" },
      ...PRELUDE,
      { beginQuery: "pool" },
      ...wrap(commands),
      { endQuery: "pool" },
      { drawIndexed: 9 },
      "endRendering",
    ],
  });
  // Generated commands leave the state as it was.
  return { generated: scene([{ processCommands }]), recorded: scene([...recorded, ...PRELUDE]) };
}

async function assertSame(options, { drawsNothing = false } = {}) {
  const { generated, recorded } = scenes(options);
  const wanted = await render(recorded);
  const samples = wanted.query("pool").values;
  assert.equal(samples[0] === 0, drawsNothing);
  for (const threads of [1, 3]) {
    const found = await render(generated, { threads });
    assert.deepEqual(found.query("pool").values, samples);
    assert.ok(Buffer.from(found.images.get("color")).equals(wanted.images.get("color")));
  }
}

test("sequences of every state token and an indexed draw equal the same commands recorded", () => assertSame());

test("what has no token is inherited", () => assertSame({ types: ["push_constant", "draw"] }));

test("a divisor makes sequences share an input", () =>
  assertSame({ divisors: { pipeline: 16, descriptor_set: 4, vertex_buffer: 2, draw_indexed: 2 } }));

test("a count buffer ends the sequences early, but not late", async () => {
  await assertSame({ count: 17 });
  await assertSame({ count: 0xffffffff });
  await assertSame({ count: 0 }, { drawsNothing: true });
});

test("an index buffer picks the sequences and their order", () =>
  assertSame({ order: times(40, () => int(0, COUNT - 1)), count: 33, divisors: { pipeline: 2 } }));

test("conditional rendering skips them", () =>
  assertSame(
    { wrap: (commands) => [{ beginConditionalRendering: "count" }, ...commands, "endConditionalRendering"] },
    { drawsNothing: true },
  ));

test("a pixel's history has the generated draws that cover it", async () => {
  const colorsOf = async (scene) => {
    const [{ events }] = inspectPixel(await replayOf(scene), [48, 40]).passes;
    return events.flatMap(({ samples }) => samples.flatMap(({ colors = [] }) => colors));
  };
  const { generated, recorded } = scenes();
  const wanted = await colorsOf(recorded);
  assert.ok(wanted.length > 1);
  assert.deepEqual(await colorsOf(generated), wanted);
});

async function refusal(options) {
  const error = await render(scenes(options).generated).then(
    () => assert.fail("this ran"),
    (thrown) => thrown,
  );
  assert.equal(error.exitStatus, 2, error.stack);
  return error.diagnostics.map((each) => formatDiagnostic(each)).join("\n");
}

for (const [type, word, value, message] of [
  ["pipeline", 0, 2, /picks entry 2, but the table has 2 pipelines.*objectTable-01331/s],
  ["push_constant", 0, 0xffffffff, /picks entry 4294967295/],
  ["descriptor_set", 1, 128, /vkCmdBindDescriptorSets-pDescriptorSets-01979/],
  ["descriptor_set", 1, 0xfffffffc, /vkCmdBindDescriptorSets-pDescriptorSets-01979/],
  ["vertex_buffer", 1, 256, /vkCmdBindVertexBuffers-pOffsets-00626/],
  ["vertex_buffer", 1, 2, /not a multiple of 4/],
  ["index_buffer", 1, 1, /vkCmdBindIndexBuffer-offset-00432/],
]) {
  test(`${value} in word ${word} of a ${type} token is refused, with its sequence`, async () => {
    const text = await refusal({ change: (inputs) => inputs[type][41].splice(word, 1, value) });
    assert.match(text, message);
    assert.match(text, /sequence = 41/);
  });
}

test("an index past the inputs is refused", async () => {
  for (const index of [COUNT, 0xffffffff])
    assert.match(await refusal({ order: [0, index] }), /past the end of buffer "pipeline"/);
});

test("a draw past its buffers reads zeros, with a warning", async () => {
  const change = (inputs) => inputs.draw_indexed.splice(5, 1, [300, 1, 0xfffffff0, 0x7fffffff, 0]);
  const { warnings } = await render(scenes({ change }).generated);
  assert.match(warnings[0].message, /^processCommands reads past the end of the index buffer/);
});

test("running the same commands again takes no more memory", async () => {
  const program = await compile(scenes().generated);
  await render(program);
  const device = await sharedDevice();
  const executable = device.open(program).link(program.record(0));
  const tops = times(3, () => {
    executable.run();
    return device.heap.reserve(0);
  });
  assert.equal(tops[2], tops[0]);
});

/** A compute shader writes the tokens of `sequences` dispatches, each of which folds its number into a hash. */
function dispatching(sequences, groups) {
  const fold = (factor) =>
    compute(`
      layout(push_constant) uniform Push { uint number; };
      layout(binding = 0) buffer Hashes { uint hashes[]; };
      void main() { hashes[gl_WorkGroupID.x] = hashes[gl_WorkGroupID.x] * ${factor}u + number; }`);
  const writer = compute(`
    layout(binding = 1) buffer Objects { uint objects[]; };
    layout(binding = 2) buffer Numbers { uvec2 numbers[]; };
    layout(binding = 3) buffer Grids { uint grids[]; };
    void main() {
      uint i = gl_WorkGroupID.x + gl_NumWorkGroups.x * gl_WorkGroupID.y;
      objects[i] = i % 3u & 1u;
      numbers[i].y = i + 100u;
      for (uint axis = 0u; axis < 3u; axis++) grids[3u * i + axis] = axis == 0u ? ${groups} : 1u;
    }`);
  const sizes = { hashes: 16, objects: 4 * sequences, numbers: 8 * sequences, grids: 12 * sequences };
  return {
    buffers: Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, { size }])),
    shaders: { writer, three: fold(3), five: fold(5) },
    pipelines: { writer: { compute: "writer" }, three: { compute: "three" }, five: { compute: "five" } },
    descriptorSets: { set: Object.fromEntries(Object.keys(sizes).map((buffer, i) => [i, { buffer }])) },
    objectTables: { table: { pipelines: ["three", "five"] } },
    indirectCommandsLayouts: { layout: ["pipeline", { tokenType: "push_constant", dynamicCount: 4 }, "dispatch"] },
    commands: [
      { bindPipeline: "writer" },
      { bindDescriptorSets: "set" },
      { dispatch: { groupCountX: 10, groupCountY: sequences / 10 } },
      {
        vkCmdProcessCommandsNVX: {
          pProcessCommandsInfo: {
            indirectCommandsLayout: "layout",
            objectTable: "table",
            pIndirectCommandsTokens: ["objects", "numbers", "grids"],
            maxSequencesCount: sequences,
          },
        },
      },
    ],
  };
}

test("dispatches run in order, from tokens that a compute shader wrote", async () => {
  const wanted = times(4, (group) =>
    times(30, (i) => i).reduce(
      (hash, i) => (group < i % 5 ? (Math.imul(hash, i % 3 === 1 ? 5 : 3) + i + 100) >>> 0 : hash),
      0,
    ),
  );
  assert.deepEqual((await render(dispatching(30, "i % 5u"), { threads: 3 })).u32("hashes"), wanted);
});

test("a dispatch past the limits is refused", () =>
  assert.rejects(render(dispatching(10, "70000u")), /processCommands asks for 70000 × 1 × 1 workgroups/));

test("the time limit stops sequences that do nothing", async () => {
  await render(dispatching(10, "0u"));
  await assert.rejects(
    render(dispatching(400_000, "0u"), { timeoutSeconds: 0.3 }),
    /processCommands was still running/,
  );
});

test("a generated draw cannot read the attachment that it draws on", async () => {
  const { generated } = scenes({ types: ["draw"] });
  const pipelines = { opaque: { ...PIPELINE, colorBlend: { attachments: { colorWriteMask: 0 } } } };
  const set = { ...SECTIONS.descriptorSets.warm, 1: { image: "color", sampler: "near" } };
  const scene = {
    ...generated,
    pipelines: { ...pipelines, blended: pipelines.opaque },
    descriptorSets: { warm: set, cool: set },
  };
  await assert.rejects(render(scene), /reads an attachment of its own subpass is not supported/);
});
