import type { Int } from "../../../jit/build/mod.ts";
import type { ScalarType } from "../../../shader/shader.ts";
import type { GlobalVariable } from "../../../shader/spirv/module.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import { describeType, isScalar, leafTypes, type Type, wordCount } from "../../../shader/spirv/types.ts";
import { MemoryPointer } from "../../../shader/translate/storage/memory-pointer.ts";
import type { Pointer } from "../../../shader/translate/storage/pointer.ts";
import { RegisterPointer } from "../../../shader/translate/storage/register-pointer.ts";
import type { Variables } from "../../../shader/translate/storage/variables.ts";
import { fromBits, type Leaf, toBits } from "../../../shader/translate/values/leaves.ts";
import type { LaneWord, RayPipelineEnvironment } from "./environment.ts";

/** Deals words out to the scalars of a type. Between shaders each takes one word, or two, with nothing between. */
function dealOut<Word>(type: Type, words: readonly Word[]): { scalar: ScalarType; words: Word[] }[] {
  let next = 0;
  return leafTypes(type).map((scalar) => {
    if (!isScalar(scalar)) malformed(`${describeType(scalar)} cannot pass between shaders`);
    const first = next;
    next += wordCount(scalar);
    return { scalar, words: words.slice(first, next) };
  });
}

/** A payload as the words that pass between shaders. */
export const pack = (type: Type, value: readonly Leaf[]): Int[] =>
  dealOut(type, []).flatMap(({ scalar }, i) => toBits(scalar, value[i]));

/** The inverse of `pack`. */
export const unpack = (type: Type, packed: readonly Int[]): Leaf[] =>
  dealOut(type, packed).map(({ scalar, words }) => fromBits(scalar, words));

/** The variable is the caller's memory itself, so only the parts that the shader touches cost anything. */
function pointInto(memory: readonly LaneWord[], type: Type): Pointer {
  if (wordCount(type) > memory.length) malformed("this stage has no such payload or hit attributes");
  const registers = dealOut(type, memory).map(({ scalar, words }) => ({
    get: () =>
      fromBits(
        scalar,
        words.map((word) => word.get()),
      ),
    set(leaf: Leaf) {
      for (const [i, bits] of toBits(scalar, leaf).entries()) words[i].set(bits);
    },
  }));
  return new RegisterPointer(registers);
}

/** Places payloads, hit attributes and the shader record. */
export function placeVariable(
  pipeline: RayPipelineEnvironment,
  { id, type, initializer }: GlobalVariable,
  variables: Variables,
): Pointer | undefined {
  switch (type.storage) {
    case "RayPayloadNV":
    case "CallableDataNV":
      return variables.declare(id, initializer);
    case "IncomingRayPayloadNV":
    case "IncomingCallableDataNV":
      return pointInto(pipeline.payload, type.pointee);
    case "HitAttributeNV":
      return pointInto(pipeline.attributes, type.pointee);
    case "ShaderRecordBufferNV":
      return MemoryPointer.to(pipeline.shaderRecord(), { explicit: true });
    default:
      return undefined;
  }
}
