import type { Span } from "../../base/diagnostic.ts";
import type { DescriptorSlot, InterfaceSlot, Shader } from "../../shader/shader.ts";
import type { Validator } from "../validator.ts";

const typeOf = ({ scalar, perPatch }: InterfaceSlot) =>
  `${scalar.bits}-bit ${scalar.kind}${perPatch ? " for a patch" : ""}`;

/** What a shader reads must have the type with which the stage before it writes it. What that lacks reads as zero. */
export function checkVaryings(v: Validator, before: Shader, shader: Shader, at: Span): void {
  for (const input of shader.reflection.inputs.filter(({ used }) => used)) {
    const subject = `input "${input.name}" of shader "${shader.name}" at location ${input.location}`;
    const outputs = before.reflection.outputs.filter(({ location }) => location === input.location);
    for (let word = input.component; word < input.component + input.components; word++) {
      const sources = outputs.filter(({ component, components }) => word >= component && word < component + components);
      if (sources.some((output) => typeOf(output) === typeOf(input))) continue;
      if (sources.length > 0) {
        const message = `${subject} is ${typeOf(input)}, but shader "${before.name}" writes ${typeOf(sources[0])}`;
        v.broke("RuntimeSpirv-OpEntryPoint-07754", at, message);
      } else {
        const lack = outputs.length > 0 ? `component ${word} of that location` : "that location";
        v.bent(
          "RuntimeSpirv-OpEntryPoint-08743",
          at,
          `${subject} reads zero: shader "${before.name}" has no output for ${lack}`,
        );
      }
      break;
    }
  }
}

/** Without a feature, only a geometry or a mesh shader may pick a layer or a viewport. */
export function checkRouting(v: Validator, { name, stage, reflection }: Shader, at: Span): void {
  if (stage === "geometry" || stage === "mesh") return;
  for (const builtIn of ["Layer", "ViewportIndex"] as const) {
    if (reflection.builtInOutputs.has(builtIn))
      v.needFeature(
        `shaderOutput${builtIn}`,
        "VkShaderModuleCreateInfo-pCode-01091",
        at,
        `gl_${builtIn} in shader "${name}"`,
      );
  }
}

/** Variables may share a binding as the parts of one combined image and sampler, and otherwise only with their like. */
export function checkSharedBindings(v: Validator, sorted: readonly DescriptorSlot[], at: Span): void {
  const kind = ({ type }: DescriptorSlot) => (type.includes("sample") ? "combined_image_sampler" : type);
  for (const [i, b] of sorted.entries()) {
    const a = sorted[i - 1];
    if (a?.set !== b.set || a.binding !== b.binding || kind(a) === kind(b)) continue;
    const message = `set ${a.set}, binding ${a.binding} is the ${a.type} "${a.name}", and also the ${b.type} "${b.name}"`;
    v.bent("RuntimeSpirv-DescriptorSet-06323", at, message, { help: "give one of them another binding" });
  }
}

/** Only the last stage before rasterization is captured. */
export function checkCaptures(v: Validator, stages: readonly Shader[], at: Span): void {
  for (const { name } of stages.slice(0, -1).filter(({ reflection }) => reflection.captures.length > 0)) {
    const message = `the outputs of shader "${name}" are not captured, since another stage follows it`;
    v.bent("VkGraphicsPipelineCreateInfo-pStages-02318", at, message);
  }
}
