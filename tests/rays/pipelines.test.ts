import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNumbers } from "../support/assert-numbers.ts";
import { times } from "../support/dice.ts";
import { render } from "../support/render-scene.ts";
import { floats, RAY, shader, sheet } from "./support.ts";

const STAGES = ["rgen", "rchit", "rmiss", "rahit", "rint", "rcall"];
const numbered =
  (name, key = "shader") =>
  (number) => ({ [key]: name, values: { number } });
const [raygen, miss, callable, hit] = [
  numbered("rgen"),
  numbered("rmiss"),
  numbered("rcall"),
  numbered("rchit", "closestHit"),
];

/** Runs the shaders of calls.glsl. Sheets stand at z = 1, 2, 3 and so on; the first is the second geometry. */
async function trace(orders, pipeline = {}, { command = { traceRays: 1 }, count = 1, instance = {}, ...options } = {}) {
  const result = await render(
    {
      buffers: {
        first: floats(sheet(1)),
        others: floats(times(40, (i) => sheet(i + 2))),
        box: floats([-9, -9, 1, 9, 9, 9]),
        size: { u32: options.size ?? [5, 3, 2] },
        results: { size: 4 + 4 * count },
      },
      accelerationStructures: {
        sheets: { geometries: ["others", "first"].map((vertexData) => ({ vertexData, flags: "opaque" })) },
        box: { geometries: [{ aabbData: "box", flags: "opaque" }] },
        world: { instances: [{ accelerationStructure: "sheets", ...instance }] },
      },
      shaders: {
        ...Object.fromEntries(STAGES.map((name) => [name, shader(`calls.${name}`)])),
        ticket: shader("ticket.rgen"),
      },
      pipelines: { calls: { raygen: raygen(0), hit: hit(1), ...pipeline } },
      commands: [
        { buildAccelerationStructures: ["sheets", "box", "world"] },
        { bindPipeline: { pipeline: "calls", pipelineBindPoint: "VK_PIPELINE_BIND_POINT_RAY_TRACING_NV" } },
        { pushDescriptorSet: { writes: { 0: { accelerationStructure: "world" }, 1: { buffer: "results" } } } },
        { pushConstants: { values: { callable: -1, fanOut: 1, ...orders } } },
        command,
      ],
    },
    options,
  );
  const [next, ...sums] = result.u32("results");
  return { next, sums, sum: sums[0], warnings: result.warnings.map(({ message }) => message) };
}

test("each invocation of a launch runs once, whether its size is in the command or in a buffer", async () => {
  const pipeline = { raygen: [raygen(10), raygen(20)] };
  for (const command of [
    { traceRays: { width: 5, height: 3, depth: 2, raygenIndex: 1 } },
    { vkCmdTraceRaysIndirectKHR: { indirectDeviceAddress: { buffer: "size" }, raygenIndex: 1 } },
  ]) {
    assert.deepEqual((await trace({}, pipeline, { command, count: 32 })).sums, [...times(30, () => 21), 0, 0]);
  }
  const tooMany = { command: { traceRaysIndirect: "size" }, size: [65536, 65536, 1] };
  await assert.rejects(trace({}, {}, tooMany), ({ diagnostics }) => diagnostics[0].rule.endsWith("width-03641"));
});

test("a hit's group is the instance's offset, plus the geometry times the stride, plus the ray's offset", async () => {
  const [pipeline, instance] = [{ hit: times(12, hit) }, { instanceShaderBindingTableRecordOffset: 4 }];
  assert.equal((await trace({ offset: 2, stride: 3 }, pipeline, { instance })).sum, 9);
  // Only four bits of each count.
  assert.equal((await trace({ offset: 17, stride: 34 }, pipeline, { instance })).sum, 7);
});

test("a ray that misses runs the miss shader of its index, with its record's data", async () => {
  const pipeline = { miss: [miss(1000), { shader: "rmiss", data: { u32: 2000 } }, "rmiss"] };
  for (const [missIndex, number] of [1000, 2000, 0].entries()) {
    assert.equal((await trace({ missIndex }, pipeline, { instance: { mask: 0 } })).sum, number + 99);
  }
});

test("an index past a table runs no shader, with a warning unless the table is empty", async () => {
  const past = await trace({ offset: 1 });
  assert.equal(past.sum, 0);
  assert.match(past.warnings[0], /past the hit table of pipeline "calls"/);
  assert.deepEqual((await trace({}, {}, { instance: { mask: 0 } })).warnings, []);
});

test("an any-hit shader runs only for what is not opaque, and can end the ray", async () => {
  const pipeline = { hit: { ...hit(0), anyHit: "rahit" }, miss: miss(0) };
  assert.equal((await trace({}, pipeline)).sum, 0);
  assert.equal((await trace({ flags: RAY.noOpaque }, pipeline)).sum, 1000);
});

test("a ray can skip the closest-hit shader, and is then no miss", async () => {
  assert.equal((await trace({ flags: RAY.skipClosestHit }, { miss: miss(5) })).sum, 0);
});

test("an intersection shader learns which hits count, and ends with its ray", async () => {
  const [pipeline, options] = [
    { hit: { ...hit(1), intersection: "rint", anyHit: "rahit" } },
    { instance: { accelerationStructure: "box" } },
  ];
  const outcome = async (flags) => {
    const { next, sum } = await trace({ flags }, pipeline, options);
    return [next, sum];
  };
  assert.deepEqual(await outcome(0), [0b1010, 2]);
  assert.deepEqual(await outcome(RAY.firstHit), [0, 3]);
  assert.deepEqual(await outcome(RAY.noOpaque), [0, 1003]);
});

test("rays recurse as deep as the pipeline allows, and deeper is an error", async () => {
  assert.equal((await trace({ bounces: 30 }, { maxRecursionDepth: 31 })).sum, (31 * 32) / 2);
  assert.equal((await trace({ bounces: 2, fanOut: 3 }, { maxRecursionDepth: 3 })).sum, 1 + 3 * 2 + 9 * 3);
  for (const maxRecursionDepth of [0, 1, 31]) {
    await assert.rejects(
      trace({ bounces: maxRecursionDepth }, { maxRecursionDepth }),
      ({ diagnostics, exitStatus }) => {
        assert.equal(diagnostics[0].rule, "VUID-vkCmdTraceRaysKHR-maxPipelineRayRecursionDepth-03679");
        return exitStatus === 2;
      },
    );
  }
});

test("callable shaders are chosen by each invocation, and nest up to their limit", async () => {
  const [pipeline, options] = [{ callable: [1, 10, 100].map(callable) }, { command: { traceRays: 3 }, count: 3 }];
  assert.deepEqual((await trace({ callable: 1 }, pipeline, options)).sums, [10, 100, 10]);
  assert.deepEqual((await trace({ callable: 0, nested: 15 }, pipeline, options)).sums, [16, 25, 16]);
  await assert.rejects(trace({ callable: 0, nested: 16 }, pipeline), /nest deeper than the limit of 16/);
});

test("the time limit stops rays that multiply", async () => {
  const options = { timeoutSeconds: 0.3, threads: 2, command: { traceRays: 600 } };
  await assert.rejects(
    trace({ bounces: 30, fanOut: 2 }, { maxRecursionDepth: 31 }, options),
    /traceRays was still running/,
  );
});

test("what atomics return is the same on any number of threads", async () => {
  const options = { command: { traceRays: { width: 200, height: 100 } }, count: 20000 };
  const pipeline = { raygen: "ticket" };
  const { sums } = await trace({}, pipeline, options);
  assert.equal(new Set(sums).size, 20000);
  assertNumbers((await trace({}, pipeline, { ...options, threads: 3 })).sums, sums);
});

/** A module in assembly whose one variable is a float at location 2, with 2 and 1.0 as constants. */
const assembly = (model, storage, body) => ({
  spirvAsm: `OpCapability RayTracingNV OpExtension "SPV_NV_ray_tracing" OpMemoryModel Logical GLSL450
    OpEntryPoint ${model} %main "main" OpDecorate %data Location 2
    OpDecorate %block BufferBlock OpMemberDecorate %block 0 Offset 0 OpDecorate %out Binding 1
    %void = OpTypeVoid %type = OpTypeFunction %void %float = OpTypeFloat 32 %int = OpTypeInt 32 1
    %zero = OpConstant %int 0 %two = OpConstant %int 2 %one = OpConstant %float 1
    %toData = OpTypePointer ${storage} %float %data = OpVariable %toData ${storage}
    %block = OpTypeStruct %float %toBlock = OpTypePointer Uniform %block %out = OpVariable %toBlock Uniform
    %toFloat = OpTypePointer Uniform %float
    %main = OpFunction %void None %type %entry = OpLabel ${body} OpReturn OpFunctionEnd`,
});

const runAssembly = (body) =>
  render({
    buffers: { out: { size: 4 } },
    shaders: {
      start: assembly("RayGenerationNV", "CallableDataNV", body),
      double: assembly(
        "CallableNV",
        "IncomingCallableDataNV",
        "%x = OpLoad %float %data %y = OpFAdd %float %x %x OpStore %data %y",
      ),
    },
    pipelines: { p: { raygen: "start", callable: "double" } },
    commands: [{ bindPipeline: "p" }, { pushDescriptorSet: { writes: { 1: { buffer: "out" } } } }, { traceRays: 1 }],
  });

test("shaders can be SPIR-V assembly, whose NV calls name their data by location", async () => {
  const { f32 } = await runAssembly(`OpStore %data %one OpExecuteCallableNV %zero %two OpExecuteCallableNV %zero %two
    %result = OpLoad %float %data %place = OpAccessChain %toFloat %out %zero OpStore %place %result`);
  assert.deepEqual(f32("out"), [4]);
  await assert.rejects(runAssembly("OpExecuteCallableNV %zero %zero"), /no payload has the location 0/);
  await assert.rejects(runAssembly("OpTerminateRayNV"), /OpTerminateRayNV is allowed only in these stages: any_hit/);
});
