import type { Span } from "../../base/diagnostic.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { InterfaceSlot, Shader } from "../../shader/shader.ts";
import type { Topology } from "../../vulkan/enums.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { deepEqual } from "../deep-equal.ts";
import type { Validator } from "../validator.ts";

const SECOND_SOURCE_RULES = [
  ["srcColorBlendFactor", "VkPipelineColorBlendAttachmentState-srcColorBlendFactor-00608"],
  ["dstColorBlendFactor", "VkPipelineColorBlendAttachmentState-dstColorBlendFactor-00609"],
  ["srcAlphaBlendFactor", "VkPipelineColorBlendAttachmentState-srcAlphaBlendFactor-00610"],
  ["dstAlphaBlendFactor", "VkPipelineColorBlendAttachmentState-dstAlphaBlendFactor-00611"],
] as const;

export const isList = (topology: Topology) => topology.includes("list");

function checkFeatures(v: Validator, description: PipelineDescription): void {
  const { inputAssembly, rasterization, multisample, depthStencil, colorBlend, dynamicState, at } = description;
  const isStatic = (state: string) => !dynamicState.some((dynamic) => dynamic === state);
  const [firstBlend, ...otherBlends] = colorBlend.attachments.map((blend) => ({ ...blend, at: undefined }));
  const uses = [
    [
      inputAssembly.primitiveRestartEnable && isList(inputAssembly.topology) && isStatic("primitive_topology"),
      "primitiveTopologyListRestart",
      "VkPipelineInputAssemblyStateCreateInfo-topology-06252",
      inputAssembly.at("primitiveRestartEnable"),
    ],
    [
      rasterization.depthClampEnable,
      "depthClamp",
      "VkPipelineRasterizationStateCreateInfo-depthClampEnable-00782",
      rasterization.at("depthClampEnable"),
    ],
    [
      rasterization.polygonMode !== "fill",
      "fillModeNonSolid",
      "VkPipelineRasterizationStateCreateInfo-polygonMode-01507",
      rasterization.at("polygonMode"),
    ],
    [
      rasterization.lineWidth !== 1 && isStatic("line_width"),
      "wideLines",
      "VkGraphicsPipelineCreateInfo-pDynamicStates-00749",
      rasterization.at("lineWidth"),
    ],
    [
      rasterization.depthBiasEnable && rasterization.depthBiasClamp !== 0 && isStatic("depth_bias"),
      "depthBiasClamp",
      "VkGraphicsPipelineCreateInfo-pDynamicStates-00754",
      rasterization.at("depthBiasClamp"),
    ],
    [
      multisample.sampleShadingEnable,
      "sampleRateShading",
      "VkPipelineMultisampleStateCreateInfo-sampleShadingEnable-00784",
      multisample.at("sampleShadingEnable"),
    ],
    [
      multisample.alphaToOneEnable,
      "alphaToOne",
      "VkPipelineMultisampleStateCreateInfo-alphaToOneEnable-00785",
      multisample.at("alphaToOneEnable"),
    ],
    [
      depthStencil.depthBoundsTestEnable,
      "depthBounds",
      "VkPipelineDepthStencilStateCreateInfo-depthBoundsTestEnable-00598",
      depthStencil.at("depthBoundsTestEnable"),
    ],
    [
      colorBlend.logicOpEnable,
      "logicOp",
      "VkPipelineColorBlendStateCreateInfo-logicOpEnable-00606",
      colorBlend.at("logicOpEnable"),
    ],
    [
      otherBlends.some((blend) => !deepEqual(blend, firstBlend)),
      "independentBlend",
      "VkPipelineColorBlendStateCreateInfo-pAttachments-00605",
      colorBlend.at("attachments"),
    ],
    [
      !isStatic("vertex_input"),
      "vertexInputDynamicState",
      "VkGraphicsPipelineCreateInfo-pDynamicStates-04807",
      at("dynamicState"),
    ],
  ] as const;
  for (const [isUsed, feature, rule, place] of uses) if (isUsed) v.needFeature(feature, rule, place, "this");
}

/** Checks the state that does not depend on the shaders. */
export function checkFixedFunction(v: Validator, description: PipelineDescription): void {
  const { rasterization, multisample, depthStencil, colorBlend } = description;
  checkFeatures(v, description);
  v.needPositive(rasterization.lineWidth, undefined, rasterization.at("lineWidth"), "lineWidth");
  const { minSampleShading = 1 } = multisample;
  v.needBetween(
    minSampleShading,
    [0, 1],
    "VkPipelineMultisampleStateCreateInfo-minSampleShading-00786",
    multisample.at("minSampleShading"),
    "minSampleShading",
  );
  for (const key of depthStencil.depthBoundsTestEnable ? (["minDepthBounds", "maxDepthBounds"] as const) : []) {
    v.needBetween(
      depthStencil[key],
      [0, 1],
      "VkGraphicsPipelineCreateInfo-pDynamicStates-02510",
      depthStencil.at(key),
      key,
    );
  }
  for (const [location, blend] of colorBlend.attachments.entries()) {
    for (const [key, rule] of SECOND_SOURCE_RULES) {
      if (!blend[key].includes("src1")) continue;
      v.needFeature("dualSrcBlend", rule, blend.at(key), blend[key]);
      if (blend.blendEnable && location >= LIMITS.maxFragmentDualSrcAttachments) {
        v.broke(
          "RuntimeSpirv-Fragment-06427",
          blend.at(key),
          "only the first attachment can blend with a second source",
        );
      }
    }
  }
}

/** Every component that the fragment shader reads must come from the vertex shader, with the same type. */
export function checkVaryings(v: Validator, vertex: Shader, fragment: Shader, at: Span): void {
  const typeOf = ({ scalar }: InterfaceSlot) => `${scalar.bits}-bit ${scalar.kind}`;
  for (const input of fragment.reflection.inputs.filter(({ used }) => used)) {
    const subject = `input "${input.name}" of shader "${fragment.name}" at location ${input.location}`;
    const outputs = vertex.reflection.outputs.filter(({ location }) => location === input.location);
    for (let word = input.component; word < input.component + input.components; word++) {
      const output = outputs.find(({ component, components }) => word >= component && word < component + components);
      if (output && typeOf(output) === typeOf(input)) continue;
      if (output) {
        v.broke(
          "RuntimeSpirv-OpEntryPoint-07754",
          at,
          `${subject} is ${typeOf(input)}, but shader "${vertex.name}" writes ${typeOf(output)}`,
        );
      } else {
        const lack = outputs.length > 0 ? `component ${word} of that location` : "that location";
        v.broke(
          "RuntimeSpirv-OpEntryPoint-08743",
          at,
          `${subject} has no source: shader "${vertex.name}" has no output for ${lack}`,
        );
      }
      break;
    }
  }
}
