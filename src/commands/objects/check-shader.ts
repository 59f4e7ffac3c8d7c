import type { Span } from "../../base/diagnostic.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import { findOverlap } from "../../shader/reflect/block-extent.ts";
import type { Shader, ShaderFeature } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Validator } from "../validator.ts";

/** The rule that a shader breaks by needing a feature that is off. The first that matches applies. */
const FEATURE_RULES: readonly (readonly [features: RegExp, rule: string])[] = [
  [/BufferInt64/, "RuntimeSpirv-None-06278"],
  [/SharedInt64/, "RuntimeSpirv-None-06279"],
  [/ImageInt64/, "RuntimeSpirv-None-06288"],
  [/BufferFloat/, "RuntimeSpirv-None-06284"],
  [/SharedFloat/, "RuntimeSpirv-None-06285"],
  [/ImageFloat/, "RuntimeSpirv-None-06286"],
];

const featureRule = (feature: ShaderFeature) =>
  FEATURE_RULES.find(([features]) => features.test(feature))?.[1] ?? "VkShaderModuleCreateInfo-pCode-08740";

/** Offsets are fixed when a shader is compiled, so an array that specialization makes longer may run into what follows. */
function checkOverlaps(v: Validator, { name, reflection: { descriptors, pushConstants } }: Shader, at: Span): void {
  for (const block of [...descriptors.map((slot) => slot.used && slot.block), pushConstants]) {
    const overlap = block && findOverlap(block, block.name);
    if (!overlap) continue;
    const message = `once shader "${name}" is specialized, ${overlap}`;
    v.bent("VkPipelineShaderStageCreateInfo-pSpecializationInfo-06849", at, message, {
      help: "put the array last in its block, or make the constant's default its largest value",
    });
  }
}

/** Derivatives outside a fragment shader need a workgroup that is made of whole quads. */
function checkDerivativeGroups(v: Validator, { reflection: { modes, workgroupSize } }: Shader, at: Span): void {
  const [x, y, z] = workgroupSize;
  const isWhole = modes.has("DerivativeGroupQuadsNV") ? x % 2 === 0 && y % 2 === 0 : (x * y * z) % 4 === 0;
  if (isWhole || ![...modes.keys()].some((mode) => mode.startsWith("DerivativeGroup"))) return;
  v.refuse(undefined, at, `a workgroup of ${x} × ${y} × ${z} invocations cannot be cut into quads for derivatives`);
}

/** Those for too low and for too high. */
const OFFSET_RULES = {
  sample: ["RuntimeSpirv-OpImageSample-06435", "RuntimeSpirv-OpImageSample-06436"],
  gather: ["RuntimeSpirv-OpImage-06376", "RuntimeSpirv-OpImage-06377"],
  x: ["RuntimeSpirv-Offset-06344", "RuntimeSpirv-Offset-06345"],
  y: ["RuntimeSpirv-Offset-06346", "RuntimeSpirv-Offset-06347"],
};

function checkOffsets(v: Validator, { name, reflection }: Shader, at: Span): void {
  const check = (offset: number, [low, high]: readonly number[], rules: readonly string[], verb: string) => {
    if (offset >= low && offset <= high) return;
    const message = `shader "${name}" ${verb} at an offset of ${offset}, but the limits are ${low} and ${high}`;
    v.bent(rules[offset < low ? 0 : 1], at, message);
  };
  for (const { instruction, offsets = [] } of reflection.imageUses) {
    for (const offset of offsets) {
      if (instruction.includes("Gather")) check(offset, LIMITS.texelGatherOffsets, OFFSET_RULES.gather, "gathers");
      else check(offset, LIMITS.texelOffsets, OFFSET_RULES.sample, "reads an image");
    }
  }
  for (const [x, y] of reflection.interpolationOffsets) {
    check(x, LIMITS.interpolationOffsets, OFFSET_RULES.x, "interpolates");
    check(y, LIMITS.interpolationOffsets, OFFSET_RULES.y, "interpolates");
  }
}

function checkDistances(v: Validator, { name, reflection: { builtInOutputs } }: Shader, at: Span): void {
  const count = (builtInOutputs.get("ClipDistance") ?? 0) + (builtInOutputs.get("CullDistance") ?? 0);
  const most = LIMITS.maxCombinedClipAndCullDistances;
  if (count <= most) return;
  const message = `shader "${name}" has ${count} clip and cull distances, but the most is ${most}`;
  v.bent("VkPipelineShaderStageCreateInfo-maxCombinedClipAndCullDistances-00710", at, message);
}

/** Checks one shader of a pipeline by itself, once it is specialized. */
export function checkShader(v: Validator, shader: Shader, at: PipelineDescription["at"]): void {
  const declared = shader.at ?? at();
  for (const feature of shader.reflection.features) {
    v.needFeature(feature, featureRule(feature), declared, `shader "${shader.name}"`);
  }
  if (shader.reflection.perSample)
    v.wantFeature("sampleRateShading", "VkShaderModuleCreateInfo-pCode-08740", declared, `shader "${shader.name}"`);
  checkOffsets(v, shader, declared);
  checkDistances(v, shader, declared);
  checkDerivativeGroups(v, shader, declared);
  if (shader.specialization.size > 0) checkOverlaps(v, shader, at("specialization"));
}
