import { int } from "../../../jit/build/mod.ts";
import { checkLimit, malformed } from "../../spirv/spirv-errors.ts";
import {
  expectShape,
  isComposite,
  leafCount,
  MAX_LEAVES,
  nestedPart,
  partCount,
  partOf,
  scalarOf,
} from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { clampIndex, mergeable } from "../storage/pointer.ts";
import { type Leaf, pick, select } from "../values/leaves.ts";

const copy: Handler = (operation) => operation.value(0, operation.resultType);

/** An operand that must be a scalar or a vector of the result's kind of number. */
function components(operation: Operation, position: number): readonly Leaf[] {
  expectShape(operation.scalar(position), scalarOf(operation.resultType));
  return operation.value(position);
}

export const COMPOSITES: Handlers = {
  CopyObject: copy,
  CopyLogical: copy,
  ExpectKHR: copy,
  AssumeTrueKHR: () => undefined,

  CompositeConstruct(operation) {
    const { resultType, operands } = operation;
    if (resultType.kind === "vector") return operands.flatMap((_, i) => components(operation, i));
    if (!isComposite(resultType) || operands.length !== partCount(resultType)) {
      malformed("a composite is given the wrong number of parts");
    }
    return operands.flatMap((_, i) => operation.value(i, partOf(resultType, i).type));
  },
  CompositeConstructReplicateEXT(operation) {
    const { resultType } = operation;
    if (!isComposite(resultType) || leafCount(resultType) === 0) malformed("only a composite can be made of copies");
    checkLimit("the number of scalars in one value", leafCount(resultType), MAX_LEAVES);
    return Array.from({ length: partCount(resultType) }, (_, i) =>
      operation.value(0, partOf(resultType, i).type),
    ).flat();
  },
  CompositeExtract(operation) {
    const { type, before } = nestedPart(operation.type(0), operation.operands.slice(1));
    expectShape(type, operation.resultType);
    return operation.value(0).slice(before, before + leafCount(type));
  },
  CompositeInsert(operation) {
    const { type, before } = nestedPart(operation.resultType, operation.operands.slice(2));
    const part = operation.value(0, type);
    return operation.value(1, operation.resultType).map((leaf, i) => part[i - before] ?? leaf);
  },
  VectorShuffle(operation) {
    const both = [...components(operation, 0), ...components(operation, 1)];
    // 0xffffffff leaves a component undefined.
    return operation.operands.slice(2).map((i) => both[i === 0xffffffff ? 0 : i] ?? malformed(`no component ${i}`));
  },
  VectorExtractDynamic(operation) {
    const vector = components(operation, 0);
    return [pick(int(clampIndex(operation.index(1), vector.length)), vector)];
  },
  VectorInsertDynamic(operation) {
    const vector = components(operation, 0);
    const [inserted] = components(operation, 1);
    const index = int(clampIndex(operation.index(2), vector.length));
    return vector.map((leaf, i) => select(index.eq(i), inserted, leaf));
  },
  Select(operation) {
    const conditions = operation.bools(0);
    const [ifTrue, ifFalse] = [1, 2].map((i) => mergeable(operation.value(i, operation.resultType)));
    return ifTrue.map((leaf, i) => select(conditions[i] ?? conditions[0], leaf, ifFalse[i]));
  },
};
