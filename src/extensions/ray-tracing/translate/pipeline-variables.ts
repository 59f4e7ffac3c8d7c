import type { Int } from "../../../jit/build/mod.ts";
import type { ScalarType } from "../../../shader/shader.ts";
import type { GlobalVariable } from "../../../shader/spirv/module.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import { describeType, isScalar, leafTypes, type Type, wordCount } from "../../../shader/spirv/types.ts";
import { MemoryPointer } from "../../../shader/translate/storage/memory-pointer.ts";
import type { Pointer } from "../../../shader/translate/storage/pointer.ts";
import { RegisterPointer } from "../../../shader/translate/storage/register-pointer.ts";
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

/** Places incoming data, hit attributes or the shader record. */
export function placeIncoming(rayPipeline: RayPipelineEnvironment, { type }: GlobalVariable): Pointer {
  if (type.storage === "ShaderRecordBufferNV") return MemoryPointer.to(rayPipeline.shaderRecord(), { explicit: true });
  return pointInto(type.storage === "HitAttributeNV" ? rayPipeline.attributes : rayPipeline.payload, type.pointee);
}
