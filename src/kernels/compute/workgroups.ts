import type { ShaderEnvironment } from "../../shader/environment.ts";
import {
  bool,
  call,
  defineKernel,
  defineRecord,
  fillBytes,
  forRange,
  type Int,
  int,
  type Kernel,
  laneIndex,
  load,
  loop,
  QUAD,
  store,
  variable,
  when,
} from "../../shader/ir/mod.ts";
import type { Shader } from "../../shader/shader.ts";
import { translate } from "../../shader/translate/translate.ts";
import { type BuiltIns, builtInFrom } from "../built-ins.ts";
import type { DescriptorSignature } from "../resources/descriptor-signature.ts";
import { resourceEnvironment } from "../resources/resource-environment.ts";
import type { ScratchLayout } from "../scratch-layout.ts";
import { DispatchRecord, invocationCount } from "./records.ts";

const WorkgroupScratch = defineRecord({ id: ["int", 3] });

export interface ComputeState {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
  readonly lanes: number;
}

/** `(scratch, dispatch, job)`: runs a job's workgroups, one after another. */
export function workgroupsKernel(state: ComputeState, memory: ScratchLayout): Kernel {
  const { shader, lanes } = state;
  const { workgroupBytes, synchronizes } = shader.reflection;
  const size = invocationCount(shader);
  memory.reserve(WorkgroupScratch.bytes);
  const shared = memory.reserve(workgroupBytes);

  const invoke = (scratch: Int, dispatch: Int, first: Int) => {
    const index = first.add(laneIndex());
    when(size % lanes === 0 ? bool(true) : index.lt(size), () =>
      translate(shader, environment(state, memory, { scratch, dispatch, index, shared })),
    );
  };
  // With barriers each set of lanes is a coroutine. Without, one call runs them all.
  const invocations = defineKernel(lanes, (scratch, dispatch, first) =>
    synchronizes
      ? invoke(scratch, dispatch, first)
      : forRange(0, size, lanes, (each) => invoke(scratch, dispatch, each)),
  );

  return defineKernel(QUAD, (scratch, dispatchAddress, job) => {
    const dispatch = DispatchRecord.constantAt(dispatchAddress);
    const first = job.mul(dispatch.groupsPerJob.get());
    forRange(first, first.add(dispatch.groupsPerJob.get()).min(dispatch.groups.get()), 1, (group) => {
      const [width, height] = [dispatch.groupCount.get(0), dispatch.groupCount.get(1)];
      const row = group.divUnsigned(width).add(dispatch.firstRow.get());
      [group.remUnsigned(width), row.remUnsigned(height), row.divUnsigned(height)].forEach((place, axis) => {
        WorkgroupScratch.at(scratch).id.set(place.add(dispatch.baseGroup.get(axis)), axis);
      });
      if (workgroupBytes > 0) fillBytes(scratch.add(shared), 0, workgroupBytes);
      if (synchronizes) takeTurns(state, invocations, scratch, dispatchAddress);
      else call(invocations, scratch, dispatchAddress);
    });
  });
}

/** Runs each coroutine to its next barrier, round after round, until all have ended. */
function takeTurns({ shader, lanes }: ComputeState, invocations: Kernel, scratch: Int, dispatchAddress: Int): void {
  const ended = -1;
  const { frames, frameBytes } = DispatchRecord.constantAt(dispatchAddress);
  const forEachFrame = (visit: (frame: Int, first: Int) => void) =>
    forRange(0, Math.ceil(invocationCount(shader) / lanes), 1, (i) =>
      visit(scratch.add(frames.get()).add(i.mul(frameBytes.get())), i.mul(lanes)),
    );

  forEachFrame((frame) => store.word(frame, 0));
  loop(({ exitIf }) => {
    const waiting = variable(int(0));
    forEachFrame((frame, first) =>
      when(load.word(frame).ne(ended), () => {
        const suspended = call(invocations, scratch, dispatchAddress, first, frame);
        when(suspended.eq(0), () => store.word(frame, ended));
        waiting.update((any) => any.or(suspended));
      }),
    );
    exitIf(waiting.get().eq(0));
  });
}

function environment(
  { shader, signature, lanes }: ComputeState,
  memory: ScratchLayout,
  { scratch, dispatch: dispatchAddress, index, shared }: { scratch: Int; dispatch: Int; index: Int; shared: number },
): ShaderEnvironment {
  const dispatch = DispatchRecord.constantAt(dispatchAddress);
  const { workgroupSize, synchronizes } = shader.reflection;
  const size = invocationCount(shader);
  const groupId = (axis: number) => WorkgroupScratch.constantAt(scratch).id.get(axis);
  const localId = (axis: number) => {
    const below = workgroupSize.slice(0, axis).reduce((a, b) => a * b, 1);
    if (workgroupSize[axis] === 1) return int(0);
    return below * workgroupSize[axis] === size
      ? index.divUnsigned(below)
      : index.divUnsigned(below).remUnsigned(workgroupSize[axis]);
  };
  const builtIns: BuiltIns = {
    LocalInvocationIndex: () => index,
    LocalInvocationId: localId,
    WorkgroupId: groupId,
    GlobalInvocationId: (axis) => groupId(axis).mul(workgroupSize[axis]).add(localId(axis)),
    NumWorkgroups: (axis) => dispatch.groupCount.get(axis),
    WorkgroupSize: (axis) => int(workgroupSize[axis]),
    SubgroupId: () => index.divUnsigned(QUAD),
    NumSubgroups: () => int(Math.ceil(size / QUAD)),
  };
  // Invocations that wait at a barrier are all alive at once.
  const perInvocation = (bytes: number) => scratch.add(memory.reserve(bytes * (size + lanes))).add(index.mul(bytes));
  return {
    ...resourceEnvironment({
      signature,
      table: dispatch.descriptors.get(),
      pushConstants: dispatch.pushConstants.get(),
      privateMemory: synchronizes ? perInvocation : memory.perLane(scratch),
    }),
    input: () => int(0),
    builtIn: (name, word) => builtInFrom(builtIns, name, word),
    workgroupMemory: () => scratch.add(shared),
  };
}
