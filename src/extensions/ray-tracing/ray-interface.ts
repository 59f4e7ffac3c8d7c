import { parsedShader } from "../../shader/create-shader.ts";
import { variableBlock } from "../../shader/reflect/block-layout.ts";
import type { BlockStruct, Shader } from "../../shader/shader.ts";
import { blamingShader, checkLimit } from "../../shader/spirv/spirv-errors.ts";
import { wordCount } from "../../shader/spirv/types.ts";
import { RAY_LIMITS } from "./constants.ts";

/** What a shader of a ray tracing pipeline exchanges with the others. */
interface RayInterface {
  /** Of the largest payload or callable data, incoming or not. */
  readonly payloadWords: number;
  readonly attributeWords: number;
  readonly record?: BlockStruct;
}

/** Refuses a payload or hit attributes that are past their limits. */
export function rayInterface(shader: Shader): RayInterface {
  const { variables } = parsedShader(shader).usage;
  const mostWords = (storage: RegExp, what: string, mostBytes: number) => {
    const sizes = variables.filter(({ type }) => storage.test(type.storage)).map(({ type }) => wordCount(type.pointee));
    const words = sizes.reduce((a, b) => Math.max(a, b), 0);
    checkLimit(`the size in bytes of ${what}`, 4 * words, mostBytes);
    return words;
  };
  const record = variables.find(({ type }) => type.storage === "ShaderRecordBufferNV");
  return blamingShader(shader, () => ({
    payloadWords: mostWords(/RayPayload|CallableData/, "a payload", RAY_LIMITS.maxRayPayloadSize),
    attributeWords: mostWords(/HitAttribute/, "the hit attributes", RAY_LIMITS.maxRayHitAttributeSize),
    record: record && variableBlock(record.name, record.type.pointee),
  }));
}
