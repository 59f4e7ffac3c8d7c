import type { Instruction } from "../../shader/spirv/instructions.ts";
import { enumerantName } from "../../vulkan/spirv/grammar.ts";

const GLSL_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^DPd/, "dFd"],
  [/^Fwidth/, "fwidth"],
  [/^Atomic[ISUF]?(?=[A-Z][a-z])/, "atomic"],
  [/^GroupNonUniform[ISUF]?(?=[A-Z][a-z])/, "subgroup"],
  [/^ImageQuerySize.*/, "textureSize"],
  [/^ImageQuery/, "textureQuery"],
  [/^ImageWrite/, "imageStore"],
  [/^ControlBarrier/, "barrier"],
  [/^DemoteToHelperInvocation/, "demote"],
  [/^TraceRay.*/, "traceRayEXT"],
  [/^ExecuteCallable.*/, "executeCallableEXT"],
  [/^ReportIntersection.*/, "reportIntersectionEXT"],
  [/^(Emit|End|SetMesh)/, "$1"],
];

/** What GLSL calls an instruction, where it has a function for it; or else what SPIR-V does. */
export function operationName({ name, operands }: Instruction): string {
  if (name === "ExtInst") return enumerantName("GLSL.std.450", operands[1]);
  const [pattern, replacement] = GLSL_NAMES.find(([each]) => each.test(name)) ?? [/^/, "Op"];
  return name.replace(pattern, replacement);
}
