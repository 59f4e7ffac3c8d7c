import { InputError, LimitError } from "../../../base/errors.ts";
import type { Origin } from "../../../commands/command-buffer.ts";
import { describeDescriptors, writeDescriptorTable } from "../../../device/descriptor-table.ts";
import type { LinkContext } from "../../../device/link-context.ts";
import type { Step } from "../../../device/linker.ts";
import { parsedShader } from "../../../shader/create-shader.ts";
import { atomicKinds } from "../../../shader/reflect/atomics.ts";
import { blockExtent } from "../../../shader/reflect/block-extent.ts";
import type { Shader } from "../../../shader/shader.ts";
import { BARYCENTRIC_WORDS, RAY_LIMITS } from "../constants.ts";
import { launchKernel } from "../kernels/launch-kernel.ts";
import { type Fault, faultBit, GroupRecord, LaunchRecord, TABLES } from "../kernels/pipeline-records.ts";
import { stageKernel } from "../kernels/stage-kernel.ts";
import { traceKernel } from "../kernels/trace-kernel.ts";
import { rayQueryDialect } from "../kernels/traced-ray.ts";
import { rayInterface } from "../ray-interface.ts";
import type { ShaderGroup, TraceRays } from "../record/operations.ts";

/** Neighbouring rays visit the same nodes, so a job is a square where the launch allows it. */
const SQUARE_TILE = [16, 16];
const FLAT_TILE = [256, 1];

const most = (values: readonly number[], least = 0) => values.reduce((a, b) => Math.max(a, b), least);

/** All the shaders share one table of descriptors, and what one of them writes another may read. */
function pipelineSignature({ shaders, descriptors }: TraceRays) {
  const reflections = shaders.map(({ reflection }) => reflection);
  const pushBlocks = reflections.flatMap(({ pushConstants }) => pushConstants ?? []);
  const reflection = {
    descriptors: reflections.flatMap((each) => each.descriptors),
    pushConstants: pushBlocks.toSorted((a, b) => blockExtent(a) - blockExtent(b)).at(-1),
    writesMemory: reflections.some(({ writesMemory }) => writesMemory),
    usesAddresses: reflections.some(({ usesAddresses }) => usesAddresses),
  };
  const { instruments } = shaders.find((each) => each.instruments) ?? {};
  const signature = describeDescriptors({ reflection, instruments }, descriptors, [rayQueryDialect]);
  const { bindings, pushConstantBytes, writesMemory, log, key } = signature;
  const places = bindings.map(({ set, binding }) => `${set}.${binding}`);
  return { ...signature, key: `${places} ${pushConstantBytes} ${writesMemory} ${log} ${key}` };
}

/** Atomics that commute within each shader need not commute with those of another. */
function needsOneThread(shaders: readonly Shader[]): boolean {
  const kinds = shaders.map(parsedShader).flatMap(({ module, usage }) => atomicKinds(module, usage.instructions));
  return new Set(kinds).size > 1 || shaders.some(({ reflection }) => reflection.orderSensitive);
}

function reportFaults(context: LinkContext, operation: Origin & TraceRays, faults: number): void {
  const { at, pipeline, maxRecursionDepth } = operation;
  const has = (fault: Fault) => (faults & faultBit(fault)) !== 0;
  if (has("recursion")) {
    throw new InputError(
      `a ray was traced deeper than the maxRecursionDepth of pipeline "${pipeline}", ${maxRecursionDepth}`,
      {
        at,
        help: "raise it, or count the depth in the payload; a ray of the raygen shader has depth 1",
        rule: `VUID-vkCmdTraceRays${"buffer" in operation.size ? "Indirect" : ""}KHR-maxPipelineRayRecursionDepth-03679`,
      },
    );
  }
  if (has("callableDepth")) {
    throw new LimitError(`callable shaders nest deeper than the limit of ${RAY_LIMITS.maxCallableDepth}`, { at });
  }
  for (const table of TABLES.filter(has)) {
    const message = `an index was past the ${table} table of pipeline "${pipeline}", so no shader ran for it`;
    context.frame.warnings.push({ severity: "warning", message, at });
  }
}

/** Loads the kernels and writes all of the launch's record but its size. */
function prepareLaunch(context: LinkContext, operation: Origin & TraceRays) {
  const { heap } = context;
  const { shaders, maxRecursionDepth } = operation;
  const interfaces = shaders.map(rayInterface);
  const shape = {
    payloadWords: most(interfaces.map(({ payloadWords }) => payloadWords)),
    attributeWords: most(
      interfaces.map(({ attributeWords }) => attributeWords),
      BARYCENTRIC_WORDS,
    ),
  };
  const signature = pipelineSignature(operation);
  const stages = new Map(
    shaders.map((shader) => [shader, context.kernel(stageKernel, { ...shape, shader, signature })]),
  );
  const kernel = context.kernel(launchKernel, shape);
  const frameBytes = most([...stages.values()].map(({ scratchBytes }) => scratchBytes));
  // The raygen shader, one for each ray, and then either an any-hit shader inside an intersection shader, or callables.
  const callables = operation.tables.callable.length > 0 ? RAY_LIMITS.maxCallableDepth : 0;
  context.needScratch(kernel.scratchBytes + (2 + maxRecursionDepth + callables) * frameBytes);

  const writeBytes = (bytes: Uint8Array, size = bytes.length) => {
    const address = heap.allocate(size, 16);
    heap.bytes.set(bytes.subarray(0, size), address);
    return address;
  };
  const indexOf = (shader?: Shader) => (shader && stages.get(shader)?.index) ?? 0;
  const writeTable = (groups: readonly ShaderGroup[]) => {
    const table = heap.allocate(groups.length * GroupRecord.bytes);
    for (const [i, { main, anyHit, intersection, data }] of groups.entries()) {
      const kernels = { main: indexOf(main), anyHit: indexOf(anyHit), intersection: indexOf(intersection) };
      GroupRecord.write(heap, table + i * GroupRecord.bytes, {
        ...kernels,
        data: writeBytes(data),
        dataBytes: data.length,
      });
    }
    return table;
  };
  const logSource = signature.log === undefined ? 0 : context.openLog(operation, shaders);
  const record = heap.allocate(LaunchRecord.bytes);
  LaunchRecord.write(heap, record, {
    descriptors: writeDescriptorTable(context, signature, operation.descriptors, logSource),
    pushConstants: writeBytes(operation.pushConstants, signature.pushConstantBytes),
    raygen: writeTable([operation.raygen]),
    tables: TABLES.map((table) => writeTable(operation.tables[table])),
    tableLengths: TABLES.map((table) => operation.tables[table].length),
    maxRecursionDepth,
    traceKernel: context.kernel(traceKernel, shape).index,
    frameBytes,
  });
  return { kernel, record };
}

/** Links a `traceRays`. What goes wrong in its shaders is reported once all of them have run. */
export function linkTrace(context: LinkContext, operation: Origin & TraceRays): Step {
  const { kernel, record } = prepareLaunch(context, operation);
  const inOrder = needsOneThread(operation.shaders);
  const openSink = context.counterSink(operation, operation.pipeline);
  const given = operation.size;
  return () => {
    const size = "buffer" in given ? [0, 4, 8].map((offset) => context.word(context.addressOf(given) + offset)) : given;
    if (size[0] * size[1] * size[2] > RAY_LIMITS.maxRayDispatchInvocationCount) {
      const message = `${size.join(" × ")} invocations are asked for, but the most is ${RAY_LIMITS.maxRayDispatchInvocationCount}`;
      throw new InputError(message, { at: operation.at, rule: "VUID-VkTraceRaysIndirectCommandKHR-width-03641" });
    }
    const tileSize = size[1] > 1 ? SQUARE_TILE : FLAT_TILE;
    const tileCount = tileSize.map((length, axis) => Math.ceil(size[axis] / length));
    LaunchRecord.write(context.heap, record, { size, tileSize, tileCount, faults: 0 });
    context.run("compute", kernel, record, tileCount[0] * tileCount[1] * size[2], inOrder);
    reportFaults(context, operation, LaunchRecord.read(context.heap, record, "faults"));
    openSink?.();
  };
}
