import { type Int, int } from "../../../jit/build/mod.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import { scalarOf } from "../../../shader/spirv/types.ts";
import type { Handler, Handlers, Operation } from "../../../shader/translate/operation.ts";
import { Handle } from "../../../shader/translate/storage/descriptor-pointer.ts";
import type { Compound } from "../../../shader/translate/values/compound.ts";
import { fromBits, toBits } from "../../../shader/translate/values/leaves.ts";
import type { Ray, RayProperty, RayQuery } from "./environment.ts";
import { RAY_PROPERTIES } from "./environment.ts";
import { QueryPointer } from "./query-pointer.ts";

/** An acceleration structure that is known by its device address. */
class AddressedStructure extends Handle {
  readonly address: Int;

  constructor(address: Int) {
    super();
    this.address = address;
  }

  override get words(): readonly Int[] {
    return [this.address, int(0)];
  }

  override withWords([address]: readonly Int[]): AddressedStructure {
    return new AddressedStructure(address);
  }

  override resembles(other: Compound): boolean {
    return other instanceof AddressedStructure;
  }
}

function structureOf(operation: Operation, position: number): Int {
  const [handle, { environment }] = [operation.handle(position), operation.invocation];
  if (handle instanceof AddressedStructure) return environment.addressedStructure(handle.address);
  if (handle.image?.slot.type !== "acceleration_structure") malformed("a ray needs an acceleration structure");
  return environment.buffer(handle.image).address;
}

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
    const { resultType } = operation;
    const scalar = scalarOf(resultType.kind === "array" ? resultType.element : resultType);
    if (scalar.kind !== "bool" && scalar.bits !== 32) malformed("a ray query gives numbers of 32 bits");
    const words = queryOf(operation).read(property, committed ? "committed" : "candidate");
    return words.map((word) => fromBits(scalar, [word]));
  };
}

export const QUERY_INSTRUCTIONS: Handlers = {
  RayQueryInitializeKHR: acting((query, operation) => query.initialize(rayOperands(operation, 1, 4))),
  ConvertUToAccelerationStructureKHR(operation) {
    const scalar = operation.scalar(0);
    const [low, high] = operation.integers(0).flatMap((value) => toBits(scalar, value));
    if (!high) malformed("the address of an acceleration structure has 64 bits");
    return [new AddressedStructure(high.eq(0).select(low, int(0)))];
  },
  RayQueryProceedKHR: (operation) => [queryOf(operation).proceed()],
  RayQueryConfirmIntersectionKHR: acting((query) => query.confirm()),
  RayQueryGenerateIntersectionKHR: acting((query, operation) => query.generate(operation.float(1))),
  RayQueryTerminateKHR: acting((query) => query.terminate()),
  ...Object.fromEntries(RAY_PROPERTIES.map((property) => [`RayQueryGet${property}KHR`, getter(property)])),
};

/** Reads the structure, flags and mask from `first` on, and the origin, tMin, direction and tMax from `geometry` on. */
export function rayOperands(operation: Operation, first: number, geometry: number): Ray {
  return {
    structure: structureOf(operation, first),
    flags: operation.word(first + 1),
    cullMask: operation.word(first + 2),
    origin: operation.floats(geometry, 3),
    tMin: operation.float(geometry + 1),
    direction: operation.floats(geometry + 2, 3),
    tMax: operation.float(geometry + 3),
  };
}
