import { bool, type Int } from "../../../jit/build/mod.ts";
import type { Stage } from "../../../shader/shader.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import type { PointerType } from "../../../shader/spirv/types.ts";
import type { Dialect } from "../../../shader/translate/dialect.ts";
import type { Handler, Handlers, Operation } from "../../../shader/translate/operation.ts";
import type { Pointer } from "../../../shader/translate/storage/pointer.ts";
import type { RayPipelineEnvironment } from "./environment.ts";
import { pack, placeVariable, unpack } from "./pipeline-variables.ts";
import { rayOperands } from "./query-instructions.ts";

const TRACING_STAGES: readonly Stage[] = ["raygen", "closest_hit", "miss"];

function requireStage({ invocation, name }: Operation, stages: readonly Stage[]): void {
  if (!stages.includes(invocation.stage)) malformed(`Op${name} is allowed only in these stages: ${stages.join(", ")}`);
}

/** The last operand: a pointer, or in the NV forms a location. A variable that the code never touches has no pointer. */
function payloadOf(operation: Operation, storage: string): { pointer?: Pointer; type: PointerType } {
  const last = operation.operands.length - 1;
  if (operation.name.endsWith("KHR")) {
    const payload = operation.pointer(last);
    return payload.type.storage.endsWith(storage) ? payload : malformed("the last operand must point at a payload");
  }
  const { module, variables } = operation.invocation;
  const location = operation.constant(last);
  const variable = [...module.variables.values()].find(
    ({ type, decorations }) => type.storage.endsWith(storage) && decorations.get("Location") === location,
  );
  if (!variable) malformed(`no payload has the location ${location}`);
  return { pointer: variables.pointerTo(variable.id), type: variable.type };
}

/** Hands the payload to other shaders, and takes it back. */
function lend(operation: Operation, storage: string, call: (words: readonly Int[]) => readonly Int[]): undefined {
  const { pointer, type } = payloadOf(operation, storage);
  const returned = call(pointer ? pack(type.pointee, pointer.load(type.pointee)) : []);
  pointer?.store(type.pointee, unpack(type.pointee, returned), bool(true));
}

function pipelineInstructions(pipeline: RayPipelineEnvironment): Handlers {
  const trace: Handler = (operation) => {
    requireStage(operation, TRACING_STAGES);
    const [offset, stride, missIndex] = [3, 4, 5].map((position) => operation.word(position));
    const ray = rayOperands(operation, 0, 6);
    return lend(operation, "RayPayloadNV", (words) => pipeline.trace(ray, { offset, stride, missIndex }, words));
  };
  const executeCallable: Handler = (operation) => {
    requireStage(operation, [...TRACING_STAGES, "callable"]);
    return lend(operation, "CallableDataNV", (words) => pipeline.executeCallable(operation.word(0), words));
  };
  const deciding =
    (verdict: "ignore" | "terminate"): Handler =>
    (operation) => {
      requireStage(operation, ["any_hit"]);
      pipeline.decide(verdict);
      operation.invocation.end?.exit();
      return undefined;
    };
  return {
    TraceRayKHR: trace,
    TraceNV: trace,
    ExecuteCallableKHR: executeCallable,
    ExecuteCallableNV: executeCallable,
    IgnoreIntersectionKHR: deciding("ignore"),
    IgnoreIntersectionNV: deciding("ignore"),
    TerminateRayKHR: deciding("terminate"),
    TerminateRayNV: deciding("terminate"),
    // The KHR form has the same opcode.
    ReportIntersectionNV(operation) {
      requireStage(operation, ["intersection"]);
      const { accepted, ended } = pipeline.report(operation.float(0), operation.word(1));
      operation.invocation.end?.exitIf(ended);
      return [accepted];
    },
  };
}

/** The variables and the instructions that only the shaders of a ray tracing pipeline have. */
export function pipelineDialect(pipeline: RayPipelineEnvironment): Dialect {
  return {
    place: (variable, variables) => placeVariable(pipeline, variable, variables),
    handlers: pipelineInstructions(pipeline),
  };
}
