import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../support/assert-numbers.ts";
import { times } from "../support/dice.ts";
import { assertImage, render } from "../support/render-scene.ts";
import { sceneOf, shader, sheet } from "./support.ts";

const SLOPE = sceneOf([sheet(4, 0.25)]);
const BUILD = { buildAccelerationStructures: ["mesh", "world"] };
const WORLD = { accelerationStructure: "world" };

const drawDepths = (descriptor, scene) => ({
  ...scene,
  images: { depths: { format: "r32g32_sfloat", extent: [8, 8] } },
  shaders: { vertex: shader("depth.vert"), fragment: shader("depth.frag") },
  pipelines: { draw: { vertex: "vertex", fragment: "fragment" } },
  commands: [
    ...(scene ? [BUILD] : []),
    { beginRendering: ["depths"] },
    { bindPipeline: "draw" },
    { pushDescriptorSet: { writes: { 0: descriptor } } },
    { draw: 3 },
    "endRendering",
  ],
});

/** The fragment shader leaves out every third diagonal, so that its query runs in only some of the lanes. */
const bothStages = (depthAt) => (x, y) => [depthAt(x + 0.5), (x + y + 1) % 3 === 0 ? -1 : depthAt(x + 0.5)];

test("vertex and fragment shaders can query rays", async () => {
  const { image } = await render(drawDepths(WORLD, SLOPE));
  assertImage(
    image("depths"),
    bothStages((x) => 4 + x / 4),
    1e-3,
  );
});

test("rays miss a null descriptor, in a scene without structures", async () => {
  const { image } = await render(drawDepths({}));
  assertImage(
    image("depths"),
    bothStages(() => 0),
  );
});

test("queries in an array are apart from each other, and last across barriers", async () => {
  const { f32 } = await render({
    ...SLOPE,
    buffers: { ...SLOPE.buffers, results: { size: 16 * 24 } },
    shaders: { several: shader("several.comp") },
    pipelines: { several: { compute: "several" } },
    commands: [
      BUILD,
      { bindPipeline: "several" },
      { pushDescriptorSet: { writes: { 0: [WORLD, WORLD], 1: { buffer: "results" } } } },
      "dispatch",
    ],
  });
  // Half the invocations index past the two descriptors, and so miss.
  assertClose(
    f32("results"),
    times(24, (x) => [x, 1, x % 4 < 2 ? 4 + x / 4 : 0, 2.25]),
    1e-3,
  );
});

test("a hit gives the positions of its triangle, whatever its place in a leaf", async () => {
  const spirvAsm = `OpCapability Shader OpCapability RayQueryKHR OpCapability RayQueryPositionFetchKHR
    OpMemoryModel Logical GLSL450 OpEntryPoint GLCompute %main "main" OpExecutionMode %main LocalSize 7 1 1
    OpDecorate %index BuiltIn LocalInvocationIndex OpDecorate %world Binding 0 OpDecorate %out Binding 1
    OpDecorate %Corners ArrayStride 12 OpDecorate %List ArrayStride 36 OpDecorate %Out Block OpMemberDecorate %Out 0 Offset 0
    %void = OpTypeVoid %fn = OpTypeFunction %void %bool = OpTypeBool %int = OpTypeInt 32 0 %float = OpTypeFloat 32
    %0 = OpConstant %int 0 %1 = OpConstant %int 1 %3 = OpConstant %int 3 %zero = OpConstant %float 0 %far = OpConstant %float 99
    %vec3 = OpTypeVector %float 3 %ahead = OpConstantComposite %vec3 %zero %zero %far
    %Corners = OpTypeArray %vec3 %3 %List = OpTypeRuntimeArray %Corners %Out = OpTypeStruct %List
    %toOut = OpTypePointer StorageBuffer %Out %out = OpVariable %toOut StorageBuffer %toCorners = OpTypePointer StorageBuffer %Corners
    %World = OpTypeAccelerationStructureKHR %toWorld = OpTypePointer UniformConstant %World %world = OpVariable %toWorld UniformConstant
    %Query = OpTypeRayQueryKHR %toQuery = OpTypePointer Private %Query %query = OpVariable %toQuery Private
    %toInt = OpTypePointer Input %int %index = OpVariable %toInt Input
    %main = OpFunction %void None %fn %entry = OpLabel %i = OpLoad %int %index %x = OpConvertUToF %float %i
    %origin = OpCompositeConstruct %vec3 %x %zero %zero %structure = OpLoad %World %world
    OpRayQueryInitializeKHR %query %structure %0 %1 %origin %zero %ahead %far %more = OpRayQueryProceedKHR %bool %query
    %corners = OpRayQueryGetIntersectionTriangleVertexPositionsKHR %Corners %query %1
    %place = OpAccessChain %toCorners %out %0 %i OpStore %place %corners OpReturn OpFunctionEnd`;
  const triangles = times(7, (x) => [
    [x - 0.25, -1, x + 1],
    [x + 0.5, -2, x + 2],
    [x, 3, x + 3],
  ]);
  const scene = sceneOf(triangles);
  const { f32 } = await render({
    ...scene,
    buffers: { ...scene.buffers, out: { size: 7 * 36 } },
    shaders: { cs: { spirvAsm } },
    pipelines: { p: { compute: "cs" } },
    commands: [
      BUILD,
      { bindPipeline: "p" },
      { pushDescriptorSet: { writes: { 0: WORLD, 1: { buffer: "out" } } } },
      { dispatch: 1 },
    ],
  });
  assert.deepEqual(f32("out"), triangles.flat(2));
});
