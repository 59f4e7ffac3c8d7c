import type { Span } from "../../base/diagnostic.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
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

/** What it takes to restart a list. */
export const restartFeature = (topology: Topology) =>
  topology === "patch_list" ? "primitiveTopologyPatchListRestart" : "primitiveTopologyListRestart";

/** Patches and tessellation shaders go only with each other. */
export function checkPatches(v: Validator, topology: Topology, { stages }: PipelineDescription, at: Span): void {
  const tessellates = stages.some(({ stage }) => stage.startsWith("tessellation"));
  if (tessellates && topology !== "patch_list") {
    v.broke("VkGraphicsPipelineCreateInfo-pStages-00736", at, `tessellation shaders take patches, not a ${topology}`, {
      help: "give the topology patch_list",
    });
  }
  if (!tessellates && topology === "patch_list")
    v.broke("VkGraphicsPipelineCreateInfo-topology-00737", at, "patches need tessellation shaders");
}

function checkFeatures(v: Validator, description: PipelineDescription): void {
  const { inputAssembly, viewport, rasterization, multisample, depthStencil, colorBlend, dynamicState, at } =
    description;
  const isStatic = (state: string) => !dynamicState.some((dynamic) => dynamic === state);
  const [firstBlend, ...otherBlends] = colorBlend.attachments.map((blend) => ({ ...blend, at: undefined }));
  const uses = [
    [
      inputAssembly.primitiveRestartEnable && isList(inputAssembly.topology) && isStatic("primitive_topology"),
      restartFeature(inputAssembly.topology),
      inputAssembly.topology === "patch_list"
        ? "VkPipelineInputAssemblyStateCreateInfo-topology-06253"
        : "VkPipelineInputAssemblyStateCreateInfo-topology-06252",
      inputAssembly.at("primitiveRestartEnable"),
    ],
    [
      inputAssembly.topology.endsWith("adjacency"),
      "geometryShader",
      "VkPipelineInputAssemblyStateCreateInfo-topology-00429",
      inputAssembly.at("topology"),
    ],
    [
      viewport.viewportCount > 1,
      "multiViewport",
      "VkPipelineViewportStateCreateInfo-viewportCount-01216",
      viewport.at("viewportCount"),
    ],
    [
      rasterization.rasterizationStream > 0,
      "geometryStreams",
      "VkPipelineRasterizationStateStreamCreateInfoEXT-geometryStreams-02324",
      rasterization.at("rasterizationStream"),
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

function checkViewportCounts(v: Validator, { viewportCount, scissorCount, at }: PipelineDescription["viewport"]): void {
  const most = LIMITS.maxViewports;
  v.needAtMost(
    viewportCount,
    most,
    "VkPipelineViewportStateCreateInfo-viewportCount-01218",
    at("viewportCount"),
    "viewportCount",
  );
  v.needAtMost(
    scissorCount,
    most,
    "VkPipelineViewportStateCreateInfo-scissorCount-01219",
    at("scissorCount"),
    "scissorCount",
  );
  if (viewportCount && scissorCount && viewportCount !== scissorCount) {
    const message = `there are ${viewportCount} viewports, but ${scissorCount} scissors`;
    v.broke("VkPipelineViewportStateCreateInfo-scissorCount-04134", at("scissorCount"), message);
  }
}

/** Checks the state that does not depend on the shaders. */
export function checkFixedFunction(v: Validator, description: PipelineDescription): void {
  const { inputAssembly, rasterization, multisample, depthStencil, colorBlend } = description;
  checkFeatures(v, description);
  checkViewportCounts(v, description.viewport);
  if (!description.dynamicState.includes("primitive_topology"))
    checkPatches(v, inputAssembly.topology, description, inputAssembly.at("topology"));
  v.needAtMost(
    rasterization.rasterizationStream,
    LIMITS.maxTransformFeedbackStreams - 1,
    "VkPipelineRasterizationStateStreamCreateInfoEXT-rasterizationStream-02325",
    rasterization.at("rasterizationStream"),
    "rasterizationStream",
  );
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
