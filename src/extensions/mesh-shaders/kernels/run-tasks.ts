import { defineKernel, defineRecord, fillBytes, type Kernel, QUAD } from "../../../jit/build/mod.ts";
import { DispatchRecord } from "../../../kernels/abi/dispatch.ts";
import { type ComputeState, forEachGroup, placeInGrid, workgroupRunner } from "../../../kernels/compute/workgroups.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";
import { taskStage } from "./dialects.ts";
import { TaskJobsRecord, TaskRecord } from "./records.ts";

const TaskScratch = defineRecord({ record: "int", jobs: "int" });

export interface TaskState extends ComputeState {
  /** A `TaskRecord` with its payload. */
  readonly taskBytes: number;
}

/** `(scratch, jobs, job)`: runs a job's task workgroups, each of which fills in a `TaskRecord`. */
export function runTasksKernel(state: TaskState, memory: ScratchLayout): Kernel {
  const current = memory.reserve(TaskScratch.bytes);
  const run = workgroupRunner(state, memory, (scratch) => {
    const { record, jobs } = TaskScratch.constantAt(scratch, current);
    const { drawIndex, view } = TaskJobsRecord.constantAt(jobs.get());
    const groupCount = TaskRecord.at(record.get()).groupCount.address();
    return {
      dialect: taskStage({ groupCount, payload: record.get().add(TaskRecord.bytes) }),
      builtIns: { DrawIndex: () => drawIndex.get(), ViewIndex: () => view.get() },
    };
  });

  return defineKernel(QUAD, (scratch, jobsAddress, job) => {
    const jobs = TaskJobsRecord.constantAt(jobsAddress);
    const dispatch = DispatchRecord.constantAt(jobs.dispatch.get());
    const count = [0, 1, 2].map((axis) => dispatch.groupCount.get(axis));
    TaskScratch.at(scratch, current).jobs.set(jobsAddress);
    forEachGroup(dispatch, job, (group) => {
      const record = jobs.records.get().add(group.mul(state.taskBytes));
      TaskScratch.at(scratch, current).record.set(record);
      fillBytes(record, 0, state.taskBytes);
      if (meshInterfaceOf(state.shader).form === "NV")
        for (const axis of [1, 2]) TaskRecord.at(record).groupCount.set(1, axis);
      const [x, y, z] = placeInGrid(group.add(jobs.firstGroup.get()), count);
      run(scratch, jobs.dispatch.get(), [x.add(dispatch.baseGroup.get(0)), y, z], count);
    });
  });
}
