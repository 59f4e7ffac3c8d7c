import type { Span } from "../../base/diagnostic.ts";
import type { VertexInputDescription } from "../../scene/sections/pipeline.ts";
import type { InterfaceSlot, Shader } from "../../shader/shader.ts";
import { shaderType } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { Validator } from "../validator.ts";

type BindingDescription = VertexInputDescription["bindings"][number];
export type AttributeDescription = VertexInputDescription["attributes"][number];

/** A checked vertex layout. */
export interface VertexInput {
  readonly bindings: ReadonlyMap<number, BindingDescription>;
  readonly attributes: ReadonlyMap<number, AttributeDescription>;
}

/** A pipeline and `setVertexInput` have the same rules under different names. */
export const STATIC_RULES = {
  bindingCount: "VkPipelineVertexInputStateCreateInfo-vertexBindingDescriptionCount-00613",
  attributeCount: "VkPipelineVertexInputStateCreateInfo-vertexAttributeDescriptionCount-00614",
  described: "VkPipelineVertexInputStateCreateInfo-binding-00615",
  distinctBindings: "VkPipelineVertexInputStateCreateInfo-pVertexBindingDescriptions-00616",
  distinctLocations: "VkPipelineVertexInputStateCreateInfo-pVertexAttributeDescriptions-00617",
  binding: "VkVertexInputBindingDescription-binding-00618",
  stride: "VkVertexInputBindingDescription-stride-00619",
  zeroDivisor: "VkVertexInputBindingDivisorDescriptionEXT-vertexAttributeInstanceRateZeroDivisor-02228",
  divisor: "VkVertexInputBindingDivisorDescriptionEXT-vertexAttributeInstanceRateDivisor-02229",
  divisorRate: "VkVertexInputBindingDivisorDescriptionEXT-inputRate-01871",
  location: "VkVertexInputAttributeDescription-location-00620",
  attributeBinding: "VkVertexInputAttributeDescription-binding-00621",
  offset: "VkVertexInputAttributeDescription-offset-00622",
  format: "VkVertexInputAttributeDescription-format-00623",
  fed: "VkGraphicsPipelineCreateInfo-Input-07904",
  numericType: "VkGraphicsPipelineCreateInfo-Input-08733",
  wideFormat: "VkGraphicsPipelineCreateInfo-pVertexInputState-08929",
  wideInput: "VkGraphicsPipelineCreateInfo-pVertexInputState-08930",
  wideComponents: "VkGraphicsPipelineCreateInfo-pVertexInputState-09198",
};

type Rules = typeof STATIC_RULES;

export const DYNAMIC_RULES: Rules = {
  bindingCount: "vertexBindingDescriptionCount-04791",
  attributeCount: "vertexAttributeDescriptionCount-04792",
  described: "binding-04793",
  distinctBindings: "pVertexBindingDescriptions-04794",
  distinctLocations: "pVertexAttributeDescriptions-04795",
  binding: "VkVertexInputBindingDescription2EXT-binding-04796",
  stride: "VkVertexInputBindingDescription2EXT-stride-04797",
  zeroDivisor: "VkVertexInputBindingDescription2EXT-divisor-04798",
  divisor: "VkVertexInputBindingDescription2EXT-divisor-04799",
  divisorRate: "VkVertexInputBindingDescription2EXT-divisor-06227",
  location: "VkVertexInputAttributeDescription2EXT-location-06228",
  attributeBinding: "VkVertexInputAttributeDescription2EXT-binding-06229",
  offset: "VkVertexInputAttributeDescription2EXT-offset-06230",
  format: "VkVertexInputAttributeDescription2EXT-format-04805",
  fed: "Input-07939",
  numericType: "Input-08734",
  wideFormat: "format-08936",
  wideInput: "format-08937",
  wideComponents: "None-09203",
};

function checkBinding(
  v: Validator,
  { binding, stride, inputRate, divisor, at }: BindingDescription,
  rules: Rules,
): void {
  v.needAtMost(binding, LIMITS.maxVertexInputBindings - 1, rules.binding, at("binding"), "the binding number");
  v.needAtMost(stride, LIMITS.maxVertexInputBindingStride, rules.stride, at("stride"), "the stride");
  if (divisor === 1) return;
  v.needFeature("vertexAttributeInstanceRateDivisor", rules.divisor, at("divisor"), "a divisor");
  if (divisor === 0)
    v.needFeature("vertexAttributeInstanceRateZeroDivisor", rules.zeroDivisor, at("divisor"), "a divisor of 0");
  if (inputRate !== "instance") v.broke(rules.divisorRate, at("divisor"), "a divisor needs inputRate: instance");
}

function checkAttribute(
  v: Validator,
  { location, binding, format, offset, at }: AttributeDescription,
  rules: Rules,
): void {
  v.needAtMost(location, LIMITS.maxVertexInputAttributes - 1, rules.location, at("location"), "the location");
  v.needAtMost(binding, LIMITS.maxVertexInputBindings - 1, rules.attributeBinding, at("binding"), "the binding number");
  v.needAtMost(offset, LIMITS.maxVertexInputAttributeOffset, rules.offset, at("offset"), "the attribute's offset");
  if (format.aspects[0] !== "color") v.refuse(rules.format, at("format"), `${format.name} is not a vertex format`);
}

/** Checks a layout by itself. `linkVertexInput` checks it against a shader. */
export function createVertexInput(v: Validator, description: VertexInputDescription, rules: Rules): VertexInput {
  const { at } = description;
  v.needAtMost(
    description.bindings.length,
    LIMITS.maxVertexInputBindings,
    rules.bindingCount,
    at("bindings"),
    "the number of bindings",
  );
  v.needAtMost(
    description.attributes.length,
    LIMITS.maxVertexInputAttributes,
    rules.attributeCount,
    at("attributes"),
    "the number of attributes",
  );
  const bindings = new Map<number, BindingDescription>();
  for (const each of description.bindings) {
    checkBinding(v, each, rules);
    if (bindings.has(each.binding))
      v.broke(rules.distinctBindings, each.at("binding"), `binding ${each.binding} is described twice`);
    bindings.set(each.binding, each);
  }
  const attributes = new Map<number, AttributeDescription>();
  for (const each of description.attributes) {
    checkAttribute(v, each, rules);
    if (attributes.has(each.location))
      v.broke(rules.distinctLocations, each.at("location"), `location ${each.location} has two attributes`);
    if (!bindings.has(each.binding)) {
      v.refuse(rules.described, each.at("binding"), `binding ${each.binding} is not among the bindings`);
    }
    attributes.set(each.location, each);
  }
  return { bindings, attributes };
}

/** An attribute of three or four 64-bit components takes the next location too. */
function attributeAt({ attributes }: VertexInput, location: number): AttributeDescription | undefined {
  const before = attributes.get(location - 1);
  return attributes.get(location) ?? (before && before.format.bytes > 16 ? before : undefined);
}

function checkFeed(
  v: Validator,
  slot: InterfaceSlot,
  attribute: AttributeDescription,
  rules: Rules,
  draw?: Span,
): void {
  const { format, location } = attribute;
  const { kind, bits } = slot.scalar;
  const isWide = format.channels[0].bits === 64;
  const mismatch = (rule: string, message: string) => {
    const notes = draw ? [{ message: "the attribute is set here", at: attribute.at("format") }] : [];
    v.broke(rule, draw ?? attribute.at("format"), `input "${slot.name}" at location ${slot.location} ${message}`, {
      notes,
    });
  };
  if (shaderType(format) !== kind)
    mismatch(rules.numericType, `is ${kind}, but ${format.name} gives ${shaderType(format)}`);
  else if (isWide !== (bits === 64)) {
    mismatch(
      isWide ? rules.wideFormat : rules.wideInput,
      `has ${bits}-bit components, which ${format.name} cannot give`,
    );
  } else if (isWide && 4 * (slot.location - location) + slot.component + slot.components > format.bytes / 4) {
    mismatch(rules.wideComponents, `has more components than ${format.name}, and 64-bit ones are not filled in`);
  }
}

/** The attributes that the shader reads, by location. `at` is the pipeline, or else the draw that joins the two. */
export function linkVertexInput(
  v: Validator,
  input: VertexInput,
  shader: Shader,
  rules: Rules,
  at: Span,
): VertexAttribute[] {
  const linked = new Map<number, VertexAttribute>();
  for (const slot of shader.reflection.inputs) {
    if (!slot.used) continue;
    const attribute = attributeAt(input, slot.location);
    if (!attribute) {
      const message = `no attribute feeds input "${slot.name}" of shader "${shader.name}" at location ${slot.location}`;
      v.broke(rules.fed, at, message, { help: "add an attribute with that location" });
      continue;
    }
    checkFeed(v, slot, attribute, rules, rules === DYNAMIC_RULES ? at : undefined);
    const { location, binding, format, offset } = attribute;
    linked.set(location, {
      location,
      binding,
      format,
      offset,
      inputRate: input.bindings.get(binding)?.inputRate ?? "vertex",
    });
  }
  return [...linked.values()].sort((a, b) => a.location - b.location);
}
