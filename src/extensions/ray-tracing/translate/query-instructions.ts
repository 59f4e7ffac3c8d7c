import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import { scalarOf } from "../../../shader/spirv/types.ts";
import type { Handler, Handlers, Operation } from "../../../shader/translate/operation.ts";
import { fromBits } from "../../../shader/translate/values/leaves.ts";
import type { Ray, RayProperty, RayQuery } from "./environment.ts";
import { RAY_PROPERTIES } from "./environment.ts";
import { QueryPointer } from "./query-pointer.ts";

function queryOf(operation: Operation): RayQuery {
  const { pointer, type } = operation.pointer(0);
  const isQuery = pointer instanceof QueryPointer && type.pointee.kind === "rayQuery";
  return isQuery ? pointer.query : malformed("the first operand must point at a ray query");
}

function acting(act: (query: RayQuery, operation: Operation) => void): Handler {
  return (operation) => {
    act(queryOf(operation), operation);
    return undefined;
  };
}

function getter(property: RayProperty): Handler {
  return (operation) => {
    const committed = operation.operands.length > 1 && operation.constant(1) !== 0;
    const scalar = scalarOf(operation.resultType);
    if (scalar.kind !== "bool" && scalar.bits !== 32) malformed("a ray query gives numbers of 32 bits");
    const words = queryOf(operation).read(property, committed ? "committed" : "candidate");
    return words.map((word) => fromBits(scalar, [word]));
  };
}

export const QUERY_INSTRUCTIONS: Handlers = {
  RayQueryInitializeKHR: acting((query, operation) => query.initialize(rayOperands(operation, 1, 4))),
  RayQueryProceedKHR: (operation) => [queryOf(operation).proceed()],
  RayQueryConfirmIntersectionKHR: acting((query) => query.confirm()),
  RayQueryGenerateIntersectionKHR: acting((query, operation) => query.generate(operation.float(1))),
  RayQueryTerminateKHR: acting((query) => query.terminate()),
  ...Object.fromEntries(RAY_PROPERTIES.map((property) => [`RayQueryGet${property}KHR`, getter(property)])),
};

/** Reads the structure, flags and mask from `first` on, and the origin, tMin, direction and tMax from `geometry` on. */
export function rayOperands(operation: Operation, first: number, geometry: number): Ray {
  const { image: descriptor } = operation.handle(first);
  if (descriptor?.slot.type !== "acceleration_structure") malformed("a ray needs an acceleration structure");
  return {
    structure: operation.invocation.environment.buffer(descriptor).address,
    flags: operation.word(first + 1),
    cullMask: operation.word(first + 2),
    origin: operation.floats(geometry, 3),
    tMin: operation.float(geometry + 1),
    direction: operation.floats(geometry + 2, 3),
    tMax: operation.float(geometry + 3),
  };
}
