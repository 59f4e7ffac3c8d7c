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
  laneCount,
  laneIndex,
  QUAD,
  type Traits,
  type ViewOf,
  when,
} from "../../jit/build/mod.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";
import type { ShaderEnvironment } from "../../shader/environment.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Dialect } from "../../shader/translate/dialect.ts";
import type { DescriptorSignature } from "../abi/descriptors.ts";
import { DispatchRecord, invocationCount } from "../abi/dispatch.ts";
import { fitLanes, wideLanes } from "../choose-lanes.ts";
import type { BuiltIns } from "../run-shader.ts";
import { builtInFrom, resourceEnvironment, runShader } from "../run-shader.ts";
import { takeTurns } from "./take-turns.ts";

const WorkgroupScratch = defineRecord({ id: ["int", 3], count: ["int", 3] });

export interface ComputeState {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
  /** At most. */
  readonly lanes: number;
  /** Takes the place of `lanes`, however large the kernel gets. */
  readonly exactLanes?: number;
}

export interface DispatchState extends ComputeState {
  /** Whether only a data race, which threads would decide anyway, could show the order of its invocations. */
  readonly isUnordered: boolean;
}

/** What a stage offers its shaders beyond a compute shader's environment. */
export type StageExtras = (scratch: Int) => { readonly dialect: Dialect; readonly builtIns: BuiltIns };

/** Writes a run of one workgroup: that with an ID, of a grid of so many. */
export type RunWorkgroup = (scratch: Int, dispatch: Int, id: readonly Int[], count: readonly Int[]) => void;

/** The place of a workgroup in its grid, from its number counted from the start of a row. */
export function placeInGrid(group: Int, [width, height]: readonly Int[], firstRow: Int = int(0)): Int[] {
  const row = group.divUnsigned(width).add(firstRow);
  return [group.remUnsigned(width), row.remUnsigned(height), row.divUnsigned(height)];
}

/** Visits the numbers of a job's workgroups. */
export function forEachGroup(dispatch: ViewOf<typeof DispatchRecord>, job: Int, visit: (group: Int) => void): void {
  const first = job.mul(dispatch.groupsPerJob.get());
  forRange(first, first.add(dispatch.groupsPerJob.get()).min(dispatch.groups.get()), 1, visit);
}

/** `(scratch, dispatch, job)`: runs a job's workgroups, one after another. */
export function workgroupsKernel(state: DispatchState, memory: ScratchLayout, traits: Traits): Kernel {
  const wide = state.isUnordered && wideLanes(state.shader, traits);
  const filled = Math.max(2 ** Math.ceil(Math.log2(invocationCount(state.shader))), QUAD);
  const run = workgroupRunner({ ...state, exactLanes: wide ? Math.min(wide, filled) : undefined }, memory);
  return defineKernel(QUAD, (scratch, dispatchAddress, job) => {
    const dispatch = DispatchRecord.constantAt(dispatchAddress);
    const count = [0, 1, 2].map((axis) => dispatch.groupCount.get(axis));
    forEachGroup(dispatch, job, (group) => {
      const id = placeInGrid(group, count, dispatch.firstRow.get());
      run(
        scratch,
        dispatchAddress,
        id.map((place, axis) => place.add(dispatch.baseGroup.get(axis))),
        count,
      );
    });
  });
}

/** Of the `DispatchRecord`, a run reads the shader's inputs and the frames. */
export function workgroupRunner(state: ComputeState, memory: ScratchLayout, extras?: StageExtras): RunWorkgroup {
  const { shader } = state;
  const { workgroupBytes, synchronizes } = shader.reflection;
  const size = invocationCount(shader);
  const group = memory.reserve(WorkgroupScratch.bytes);
  const shared = memory.reserve(workgroupBytes);

  const invoke = (scratch: Int, dispatch: Int, first: Int, shader: Shader) => {
    const index = first.add(laneIndex());
    when(size % laneCount() === 0 ? bool(true) : index.lt(size), () => {
      const { dialect, builtIns } = extras?.(scratch) ?? {};
      runShader(
        { ...state, shader },
        environment(state, memory, { scratch, dispatch, index, group, shared }, builtIns),
        dialect,
      );
    });
  };
  // With barriers each set of lanes is a coroutine. Without, one call runs them all.
  const define = (lanes: number, variant = shader) =>
    defineKernel(lanes, (scratch, dispatch, first) =>
      synchronizes
        ? invoke(scratch, dispatch, first, variant)
        : forRange(0, size, lanes, (each) => invoke(scratch, dispatch, each, variant)),
    );
  const invocations = state.exactLanes ? define(state.exactLanes) : fitLanes(shader, state.lanes, define);

  return (scratch, dispatch, id, count) => {
    const record = WorkgroupScratch.at(scratch, group);
    id.forEach((place, axis) => record.id.set(place, axis));
    count.forEach((groups, axis) => record.count.set(groups, axis));
    if (workgroupBytes > 0) fillBytes(scratch.add(shared), 0, workgroupBytes);
    if (synchronizes) runInTurns(shader, invocations, scratch, dispatch);
    else call(invocations, scratch, dispatch);
  };
}

/** Each set of lanes is a coroutine. */
function runInTurns(shader: Shader, invocations: Kernel, scratch: Int, dispatch: Int): void {
  const { lanes } = invocations;
  const { frames, frameBytes } = DispatchRecord.constantAt(dispatch);
  const count = Math.ceil(invocationCount(shader) / lanes);
  takeTurns({ count, start: scratch.add(frames.get()), bytes: frameBytes.get() }, (number, frame) =>
    call(invocations, scratch, dispatch, number.mul(lanes), frame),
  );
}

interface Places {
  readonly scratch: Int;
  readonly dispatch: Int;
  readonly index: Int;
  /** Offsets in the scratch memory. */
  readonly group: number;
  readonly shared: number;
}

/** The place in a workgroup, counted along its rows, at which each quad of lanes is a square of 2×2 invocations. */
function placeBySquares(index: Int, width: number): Int {
  const [quad, across] = [index.shr(2), width / 2];
  const x = quad.remUnsigned(across).shl(1).or(index.and(1));
  const y = quad.divUnsigned(across).shl(1).or(index.shr(1).and(1));
  return y.mul(width).add(x);
}

function environment(
  { shader, signature }: ComputeState,
  memory: ScratchLayout,
  { scratch, dispatch: dispatchAddress, index, group, shared }: Places,
  ofStage?: BuiltIns,
): ShaderEnvironment {
  const dispatch = DispatchRecord.constantAt(dispatchAddress);
  const { workgroupSize, synchronizes } = shader.reflection;
  const size = invocationCount(shader);
  const { id, count } = WorkgroupScratch.constantAt(scratch, group);
  const groupId = (axis: number) => id.get(axis);
  const place = shader.reflection.modes.has("DerivativeGroupQuadsNV") ? placeBySquares(index, workgroupSize[0]) : index;
  const localId = (axis: number) => {
    const below = workgroupSize.slice(0, axis).reduce((a, b) => a * b, 1);
    if (workgroupSize[axis] === 1) return int(0);
    return below * workgroupSize[axis] === size
      ? place.divUnsigned(below)
      : place.divUnsigned(below).remUnsigned(workgroupSize[axis]);
  };
  const builtIns: BuiltIns = {
    ...ofStage,
    LocalInvocationIndex: () => place,
    LocalInvocationId: localId,
    WorkgroupId: groupId,
    GlobalInvocationId: (axis) => groupId(axis).mul(workgroupSize[axis]).add(localId(axis)),
    NumWorkgroups: (axis) => count.get(axis),
    WorkgroupSize: (axis) => int(workgroupSize[axis]),
    SubgroupId: () => index.divUnsigned(QUAD),
    NumSubgroups: () => int(Math.ceil(size / QUAD)),
  };
  // Invocations that wait at a barrier are all alive at once.
  const perInvocation = (bytes: number) =>
    scratch.add(memory.reserve(bytes * (size + laneCount()))).add(index.mul(bytes));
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
