// What the vertex shader saw of random layouts, compared with the model.
import assert from "node:assert/strict";
import { test } from "node:test";
import { TOPOLOGIES } from "../../src/vulkan/enums.ts";
import { FORMATS } from "../../src/vulkan/formats.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { raw, render, vertex } from "../support/render-scene.ts";
import { assemble, fetchAttribute, parseFormat } from "../support/vertex-model.ts";

const VERTEX_FORMATS = [...FORMATS.values()]
  .filter(({ block }) => !block)
  .filter(({ aspects }) => aspects[0] === "color")
  .map(({ name }) => parseFormat(name));
const INDEX_TYPES = { uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array };
/** An attribute takes up to two locations, and eight words of what is captured. */
const WORDS = 8;

/** Captures the two indices, and then the bits of every attribute. */
function echoShader(formats) {
  const lines = formats.map(({ type, wide, fields }, i) => {
    const length = wide ? fields.length : 4;
    const [scalar, vector] = wide
      ? { float: ["double", "dvec"], uint: ["uint64_t", "u64vec"], sint: ["int64_t", "i64vec"] }[type]
      : ["", { float: "vec", uint: "uvec", sint: "ivec" }[type]];
    const words = (k) => {
      const component = length === 1 ? `a${i}` : `a${i}[${k}]`;
      return k >= length
        ? "uvec2(0)"
        : type === "float"
          ? `unpackDouble2x32(${component})`
          : `unpackUint2x32(uint64_t(${component}))`;
    };
    const halves = wide
      ? [0, 2].map((k) => `uvec4(${words(k)}, ${words(k + 1)})`)
      : [type === "float" ? `floatBitsToUint(a${i})` : `uvec4(a${i})`, "uvec4(0)"];
    return {
      declaration: `layout(location = ${2 * i}) in ${length === 1 ? scalar : vector + length} a${i};`,
      statement: `seen[${2 * i + 1}] = ${halves[0]}; seen[${2 * i + 2}] = ${halves[1]};`,
    };
  });
  return vertex(`#extension GL_ARB_gpu_shader_int64 : enable
    ${lines.map(({ declaration }) => declaration).join("\n")}
    layout(location = 0, xfb_offset = 0) out uvec4 seen[${2 * formats.length + 1}];
    void main() { seen[0] = uvec4(gl_VertexIndex, gl_InstanceIndex, 0, 0); ${lines.map(({ statement }) => statement).join("\n")} }`);
}

function capturingScene({ formats, pipeline, buffers, commands, corners }) {
  return {
    buffers: { ...buffers, captured: { size: 4 * (4 + WORDS * formats.length) * (corners + 3) }, counter: { size: 4 } },
    shaders: { echo: echoShader(formats) },
    pipelines: { main: { vertex: "echo", rasterization: { rasterizerDiscardEnable: true }, ...pipeline } },
    commands: [
      { beginRendering: { renderArea: [0, 0, 1, 1] } },
      { bindPipeline: "main" },
      { bindTransformFeedbackBuffers: { buffers: ["captured"] } },
      "beginTransformFeedback",
      ...commands,
      { endTransformFeedback: { counterBuffers: ["counter"] } },
      "endRendering",
    ],
  };
}

function randomLayout(random, formats) {
  const first = random.int(0, 28);
  const bindings = times(random.int(1, 4), (i) => {
    const inputRate = random.pick(["vertex", "vertex", "instance"]);
    return {
      binding: first + i,
      inputRate,
      divisor: inputRate === "vertex" ? 1 : random.pick([0, 1, 1, 2, 3, 2 ** 31]),
    };
  });
  const attributes = formats.map((format, i) => {
    const offset = format.alignment * random.int(0, random.pick([6, 6, Math.floor(2015 / format.alignment)]));
    return { location: 2 * i, binding: random.pick(bindings).binding, format, offset };
  });
  for (const binding of bindings) {
    const own = attributes.filter((each) => each.binding === binding.binding);
    const unit = Math.max(1, ...own.map(({ format }) => format.alignment));
    const extent = Math.max(1, ...own.map(({ format, offset }) => offset + format.bytes));
    const stride = random.chance(0.15) ? 0 : Math.min(unit * (Math.ceil(extent / unit) + random.int(0, 3)), 2048);
    const [offset, size] = [unit * random.int(0, 9), stride * random.int(1, 50) + random.int(1, extent + 4)];
    const bytes = Uint8Array.from(
      times(offset + size + random.pick([0, 99]), () =>
        random.pick([random.int(0, 255), random.int(0, 255), 0, 128, 255]),
      ),
    );
    Object.assign(
      binding,
      random.chance(0.08) ? { bytes: null, offset: 0, size: 0, stride: 0 } : { bytes, offset, size, stride },
    );
  }
  return { bindings, attributes };
}

/** Any of the three ways to give the strides. */
function bindLayout(random, { bindings, attributes }) {
  const way = random.pick(["pipeline", "bindVertexBuffers2", "bindVertexBuffers3", "setVertexInput"]);
  const isDynamic = way.startsWith("bind");
  const vertexInput = {
    bindings: bindings.map(({ binding, stride, inputRate, divisor }) => ({
      binding,
      inputRate,
      divisor,
      stride: isDynamic ? 8 : stride,
    })),
    attributes: attributes.map((attribute) => ({ ...attribute, format: attribute.format.name })),
  };
  const bind = ({ binding, bytes, offset, size, stride }) => {
    const buffer = bytes && `b${binding}`;
    if (way === "bindVertexBuffers3") {
      const addressRange = { address: buffer ? { buffer, offset } : 0, size, stride };
      return { bindVertexBuffers3: { firstBinding: binding, bindingInfos: [{ addressRange }] } };
    }
    const sizes = [bytes?.length === offset + size ? "whole" : size];
    return {
      bindVertexBuffers2: {
        firstBinding: binding,
        buffers: [buffer],
        offsets: [offset],
        sizes,
        strides: isDynamic ? [stride] : undefined,
      },
    };
  };
  return {
    pipeline:
      way === "setVertexInput"
        ? { dynamicState: ["vertex_input"] }
        : { vertexInput, dynamicState: isDynamic ? ["vertex_input_binding_stride"] : [] },
    buffers: Object.fromEntries(
      bindings.filter(({ bytes }) => bytes).map(({ binding, bytes }) => [`b${binding}`, raw(bytes)]),
    ),
    commands: [...(way === "setVertexInput" ? [{ setVertexInput: vertexInput }] : []), ...bindings.map(bind)],
  };
}

function randomDraw(random) {
  // The large numbers would come round to the start of the buffer, if they were multiplied in 32 bits.
  const start = () => random.pick([0, 0, random.int(0, 20), random.int(0, 20), 2 ** 30, 2 ** 31]);
  const [count, instanceCount, firstInstance] = [random.pick([1, 7, 70]), random.int(1, 5), start()];
  const common = { instanceCount, firstInstance };
  if (random.chance(0.4)) {
    const firstVertex = start();
    return {
      ...common,
      vertices: times(count, (i) => firstVertex + i),
      commands: [{ draw: { ...common, vertexCount: count, firstVertex } }],
    };
  }
  const [indexType, firstIndex, vertexOffset] = [
    random.pick(Object.keys(INDEX_TYPES)),
    random.int(0, 5),
    random.int(-9, 9),
  ];
  const indices = INDEX_TYPES[indexType].from(
    times(4 + firstIndex + count, () => (random.chance(0.05) ? -1 : random.int(0, 40))),
  );
  return {
    ...common,
    vertices: [...indices.subarray(4 + firstIndex)].map((index) => (index + vertexOffset) >>> 0),
    buffers: { indices: raw(indices) },
    commands: [
      { bindIndexBuffer: { buffer: "indices", indexType, offset: 4 * indices.BYTES_PER_ELEMENT } },
      { drawIndexed: { ...common, indexCount: count, firstIndex, vertexOffset } },
    ],
  };
}

function assertSeen({ name, type, wide, numeric }, words, wanted, label) {
  const found =
    wide || type === "uint" ? words : new (type === "sint" ? Int32Array : Float32Array)(words.slice().buffer);
  const tolerance = { unorm: 2 ** -22, snorm: 2 ** -22, srgb: 2 ** -13 }[numeric] ?? 0;
  const agrees = wanted.every(
    (value, i) =>
      Object.is(value, found[i]) || Math.abs(found[i] - value) < tolerance * (Number.isInteger(value) ? 0 : 1),
  );
  if (!agrees) assert.fail(`${label}: ${name} gave ${found.slice(0, wanted.length)}, not ${wanted}`);
}

async function checkRandomFetch(seed, formats) {
  const random = dice(seed);
  const layout = randomLayout(random, formats);
  const [bound, draw] = [bindLayout(random, layout), randomDraw(random)];
  const { vertices, instanceCount, firstInstance } = draw;
  const result = await render(
    capturingScene({
      formats,
      pipeline: { ...bound.pipeline, inputAssembly: { topology: "point_list" } },
      buffers: { ...bound.buffers, ...draw.buffers },
      commands: [...bound.commands, ...draw.commands],
      corners: instanceCount * vertices.length,
    }),
  );
  const captured = new Uint32Array(result.buffers.get("captured").buffer);
  let [at, strays] = [0, false];
  for (let instanceIndex = firstInstance; instanceIndex < firstInstance + instanceCount; instanceIndex++) {
    for (const vertexIndex of vertices) {
      assert.deepEqual([captured[at], captured[at + 1]], [vertexIndex, instanceIndex], `seed ${seed}`);
      at += 4;
      for (const attribute of layout.attributes) {
        const binding = layout.bindings.find((each) => each.binding === attribute.binding);
        const { value, outOfBounds } = fetchAttribute(attribute, binding, {
          vertexIndex,
          instanceIndex,
          firstInstance,
        });
        assertSeen(attribute.format, captured.subarray(at, at + WORDS), value, `seed ${seed}, vertex ${vertexIndex}`);
        strays ||= outOfBounds;
        at += WORDS;
      }
    }
  }
  assert.equal(result.warnings.length, Number(strays), `seed ${seed}`);
}

test("every vertex format is fetched by the address formula, for random layouts, ranges, divisors and indices", async () => {
  const groups = Math.ceil(VERTEX_FORMATS.length / 6);
  for (let group = 0; group < groups; group++) {
    const formats = VERTEX_FORMATS.filter((_, i) => i % groups === group);
    for (let round = 0; round < 4 * ROUNDS; round++) await checkRandomFetch(round * groups + group, formats);
  }
});

for (const topology of TOPOLOGIES.filter((each) => each !== "patch_list")) {
  test(`a ${topology} has the specification's corners, with and without restarts, across the borders of chunks`, async () => {
    const random = dice(topology.length);
    const indexType = random.pick(Object.keys(INDEX_TYPES));
    const restart = INDEX_TYPES[indexType].of(-1)[0];
    // Stretches of very short strips lie between strips that are longer than a chunk.
    const index = (i) =>
      i % 30000 < 2500 && random.chance(0.15) ? restart : random.int(0, Math.min(restart - 1, 40000));
    const indices = INDEX_TYPES[indexType].from(times(40001, index));
    const wanted = [
      ...assemble(topology, indices, restart).map((each) => each + 3),
      ...assemble(topology, indices.subarray(0, 3000)),
      ...assemble(
        topology,
        times(27001, (i) => i + 5),
      ),
      ...times(900, () => assemble(topology, indices.subarray(0, 40), restart)).flat(),
    ];
    const scene = capturingScene({
      formats: [],
      pipeline: { inputAssembly: { topology }, dynamicState: ["primitive_restart_enable"] },
      buffers: { indices: raw(indices) },
      commands: [
        { bindIndexBuffer: { buffer: "indices", indexType } },
        { setPrimitiveRestartEnable: true },
        { drawIndexed: { indexCount: indices.length, vertexOffset: 3 } },
        { setPrimitiveRestartEnable: false },
        { drawIndexed: 3000 },
        { setPrimitiveRestartEnable: true },
        { draw: { vertexCount: 27001, firstVertex: 5 } },
        { drawIndexed: { indexCount: 40, instanceCount: 900 } },
      ],
      corners: wanted.length,
    });
    const result = await render(scene, { threads: 2 });
    const captured = new Uint32Array(result.buffers.get("captured").buffer);
    assert.deepEqual(result.u32("counter"), [16 * wanted.length]);
    assert.equal(
      wanted.findIndex((each, i) => each !== captured[4 * i]),
      -1,
    );
  });
}
