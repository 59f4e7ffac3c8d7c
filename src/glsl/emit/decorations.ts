import type { Language } from "../language/language.ts";
import type { BuiltIn, Qualifiers } from "../language/types.ts";
import { enumerant, type Module } from "./module.ts";

const WITH_VALUE = new Map(
  Object.entries({
    location: "Location",
    component: "Component",
    index: "Index",
    binding: "Binding",
    input_attachment_index: "InputAttachmentIndex",
    xfb_offset: "Offset",
  }),
);

const PLAIN = new Map(
  Object.entries({
    flat: "Flat",
    noperspective: "NoPerspective",
    centroid: "Centroid",
    sample: "Sample",
    patch: "Patch",
    invariant: "Invariant",
    pervertex: "PerVertexKHR",
    perprimitive: "PerPrimitiveEXT",
    perview: "PerViewNV",
    task: "PerTaskNV",
    readonly: "NonWritable",
    writeonly: "NonReadable",
    restrict: "Restrict",
  }),
);

export const usesVulkanModel = ({ pragmas }: Language): boolean => pragmas.has("use_vulkan_memory_model");

export const meshCapability = ({ extensionsUsed }: Language): string =>
  extensionsUsed.has("EXT_mesh_shader") ? "MeshShadingEXT" : "MeshShadingNV";

/** Only GLSL ES gives precisions a meaning by default, but Vulkan heeds those that are spelt out anywhere. */
export function decoratePrecision(module: Module, target: readonly number[], qualifiers: Qualifiers): void {
  if (qualifiers.has("mediump") || qualifiers.has("lowp")) module.decorate(target, "RelaxedPrecision");
}

/** Spells the qualifiers of a global variable, or of a member of a block, as decorations. */
export function decorateQualified(
  module: Module,
  language: Language,
  target: readonly number[],
  { qualifiers, builtIn }: { readonly qualifiers: Qualifiers; readonly builtIn?: BuiltIn },
): void {
  if (builtIn) module.decorate(target, "BuiltIn", enumerant("BuiltIn", builtIn.name));
  decoratePrecision(module, target, qualifiers);
  let isCoherent = false;
  for (const [name, { value }] of qualifiers) {
    const [valued, plain] = [WITH_VALUE.get(name), PLAIN.get(name)];
    if (valued) module.decorate(target, valued, value);
    else if (plain) module.decorate(target, plain);
    if (name === "sample") module.capabilities.add("SampleRateShading");
    else if (name === "pervertex") module.capabilities.add("FragmentBarycentricKHR");
    else if (name === "perprimitive") module.capabilities.add(meshCapability(language));
    isCoherent ||= name.endsWith("coherent") || (name === "volatile" && !builtIn);
  }
  // Under Vulkan's memory model, each access says this for itself.
  if (usesVulkanModel(language)) return;
  if (isCoherent) module.decorate(target, "Coherent");
  if (qualifiers.has("volatile")) module.decorate(target, "Volatile");
}
