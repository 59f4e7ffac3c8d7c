import { defineRecord } from "../../jit/build/record.ts";
import type { Shader } from "../../shader/shader.ts";

/** Some rows of a dispatch's workgroups. A row runs along x. */
export const DispatchRecord = defineRecord({
  descriptors: "int",
  pushConstants: "int",
  baseGroup: ["int", 3],
  groupCount: ["int", 3],
  firstRow: "int",
  groups: "int",
  groupsPerJob: "int",
  /** Where in the scratch memory the frames of suspended invocations lie, and the size of each. */
  frames: "int",
  frameBytes: "int",
});

export const invocationCount = ({
  reflection: {
    workgroupSize: [x, y, z],
  },
}: Shader): number => x * y * z;
