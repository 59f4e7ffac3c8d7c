// The rules that join a sampler with a shader's instructions.
import { type ParsedShader, parsedShader } from "../../shader/create-shader.ts";
import type { DescriptorSlot, Shader } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import type { Recorder } from "./recorder.ts";
import { describeSlot } from "./resolve-descriptor.ts";

/** The image operands `ConstOffset` and `Offset`. A bias needs an implicit level of detail, which is refused anyway. */
const OFFSET_OPERANDS = 0x8 | 0x10;

/** The `OpImageSample…` instructions that use a slot's sampler, also in functions that it is passed to. */
function samplingsThrough({ module, usage }: ParsedShader, { set, binding }: DescriptorSlot): Instruction[] {
  const derived = new Map<number, number[]>();
  const derive = (from: number, to: number) => derived.set(from, [...(derived.get(from) ?? []), to]);
  for (const { name, id, operands } of usage.instructions) {
    if (name === "SampledImage") derive(operands[1], id);
    else if (/^(Load|CopyObject|(InBounds)?AccessChain)$/.test(name)) derive(operands[0], id);
    else if (name === "FunctionCall")
      for (const [i, parameter] of module.function(operands[0]).parameters.entries())
        derive(operands[i + 1], parameter.id);
  }
  const variables = usage.variables.filter(
    ({ decorations }) =>
      (decorations.get("DescriptorSet") ?? 0) === set && (decorations.get("Binding") ?? 0) === binding,
  );
  const carriers = new Set(variables.map(({ id }) => id));
  for (const id of carriers) for (const next of derived.get(id) ?? []) carriers.add(next);
  return usage.instructions.filter(({ name, operands }) => name.startsWith("ImageSample") && carriers.has(operands[0]));
}

/** Checks how a shader samples through a slot whose samplers all have unnormalized coordinates. */
export function checkUnnormalized(r: Recorder, shader: Shader, slot: DescriptorSlot): void {
  const subject = `the sampler of ${describeSlot(slot)} has unnormalized coordinates, but shader "${shader.name}"`;
  for (const { name, operands } of samplingsThrough(parsedShader(shader), slot)) {
    if (name !== "ImageSampleExplicitLod")
      r.broke("None-02703", r.at, `${subject} uses it in Op${name}`, { help: "sample with textureLod(…, 0)" });
    else if (operands[2] & OFFSET_OPERANDS)
      r.broke("None-02704", r.at, `${subject} samples with an offset`, { help: "add the offset to the coordinates" });
  }
}
