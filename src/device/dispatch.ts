import { LimitError } from "../base/errors.ts";
import type { Dispatch, Origin } from "../commands/command-buffer.ts";
import { QUAD } from "../jit/ir/constants.ts";
import { DispatchRecord, invocationCount } from "../kernels/abi/dispatch.ts";
import { VECTOR_BYTES } from "../kernels/abi/screen.ts";
import { chooseLanes } from "../kernels/choose-lanes.ts";
import { workgroupsKernel } from "../kernels/compute/workgroups.ts";
import type { LoadedKernel } from "../runtime/kernel-table.ts";
import type { Shader } from "../shader/shader.ts";
import { LIMITS } from "../vulkan/limits.ts";
import type { LinkContext } from "./link-context.ts";
import type { Step } from "./linker.ts";
import { ShaderInputWriter } from "./shader-inputs.ts";

const INVOCATIONS_PER_JOB = 2048;
/** Enough for threads to end at about the same time. */
const JOBS_PER_THREAD = 8;
const MAX_GROUPS_AT_ONCE = 1 << 30;

/** No more lanes than a small workgroup can fill. */
export function workgroupLanes(shader: Shader): number {
  const size = invocationCount(shader);
  return Math.min(chooseLanes(shader), size <= 4 ? 4 : size <= 8 ? 8 : 16);
}

/** How many of some workgroups a job should take. */
export function jobSize({ session }: LinkContext, shader: Shader, groups: number): number {
  const share = groups / (JOBS_PER_THREAD * session.device.pool.threads);
  return Math.ceil(Math.min(INVOCATIONS_PER_JOB / invocationCount(shader), share));
}

/** Makes room for the frames of a kernel that runs workgroups, and gives the address of a `DispatchRecord` for it. */
export function writeDispatch(
  context: LinkContext,
  kernel: LoadedKernel,
  shader: Shader,
  contents: Parameters<typeof DispatchRecord.write>[2],
): number {
  const frameBytes = Math.max(kernel.frameBytes, VECTOR_BYTES);
  // Enough for a kernel with the fewest lanes.
  context.needScratch(kernel.scratchBytes + Math.ceil(invocationCount(shader) / QUAD) * frameBytes);
  const record = context.heap.allocate(DispatchRecord.bytes);
  DispatchRecord.write(context.heap, record, { ...contents, frames: kernel.scratchBytes, frameBytes });
  return record;
}

/** A missing barrier, or a race within the only workgroup, gives the same wrong result on every machine. */
function isUnordered({ shader: { reflection }, groupCount }: Dispatch): boolean {
  const isOneGroup = !("buffer" in groupCount) && groupCount.every((count) => count === 1);
  return !(isOneGroup || reflection.orderSensitive || reflection.sharesInOrder);
}

/** The step reads indirect counts when it runs. A shader whose result depends on order gets one thread. */
export function linkDispatch(context: LinkContext, operation: Origin & Dispatch): Step {
  const { shader, baseGroup, groupCount } = operation;
  const { heap, condition } = context;
  const size = invocationCount(shader);
  const lanes = workgroupLanes(shader);
  const { signature, ...inputs } = new ShaderInputWriter(context).write(shader, operation);
  const kernel = context.kernel(workgroupsKernel, { shader, signature, lanes, isUnordered: isUnordered(operation) });
  const record = writeDispatch(context, kernel, shader, { ...inputs, baseGroup });
  const openSink = context.counterSink(operation, operation.pipeline);

  return () => {
    if (condition && !condition()) return;
    const counts = "buffer" in groupCount ? [0, 4, 8].map((offset) => context.read(groupCount, offset)) : groupCount;
    if (counts.some((count) => count > LIMITS.maxComputeWorkGroupCount)) {
      throw new LimitError(
        `${operation.command} asks for ${counts.join(" × ")} workgroups, and the most along an axis is ${LIMITS.maxComputeWorkGroupCount}`,
        { at: operation.at },
      );
    }
    const [width, rows] = [counts[0], counts[1] * counts[2]];
    const rowsAtOnce = Math.floor(MAX_GROUPS_AT_ONCE / width);
    for (let firstRow = 0; width > 0 && firstRow < rows; firstRow += rowsAtOnce) {
      const groups = width * Math.min(rows - firstRow, rowsAtOnce);
      const groupsPerJob = jobSize(context, shader, groups);
      DispatchRecord.write(heap, record, { groupCount: counts, firstRow, groups, groupsPerJob });
      context.run("compute", kernel, record, Math.ceil(groups / groupsPerJob), shader.reflection.orderSensitive);
    }
    if (openSink) openSink().computeInvocations = width * rows * size;
  };
}
